package xyz

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/internal/table"
)

// heightColumn returns the column that is most surely named as a height, or -1.
// One that is zero throughout gives way to the next.
func (r *Reader) heightColumn(lookAhead file.Watcher) (int, error) {
	header := r.rows.Header()
	var named, numeric []int
	for i, name := range header {
		if feature.HeightRank(name) > 0 {
			named = append(named, i)
		}
	}
	slices.SortStableFunc(named, func(a, b int) int { return cmp.Compare(feature.HeightRank(header[b]), feature.HeightRank(header[a])) })
	for _, column := range named {
		if r.rows.Numeric(column) {
			numeric = append(numeric, column)
		}
	}
	for i := 0; len(numeric) > 1 && i < len(numeric); i++ {
		zero, err := r.zeroThroughout(numeric[i], lookAhead)
		if zero {
			continue
		}
		if i > 0 {
			r.Notes = append(r.Notes, fmt.Sprintf("Took heights from %s, since %s is zero throughout.", r.describe(numeric[i]), r.describe(numeric[0])))
		}
		return numeric[i], err
	}
	return slices.Concat(numeric, named, []int{-1})[0], nil
}

// zeroThroughout reads ahead to the first number in a column that is not zero.
func (r *Reader) zeroThroughout(column int, lookAhead file.Watcher) (bool, error) {
	stream, err := r.file.Open(lookAhead)
	if err != nil {
		return false, err
	}
	defer stream.Close()
	rows, err := table.NewReader(stream, r.file.Path)
	if err != nil {
		return false, err
	}
	for zero := false; ; {
		row, err := rows.Next()
		if err != nil {
			// A flaw in the table is reported when the points are read.
			return zero && errors.Is(err, io.EOF), nil
		}
		if z, err := rows.Number(row[column]); err == nil {
			if zero = z == 0; !zero {
				return false, nil
			}
		}
	}
}

// noteZeroHeights speaks up if another column could hold the heights.
func (r *Reader) noteZeroHeights() {
	for i := range r.rows.Width() {
		if r.rows.Numeric(i) && !slices.Contains(r.columns, i) {
			r.Notes = append(r.Notes, fmt.Sprintf("Every height is zero; --z-field can name another column: %s.", r.numericColumns()))
			return
		}
	}
}

// holdsRow reports whether a later line of a field has the numbers of a point.
func (r *Reader) holdsRow(field []byte) bool {
	_, later, _ := bytes.Cut(field, []byte{'\n'})
	for line := range bytes.Lines(later) {
		numbers := 0
		for word := range bytes.FieldsFuncSeq(line, func(c rune) bool { return bytes.ContainsRune([]byte(",;| \t\n"), c) }) {
			if _, err := r.rows.Number(word); err == nil {
				numbers++
			}
		}
		if numbers >= len(r.columns) {
			return true
		}
	}
	return false
}
