// Package laz decodes the points that LASzip compresses.
package laz

import (
	"errors"
	"io"

	"github.com/tinquery/tinquery/import/internal/file"
)

// ErrUnsupported marks a compression that another program may read.
var ErrUnsupported = errors.New("is not supported")

// Extent is what a LAS header says of its compressed points.
type Extent struct {
	Description          []byte
	Format, RecordLength int
	Count                int64
	Start, End, Size     int64
}

// Cloud is the compressed points of a file.
type Cloud struct{ TableMissing bool }

// Open refuses every compression.
func Open(io.ReaderAt, Extent) (*Cloud, error) { return nil, ErrUnsupported }

// Decode refuses every compression.
func (*Cloud) Decode(*file.Stream, func([]Point) error) error { return ErrUnsupported }
