package piece

import (
	"encoding/binary"

	"github.com/tinquery/tinquery/internal/wire"
)

// frequencies is a context as the reader needs it.
type frequencies struct {
	shares [maxTokens]share
	tokens [slots + 16]uint8
}

// symbolReader reads what a symbolWriter wrote. It gives some token whatever the
// bytes are, and done says in the end whether they were right.
type symbolReader struct {
	state, other uint32
	// words counts bytes from the start of the block, and raw bits.
	words, raw uint
	// The ends of the block, of its words and of its raw bits, in bytes.
	size, wordsEnd, rawEnd uint
	// There are more tables than contexts, so that an index needs no check.
	tables [maxContexts]*frequencies
	// unused stands for every context that has no tokens.
	unused frequencies
	spare  []*frequencies
	block  *padded
}

// load copies a block of at most [MaxBytes].
func (r *symbolReader) load(block []byte) {
	if r.block == nil {
		r.block = new(padded)
	}
	r.size = uint(copy(r.block[:], block))
}

// last returns a reader of the n bytes before those that from has left.
func (r *symbolReader) last(n int, from *wire.Reader) bitReader {
	end := r.size - uint(len(from.Rest()))
	return bitReader{r.block, 8 * (end - uint(n)), end}
}

// open reads the tables, and reports whether they make sense.
func (r *symbolReader) open(from *wire.Reader) bool {
	tables := r.last(len(from.Bytes()), from)
	words := r.last(len(from.Bytes()), from)
	raw := r.last(len(from.Bytes()), from)
	r.state, r.other, r.raw = uint32(words.take(32)), uint32(words.take(32)), raw.at
	r.words, r.wordsEnd, r.rawEnd = words.at/8, words.end, raw.end
	r.unused.shares[0].size = slots
	var weights [maxTokens]uint32
	used := 0
	for c := range contexts {
		n, weight := tables.gamma(), int64(0)
		if r.tables[c] = &r.unused; n == 0 {
			continue
		} else if n > maxTokens {
			return false
		}
		for token := range n {
			if weight += unzigzag(tables.gamma()); uint64(weight) >= 1<<12 {
				return false
			}
			weights[token] = uint32(weight)
		}
		if used == len(r.spare) {
			r.spare = append(r.spare, new(frequencies))
		}
		r.tables[c], used = r.spare[used], used+1
		r.tables[c].set(weights[:n])
	}
	return tables.exhausted()
}

func (f *frequencies) set(weights []uint32) {
	divide(&f.shares, weights)
	for token := range weights {
		s, eight := &f.shares[token], uint64(token)*0x0101010101010101
		for at, end := int(s.start), int(s.start+s.size); at < end; at += 16 {
			// The next token overwrites what goes too far.
			run := (*[16]byte)(f.tokens[at%slots:])
			binary.LittleEndian.PutUint64(run[:], eight)
			binary.LittleEndian.PutUint64(run[8:], eight)
		}
	}
}

// Reading a number has three steps, each short enough to be inlined: pop, refill, value.

// pop takes a token out of a state.
func (f *frequencies) pop(state uint32) (*share, uint32) {
	s := &f.shares[f.tokens[state%slots]%maxTokens]
	return s, uint32(s.size)*(state>>slotBits) + state%slots - uint32(s.start)
}

// refill adds the word at a place to a state that is too small, and returns the place of
// the next. It has no branch, since that would be a guess.
func (p *padded) refill(state uint32, at uint) (uint32, uint) {
	i, low := int(uint16(at)), uint32((int64(state)-leastState)>>63)
	return state ^ (state^state<<16^uint32(binary.LittleEndian.Uint16(p[i:i+2])))&low, at + uint(low&2)
}

// value returns the number that a token and the bits from at on stand for, and their end.
func (p *padded) value(s *share, shift, at uint) (uint64, uint) {
	n := uint(s.rawBits) + shift
	one := uint64(1) << (n & 63)
	return uint64(s.top)*one | p.peek(at)&(one-1), at + n
}

func (r *symbolReader) token(c context) uint8 {
	s, state := r.tables[c%maxContexts].pop(r.state)
	r.state = r.other
	r.other, r.words = r.block.refill(state, r.words)
	return s.token
}

// residual returns a zigzagged residual, and the noise after it.
func (r *symbolReader) residual(first context, n noise) (v uint64, _ noise) {
	class, shift := n.class()
	s, state := r.tables[(first+class)%maxContexts].pop(r.state)
	r.state = r.other
	r.other, r.words = r.block.refill(state, r.words)
	v, r.raw = r.block.value(s, shift, r.raw)
	return v, n.after(2*s.token, shift)
}

func (r *symbolReader) number(c context) (v uint64) {
	s, state := r.tables[c%maxContexts].pop(r.state)
	r.state = r.other
	r.other, r.words = r.block.refill(state, r.words)
	v, r.raw = r.block.value(s, 0, r.raw)
	return v
}

// done reports whether all has been read, and no more.
func (r *symbolReader) done() bool {
	return r.state == leastState && r.other == leastState && r.words == r.wordsEnd && (r.raw+7)/8 == r.rawEnd
}
