// Package laz decodes the positions and classes of points that LASzip has
// compressed (Isenburg, "LASzip: lossless compression of LiDAR data", 2013).
//
// Each field is predicted from earlier points, and the difference is coded
// arithmetically, under models that adapt. Points come in chunks that share
// nothing, so several are decoded at once.
package laz

import (
	"errors"
	"fmt"
	"io"
	"math"
)

// ErrUnsupported marks a compression that another program may read.
var ErrUnsupported = errors.New("is not supported")

const copyAgain = "the file is truncated or damaged; copy or download it again"

// The ways to compress.
const (
	unchunked = 1 + iota
	chunked
	inLayers
)

// The kinds of item, which are the parts of a record.
const (
	itemBytes = 0
	itemPoint = 5 + iota
	itemTime
	itemColour
	itemWave
	itemWidePoint
	itemWideColour
	itemWideInfrared
	itemWideWave
	itemWideBytes
)

type item struct{ kind, size, version uint16 }

// itemKinds has a size of 0 where any will do, and then a layer for each byte.
var itemKinds = [...]struct {
	name                         string
	size, layers, oldest, newest uint16
}{
	itemBytes:        {"BYTE", 0, 0, 1, 2},
	itemPoint:        {"POINT10", 20, 0, 1, 2},
	itemTime:         {"GPSTIME11", 8, 0, 1, 2},
	itemColour:       {"RGB12", 6, 0, 1, 2},
	itemWave:         {"WAVEPACKET13", 29, 0, 1, 1},
	itemWidePoint:    {"POINT14", 30, 9, 2, 4},
	itemWideColour:   {"RGB14", 6, 1, 2, 4},
	itemWideInfrared: {"RGBNIR14", 8, 2, 2, 4},
	itemWideWave:     {"WAVEPACKET14", 29, 1, 3, 4},
	itemWideBytes:    {"BYTE14", 0, 0, 2, 4},
}

// Extent is what a LAS header says of its compressed points.
type Extent struct {
	// Description is the content of the LASzip record.
	Description          []byte
	Format, RecordLength int
	Count                int64
	// The points and their table lie from Start to End, in a file of Size bytes.
	Start, End, Size int64
}

// Cloud is the compressed points of a file.
type Cloud struct {
	// TableMissing is set if the chunks can only be found by reading them.
	TableMissing bool

	extent     Extent // from the first chunk to the last
	compressor uint16
	perChunk   int64 // 0 if it varies
	items      []item
	layers     int
	chunks     []chunk // nil without a table
}

// Open checks the description, and reads the chunk table.
func Open(r io.ReaderAt, e Extent) (*Cloud, error) {
	c := &Cloud{extent: e}
	if err := c.describe(e.Description); err != nil {
		return nil, err
	}
	// Even under the surest models, a point takes over 1/256 of a bit.
	const mostPerByte = 2048
	if room := e.End - e.Start; e.Count > 0 && (room < int64(e.RecordLength) || e.Count/mostPerByte > room) {
		return nil, fmt.Errorf("the header claims %d points in the %d bytes from byte %d: %s", e.Count, room, e.Start, copyAgain)
	}
	if c.compressor == unchunked || e.Count == 0 {
		c.perChunk = e.Count
		return c, nil
	}
	return c, c.findTable(r)
}

// describe reads the LASzip record: the compressor at byte 0, the coder at 2,
// the points in a chunk at 12, the count of items at 32, and then the items.
func (c *Cloud) describe(b []byte) error {
	const itemsAt, itemSize = 34, 6
	if len(b) < itemsAt || len(b) < itemsAt+itemSize*max(int(le.Uint16(b[32:])), 1) {
		return fmt.Errorf("the LASzip record has only %d bytes: %s", len(b), copyAgain)
	}
	wide := c.extent.Format > 5
	if c.compressor = le.Uint16(b); c.compressor < unchunked || c.compressor > inLayers || wide != (c.compressor == inLayers) {
		return fmt.Errorf("LAZ compressor %d for point format %d %w", c.compressor, c.extent.Format, ErrUnsupported)
	}
	if coder := le.Uint16(b[2:]); coder != 0 {
		return fmt.Errorf("LAZ coder %d %w", coder, ErrUnsupported)
	}
	if n := le.Uint32(b[12:]); n != math.MaxUint32 {
		c.perChunk = int64(n)
	}
	length := 0
	for i := range int(le.Uint16(b[32:])) {
		at := b[itemsAt+itemSize*i:]
		it := item{kind: le.Uint16(at), size: le.Uint16(at[2:]), version: le.Uint16(at[4:])}
		if int(it.kind) >= len(itemKinds) || itemKinds[it.kind].name == "" {
			return fmt.Errorf("LAZ item type %d %w", it.kind, ErrUnsupported)
		}
		kind := itemKinds[it.kind]
		if it.version < kind.oldest || it.version > kind.newest {
			return fmt.Errorf("version %d of the LAZ item %s %w", it.version, kind.name, ErrUnsupported)
		}
		isPoint := it.kind == itemPoint || it.kind == itemWidePoint
		if isPoint != (i == 0) || wide != (it.kind >= itemWidePoint) || it.size == 0 || kind.size != 0 && it.size != kind.size {
			return fmt.Errorf("LAZ item %d, a %s of %d bytes, does not fit point format %d: %s", i+1, kind.name, it.size, c.extent.Format, copyAgain)
		}
		if c.layers += int(kind.layers); it.kind == itemWideBytes {
			c.layers += int(it.size)
		}
		c.items, length = append(c.items, it), length+int(it.size)
	}
	if length != c.extent.RecordLength {
		return fmt.Errorf("the LAZ items make %d bytes a point, and the header gives %d: %s", length, c.extent.RecordLength, copyAgain)
	}
	return nil
}
