package piece

import (
	"math/rand/v2"
	"testing"

	"github.com/tinquery/tinquery/internal/geom"
)

func TestTheStripsOfALineHoldItAndLittleElse(t *testing.T) {
	const squares, side = 40, 100
	g := seedGrid{columns: squares, rows: squares, perUnit: 1.0 / side, strips: make([]strip, squares*squares/4+1)}
	for i := range g.strips {
		g.strips[i].face = uint16(i)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for round := range 600 {
		// Ends may lie far off the grid, and some lines are upright or level.
		from := geom.Point{X: random.Int64N(squares * side), Y: random.Int64N(squares * side)}
		way := [2]int64{random.Int64N(8001) - 4000, random.Int64N(8001) - 4000}
		if round%3 < 2 {
			way[round%3] *= random.Int64N(2)
		}
		fetched := map[int]bool{}
		for _, s := range g.appendLine(nil, from, geom.Point{X: from.X + way[0], Y: from.Y + way[1]}) {
			for i := s.from.face; i < s.to.face; i++ {
				fetched[int(i)] = true
			}
		}
		met := map[int]bool{}
		for k := range int64(501) {
			at := geom.Point{X: from.X + way[0]*k/500, Y: from.Y + way[1]*k/500}
			if min(at.X, at.Y) >= 0 && max(at.X, at.Y) < squares*side {
				if met[g.square(at)/4] = true; !fetched[g.square(at)/4] {
					t.Fatalf("from %v by %v: the strip at %v is not fetched", from, way, at)
				}
			}
		}
		if len(fetched) > 4*len(met)+8 {
			t.Fatalf("from %v by %v: %d strips are fetched for %d", from, way, len(fetched), len(met))
		}
	}
}
