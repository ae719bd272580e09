package piece

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/testpoints"
)

// exactExit returns the side by which a segment leaves a face, or -1 if it ends there
// or meets a corner.
func exactExit(p *Piece, face uint16, a, b geom.Point) int {
	corners := p.Corners(face)
	for side, from := range corners {
		if to := corners[(side+1)%3]; geom.Orient(a, b, from) < 0 && geom.Orient(a, b, to) > 0 && geom.Orient(from, to, b) < 0 &&
			geom.Orient(a, b, corners[(side+2)%3]) != 0 {
			return side
		}
	}
	return -1
}

// The segments pass within a unit of vertices, and are far too long for 30 bits.
func TestStrideTakesTheStepsOfTheExactPredicates(t *testing.T) {
	random, taken := rand.New(rand.NewPCG(4, 4)), 0
	for _, kind := range testpoints.Kinds {
		for _, scale := range []int64{1, 1 << 7} {
			block := makeGround(t, kind, 900, scale, scale<<20, false).encode(new(Encoder), 1)
			frame := testFrame
			frame.Plan = 1e6
			p, err := Decode(block, frame)
			if err != nil {
				t.Fatal(err)
			}
			near := func() geom.Point {
				v := p.Vertex(uint16(random.IntN(p.VertexCount())))
				return geom.Point{X: v.X + random.Int64N(3) - 1, Y: v.Y + random.Int64N(3) - 1}
			}
			for range 500 {
				face := uint16(random.IntN(len(p.Faces)))
				c, b := p.Corners(face), near()
				a := geom.Point{X: (c[0].X + c[1].X + c[2].X) / 3, Y: (c[0].Y + c[1].Y + c[2].Y) / 3}
				if k := random.Int64N(50); k%2 == 0 {
					b = geom.Point{X: b.X + k*(b.X-a.X), Y: b.Y + k*(b.Y-a.Y)}
				}
				side := exactExit(&p, face, a, b)
				if side < 0 {
					continue
				}
				var s Stride
				exit := p.Stride(&s, a, b, face, side)
				if s.Steps > 0 {
					c, f := p.course(a, b), &p.Faces[face]
					if n, _ := stepsGo(&p, new(Stride), &c, uint(f.Corners[side]), uint(f.Corners[(side+1)%3]), uint(f.Neighbours[side])); n != s.Steps {
						t.Fatalf("%s: from %v to %v, it takes %d steps, and plain Go %d", kind, a, b, s.Steps, n)
					}
				}
				for i := range s.Steps {
					face = p.Faces[face].Neighbours[side]
					apex := slices.IndexFunc(p.Faces[face].Corners[:], func(v uint16) bool { return p.Offsets[v] == s.Vertices[i+2] })
					if side = exactExit(&p, face, a, b); face != s.Faces[i+1] || side < 0 || p.Void(face) || apex != side && apex != (side+1)%3 {
						t.Fatalf("%s: from %v to %v, step %d is wrong", kind, a, b, i)
					}
				}
				if taken += s.Steps; exit != side {
					t.Fatalf("%s: from %v to %v, it leaves by side %d and not %d", kind, a, b, exit, side)
				}
			}
		}
	}
	if taken < 5000 {
		t.Errorf("only %d steps were taken", taken)
	}
}
