package spill

import (
	"iter"
	"math/bits"
)

// Bits is a set of the numbers below some limit, which is at most 2³².
type Bits struct {
	words []uint64
	// before holds the number of members before each word, once they are counted.
	before []uint32
}

// NewBits returns an empty set.
func NewBits(p *Pool, limit int) Bits { return Bits{words: Make[uint64](p, limit/64+1)} }

// Add adds a number.
func (b *Bits) Add(i int) { b.words[i>>6] |= 1 << (i & 63) }

// Remove removes a number.
func (b *Bits) Remove(i int) { b.words[i>>6] &^= 1 << (i & 63) }

// Has reports whether a number is a member.
func (b *Bits) Has(i int) bool { return b.words[i>>6]>>(i&63)&1 != 0 }

// Len returns the number of members.
func (b *Bits) Len() (count int) {
	for _, word := range b.words {
		count += bits.OnesCount64(word)
	}
	return count
}

// All yields the members in order.
func (b *Bits) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range b.words {
			for ; word != 0; word &= word - 1 {
				if !yield(i<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Index prepares for Rank. The set must not change after it.
func (b *Bits) Index(p *Pool) {
	b.before = Make[uint32](p, len(b.words))
	for i, word := range b.words[:len(b.words)-1] {
		b.before[i+1] = b.before[i] + uint32(bits.OnesCount64(word))
	}
}

// Rank returns the number of members below i.
func (b *Bits) Rank(i int) int {
	return int(b.before[i>>6]) + bits.OnesCount64(b.words[i>>6]&(1<<(i&63)-1))
}

// Free gives up the set's memory.
func (b *Bits) Free(p *Pool) {
	Free(p, &b.words)
	Free(p, &b.before)
}
