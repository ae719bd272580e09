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

// bitReader reads data that has eight spare bytes at its end, and stays on those
// once it has got there.
type bitReader struct {
	data []byte
	at   uint
}

// peek returns at least 57 bits.
func (r *bitReader) peek() uint64 {
	return binary.LittleEndian.Uint64(r.data[min(r.at/8, uint(len(r.data)-8)):]) >> (r.at % 8)
}

func (r *bitReader) take(n uint) uint64 {
	v := r.peek() & (1<<(n&63) - 1)
	r.at += n
	return v
}

// gamma returns a number below 2²¹.
func (r *bitReader) gamma() uint64 {
	n := uint(bits.TrailingZeros64(r.peek() | 1<<20))
	r.at += n + 1
	return 1<<n + r.take(n) - 1
}

// exhausted reports whether reading has ended in the last byte.
func (r *bitReader) exhausted() bool { return (r.at+7)/8 == uint(len(r.data)-8) }
