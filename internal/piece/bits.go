package piece

import (
	"encoding/binary"
	"math/bits"
)

func zigzag(v int64) uint64   { return uint64(v<<1 ^ v>>63) }
func unzigzag(v uint64) int64 { return int64(v>>1) ^ -int64(v&1) }

// bitWriter fills bytes from their lowest bit.
type bitWriter struct {
	data   []byte
	word   uint64
	filled uint
}

// put writes the n low bits of v, which has no others; n is below 64.
func (w *bitWriter) put(v uint64, n uint) {
	w.word |= v << (w.filled & 63)
	if w.filled += n; w.filled >= 64 {
		w.data = binary.LittleEndian.AppendUint64(w.data, w.word)
		w.filled -= 64
		w.word = v >> ((n - w.filled) & 63)
	}
}

// gamma writes v+1 in Elias's gamma code.
func (w *bitWriter) gamma(v uint64) {
	n := uint(bits.Len64(v+1)) - 1
	w.put(1<<n, n+1)
	w.put((v+1)&^(1<<n), n)
}

func (w *bitWriter) bytes() []byte {
	return binary.LittleEndian.AppendUint64(w.data, w.word)[:len(w.data)+int(w.filled+7)/8]
}

// MaxBytes bounds a block, so that an index into it has 16 bits.
const MaxBytes = 1 << 16

// padded is a copy of a block. Any place in it can be read with no check: past the
// block's end that gives nonsense, but a reader that has been there is not exhausted.
type padded [MaxBytes + 8]byte

// peek returns at least 57 bits, from bit at on.
func (p *padded) peek(at uint) uint64 {
	i := int(uint16(at / 8))
	return binary.LittleEndian.Uint64(p[i:i+8]) >> (at % 8)
}

// bitReader reads a part of a block. at counts bits, and end bytes.
type bitReader struct {
	data    *padded
	at, end uint
}

func (r *bitReader) take(n uint) uint64 {
	v := r.data.peek(r.at) & (1<<(n&63) - 1)
	r.at += n
	return v
}

// gamma returns a number below 2²¹.
func (r *bitReader) gamma() uint64 {
	n := uint(bits.TrailingZeros64(r.data.peek(r.at) | 1<<20))
	r.at += n + 1
	return 1<<n + r.take(n) - 1
}

// exhausted reports whether reading has ended in the last byte.
func (r *bitReader) exhausted() bool { return (r.at+7)/8 == r.end }
