// Package xyz streams points from a table with a row for each.
package xyz

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/raster"
	"github.com/tinquery/tinquery/internal/table"
	"github.com/tinquery/tinquery/source"
)

// Options say which columns to read.
type Options struct {
	// X, Y and Z are names, or places from 1. Those left empty are found.
	X, Y, Z string
	// Plan asks for x and y alone.
	Plan bool
	// PreferLonLat settles a table with both projected and angular columns.
	PreferLonLat bool
}

// Layer is what the header says of the points.
type Layer struct {
	feature.Layer
	// HeightColumn is the name of the column of heights, if it has one.
	HeightColumn string
}

// Reader reads the points of a table.
type Reader struct {
	Layer
	path    string
	stream  *file.Stream
	rows    *table.Reader
	columns []int // of x, y and maybe z
}

// Open reads as far as the first row.
func Open(f *file.File, watch file.Watcher, opts Options) (*Reader, error) {
	stream, err := f.Open(watch)
	if err != nil {
		return nil, err
	}
	r := &Reader{path: f.Path, stream: stream}
	if r.rows, err = table.NewReader(stream, f.Path); err == nil {
		if err = r.chooseColumns(opts); err != nil {
			err = fmt.Errorf("%s: %w", f.Path, err)
		}
	}
	if err == nil && r.CRS != lonLat {
		err = r.readProjection(f)
	}
	if err != nil {
		stream.Close()
		return nil, err
	}
	if titles := r.rows.Titles(); titles > 0 {
		r.Notes = append(r.Notes, fmt.Sprintf("Skipped %s above the table.", feature.Count(int64(titles), "line")))
	}
	return r, nil
}

// readProjection takes the system from a .prj beside the table, if there is one.
func (r *Reader) readProjection(f *file.File) error {
	var beside raster.Grid
	err := beside.ReadProjection(f)
	if beside.CRS != "" {
		r.CRS, r.CRSFrom, r.Notes = beside.CRS, beside.CRSFrom, append(r.Notes, beside.Notes...)
	}
	return err
}

// HasNumbers reports whether a file is a table with so many columns of numbers,
// which tells points from a text that lies among them.
func HasNumbers(f *file.File, columns int) bool {
	stream, err := f.Open(nil)
	if err != nil {
		return false
	}
	defer stream.Close()
	rows, err := table.NewReader(stream, f.Path)
	for i := 0; err == nil && i < rows.Width(); i++ {
		if rows.Numeric(i) {
			columns--
		}
	}
	return columns <= 0
}

// Close releases the file.
func (r *Reader) Close() { r.stream.Close() }

// Each calls yield for every point, and returns any error of it unchanged.
func (r *Reader) Each(yield func(source.Point) error) error {
	var values [3]float64
	for {
		row, err := r.rows.Next()
		if err != nil {
			if errors.Is(err, io.EOF) {
				return nil
			}
			return err
		}
		if !r.rows.Numeric(0) && isSummary(row[0]) {
			return fmt.Errorf("%s, line %d: the row %q is a summary and no point; remove it", r.path, r.rows.Line(), row[0])
		}
		for i, column := range r.columns {
			if values[i], err = r.rows.Number(row[column]); err != nil {
				return fmt.Errorf("%s, line %d, %s: %w; correct or remove the row", r.path, r.rows.Line(), r.describe(column), err)
			}
		}
		if err := yield(source.Point{X: values[0], Y: values[1], Z: values[2]}); err != nil {
			return err
		}
	}
}

// isSummary knows the labels of the sums that spreadsheets put below a table.
func isSummary(label []byte) bool {
	for _, word := range [...]string{"total", "totals", "grand total", "sum", "average", "mean"} {
		if len(label) == len(word) && bytes.EqualFold(label, []byte(word)) {
			return true
		}
	}
	return false
}
