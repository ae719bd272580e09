package geotiff

import (
	"errors"
	"fmt"
	"io"

	"github.com/tinquery/tinquery/import/internal/raster"
)

// band reads the rows of one block after another.
type band struct {
	layout
	// absent is the value of the cells in a block that is left out.
	absent float64

	stored   section
	unpacker unpacker
	unpacked []byte
	words    []uint64
	values   []float64
}

func newBand(d *directory, index int) (*band, error) {
	l, err := newLayout(d, index)
	if err != nil {
		return nil, err
	}
	return &band{layout: l, stored: section{r: d.r}}, nil
}

func (b *band) open(block int64) error {
	offset, length, err := b.locate(block)
	if err != nil {
		return err
	}
	if b.values == nil {
		width, size := min(b.blockWidth, b.columns), b.rowBytes(b.blockWidth)
		b.unpacked, b.words, b.values = make([]byte, size, size+rowSlack), make([]uint64, width), make([]float64, width)
		b.unpacker = b.compression.newUnpacker()
	}
	if b.stored.reset(int64(offset), int64(length)); b.stored.empty {
		return nil
	}
	return b.explain(b.unpacker.reset(&b.stored))
}

// row returns the first values of the block's next row.
func (b *band) row(width int) ([]float64, error) {
	values := b.values[:width]
	if b.stored.empty {
		for i := range values {
			values[i] = b.absent
		}
		return values, nil
	}
	if _, err := io.ReadFull(b.unpacker, b.unpacked); err != nil {
		return nil, b.explain(err)
	}
	b.decode(values, b.words[:width], b.unpacked)
	return values, nil
}

// finish reads on to the checksum of a block of which some rows were read.
func (b *band) finish(rows int) error {
	if b.stored.empty || !b.compression.checksummed() {
		return nil
	}
	// The rows below the image are padding, of which a real tile has little.
	const most = 1 << 28
	padding := min(int64(b.blockHeight-rows)*int64(len(b.unpacked)), most)
	_, err := io.Copy(io.Discard, io.LimitReader(b.unpacker, padding+1))
	return b.explain(err)
}

func (b *band) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case b.stored.err != nil:
		return b.stored.err
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("its data ends early: %w", raster.ErrDamaged)
	}
	return fmt.Errorf("its %s data is not valid (%w): %w", b.compression, err, raster.ErrDamaged)
}

func (b *band) close() {
	if b.unpacker != nil {
		b.unpacker.close()
	}
}

// section reads the stored bytes of a block.
type section struct {
	r             io.ReaderAt
	at, end, told int64
	empty         bool
	err           error // of the file, as against its content
}

func (s *section) reset(offset, length int64) {
	s.at, s.end, s.told, s.empty = offset, offset+length, offset, length == 0
}

func (s *section) Read(p []byte) (int, error) {
	if s.at == s.end {
		return 0, io.EOF
	}
	p = p[:min(int64(len(p)), s.end-s.at)]
	if n, err := s.r.ReadAt(p, s.at); n < len(p) {
		s.err = endedEarly(err)
		return 0, s.err
	}
	s.at += int64(len(p))
	return len(p), nil
}

// progress returns the bytes that were read since the last call.
func (s *section) progress() int {
	n := s.at - s.told
	s.told = s.at
	return int(n)
}
