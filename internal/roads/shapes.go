package roads

import (
	"encoding/binary"
	"errors"
	"sync"

	"github.com/klauspost/compress/zstd"
	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/wire"
)

// A block of shapes is one zstd frame. It holds the number of vertices as a
// varint, then each one's x and y as zigzag varints, less those of the one before.
const (
	blockVertices = 512
	maxShapeBytes = (1 + 2*blockVertices) * binary.MaxVarintLen64
)

type shapeWriter struct {
	section *blocking.SectionWriter
	scale   scale
	points  []orb.Point
	encoder *zstd.Encoder
}

// add returns where the shape will be.
func (w *shapeWriter) add(shape []orb.Point) (block blocking.BlockID, start int, err error) {
	if len(w.points)+len(shape) > blockVertices {
		err = w.flush()
	}
	start, w.points = len(w.points), append(w.points, shape...)
	return blocking.BlockID(w.section.Len()), start, err
}

func (w *shapeWriter) flush() (err error) {
	if len(w.points) == 0 {
		return nil
	}
	if w.encoder == nil {
		w.encoder, err = zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false),
			zstd.WithSingleSegment(true), zstd.WithAllLitEntropyCompression(true))
		if err != nil {
			return err
		}
	}
	data := binary.AppendUvarint(nil, uint64(len(w.points)))
	var last [2]uint64
	for _, p := range w.points {
		for axis, coordinate := range p {
			code := w.scale.encode(coordinate)
			data, last[axis] = binary.AppendVarint(data, int64(code-last[axis])), code
		}
	}
	w.points = w.points[:0]
	_, err = w.section.Append(w.encoder.EncodeAll(data, nil))
	return err
}

// decompressor makes its decoder when a shape is first read.
type decompressor struct {
	once    sync.Once
	decoder *zstd.Decoder
	err     error
}

func (d *decompressor) decompress(frame []byte) ([]byte, error) {
	d.once.Do(func() {
		d.decoder, d.err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(0), zstd.WithDecoderMaxMemory(maxShapeBytes))
	})
	if d.err != nil {
		return nil, d.err
	}
	return d.decoder.DecodeAll(frame, nil)
}

func (n *Network) decodeShapes(_ blocking.BlockID, block []byte) ([]orb.Point, int, error) {
	data, err := n.decompressor.decompress(block)
	if err != nil {
		return nil, 0, err
	}
	r := wire.NewReader(data)
	points := make([]orb.Point, r.Count(blockVertices))
	var x, y uint64
	for i := range points {
		x += uint64(r.Varint())
		y += uint64(r.Varint())
		points[i] = n.Scale.point(x, y)
	}
	if r.Failed() || len(r.Rest()) > 0 {
		return nil, 0, errors.New("its vertices are malformed")
	}
	return points, 16 * len(points), nil
}

// shapeRange says where the vertices between an edge's ends are.
type shapeRange struct {
	block        blocking.BlockID
	start, count uint64
}

// shape returns the vertices in a range. They must not be changed.
func (t *trip) shape(where shapeRange) ([]orb.Point, error) {
	if where.count == 0 {
		return nil, nil
	}
	points, err := t.held.shapes.get(&t.query, t.shapes, where.block)
	if err != nil {
		return nil, err
	}
	if size := uint64(len(*points)); where.start > size || where.count > size-where.start {
		return nil, t.damaged("an edge's shape lies outside its block")
	}
	return (*points)[where.start:][:where.count], nil
}
