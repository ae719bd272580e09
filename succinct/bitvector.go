package succinct

import (
	"encoding/binary"
	"math/bits"
)

const (
	wordsPerRank = 8
	bitsPerRank  = 64 * wordsPerRank
)

// BitVector is a sequence of bits with rank and select.
type BitVector struct {
	words []uint64
	n     int
	// ranks[i] counts the ones before bit i*bitsPerRank; the last entry counts
	// them all.
	ranks   []int
	selects [2]selectIndex
}

// BitBuilder collects the bits of a [BitVector]. The zero value is empty.
type BitBuilder struct {
	words []uint64
	n     int
}

// Add appends one bit.
func (b *BitBuilder) Add(bit bool) {
	if b.n%64 == 0 {
		b.words = append(b.words, 0)
	}
	if bit {
		b.words[b.n/64] |= 1 << (b.n % 64)
	}
	b.n++
}

// Build returns the bits added so far, and leaves the builder empty.
func (b *BitBuilder) Build() *BitVector {
	v := newBitVector(b.words, b.n)
	*b = BitBuilder{}
	return v
}

func newBitVector(words []uint64, n int) *BitVector {
	v := &BitVector{words: words, n: n, ranks: make([]int, 0, len(words)/wordsPerRank+2)}
	ones := 0
	for i, w := range words {
		if i%wordsPerRank == 0 {
			v.ranks = append(v.ranks, ones)
		}
		ones += bits.OnesCount64(w)
	}
	v.ranks = append(v.ranks, ones)
	v.selects = [2]selectIndex{v.indexSelect(0), v.indexSelect(1)}
	return v
}

// Len returns the number of bits.
func (v *BitVector) Len() int { return v.n }

// Ones returns the number of bits that are set.
func (v *BitVector) Ones() int { return v.ranks[len(v.ranks)-1] }

// Get returns bit i.
func (v *BitVector) Get(i int) bool {
	if uint(i) >= uint(v.n) {
		panic("succinct: index out of range")
	}
	return v.words[uint(i)/64]>>(uint(i)%64)&1 != 0
}

// Rank1 returns the number of ones before position i, which may be Len.
func (v *BitVector) Rank1(i int) int {
	if uint(i) > uint(v.n) {
		panic("succinct: index out of range")
	}
	rank := v.ranks[i/bitsPerRank]
	for _, w := range v.words[i/bitsPerRank*wordsPerRank : i/64] {
		rank += bits.OnesCount64(w)
	}
	if i%64 != 0 {
		rank += bits.OnesCount64(v.words[i/64] << (64 - i%64))
	}
	return rank
}

// Rank0 returns the number of zeros before position i, which may be Len.
func (v *BitVector) Rank0(i int) int { return i - v.Rank1(i) }

// Append appends the vector to dst: its length as a varint, then its bits,
// lowest first. The rank and select indexes are rebuilt on reading.
func (v *BitVector) Append(dst []byte) []byte {
	dst = binary.AppendUvarint(dst, uint64(v.n))
	end := len(dst) + (v.n+7)/8
	for _, w := range v.words {
		dst = binary.LittleEndian.AppendUint64(dst, w)
	}
	return dst[:end]
}

// ParseBitVector reads what [BitVector.Append] wrote, in time proportional to
// its words. The result does not refer to data.
func ParseBitVector(data []byte) (v *BitVector, rest []byte, err error) {
	length, used := binary.Uvarint(data)
	if used <= 0 || length > 8*uint64(len(data)-used) {
		return nil, nil, ErrMalformed
	}
	n := int(length)
	body, rest := data[used:used+(n+7)/8], data[used+(n+7)/8:]
	words := make([]uint64, (n+63)/64)
	for i := range words {
		words[i] = load64(body, 8*i)
	}
	if n%64 != 0 && words[len(words)-1]>>(n%64) != 0 {
		return nil, nil, ErrMalformed
	}
	return newBitVector(words, n), rest, nil
}

// load64 reads eight bytes at offset, taking those past the end as zero.
func load64(data []byte, offset int) uint64 {
	if offset+8 <= len(data) {
		return binary.LittleEndian.Uint64(data[offset:])
	}
	var tail [8]byte
	copy(tail[:], data[offset:])
	return binary.LittleEndian.Uint64(tail[:])
}
