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
	start, size         uint16
	top, rawBits, token uint8
	_                   uint8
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
		s.token = uint8(token)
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

func (w *symbolWriter) number(c context, v uint64) { w.shifted(c, 0, v) }

// shifted writes v, with shift more of its low bits raw than the token leaves. It
// returns the token.
func (w *symbolWriter) shifted(c context, shift uint, v uint64) uint8 {
	token, n := tokenOf(v >> (shift & 63))
	w.token(c, token)
	w.raw.put(v&(1<<((n+shift)&63)-1), n+shift)
	return token
}

// residual writes a zigzagged residual, and returns the noise after it.
func (w *symbolWriter) residual(first context, n noise, v uint64) noise {
	class, shift := n.class()
	return n.after(2*w.shifted(first+class, shift, v), shift)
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
			// Finer weights would cost more bits than they save.
			weights[token] = uint32(math.Sqrt(float64(count)/2) + 0.5)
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
