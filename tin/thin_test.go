package tin_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/testpoints"
	"github.com/tinquery/tinquery/internal/testtin"
	"github.com/tinquery/tinquery/source"
	"github.com/tinquery/tinquery/tin"
)

// within checks the bound at each vertex of the ground of a full terrain.
func (w written) within(t *testing.T, bound float64, full map[source.Triangle]bool) {
	t.Helper()
	points := map[source.Point]bool{}
	for triangle, void := range full {
		for i := 0; i < 3 && !void; i++ {
			points[triangle[i]] = true
		}
	}
	w.Walk(t, func(c *tin.Cursor, _ *blocking.Query) {
		for v := range points {
			at := orb.Point{v.X, v.Y}
			if p, _ := w.Snap(at); !c.Locate(p) {
				t.Fatalf("%v is off the ground", v)
			}
			triangle, sum, area := w.Triangle(c), 0.0, 0.0
			for side := range 3 {
				weight := testtin.Turn(triangle, side, at)
				sum, area = sum+weight*(triangle[(side+2)%3].Z-v.Z), area+weight
			}
			if math.Abs(sum/area) > bound+1e-4 {
				t.Fatalf("%v is missed by %v", v, sum/area)
			}
		}
	})
}

func TestThinningOnTilesKeepsTheBoundTheHolesAndTheKeys(t *testing.T) {
	for seed := range uint64(12) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			s, bound := randomSite(t, seed), []float64{25, 0, 60, 1000, 8}[seed%5]
			full := s.inOneTile(t)
			s.opts.MaxError = &bound
			got := s.onTiles(t, 120)
			got.within(t, bound, full.triangles(t, s.start(t, full)))
			sameKeys(t, got, full)
			if math.Abs(got.Area-full.Area) > 1e-9*full.Area || got.FullPoints != full.Points || got.Long != full.Long || bound > 0 && got.Points >= got.FullPoints {
				t.Errorf("got  %+v\nfull %+v", got.Info, full.Info)
			}
		})
	}
}

func TestThinningKeepsTheBoundWhereTrianglesCrossManyTiles(t *testing.T) {
	for i, kind := range testpoints.TileKinds {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			var s site
			for _, p := range testpoints.ForTiles(kind, 1500, uint64(i)) {
				s.points = append(s.points, raised(p))
			}
			full := s.inOneTile(t).triangles(t, s.points[0])
			s.opts.MaxError = new(70.0)
			s.onTiles(t, 100).within(t, 70, full)
		})
	}
}

func TestThinningLeavesNoTraceOfTheTiles(t *testing.T) {
	var plane, hills site
	for i := range 200 * 200 {
		x, y := float64(i%200*3), float64(i/200*3)
		plane.points, hills.points = append(plane.points, source.Point{X: x, Y: y, Z: x - 2*y}), append(hills.points, hilly(x, y))
	}
	plane.opts.MaxError, hills.opts.MaxError = new(0.0), new(8.0)
	if got := write(t, plane.survey(t, 1<<30), plane.options(4000, 2)); got.Points != 4 {
		t.Errorf("a plane keeps %d points", got.Points)
	}
	got, want := write(t, hills.survey(t, 1<<30), hills.options(4000, 2)).Points, hills.inOneTile(t).Points
	if float64(got) > 1.1*float64(want) {
		t.Errorf("tiles keep %d points, and one tile %d", got, want)
	}
}

func TestThinningKeepsAPointWithOnlyVoidsRoundItAndTheEndsOfAStraightBreakline(t *testing.T) {
	s := site{breaklines: [][]source.Point{{{X: 10, Y: 200}, {X: 280, Y: 200}}}, opts: tin.Options{MaxError: new(1.0)}}
	for i := range 30 * 30 {
		// One cell is alone in a square hole, which has a corner cut off at each of its own.
		if x, y := i%30, i/30; max(x-10, 10-x, y-10, 10-y) != 1 {
			s.cells = append(s.cells, source.Point{X: float64(x * cellSize), Y: float64(y * cellSize)})
		}
	}
	if got := s.onTiles(t, 60); got.Points != 4+8+1+2 {
		t.Errorf("%d points are kept", got.Points)
	}
}
