// Package table streams delimited text as people save it.
//
// A [Reader] looks at the first 64 KiB to find the delimiter, the header, what
// stands above the header, and the decimal mark. It never seeks, so it also
// reads a pipe. A row or a number that does not fit what was found is an error.
package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/tinquery/tinquery/internal/table/text"
)

// A sample has sampleSize bytes, or more if it takes more for fairSample lines.
const sampleSize, fairSample = 64 << 10, 32

// ErrRow marks an error in one row. Reading can go on after it.
var ErrRow = errors.New("the row does not fit the table")

// Reader reads the rows of a table.
type Reader struct {
	name    string
	scanner *scanner
	live    *liveInput
	notify  func(emptyRows int)
	empty   int
	// Other goroutines may read numbers by the layout, while each row writes empty.
	_ [64]byte
	layout
}

// NewReader reads as far as the first row. The name stands for r in errors.
func NewReader(r io.Reader, name string) (*Reader, error) { return newReader(text.Decode(r), name) }

func newReader(r io.Reader, name string) (*Reader, error) {
	sample, whole, err := readSample(r)
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", name, err)
	case whole:
		return fromSample(name, sample, sample, nil)
	}
	return fromSample(name, sample, sample[:bytes.LastIndexAny(sample, "\r\n")+1], r)
}

// fromSample returns the reader of a sample and the rest, which may be nil. It finds
// the layout in lines, the whole ones of the sample, and reads none of the rest.
func fromSample(name string, sample, lines []byte, rest io.Reader) (_ *Reader, err error) {
	if bytes.IndexByte(sample, 0) >= 0 {
		return nil, fmt.Errorf("%s is not text: save the table as CSV", name)
	}
	reader := &Reader{name: name}
	if reader.layout, err = findLayout(lines); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	var all io.Reader = bytes.NewReader(sample)
	if rest != nil {
		all = io.MultiReader(all, waiting{reader, rest})
	}
	reader.scanner = newScanner(all, reader.delimiter)
	for range reader.linesAbove {
		if _, err := reader.scanner.lines.Next(); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return reader, nil
}

// readSample reads on beyond sampleSize while lines are too long for the sample
// to hold a fair number.
func readSample(r io.Reader) (sample []byte, whole bool, err error) {
	var buf bytes.Buffer
	for lines := 0; lines < fairSample && buf.Len() < text.MaxLine; {
		start := buf.Len()
		if _, err := io.CopyN(&buf, r, sampleSize); errors.Is(err, io.EOF) {
			return buf.Bytes(), true, nil
		} else if err != nil {
			return nil, false, err
		}
		chunk := buf.Bytes()[start:]
		lines += max(bytes.Count(chunk, []byte{'\n'}), bytes.Count(chunk, []byte{'\r'}))
	}
	if !bytes.ContainsAny(buf.Bytes(), "\r\n") {
		return nil, false, text.ErrLongLine
	}
	return buf.Bytes(), false, nil
}

// Header returns the names of the columns, or nil if the table has none.
func (r *Reader) Header() []string { return r.header }

// Width returns the number of columns.
func (r *Reader) Width() int { return len(r.columns) }

// Numeric reports whether a column holds mostly numbers in the first rows.
func (r *Reader) Numeric(column int) bool { return r.columns[column].numeric }

// Whole reports whether most numbers in a column's first rows are whole.
func (r *Reader) Whole(column int) bool {
	return r.columns[column].whole > r.columns[column].fractional
}

// Titles returns how many lines above the table were passed over, not counting
// comments and empty lines.
func (r *Reader) Titles() int { return r.titles }

// Line returns the line, from 1, on which the last row began.
func (r *Reader) Line() int { return r.scanner.line }

// Spans reports whether a quoted field takes the last row over several lines.
func (r *Reader) Spans() bool { return r.scanner.lines.Number() > r.scanner.line }

// EmptyRows returns how many rows of empty fields, such as ",,", were passed
// over just above the last row. Blank lines do not count.
func (r *Reader) EmptyRows() int { return r.empty }

// Indexed reports whether the first column of a table with no header is known
// to number the rows.
func (r *Reader) Indexed() bool { return r.indexed }

// BeginsWithPlaces reports whether the first row is 0,1,2 and so on, which may
// also be the header that pandas writes.
func (r *Reader) BeginsWithPlaces() bool { return r.placesAsRow }

// Next returns the next row that is not empty, or [io.EOF]. A row has
// [Reader.Width] fields, trimmed and unquoted, which are valid until the next
// call. An error that is [ErrRow] comes with the row, cut or filled to that
// width.
func (r *Reader) Next() ([][]byte, error) {
	for r.empty = 0; ; {
		fields, err := r.scanner.next()
		r.empty += r.scanner.empty
		switch {
		case err == nil:
		case errors.Is(err, io.EOF):
			return nil, io.EOF
		default:
			return nil, fmt.Errorf("%s, line %d: %w", r.name, r.Line(), err)
		}
		// Where the first column holds text, "#12" may be a name.
		if r.scanner.comment && (len(fields) != len(r.columns) || r.columns[0].numeric) {
			continue
		}
		if len(fields) == len(r.columns) {
			return fields, nil
		}
		return r.fit(fields)
	}
}

// fit gives a row the table's width, where that cannot shift a number into
// another column.
func (r *Reader) fit(fields [][]byte) ([][]byte, error) {
	width, found := len(r.columns), len(fields)
	var fits bool
	switch {
	case found < width:
		fits = r.delimiter != spaces || !slices.ContainsFunc(r.columns[found:], func(c column) bool { return c.numeric })
		fields = append(fields, make([][]byte, width-found)...)
	case r.delimiter == spaces && !r.columns[width-1].numeric:
		fits, fields[width-1] = true, bytes.Join(fields[width-1:], []byte{' '})
	default:
		fits = blank(fields[width:])
	}
	if fits {
		return fields[:width], nil
	}
	hint := ""
	if r.delimiter == ',' {
		hint = "; quote any field that holds a comma, or separate the fields with semicolons"
	}
	return fields[:width], fmt.Errorf("%s, line %d: %w: it has %d fields and the table has %d%s",
		r.name, r.Line(), ErrRow, found, width, hint)
}
