package pathquery

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/piece"
	"github.com/tinquery/tinquery/tin"
)

func TestVectorsGiveTheBitsOfThePlainCrossings(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	number := func(limit int64) int64 { return random.Int64N(2*limit+1) - limit }
	for range 300 {
		p := &piece.Piece{Base: geom.Vertex{Point: geom.Point{X: number(1e15), Y: number(1e15)}, Z: number(1e9)}, Plan: 1e6, Height: 1 + random.Int64N(25)}
		w := &profiler{profileBuffer: new(profileBuffer), planScale: 1e8, heightScale: 100, segment: random.IntN(9), key: tin.Key(random.Uint32())}
		w.a, w.b = geom.Point{X: p.Base.X + number(1e6), Y: p.Base.Y + number(1e6)}, geom.Point{X: p.Base.X + number(1e12), Y: p.Base.Y + number(1e12)}
		w.ruler, w.stride.Piece, w.stride.Steps = newRuler(w.a, w.b, 2e15), p, 1+random.IntN(piece.StrideLength)
		for i := 0; i < w.stride.Steps+2; {
			v := piece.Offset{X: int32(number(1e5)), Y: int32(number(1e5)), Z: int32(number(1e6))}
			side := geom.Orient(w.a, w.b, geom.Point{X: p.Base.X + int64(v.X)*p.Plan, Y: p.Base.Y + int64(v.Y)*p.Plan})
			if side < 0 && i != 1 || side > 0 && i != 0 {
				w.stride.Vertices[i] = v
				i++
			}
		}
		got, want := make([]Station, w.stride.Steps), make([]Station, w.stride.Steps)
		if !w.crossStrideInVectors(got) {
			t.Skip("this build or processor has no vectors")
		}
		if w.crossStride(want); !slices.Equal(got, want) {
			t.Fatalf("got %v,\nwant %v", got, want)
		}
	}
}
