package piece

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/tinquery/tinquery/internal/wire"
)

// Tokens are written with range asymmetric numeral systems (rANS), under
// frequencies that the block carries. Two states take turns, so that the processor
// can work on two tokens at once.
const (
	slotBits = 10
	slots    = 1 << slotBits
	// A state lies between leastState and 2³², and moves 16 bits at a time.
	leastState = 1 << 16
)

// share is a token's run of slots, and what it stands for as a number.
type share struct {
	start, size  uint16
	top, rawBits uint8
	_            uint16
}

// divide shares the slots out by the squares of the weights. Every token that has a
// weight gets one at least, and the first of the heaviest gets what is left over.
func divide(shares *[maxTokens]share, weights []uint32) {
	var total, used uint64
	heaviest := 0
	for token, w := range weights {
		if total, used = total+uint64(w*w), used+uint64(min(w, 1)); w > weights[heaviest] {
			heaviest = token
		}
	}
	left := uint16(slots)
	for token, w := range weights {
		shares[token].size = uint16(min(w, 1)) + uint16(uint64(w*w)*(slots-used)/max(total, 1))
		left -= shares[token].size
	}
	shares[heaviest].size += left
	start := uint16(0)
	for token := range weights {
		s := &shares[token]
		s.start, start = start, start+s.size
		s.top, s.rawBits = tokenValue(token)
	}
}

// symbolWriter collects tokens and raw bits.
type symbolWriter struct {
	// tokens holds each token plus maxTokens times its context.
	tokens []uint16
	counts [contexts][maxTokens]uint32
	shares [contexts][maxTokens]share
	raw    bitWriter
	tables []byte
	words  []byte
}

func (w *symbolWriter) reset() {
	w.tokens, w.raw = w.tokens[:0], bitWriter{data: w.raw.data[:0]}
	clear(w.counts[:])
}

func (w *symbolWriter) token(c context, token uint8) {
	w.tokens = append(w.tokens, uint16(c)*maxTokens+uint16(token))
	w.counts[c][token%maxTokens]++
}

// number writes v, with shift more of its low bits raw than the token leaves.
func (w *symbolWriter) number(c context, shift uint, v uint64) {
	token, n := tokenOf(v >> (shift & 63))
	w.token(c, token)
	w.raw.put(v&(1<<((n+shift)&63)-1), n+shift)
}

// residual writes a zigzagged residual, and returns the noise after it.
func (w *symbolWriter) residual(first context, n noise, v uint64) noise {
	class, shift := n.class()
	w.number(first+class, shift, v)
	return n.after(v)
}

// finish appends what has been written:
//
//	bytes weights | bytes states and words | bytes raw bits
func (w *symbolWriter) finish(dst []byte) []byte {
	tables := bitWriter{data: w.tables[:0]}
	for c := range w.counts {
		weights := w.counts[c][:]
		for len(weights) > 0 && weights[len(weights)-1] == 0 {
			weights = weights[:len(weights)-1]
		}
		tables.gamma(uint64(len(weights)))
		previous := uint32(0)
		for token, count := range weights {
			weights[token] = uint32(math.Sqrt(float64(count)) + 0.5)
			tables.gamma(zigzag(int64(weights[token]) - int64(previous)))
			previous = weights[token]
		}
		divide(&w.shares[c], weights)
	}
	w.tables = tables.bytes()

	// The reader takes the last token first, so the words are written backwards.
	words := resize(&w.words, 2*len(w.tokens)+10)
	at, state, other := len(words), uint32(leastState), uint32(leastState)
	for _, token := range slices.Backward(w.tokens) {
		s := &w.shares[token/maxTokens][token%maxTokens]
		x, size := other, uint32(s.size)
		binary.LittleEndian.PutUint16(words[at-2:], uint16(x))
		full := ((size - 1 - x>>(32-slotBits)) >> 31) & 1
		x, at = x>>(16*full), at-2*int(full)
		state, other = x/size<<slotBits+x%size+uint32(s.start), state
	}
	binary.LittleEndian.PutUint64(words[at-8:], uint64(other)<<32|uint64(state))
	return wire.AppendBytes(wire.AppendBytes(wire.AppendBytes(dst, w.tables), words[at-8:]), w.raw.bytes())
}

// frequencies is a context as the reader needs it.
type frequencies struct {
	tokens [slots]uint8
	shares [maxTokens]share
}

// symbolReader reads what a symbolWriter wrote. It gives some token whatever the
// bytes are, and done says in the end whether they were right.
type symbolReader struct {
	state, other uint32
	// words is read 16 bits at a time.
	words, raw bitReader
	tables     [contexts]*frequencies
	// unused stands for every context that has no tokens.
	unused frequencies
	spare  []*frequencies
	padded []byte
}

// open reads the tables, and reports whether they make sense.
func (r *symbolReader) open(from *wire.Reader) bool {
	var parts [3]bitReader
	r.padded = slices.Grow(r.padded[:0], len(from.Rest())+8*len(parts))
	for i := range parts {
		start := len(r.padded)
		r.padded = binary.LittleEndian.AppendUint64(append(r.padded, from.Bytes()...), 0)
		parts[i].data = r.padded[start:]
	}
	tables := &parts[0]
	r.words, r.raw = parts[1], parts[2]
	r.state, r.other = uint32(r.words.take(32)), uint32(r.words.take(32))
	r.unused.shares[0].size = slots
	var weights [maxTokens]uint32
	used := 0
	for c := range r.tables {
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
		s := f.shares[token]
		run := f.tokens[s.start : s.start+s.size]
		for ; len(run) >= 8; run = run[8:] {
			binary.LittleEndian.PutUint64(run, uint64(token)*0x0101010101010101)
		}
		for i := range run {
			run[i] = uint8(token)
		}
	}
}

func (r *symbolReader) token(c context) uint8 {
	f, slot := r.tables[c], r.state%slots
	token := f.tokens[slot]
	s := &f.shares[token%maxTokens]
	x := uint32(s.size)*(r.state>>slotBits) + slot - uint32(s.start)
	// There is no branch, since it would be a guess.
	low := uint((uint64(x)-leastState)>>63) * 16
	r.state, r.other = r.other, x<<(low&31)|uint32(r.words.take(low))
	return token
}

// number repeats token, which is too long to be inlined.
func (r *symbolReader) number(c context, shift uint) uint64 {
	f, slot := r.tables[c], r.state%slots
	s := &f.shares[f.tokens[slot]%maxTokens]
	x := uint32(s.size)*(r.state>>slotBits) + slot - uint32(s.start)
	low := uint((uint64(x)-leastState)>>63) * 16
	r.state, r.other = r.other, x<<(low&31)|uint32(r.words.take(low))
	n := uint(s.rawBits) + shift
	return uint64(s.top)<<(n&63) | r.raw.take(n)
}

// done reports whether all has been read, and no more.
func (r *symbolReader) done() bool {
	return r.state == leastState && r.other == leastState && r.words.exhausted() && r.raw.exhausted()
}
