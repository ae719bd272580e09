package tin_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/testtin"
	"github.com/tinquery/tinquery/source"
	"github.com/tinquery/tinquery/tin"
)

func TestTheStoredTrianglesAreThoseOfTheMesh(t *testing.T) {
	testtin.Each(t, 1500, func(t *testing.T, g testtin.Ground, b testtin.Built, _ *rand.Rand) {
		if err := b.Check(t.Context(), nil); err != nil {
			t.Fatal(err)
		}
		missing, area := map[source.Triangle]bool{}, 0.0
		for _, triangle := range g.Triangles {
			missing[triangle] = true
			area += testtin.Turn(triangle, 0, orb.Point{triangle[2].X, triangle[2].Y}) / 2
		}
		if math.Abs(b.Info().Area-area) > 1e-9*area {
			t.Errorf("the area is %v, not %v", b.Info().Area, area)
		}
		b.Walk(t, func(c *tin.Cursor, _ *blocking.Query) {
			start, _ := b.Snap(b.Info().Bounds.Center())
			c.Locate(start)
			seen := map[source.Triangle]bool{}
			var visit func()
			visit = func() {
				triangle := b.Triangle(c)
				if seen[triangle] {
					return
				}
				seen[triangle] = true
				before := len(missing)
				for i := range 3 {
					delete(missing, source.Triangle{triangle[i], triangle[(i+1)%3], triangle[(i+2)%3]})
				}
				if c.Void() != (len(missing) == before) {
					t.Fatalf("%v: void is %v", triangle, c.Void())
				}
				for side := range 3 {
					if entry, ok := c.Cross(side); ok {
						visit()
						c.Cross(entry)
					}
				}
			}
			visit()
		})
		if len(missing) > 0 || b.Info().Triangles != int64(len(g.Triangles)) {
			t.Errorf("%d of %d triangles are missing, and %d are counted", len(missing), len(g.Triangles), b.Info().Triangles)
		}
	})
}

func TestLocateAgreesWithBruteForceAtAnyBlockSize(t *testing.T) {
	testtin.Each(t, 1500, func(t *testing.T, g testtin.Ground, small testtin.Built, random *rand.Rand) {
		large := g.Build(t, tin.Options{BlockSize: 8 << 10})
		for range 150 {
			at := g.Probe(random)
			var found [2]source.Triangle
			for i, b := range []testtin.Built{small, large} {
				b.Walk(t, func(c *tin.Cursor, q *blocking.Query) {
					p, _ := b.Snap(at)
					if c.Locate(p) && !c.Void() {
						found[i] = b.Triangle(c)
					}
					if bound := b.Info().LocateLoads; bound > 0 && q.Loads() > bound {
						t.Fatalf("%v took %d loads, and the bound is %d", at, q.Loads(), bound)
					}
				})
			}
			_, inside := g.Height(at)
			if found[0] != found[1] || inside != (found[0] != source.Triangle{}) || !testtin.Holds(found[0], at) {
				t.Fatalf("%v: found %v, and inside is %v", at, found, inside)
			}
		}
	})
}

func TestWorkersAndOrderOfPointsLeaveTheFileAsItIs(t *testing.T) {
	for _, kind := range []string{"uniform", "rotated grid"} {
		g := testtin.Make(t, kind, 6000, 1, false)
		// Some points come twice, at another height.
		for _, p := range g.Points[:100] {
			g.Points = append(g.Points, source.Point{X: p.X, Y: p.Y, Z: p.Z + 3})
		}
		var first []byte
		for workers := 1; workers <= 3; workers++ {
			file, err := os.ReadFile(g.Build(t, tin.Options{BlockSize: 2 << 10, Workers: workers, Duplicates: tin.Mean}).Store.Path())
			if err != nil || first != nil && !bytes.Equal(file, first) {
				t.Errorf("%s: the file differs with %d workers (%v)", kind, workers, err)
			}
			first = file
			rand.New(rand.NewPCG(1, 1)).Shuffle(len(g.Points), func(i, j int) { g.Points[i], g.Points[j] = g.Points[j], g.Points[i] })
		}
	}
}

func TestNoBlockPassesTheBlockSize(t *testing.T) {
	testtin.Each(t, 3000, func(t *testing.T, _ testtin.Ground, b testtin.Built, _ *rand.Rand) {
		for _, name := range []string{"terrain.pieces", "terrain.locator"} {
			for id, block := range rawBlocks(t, b, name) {
				if len(block)+4 > tin.MinBlockSize {
					t.Errorf("block %d of %s has %d bytes", id, name, len(block))
				}
			}
		}
	})
}

func rawBlocks(t *testing.T, b testtin.Built, section string) (blocks [][]byte) {
	t.Helper()
	table := blocking.NewTable(b.Store.Section(section), func(_ blocking.BlockID, block []byte) ([]byte, int, error) {
		return bytes.Clone(block), len(block), nil
	})
	b.Walk(t, func(_ *tin.Cursor, q *blocking.Query) {
		for id := range blocking.BlockID(table.Len()) {
			block, err := table.Get(q, id)
			if err != nil {
				t.Fatal(err)
			}
			blocks = append(blocks, *block)
		}
	})
	return blocks
}
