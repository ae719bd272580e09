package pathquery_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/testtin"
	"github.com/tinquery/tinquery/pathquery"
	"github.com/tinquery/tinquery/tin"
)

// lookRound tries every triangle at a point. It returns the steepest fall in any
// direction, which is negative in a pit, and the angle that the ground fills.
func lookRound(g testtin.Ground, at orb.Point) (steepest, angle float64) {
	steepest = math.Inf(-1)
	for _, t := range g.Triangles {
		var touches [3]bool
		holds := true
		for side, p := range t {
			q := t[(side+1)%3]
			distance := testtin.Turn(t, side, at) / math.Hypot(q.X-p.X, q.Y-p.Y)
			touches[side], holds = distance < 1e-8, holds && distance > -1e-8
		}
		if !holds {
			continue
		}
		area := testtin.Turn(t, 0, orb.Point{t[2].X, t[2].Y})
		fallX := ((t[1].Y-t[0].Y)*(t[2].Z-t[0].Z) - (t[1].Z-t[0].Z)*(t[2].Y-t[0].Y)) / area
		fallY := ((t[1].Z-t[0].Z)*(t[2].X-t[0].X) - (t[1].X-t[0].X)*(t[2].Z-t[0].Z)) / area
		free, fills := true, 2*math.Pi
		for side, p := range t {
			q, r := t[(side+1)%3], t[(side+2)%3]
			if distance := math.Hypot(p.X-at[0], p.Y-at[1]); distance > 1e-7 {
				steepest = max(steepest, (fallX*(p.X-at[0])+fallY*(p.Y-at[1]))/distance)
			} else {
				fills = math.Atan2(area, (q.X-p.X)*(r.X-p.X)+(q.Y-p.Y)*(r.Y-p.Y))
			}
			if touches[side] {
				free, fills = free && (q.X-p.X)*fallY-(q.Y-p.Y)*fallX >= 0, min(fills, math.Pi)
			}
		}
		if angle += fills; free {
			steepest = max(steepest, math.Hypot(fallX, fallY))
		}
	}
	return steepest, angle
}

func trickle(t *testing.T, b testtin.Built, from orb.Point) (path []pathquery.Spot, stop pathquery.Stop, steps int) {
	t.Helper()
	b.Walk(t, func(c *tin.Cursor, _ *blocking.Query) {
		var err error
		stop, err = pathquery.Trickle(c, from, nil, func(s pathquery.Spot) bool {
			path = append(path, s)
			return true
		})
		if steps = c.Steps(); err != nil {
			t.Fatalf("%v: %v", from, err)
		}
	})
	return path, stop, steps
}

func TestTrickleTakesTheSteepestWayAndSaysWhyItStops(t *testing.T) {
	testtin.Each(t, 600, func(t *testing.T, g testtin.Ground, b testtin.Built, random *rand.Rand) {
		other := g.Build(t, tin.Options{})
		for range 150 {
			from := g.Probe(random)
			if _, inside := g.Height(from); !inside {
				continue
			}
			path, stop, steps := trickle(t, b, from)
			for i, p := range path[:len(path)-1] {
				q := path[i+1]
				run := math.Hypot(q.At[0]-p.At[0], q.At[1]-p.At[1])
				if steepest, _ := lookRound(g, p.At); q.Z > p.Z || run == 0 || !near(p.Z-q.Z, steepest*run) {
					t.Fatalf("from %v: step %d falls %v in %v, but the steepest slope is %v", from, i, p.Z-q.Z, run, steepest)
				}
			}
			steepest, angle := lookRound(g, path[len(path)-1].At)
			if !map[pathquery.Stop]bool{
				pathquery.Pit:      steepest < -1e-12 && near(angle, 2*math.Pi),
				pathquery.Flat:     math.Abs(steepest) < 1e-9,
				pathquery.Boundary: angle < 2*math.Pi-1e-9,
			}[stop] {
				t.Fatalf("from %v: stops as %q where the slope is %v and the ground fills %v", from, stop, steepest, angle)
			}
			if same, _, sameSteps := trickle(t, other, from); !slices.Equal(path, same) || steps != sameSteps {
				t.Fatalf("from %v: the block size changes the path", from)
			}
		}
	})
}
