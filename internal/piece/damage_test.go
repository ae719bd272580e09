package piece

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

// soundBlocks returns small blocks of every form.
func soundBlocks(tb testing.TB) (blocks [][]byte) {
	tb.Helper()
	for _, kind := range []string{"uniform", "wheel", "full", "speckled", "sparse", "strays"} {
		for _, share := range []float64{0.3, 1} {
			blocks = append(blocks, makeGround(tb, kind, 80, 1, 40, false).encode(new(Encoder), share))
		}
	}
	return blocks
}

// survive decodes any bytes, and uses all that comes of it.
func survive(t *testing.T, block []byte) (accepted bool) {
	t.Helper()
	p, err := Decode(block, testFrame)
	if err != nil {
		return false
	}
	if p.Size() > 4<<20 {
		t.Fatalf("the piece takes %d bytes", p.Size())
	}
	for face := range uint16(len(p.Faces)) {
		if corners := p.Corners(face); face < 20 {
			p.WarmLine(corners[0], corners[1])
			if found, _ := p.Find(corners[0]); int(found) >= len(p.Faces) {
				t.Fatal("a search ends on no face")
			}
		}
		if p.Void(face); p.Key(face) > testFrame.Keys {
			t.Fatal("a key is out of range")
		}
		for _, neighbour := range p.Faces[face].Neighbours {
			if int(neighbour) >= len(p.Faces) {
				p.Beyond(neighbour)
			}
		}
	}
	return true
}

func TestABlockOfTheWrongLengthIsAnError(t *testing.T) {
	for i, block := range soundBlocks(t) {
		for n := range block {
			if survive(t, block[:n]) {
				t.Fatalf("block %d is accepted with %d of its %d bytes", i, n, len(block))
			}
		}
		if survive(t, append(block, 0)) || survive(t, append(block, make([]byte, MaxBytes)...)) {
			t.Fatalf("block %d is accepted with more bytes", i)
		}
	}
}

func TestChangedBytesDoNoHarm(t *testing.T) {
	for _, block := range soundBlocks(t) {
		for i := range block {
			for _, change := range []byte{1, 0x10, 0x80, 0xff} {
				changed := bytes.Clone(block)
				changed[i] ^= change
				survive(t, changed)
			}
		}
	}
}

// encode is finish, for a writer that has finished before.
func (w *symbolWriter) encode() []byte {
	clear(w.counts[:])
	for _, token := range w.tokens {
		w.counts[token/maxTokens][token%maxTokens]++
	}
	return w.finish(nil)
}

// A changed byte of the words spoils all tokens after it, and the block is refused at its
// end. A changed token is what reaches the checks behind that.
func TestChangedTokensDoNoHarm(t *testing.T) {
	random, accepted := rand.New(rand.NewPCG(1, 1)), 0
	for _, kind := range allKinds {
		var e Encoder
		g := makeGround(t, kind, 60, 1, 40, false)
		block := g.encode(&e, 0.5)
		w := &e.symbols
		// The encoder may have kept the form that it tried first.
		head, tail, found := bytes.Cut(block, w.encode())
		for round := 0; found && round < 1500; round++ {
			token := &w.tokens[random.IntN(len(w.tokens))]
			old := *token
			*token = old/maxTokens*maxTokens + uint16(random.IntN([]int{8, 32, maxTokens}[round%3]))
			if survive(t, slices.Concat(head, w.encode(), tail)) {
				accepted++
			}
			*token = old
		}
	}
	if accepted < 100 {
		t.Errorf("only %d blocks got past all checks", accepted)
	}
}

func FuzzDecode(f *testing.F) {
	for _, block := range soundBlocks(f) {
		f.Add(block)
	}
	f.Fuzz(func(t *testing.T, block []byte) { survive(t, block) })
}
