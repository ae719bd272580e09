// Package shapefile streams the features of an ESRI shapefile. Only the .shp is
// needed; the .shx, .dbf, .cpg and .prj are used where they lie beside it.
package shapefile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/raster"
)

// Magic opens a .shp and a .shx.
const Magic = "\x00\x00\x27\x0a"

const headerSize = 100

// Read is a [feature.Reader].
func Read(f *file.File, watch file.Watcher, yield func(*feature.Feature) error) (feature.Layer, error) {
	var beside raster.Grid
	err := beside.ReadProjection(f)
	layer := feature.Layer{CRS: beside.CRS, CRSFrom: beside.CRSFrom, Notes: beside.Notes}
	if err != nil {
		return layer, err
	}
	shapes, err := openShapes(f, watch)
	if err != nil {
		return layer, err
	}
	defer shapes.close()
	rows, err := openRows(f)
	if err != nil {
		return layer, err
	}
	if rows != nil {
		defer rows.stream.Close()
	}
	deleted, err := join(shapes, rows, yield)
	if deleted > 0 {
		layer.Notes = append(layer.Notes, fmt.Sprintf("Skipped %s that the .dbf marks as deleted.", feature.Count(deleted, "feature")))
	}
	return layer, err
}

// join pairs each shape with the row in the same place.
func join(shapes *shapes, rows *rows, yield func(*feature.Feature) error) (deleted int64, err error) {
	var f feature.Feature
	for ; shapes.more(); f.Reset() {
		f.Number++
		live := true
		if rows != nil {
			if live, err = rows.next(&f); err != nil {
				return 0, fmt.Errorf("%s, row %d: %w", rows.path, f.Number, err)
			}
		}
		content, err := shapes.next()
		if err == nil && !live {
			deleted++
			continue
		}
		if err == nil {
			err = decodeShape(content, &f)
		}
		if err == nil {
			err = yield(&f)
		}
		if err != nil {
			return 0, fmt.Errorf("%s, feature %d: %w", shapes.main.path, f.Number, err)
		}
	}
	if err := shapes.main.Finish(); err != nil {
		return 0, fmt.Errorf("%s: %w", shapes.main.path, err)
	}
	if rows != nil {
		return deleted, rows.finish(f.Number)
	}
	return deleted, nil
}

// shapes reads the records of a .shp. An editor may leave dead records in the
// file or move one to its end, so the index leads the way where there is one.
type shapes struct {
	main, index *part
	buf         []byte
}

// part is a .shp or a .shx; they have the same header.
type part struct {
	*file.Stream
	path   string
	length int64
}

func openShapes(f *file.File, watch file.Watcher) (*shapes, error) {
	main, err := openPart(f, watch)
	if err != nil {
		return nil, err
	}
	s := &shapes{main: main}
	index, err := f.Beside(".shx")
	if index != nil {
		if s.index, err = openPart(index, nil); err != nil {
			err = fmt.Errorf("%w; the shapes can be read without this index if you remove it", err)
		}
	}
	if err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func openPart(f *file.File, watch file.Watcher) (*part, error) {
	stream, err := f.Open(watch)
	if err != nil {
		return nil, err
	}
	header, err := readBytes(stream, nil, headerSize)
	if err == nil {
		length := words(header[24:])
		switch {
		case string(header[:4]) != Magic || length < headerSize:
			err = errors.New("the header is not that of a shapefile")
		case length > f.Capacity():
			err = fmt.Errorf("the header claims %d bytes and the file has %d: %w", length, f.Size, errTruncated)
		default:
			return &part{stream, f.Path, length}, nil
		}
	}
	stream.Close()
	return nil, fmt.Errorf("%s: %w", f.Path, err)
}

// words reads a length or an offset, which the format counts in 16-bit words.
func words(b []byte) int64 { return 2 * int64(binary.BigEndian.Uint32(b)) }

func (s *shapes) close() {
	s.main.Close()
	if s.index != nil {
		s.index.Close()
	}
}

func (s *shapes) more() bool {
	if s.index != nil {
		return s.index.Offset() < s.index.length
	}
	return s.main.Offset() < s.main.length
}

// next returns the content of the next record.
func (s *shapes) next() (content []byte, err error) {
	const recordHeader = 8
	if s.index != nil {
		if s.buf, err = readBytes(s.index, s.buf, recordHeader); err != nil {
			return nil, fmt.Errorf("%s: %w", s.index.path, err)
		}
		offset := words(s.buf)
		if offset < headerSize || offset+recordHeader > s.main.length {
			return nil, fmt.Errorf("%s points outside the file; the shapes can be read without it if you remove it", s.index.path)
		}
		if err := s.main.MoveTo(offset); err != nil {
			return nil, err
		}
	}
	if s.buf, err = readBytes(s.main, s.buf, recordHeader); err != nil {
		return nil, err
	}
	length := words(s.buf[4:])
	if left := s.main.length - s.main.Offset(); length > left {
		return nil, fmt.Errorf("the record claims %d bytes and %d are left: %w", length, max(left, 0), errDamaged)
	}
	s.buf, err = readBytes(s.main, s.buf, int(length))
	return s.buf, err
}

var (
	errTruncated = errors.New("the file is truncated; copy or export it again")
	errDamaged   = errors.New("the file is damaged; copy or export it again")
)

// readBytes reads n bytes into buf, which grows only as they arrive: gzipped
// data may hold far less than it could.
func readBytes(r io.Reader, buf []byte, n int) ([]byte, error) {
	for buf = buf[:0]; len(buf) < n; {
		start, step := len(buf), min(n-len(buf), 1<<20)
		buf = slices.Grow(buf, step)[:start+step]
		if _, err := io.ReadFull(r, buf[start:]); err != nil {
			if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
				err = errTruncated
			}
			return nil, err
		}
	}
	return buf, nil
}
