package geotiff

import (
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
)

const (
	lzwClear, lzwEnd, lzwFirst = 256, 257, 258

	// A writer should clear the table at 4094 codes, and some are late.
	lzwMostCodes = 5120
	// The most stored bytes from one clearing to the next.
	lzwMostBytes = lzwMostCodes*12/8 + 16
)

// lzwReader reads TIFF's LZW from one clearing of the table to the next. The
// string of the table's entry i is the output of code i and one byte more, so
// the table is only where each code's output starts, and a code is one copy.
type lzwReader struct {
	stored io.Reader
	buf    [inputSize + 8]byte
	filled int // bytes of buf
	bit    int // the place of the next code in buf
	dry    bool
	ended  bool

	starts      [lzwMostCodes + 1]int32
	out, unread []byte
}

func (r *lzwReader) reset(stored io.Reader) error {
	r.stored, r.filled, r.bit, r.dry, r.ended, r.unread = stored, 0, 0, false, false, nil
	if err := r.fill(); err != nil {
		return err
	}
	if r.filled >= 2 && r.buf[0] == 0 && r.buf[1]&1 == 1 {
		return errors.New("it has the bit order from before TIFF 6, which gdal_translate converts")
	}
	return nil
}

func (r *lzwReader) close() {}

func (r *lzwReader) Read(p []byte) (int, error) {
	for len(r.unread) == 0 {
		if r.ended {
			return 0, io.EOF
		}
		if err := r.fill(); err != nil {
			return 0, err
		}
		if err := r.decode(); err != nil {
			return 0, err
		}
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// fill makes buf hold all the codes up to the next clearing.
func (r *lzwReader) fill() error {
	if r.dry || r.filled-r.bit/8 >= lzwMostBytes {
		return nil
	}
	kept := copy(r.buf[:], r.buf[r.bit/8:r.filled])
	n, err := io.ReadFull(r.stored, r.buf[kept:inputSize])
	r.filled, r.bit = kept+n, r.bit%8
	if r.dry = errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF); r.dry {
		return nil
	}
	return err
}

func (r *lzwReader) decode() error {
	out, n := r.out, 0
	bit, limit := uint(r.bit), uint(r.filled*8)
	for i := range lzwMostCodes {
		// Codes widen one entry before they need to.
		width := uint(min(bits.Len(uint(lzwFirst+i)), 12))
		code := lzwEnd // which a writer may leave out
		if bit+width <= limit {
			code = int(binary.BigEndian.Uint32(r.buf[bit/8:]) << (bit % 8) >> ((32 - width) & 31))
			bit += width
		}
		if n+lzwMostCodes+16 > len(out) {
			out = append(out[:n], make([]byte, n+inputSize)...)
		}
		r.starts[i] = int32(n)
		entry := code - lzwFirst
		switch {
		case code < lzwClear:
			out[n] = byte(code)
			n++
			continue
		case entry < 0:
			r.out, r.unread, r.bit, r.ended = out, out[:n], int(bit), code == lzwEnd
			return nil
		case entry >= i:
			return errors.New("a code is not in the table")
		}
		from, last := int(r.starts[entry]), int(r.starts[entry+1])
		if last-from <= 16 {
			*(*[16]byte)(out[n:]) = [16]byte(out[from:])
		} else {
			copy(out[n:], out[from:last])
		}
		// The last byte may be the first that this very code has written.
		n += last - from
		out[n] = out[last]
		n++
	}
	return errors.New("the table is never cleared")
}
