package geotiff

import (
	"bufio"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"

	"github.com/tinquery/tinquery/import/internal/geotiff/inflate"
)

type compression int

const (
	uncompressed compression = 1
	lzw          compression = 5
	deflate      compression = 8
	packBits     compression = 32773
	oldDeflate   compression = 32946
	zstandard    compression = 50000
)

const inputSize = 64 << 10

func (c compression) String() string {
	name, ok := map[compression]string{
		uncompressed: "plain", lzw: "LZW", deflate: "DEFLATE", oldDeflate: "DEFLATE", packBits: "PackBits", zstandard: "ZSTD",
		2: "CCITT RLE", 3: "CCITT Group 3", 4: "CCITT Group 4", 6: "old-style JPEG", 7: "JPEG", 32909: "PixarLog",
		34676: "SGILog", 34712: "JPEG 2000", 34887: "LERC", 34925: "LZMA", 50001: "WebP", 50002: "JPEG XL", 52546: "JPEG XL",
	}[c]
	if !ok {
		return fmt.Sprintf("method %d", int(c))
	}
	return name
}

func (c compression) check() error {
	if c.bestRatio() == 0 {
		return fmt.Errorf("the image is compressed with %s, which is not read: %s", c, convert)
	}
	return nil
}

// bestRatio is the most bytes that one stored byte can stand for, or zero for a
// method that is not read.
func (c compression) bestRatio() float64 {
	switch c {
	case uncompressed:
		return 1
	case packBits:
		return 64
	case deflate, oldDeflate:
		return 1032
	case lzw:
		return 4096
	case zstandard:
		return 1 << 15
	}
	return 0
}

func (c compression) checksummed() bool { return c == deflate || c == oldDeflate || c == zstandard }

// unpacker streams the content of one block after another.
type unpacker interface {
	io.Reader
	reset(stored io.Reader) error
	close()
}

func (c compression) newUnpacker() unpacker {
	switch c {
	case lzw:
		return &lzwReader{}
	case deflate, oldDeflate:
		return &zlibReader{}
	case packBits:
		return &packBitsReader{in: bufio.NewReaderSize(nil, inputSize)}
	case zstandard:
		return &zstdReader{}
	}
	return &plainReader{}
}

type plainReader struct{ io.Reader }

func (r *plainReader) reset(stored io.Reader) error { r.Reader = stored; return nil }
func (r *plainReader) close()                       {}

type zlibReader struct{ inflate.Reader }

func (r *zlibReader) reset(stored io.Reader) error { r.Reset(stored); return nil }
func (r *zlibReader) close()                       {}

type zstdReader struct{ *zstd.Decoder }

func (r *zstdReader) reset(stored io.Reader) (err error) {
	if r.Decoder != nil {
		return r.Reset(stored)
	}
	// The highest level asks for a window of 128 MiB.
	r.Decoder, err = zstd.NewReader(stored, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(128<<20))
	return err
}

func (r *zstdReader) close() {
	if r.Decoder != nil {
		r.Close()
	}
}

// packBitsReader reads runs: a signed byte n, then n+1 bytes as they are or, if
// n is negative, one byte that stands 1-n times.
type packBitsReader struct {
	in     *bufio.Reader
	run    [128]byte
	unread []byte
}

func (r *packBitsReader) reset(stored io.Reader) error {
	r.in.Reset(stored)
	r.unread = nil
	return nil
}

func (r *packBitsReader) close() {}

func (r *packBitsReader) Read(p []byte) (int, error) {
	for len(r.unread) == 0 {
		b, err := r.in.ReadByte()
		switch n := int(int8(b)); {
		case err != nil, n == -128:
		case n >= 0:
			r.unread = r.run[:n+1]
			_, err = io.ReadFull(r.in, r.unread)
		default:
			b, err = r.in.ReadByte()
			r.unread = r.run[:1-n]
			for i := range r.unread {
				r.unread[i] = b
			}
		}
		if err != nil {
			return 0, err
		}
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}
