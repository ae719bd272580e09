package laz

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/tinquery/tinquery/import/internal/file"
)

// maxPointwise is the size of the largest pointwise chunk that is read whole.
const maxPointwise = 4 << 20

// chunkDecoder decodes the points of one chunk.
type chunkDecoder interface {
	// current is the last point decoded, and at first the plain one.
	current() Point
	// decode reports whether the data lasted for the points.
	decode(points []Point) bool
	// exhausted reports whether all the data is used, as it is by a sound chunk.
	exhausted() bool
}

// place is where a chunk is, for messages.
type place struct {
	number int
	start  int64
}

func (p place) damaged() error {
	return fmt.Errorf("LAZ chunk %d, at byte %d, does not hold the points that it should: %s", p.number, p.start, copyAgain)
}

func (p place) explain(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return p.damaged()
	}
	return err
}

// Decode yields all points in file order, on the calling goroutine. Yield may
// change a batch but not keep it, and any error of it is returned unchanged.
func (c *Cloud) Decode(s *file.Stream, yield func([]Point) error) error {
	if c.extent.Count == 0 {
		return nil
	}
	huge := func(ch chunk) bool { return ch.size > maxPointwise }
	if c.compressor != inLayers && (c.chunks == nil || slices.ContainsFunc(c.chunks, huge)) {
		return c.decodeInTurn(s, yield)
	}
	pool := newPool(yield)
	defer pool.stop()
	at := place{1, c.extent.Start}
	for left := c.extent.Count; left > 0; at.number++ {
		j := &job{place: at}
		if c.chunks != nil {
			entry := c.chunks[at.number-1]
			if j.size, j.count = int64(entry.size), int64(entry.count); j.count == 0 {
				at.start += j.size
				continue
			}
		}
		if err := c.load(s, j); err != nil {
			return at.explain(err)
		}
		if j.count > left {
			return at.damaged()
		}
		if err := pool.add(j); err != nil {
			return err
		}
		at.start, left = at.start+j.size, left-j.count
	}
	return pool.finish()
}

// load reads as much of a chunk as is needed to decode it.
func (c *Cloud) load(s *file.Stream, j *job) error {
	if err := s.MoveTo(j.start); err != nil {
		return err
	}
	if c.compressor == inLayers {
		return c.loadLayers(s, j)
	}
	data, err := readPadded(s, j.size)
	j.open = func() chunkDecoder {
		d := newDecoder(data[c.extent.RecordLength:])
		return newPointwise(&d, c.items, data)
	}
	return err
}

// loadLayers also finds the size and the count of a chunk that has no entry.
func (c *Cloud) loadLayers(s *file.Stream, j *job) (err error) {
	head := make([]byte, c.extent.RecordLength+4+4*c.layers)
	if _, err := io.ReadFull(s, head); err != nil {
		return err
	}
	count, sizes := int64(le.Uint32(head[c.extent.RecordLength:])), head[c.extent.RecordLength+4:]
	size := int64(len(head))
	for i := range c.layers {
		size += int64(le.Uint32(sizes[4*i:]))
	}
	if c.chunks == nil {
		j.size, j.count = size, count
	}
	if size != j.size || j.count == 0 || size > c.extent.End-j.start {
		return j.damaged()
	}
	var layers [usedLayers][]byte
	for i := range layers {
		if layers[i], err = readPadded(s, int64(le.Uint32(sizes[4*i:]))); err != nil {
			return err
		}
	}
	j.open = func() chunkDecoder { return newLayered(head, layers) }
	return nil
}

// decodeInTurn decodes pointwise chunks through a window that slides along the
// file. Each chunk starts where the decoding of the last one ends.
func (c *Cloud) decodeInTurn(s *file.Stream, yield func([]Point) error) error {
	at := place{1, c.extent.Start}
	if err := s.MoveTo(at.start); err != nil {
		return at.explain(err)
	}
	w := newWindow(s, c.extent)
	batch := make([]Point, batchSize)
	for left := c.extent.Count; left > 0; at.number++ {
		count, end := min(c.perChunk, left), int64(0)
		if c.chunks != nil {
			entry := c.chunks[at.number-1]
			count, end = int64(entry.count), at.start+int64(entry.size)
		}
		if count == 0 {
			w.pos += int(end - at.start)
		} else if err := c.decodeThrough(w, count, batch, yield); err != nil {
			return err
		}
		if w.overrun() || c.chunks != nil && w.offset() != end {
			return at.damaged()
		}
		at.start, left = w.offset(), left-count
	}
	return nil
}

// decodeThrough decodes one chunk. It stops early if the window is overrun.
func (c *Cloud) decodeThrough(w *window, count int64, batch []Point, yield func([]Point) error) error {
	if _, err := w.slide(); err != nil {
		return err
	}
	first := w.buf[w.pos:]
	w.pos += c.extent.RecordLength
	if w.restart(); w.overrun() {
		return nil
	}
	chunk := newPointwise(&w.decoder, c.items, first)
	batch[0] = chunk.current()
	for from := 1; count > 0; from = 0 {
		safe, err := w.slide()
		if err != nil {
			return err
		}
		points := batch[:min(count, int64(safe))]
		if !chunk.decode(points[from:]) {
			return nil
		}
		if err := yield(points); err != nil {
			return err
		}
		count -= int64(len(points))
	}
	return nil
}
