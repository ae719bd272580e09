package geotiff

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/tinquery/tinquery/import/internal/raster"
)

type tag uint16

const (
	tagSubfileType    tag = 254
	tagWidth          tag = 256
	tagLength         tag = 257
	tagBitsPerSample  tag = 258
	tagCompression    tag = 259
	tagPhotometric    tag = 262
	tagFillOrder      tag = 266
	tagStripOffsets   tag = 273
	tagSamples        tag = 277
	tagRowsPerStrip   tag = 278
	tagStripCounts    tag = 279
	tagPlanar         tag = 284
	tagPredictor      tag = 317
	tagTileWidth      tag = 322
	tagTileLength     tag = 323
	tagTileOffsets    tag = 324
	tagTileCounts     tag = 325
	tagExtraSamples   tag = 338
	tagSampleFormat   tag = 339
	tagPixelScale     tag = 33550
	tagTiePoints      tag = 33922
	tagTransformation tag = 34264
	tagKeyDirectory   tag = 34735
	tagKeyDoubles     tag = 34736
	tagKeyASCII       tag = 34737
	tagMetadata       tag = 42112
	tagNoData         tag = 42113
)

const (
	typeFloat  = 11
	typeDouble = 12

	// maxValues bounds a tag that is read whole, in bytes.
	maxValues = 64 << 20
)

// typeSizes gives the bytes of a value of each type of field.
var typeSizes = [...]int64{1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 6: 1, 7: 1, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 13: 4, 16: 8, 17: 8, 18: 8}

// container is a TIFF file.
type container struct {
	r     io.ReaderAt
	size  int64
	order binary.ByteOrder
	word  int64 // the bytes of an offset: 4, or 8 in a BigTIFF
}

// directory holds the tags of one image. Its methods keep their first error.
type directory struct {
	container
	entries []entry
	next    uint64
	err     error
}

// entry says where the values of a tag lie.
type entry struct {
	tag           tag
	kind          uint16
	width         int64
	count, offset uint64
}

// holds returns an error unless the file has so many values at an offset.
func (c container) holds(offset, count uint64, width int64) error {
	if size := uint64(c.size); offset > size || count > (size-offset)/uint64(width) {
		return fmt.Errorf("%.0f bytes should lie at byte %d, and the file has %d: %w", float64(count)*float64(width), offset, c.size, raster.ErrTruncated)
	}
	return nil
}

func (c container) bytes(offset, count uint64, width int64) ([]byte, error) {
	if err := c.holds(offset, count, width); err != nil {
		return nil, err
	}
	if count*uint64(width) > maxValues {
		return nil, fmt.Errorf("it claims more than 64 MiB: %w", raster.ErrDamaged)
	}
	b := make([]byte, int64(count)*width)
	if n, err := c.r.ReadAt(b, int64(offset)); n < len(b) {
		return nil, endedEarly(err)
	}
	return b, nil
}

func endedEarly(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return raster.ErrTruncated
	}
	return err
}

func (c container) uint(b []byte, width int64) uint64 {
	switch width {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(c.order.Uint16(b))
	case 4:
		return uint64(c.order.Uint32(b))
	}
	return c.order.Uint64(b)
}

func firstDirectory(r io.ReaderAt, size int64) (*directory, error) {
	c := container{r, size, binary.LittleEndian, 4}
	head, err := c.bytes(0, 4, 1)
	if err != nil {
		return nil, fmt.Errorf("in the header, %w", err)
	}
	if !Detect(head) {
		return nil, errors.New("the header is not that of a TIFF")
	}
	if head[0] == 'M' {
		c.order = binary.BigEndian
	}
	if c.order.Uint16(head[2:]) == '+' {
		c.word = 8
	}
	if head, err = c.bytes(uint64(c.word), 1, c.word); err != nil {
		return nil, fmt.Errorf("in the header, %w", err)
	}
	return c.directoryAt(c.uint(head, c.word))
}

// directoryAt reads a count, the entries, and the offset of the next directory.
// An entry is a tag and a type of 2 bytes each, then a word each for the count
// and for the values or, if they are longer, their offset.
func (c container) directoryAt(offset uint64) (*directory, error) {
	countSize, entrySize := int64(2), 4+2*c.word
	if c.word == 8 {
		countSize = 8
	}
	b, err := c.bytes(offset, 1, countSize)
	if err != nil {
		return nil, fmt.Errorf("in the list of tags, %w", err)
	}
	count := c.uint(b, countSize)
	if offset < 8 || count > math.MaxUint16 {
		return nil, fmt.Errorf("there is no list of tags at byte %d: %w", offset, raster.ErrDamaged)
	}
	offset += uint64(countSize)
	if b, err = c.bytes(offset, count*uint64(entrySize)+uint64(c.word), 1); err != nil {
		return nil, fmt.Errorf("in the list of tags, %w", err)
	}
	d := &directory{container: c}
	for ; count > 0; count, b, offset = count-1, b[entrySize:], offset+uint64(entrySize) {
		e := entry{tag: tag(c.order.Uint16(b)), kind: c.order.Uint16(b[2:]), count: c.uint(b[4:], c.word), offset: offset + uint64(4+c.word)}
		if int(e.kind) >= len(typeSizes) || typeSizes[e.kind] == 0 || e.count == 0 {
			continue
		}
		if e.width = typeSizes[e.kind]; e.count > uint64(c.word/e.width) {
			e.offset = c.uint(b[4+c.word:], c.word)
		}
		d.entries = append(d.entries, e)
	}
	d.next = c.uint(b, c.word)
	return d, nil
}

func (d *directory) find(t tag) *entry {
	for i := range d.entries {
		if d.entries[i].tag == t {
			return &d.entries[i]
		}
	}
	return nil
}

// values returns the bytes of a tag's values, or none if it is missing.
func (d *directory) values(t tag) (entry, []byte) {
	e := d.find(t)
	if e == nil || d.err != nil {
		return entry{}, nil
	}
	b, err := d.bytes(e.offset, e.count, e.width)
	if err != nil {
		d.err = fmt.Errorf("in tag %d, %w", t, err)
	}
	return *e, b
}

// ints returns the values of a tag, none of them above [raster.MaxSide].
func (d *directory) ints(t tag) (values []int) {
	for e, b := d.values(t); len(b) > 0; b = b[e.width:] {
		values = append(values, int(min(d.uint(b, e.width), raster.MaxSide)))
	}
	return values
}

func (d *directory) int(t tag, otherwise int) int {
	if values := d.ints(t); values != nil {
		return values[0]
	}
	return otherwise
}

func (d *directory) floats(t tag) (values []float64) {
	for e, b := d.values(t); len(b) > 0; b = b[e.width:] {
		switch bits := d.uint(b, e.width); e.kind {
		case typeDouble:
			values = append(values, math.Float64frombits(bits))
		case typeFloat:
			values = append(values, float64(math.Float32frombits(uint32(bits))))
		default:
			d.err = fmt.Errorf("tag %d holds no floating-point numbers: %w", t, raster.ErrDamaged)
			return nil
		}
	}
	return values
}

func (d *directory) text(t tag) string {
	_, b := d.values(t)
	return strings.TrimRight(string(b), "\x00")
}

// list reads the offsets or the lengths of the blocks, a window at a time.
type list struct {
	container
	entry
	first  uint64
	window []byte
}

func (l *list) at(i uint64) (value uint64, err error) {
	if i < l.first || i-l.first >= uint64(len(l.window))/uint64(l.width) {
		l.first = i
		if l.window, err = l.bytes(l.offset+i*uint64(l.width), min(l.count-i, 8192), l.width); err != nil {
			return 0, err
		}
	}
	return l.uint(l.window[(i-l.first)*uint64(l.width):], l.width), nil
}
