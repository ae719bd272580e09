package piece

import (
	"github.com/tinquery/tinquery/internal/wire"
	"github.com/tinquery/tinquery/succinct"
)

// The operations are a wavelet tree in the shape of their Huffman code, with a
// level for each but the last. One bit vector says which are opFresh, a second
// which of the others are opBefore, and a third which of the rest are opKnown.
// The index of a known vertex is a residual from that of the vertex before the
// gate: it mostly lies a little further on the spiral's last lap.
const levels = opBorder

type topologyWriter struct {
	levels [levels]succinct.BitBuilder
	known  bitWriter
	scale  scale
}

func (w *topologyWriter) add(op operation) {
	for level := range min(op+1, levels) {
		w.levels[level].Add(level == op)
	}
}

// finish appends the operations to dst, and empties the writer.
func (w *topologyWriter) finish(dst []byte) []byte {
	for i := range w.levels {
		dst = w.levels[i].Build().Append(dst)
	}
	dst = wire.AppendBytes(dst, w.known.bytes())
	w.known, w.scale = bitWriter{data: w.known.data[:0]}, 0
	return dst
}

type topologyReader struct {
	levels [levels]*succinct.BitVector
	known  bitReader
	scale  scale
	// at holds the place in each level: the rank of the place in the one above.
	at [levels]int
}

// readTopology fails unless each level is as long as the one above requires.
func readTopology(r *wire.Reader) (t topologyReader, ok bool) {
	ok = true
	for i := range t.levels {
		t.levels[i] = r.BitVector()
		ok = ok && (i == 0 || t.levels[i].Len() == t.levels[i-1].Rank0(t.levels[i-1].Len()))
	}
	t.known.data = r.Bytes()
	return t, ok
}

func (t *topologyReader) vertices() int { return t.levels[0].Ones() }
func (t *topologyReader) done() bool    { return t.at[0] == t.levels[0].Len() }

func (t *topologyReader) next() operation {
	for level := range levels {
		if t.at[level]++; t.levels[level].Get(t.at[level] - 1) {
			return level
		}
	}
	return opBorder
}

// replay runs the front through the operations, and reports whether they make
// sense.
func (t *topologyReader) replay(f *front) bool {
	var corners [3]int32
	started := 0
	for !t.done() {
		var c int32
		switch op := t.next(); {
		case op == opFresh:
			c = f.fresh()
		case op == opKnown:
			index := int64(f.before()) + t.known.residual(&t.scale)
			if uint64(index) >= uint64(len(f.anchors)) {
				return false
			}
			c = int32(index)
		case f.gate == noEdge:
			return false
		case op == opBefore:
			c = f.before()
		default:
			f.border()
			continue
		}
		if f.gate != noEdge {
			f.grow(c)
			continue
		}
		corners[started] = c
		if started = (started + 1) % 3; started == 0 {
			f.start(corners)
		}
	}
	return f.gate == noEdge && started == 0 && !t.known.overrun()
}
