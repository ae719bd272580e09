package tin_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/testtin"
	"github.com/tinquery/tinquery/tin"
)

// walker steps a cursor, and checks the load bound after every step.
type walker struct {
	t            *testing.T
	b            testtin.Built
	c            *tin.Cursor
	q            *blocking.Query
	before       int
	steps, loads int
}

func (w *walker) cross(side int) (entry int, ok bool) {
	entry, ok = w.c.Cross(side)
	if ok {
		w.steps++
	}
	per := w.b.Info().StepsPerLoad
	if w.loads = w.q.Loads() - w.before; w.loads > (w.steps+per-1)/per {
		w.t.Fatalf("%d loads in %d steps, with %d steps a load promised", w.loads, w.steps, per)
	}
	return entry, ok
}

// goTo walks to a point of the terrain.
func (w *walker) goTo(p orb.Point) {
	for side := 0; side < 3; side++ {
		if testtin.Turn(w.b.Triangle(w.c), side, p) < 0 {
			if _, ok := w.cross(side); !ok {
				return
			}
			side = -1
		}
	}
}

// nearestExit returns the sides that lead off the cursor's block in the fewest
// steps. It tries them on copies of the cursor, which share its cache.
func nearestExit(c tin.Cursor, q *blocking.Query) []int {
	type state struct {
		c    tin.Cursor
		path []int
	}
	loads, seen := q.Loads(), map[[3]tin.Vertex]bool{}
	for queue := []state{{c: c}}; len(queue) > 0; queue = queue[1:] {
		for side := range 3 {
			next := state{queue[0].c, append(slices.Clone(queue[0].path), side)}
			if _, ok := next.c.Cross(side); q.Loads() > loads {
				return next.path
			} else if ok && !seen[next.c.Corners()] {
				seen[next.c.Corners()], queue = true, append(queue, next)
			}
		}
	}
	return nil
}

func TestWalksKeepTheLoadBound(t *testing.T) {
	g, previous := testtin.Make(t, "uniform", 70_000, 1, false), 1
	for size := tin.MinBlockSize; size <= tin.MaxBlockSize; size *= 2 {
		b := g.Build(t, tin.Options{BlockSize: size, Workers: 2})
		info := b.Info()
		if info.StepsPerLoad <= previous || info.Blocks < 4 {
			t.Fatalf("%d bytes: %d steps a load after %d, in %d blocks", size, info.StepsPerLoad, previous, info.Blocks)
		}
		previous = info.StepsPerLoad
		centre, radius := info.Bounds.Center(), 0.48*info.Bounds.Max[0]
		polar := func(share, angle float64) orb.Point {
			return orb.Point{centre[0] + share*radius*math.Cos(angle), centre[1] + share*radius*math.Sin(angle)}
		}
		// walk starts a walk at the centre, and returns it when it is over.
		walk := func(t *testing.T, move func(w *walker)) (w walker) {
			b.Walk(t, func(c *tin.Cursor, q *blocking.Query) {
				start, _ := b.Snap(centre)
				c.Locate(start)
				w = walker{t: t, b: b, c: c, q: q, before: q.Loads()}
				move(&w)
			})
			if w.loads == 0 {
				t.Fatal("the walk never left its block")
			}
			return w
		}
		run := func(name string, move func(w *walker)) {
			t.Run(fmt.Sprint(size, " ", name), func(t *testing.T) { walk(t, move) })
		}
		run("straight", func(w *walker) {
			for i := range 600 {
				w.goTo(polar(math.Sin(float64(i)/100), 0.3))
			}
		})
		run("spiral", func(w *walker) {
			for i := range 2000 {
				w.goTo(polar(float64(i)/2000, float64(i)/100))
			}
		})
		run("random", func(w *walker) {
			random := rand.New(rand.NewPCG(1, uint64(size)))
			for range 30_000 {
				w.cross(random.IntN(3))
			}
		})
		// The worst walk: it always makes for the nearest way off its block, and so
		// zigzags over a border.
		t.Run(fmt.Sprint(size, " zigzag"), func(t *testing.T) {
			var sides []int
			walk(t, func(w *walker) {
				for range 16 {
					for _, side := range nearestExit(*w.c, w.q) {
						sides = append(sides, side)
						w.c.Cross(side)
					}
				}
				w.loads = w.q.Loads() - w.before
			})
			w := walk(t, func(w *walker) {
				for _, side := range sides {
					w.cross(side)
				}
			})
			if w.loads != 16 || w.steps > 16*3*info.StepsPerLoad+100 {
				t.Errorf("%d loads in %d steps is no zigzag", w.loads, w.steps)
			}
		})
	}
}
