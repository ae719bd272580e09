// Package ascgrid streams the cells of an ESRI ASCII grid: a header of keys and
// values, then the heights from north to south, wrapped anyhow.
package ascgrid

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/raster"
	"github.com/tinquery/tinquery/internal/table/text"
	"github.com/tinquery/tinquery/source"
)

// Detect reports whether the start of a file is that of an ASCII grid.
func Detect(head []byte) bool {
	w := newWords(text.Decode(bytes.NewReader(head)))
	first, _ := w.next()
	if keyOf(first) == "" {
		return false
	}
	// A table may have a column of the same name, but no number beside it.
	second, _ := w.next()
	_, _, ok := number(second)
	return ok
}

// Read is a [raster.Reader].
func Read(f *file.File, watch file.Watcher, yield func(source.Cells) error) (raster.Grid, error) {
	grid := raster.Grid{Sample: "text"}
	if err := grid.ReadProjection(f); err != nil {
		return grid, err
	}
	aux, err := raster.ReadAuxiliary(f)
	if err != nil {
		return grid, err
	}
	if grid.SetHeightUnit(aux.Unit); grid.CRS == "" && aux.CRS != "" {
		grid.CRS, grid.CRSFrom = aux.CRS, "the .aux.xml"
	}
	stream, err := f.Open(watch)
	if err != nil {
		return grid, err
	}
	defer stream.Close()
	w := newWords(text.Decode(stream))
	h, err := readHeader(w)
	if err != nil {
		return grid, fmt.Errorf("%s, line %d: %w", f.Path, w.line, err)
	}
	if grid.Placement, err = h.placement(); err != nil {
		return grid, fmt.Errorf("%s: %w", f.Path, err)
	}
	if int64(grid.Columns)*int64(grid.Rows) > f.Capacity()/2 {
		return grid, fmt.Errorf("%s: the header claims %d by %d cells and the file has %d bytes: %w", f.Path, grid.Columns, grid.Rows, f.Size, raster.ErrTruncated)
	}
	if yield == nil {
		return grid, nil
	}
	encoding := raster.Encoding{NoData: h.noData(), Scale: 1}
	if aux.TakeScale(&grid, &encoding); math.IsNaN(encoding.NoData) {
		encoding.NoData = aux.NoData
	}
	if err := readValues(w, &grid, raster.NewEmitter(&grid, encoding, yield)); err != nil {
		return grid, fmt.Errorf("%s, line %d: %w", f.Path, w.line, err)
	}
	return grid, nil
}

func readValues(w *words, grid *raster.Grid, cells *raster.Emitter) error {
	values := make([]float64, min(grid.Columns, 4096))
	v := valueReader{words: w, noData: cells.Encoding.NoData}
	for row := range grid.Rows {
		for column := 0; column < grid.Columns; column += len(values) {
			run := values[:min(len(values), grid.Columns-column)]
			if n, err := v.fill(run); errors.Is(err, io.EOF) {
				return fmt.Errorf("the values end after %d of the %d by %d that the header claims: %w",
					int64(row)*int64(grid.Columns)+int64(column+n), grid.Columns, grid.Rows, raster.ErrTruncated)
			} else if err != nil {
				return err
			}
			if err := cells.Run(column, row, run); err != nil {
				return err
			}
		}
	}
	if word, err := w.next(); err == nil {
		return fmt.Errorf("%.40q follows the %d by %d values that the header claims: correct ncols and nrows, or remove what follows", word, grid.Columns, grid.Rows)
	} else if !errors.Is(err, io.EOF) {
		return err
	}
	if v.comma != "" {
		grid.Note("Commas are taken as decimal marks, as in %s.", v.comma)
	}
	return cells.Finish()
}

// valueReader holds a file to one decimal mark, since a comma beside points
// would part thousands or values.
type valueReader struct {
	*words
	noData float64
	point  bool
	comma  string // the first value with one
}

func (v *valueReader) fill(values []float64) (int, error) {
	for i := range values {
		word, err := v.next()
		if err != nil {
			return i, err
		}
		value, comma, ok := number(word)
		if !ok {
			return i, fmt.Errorf("%.40q is not a number: part the values by spaces, and write a missing one as the header's NODATA_value", word)
		}
		if comma && v.comma == "" {
			v.comma = string(word)
		}
		// A writer may print the header's value and the cells' to different
		// lengths, both from one float32.
		if float32(value) == float32(v.noData) && v.noData != math.Trunc(v.noData) {
			value = v.noData
		}
		if !v.point && !comma && value != v.noData {
			v.point = bytes.IndexByte(word, '.') >= 0
		}
		if v.point && v.comma != "" {
			return i, fmt.Errorf("some values have a decimal point and some a comma, as %s does: use one decimal mark, and none for thousands", v.comma)
		}
		values[i] = value
	}
	return len(values), nil
}

// number reads a decimal with either mark, or as NaN what programs print for a
// missing value.
func number(word []byte) (value float64, comma, ok bool) {
	if value, ok = text.Float(word); ok {
		return value, false, true
	}
	var buf [maxWord]byte
	plain := buf[:copy(buf[:], word)]
	if i := bytes.IndexByte(plain, ','); i >= 0 && i < len(plain)-1 {
		plain[i] = '.'
		if value, ok = text.Float(plain); ok {
			return value, true, true
		}
	}
	switch name := bytes.TrimRight(bytes.TrimLeft(bytes.ToLower(plain), "+-"), "0"); string(name) {
	case "nan", "nan(ind)", "na", "null", "*", "inf", "infinity", "1.#inf", "1.#ind", "1.#qnan":
		return math.NaN(), false, true
	default:
		// The extreme float64, printed short, rounds beyond the range.
		return math.NaN(), false, bytes.HasPrefix(name, []byte("1.")) && bytes.HasSuffix(name, []byte("e+308"))
	}
}
