package piece

import (
	"encoding/binary"
	"math/bits"
)

// Residuals are zigzagged and written in an adaptive Golomb code. With k from
// the scale, a value v has the quotient q = v>>k. If q is below unaryLimit, it
// is q zeros and a one. Otherwise it is unaryLimit zeros and q-unaryLimit+1 in
// Elias's gamma code. The k low bits of v follow. Bits fill bytes from below.
const unaryLimit = 3

// scale is a running mean of the bit lengths of values, in 256ths.
type scale int32

func (s scale) k() uint { return uint(s) >> 8 }

func (s *scale) update(v uint64) { *s += (scale(bits.Len64(v))<<8 - *s) >> 3 }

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

func (w *bitWriter) residual(s *scale, residual int64) {
	v, k := uint64(residual<<1^residual>>63), s.k()
	if q := v >> k; q < unaryLimit {
		w.put(1<<q, uint(q)+1)
	} else {
		q -= unaryLimit - 1
		n := uint(bits.Len64(q)) - 1
		w.put(1<<(unaryLimit+n), unaryLimit+n+1)
		w.put(q&^(1<<n), n)
	}
	w.put(v&(1<<k-1), k)
	s.update(v)
}

func (w *bitWriter) bytes() []byte {
	return binary.LittleEndian.AppendUint64(w.data, w.word)[:len(w.data)+int(w.filled+7)/8]
}

// bitReader reads zeros past the end; overrun says whether it got there.
type bitReader struct {
	data []byte
	at   uint
}

// peek returns at least 57 bits.
func (r *bitReader) peek() uint64 {
	if i := int(r.at / 8); i+8 <= len(r.data) {
		return binary.LittleEndian.Uint64(r.data[i:]) >> (r.at % 8)
	}
	return r.peekTail()
}

func (r *bitReader) peekTail() uint64 {
	var tail [8]byte
	copy(tail[:], r.data[min(int(r.at/8), len(r.data)):])
	return binary.LittleEndian.Uint64(tail[:]) >> (r.at % 8)
}

func (r *bitReader) take(n uint) uint64 {
	v := r.peek() & (1<<n - 1)
	r.at += n
	return v
}

func (r *bitReader) residual(s *scale) int64 {
	word, k := r.peek(), s.k()
	// One formula serves both forms of the code, since a branch would be a guess.
	zeros := uint(bits.TrailingZeros64(word))
	unary := min(zeros, unaryLimit)
	n := zeros - unary
	var extra, low uint64
	if length := zeros + 1 + n + k; length <= 57 {
		word >>= (zeros + 1) & 63
		extra, low = word&(1<<(n&63)-1), word>>(n&63)&(1<<(k&63)-1)
		r.at += length
	} else {
		r.at += zeros + 1
		extra, low = r.take(n), r.take(k)
	}
	v := (uint64(unary)+1<<(n&63)-1+extra)<<(k&63) | low
	s.update(v)
	return int64(v>>1) ^ -int64(v&1)
}

func (r *bitReader) overrun() bool { return r.at > 8*uint(len(r.data)) }
