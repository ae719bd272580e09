package tin_test

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/budget"
	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/testpoints"
	"github.com/tinquery/tinquery/source"
	"github.com/tinquery/tinquery/tin"
)

// site is a survey with some of everything.
type site struct {
	points, cells     []source.Point
	triangles         []source.Triangle
	lines, breaklines [][]source.Point
	gaps              []orb.Point
	opts              tin.Options
}

// cellSize is that of a site's raster.
const cellSize = 10

func (s site) survey(t *testing.T, memory int64) *tin.Survey {
	survey := surveyOf(t, memory, s.points)
	err := errors.Join(survey.AddTriangles(s.triangles), survey.AddGaps(s.gaps))
	if len(s.cells) > 0 {
		err = errors.Join(err, survey.AddCells(source.Cells{Centres: s.cells, Across: orb.Point{cellSize, 0}, Down: orb.Point{0, cellSize}}))
	}
	for _, line := range s.lines {
		err = errors.Join(err, survey.AddLine(line))
	}
	for _, line := range s.breaklines {
		err = errors.Join(err, survey.AddBreakline(line))
	}
	if err != nil {
		t.Fatal(err)
	}
	return survey
}

func (s site) options(tileSize, workers int) tin.Options {
	opts := s.opts
	opts.BlockSize, opts.Workers, opts.Tuning.TileSize = tin.MinBlockSize, workers, tileSize
	return opts
}

// onTiles builds a site on tiny tiles, and checks that memory and workers change nothing.
func (s site) onTiles(t *testing.T, tileSize int) written {
	t.Helper()
	small := write(t, s.survey(t, 0), s.options(tileSize, 1))
	if large := write(t, s.survey(t, 1<<30), s.options(tileSize, 3)); !bytes.Equal(large.file, small.file) || !reflect.DeepEqual(large.Summary, small.Summary) {
		t.Error("the file depends on the memory or the workers")
	}
	return small
}

func (s site) inOneTile(t *testing.T) written {
	return write(t, s.survey(t, 1<<30), s.options(1<<20, 1))
}

func (s site) failure(t *testing.T, memory int64, tileSize int) error {
	w, err := blocking.Create(filepath.Join(t.TempDir(), "ground.tinq"))
	if err != nil {
		t.Fatal(err)
	}
	defer w.Abort()
	_, err = tin.Write(t.Context(), w, s.survey(t, memory), s.options(tileSize, 2))
	return err
}

// textAt returns the key at a point, or that there is no ground.
func (w written) textAt(c *tin.Cursor, at orb.Point) string {
	if p, _ := w.Snap(at); !c.Locate(p) {
		return "no ground"
	}
	return c.KeyText(c.Key())
}

// skewed returns a triangulation that is far from Delaunay.
func skewed(t *testing.T, plan []geom.Point, shear int64) *delaunay.Mesh {
	sheared := slices.Clone(plan)
	for i, p := range plan {
		sheared[i].X += shear * p.Y
	}
	mesh, err := delaunay.Triangulate(t.Context(), sheared, func(_, _ int64) {})
	if err != nil {
		t.Fatal(err)
	}
	mesh.Points = plan
	return mesh
}

func raisedTriangle(c [3]geom.Point) source.Triangle {
	for c[1].Less(c[0]) || c[2].Less(c[0]) {
		c = [3]geom.Point{c[1], c[2], c[0]}
	}
	return source.Triangle{raised(c[0]), raised(c[1]), raised(c[2])}
}

func TestSegmentsAcrossTilesGiveTheConstrainedTriangulation(t *testing.T) {
	for i, kind := range testpoints.TileKinds {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			// Given triangles are not snapped, so their sides are just these.
			plan, random := testpoints.ForTiles(kind, 2000, uint64(i)), rand.New(rand.NewPCG(uint64(i), 2))
			far := skewed(t, plan, 40)
			var s site
			var sides [][2]delaunay.VertexID
			for id, triangle := range far.Triangles {
				corners := far.Corners(delaunay.TriangleID(id))
				if c := triangle.Corners; random.IntN(20) == 0 {
					s.triangles, sides = append(s.triangles, raisedTriangle(corners)), append(sides, [][2]delaunay.VertexID{{c[0], c[1]}, {c[1], c[2]}, {c[2], c[0]}}...)
				}
			}
			for _, p := range plan {
				s.points = append(s.points, raised(p))
			}
			want := skewed(t, plan, 0)
			if err := new(delaunay.Workspace).Constrain(t.Context(), want, sides); err != nil {
				t.Fatal(err)
			}
			got := s.onTiles(t, 150).triangles(t, s.triangles[0][0])
			for id := range delaunay.TriangleID(len(want.Triangles)) {
				if _, ok := got[raisedTriangle(want.Corners(id))]; !ok || len(got) != len(want.Triangles) {
					t.Fatalf("of %d triangles %d are there; %v: %v", len(want.Triangles), len(got), want.Corners(id), ok)
				}
			}
			for _, given := range s.triangles {
				if got[given] {
					t.Fatalf("%v is void", given)
				}
			}
		})
	}
}

func hilly(x, y float64) source.Point {
	return source.Point{X: x, Y: y, Z: math.Round(400*math.Sin(x/70)*math.Cos(y/90) + 30*math.Sin(x/11+y/17))}
}

// randomSite has the ground of one of six kinds, about 500 units wide, with a lake.
func randomSite(t *testing.T, seed uint64) (s site) {
	random, of := rand.New(rand.NewPCG(seed, 5)), seed%6
	anywhere := func() source.Point { return hilly(float64(random.IntN(600)-50), float64(random.IntN(600)-50)) }
	var plan []geom.Point
	for i := range 45 * 45 {
		cell, p := hilly(float64(i%45*cellSize), float64(i/45*cellSize)), anywhere()
		switch {
		case math.Hypot(cell.X-200, cell.Y-250) < 90:
			if of == 4 {
				s.gaps = append(s.gaps, orb.Point{cell.X, cell.Y})
			}
		case of == 1 || of == 3:
			s.cells = append(s.cells, cell)
		case of == 4:
			s.points = append(s.points, cell)
		}
		if (of == 0 || of == 5 || of == 3 && i%40 == 0) && math.Hypot(p.X-200, p.Y-250) > 90 {
			s.points = append(s.points, p)
		}
		if i%3 == 0 {
			plan = append(plan, geom.Point{X: int64(cell.X) + random.Int64N(5), Y: int64(cell.Y) + random.Int64N(5)})
		}
	}
	mesh := skewed(t, plan, 2)
	for id := range delaunay.TriangleID(len(mesh.Triangles)) {
		if c := mesh.Corners(id); of == 2 && random.IntN(9) > 0 || of == 3 && c[0].X > 400 {
			s.triangles = append(s.triangles, source.Triangle{})
			for i, p := range c {
				s.triangles[len(s.triangles)-1][i] = hilly(float64(p.X), float64(p.Y))
			}
		}
	}
	for i := range 9 {
		line := []source.Point{anywhere(), anywhere(), anywhere()}
		switch {
		case i%3 == 0 && seed%12 < 6:
			line[0].Z = math.NaN()
		case i%3 == 1 && (of == 0 || of == 3):
			s.lines = append(s.lines, line)
			continue
		}
		s.breaklines = append(s.breaklines, line)
	}
	// This one runs along a row of cells.
	s.breaklines = append(s.breaklines, []source.Point{hilly(0, 100), hilly(440, 100)})
	for i := range 6 {
		ring := orb.Ring{}
		for range 4 {
			p := anywhere()
			ring = append(ring, orb.Point{p.X, p.Y})
		}
		s.opts.Areas = append(s.opts.Areas, source.Area{Text: fmt.Sprint("use ", i%4), Shape: orb.MultiPolygon{{append(ring, ring[0])}}})
	}
	s.opts.Areas = append(s.opts.Areas, source.Area{Text: "hidden", Shape: s.opts.Areas[0].Shape})
	if s.opts.Duplicates = tin.Duplicates(seed % 4); of == 5 {
		s.opts.MaxEdge, s.opts.UnitX = 50, 0.7
	}
	return s
}

// start returns a point on the ground.
func (s site) start(t *testing.T, w written) (start source.Point) {
	w.Walk(t, func(c *tin.Cursor, _ *blocking.Query) {
		for start = hilly(30, 30); w.textAt(c, orb.Point{start.X, start.Y}) == "no ground"; {
			start.X, start.Y = start.X+1, start.Y+1
		}
	})
	return start
}

func sameKeys(t *testing.T, got, want written) {
	t.Helper()
	var texts [2][]string
	for i, w := range [2]written{got, want} {
		random := rand.New(rand.NewPCG(1, 1))
		w.Walk(t, func(c *tin.Cursor, _ *blocking.Query) {
			for n := range 1500 {
				texts[i] = append(texts[i], w.textAt(c, orb.Point{float64(n%40)*15 - 50 + random.Float64(), float64(n/40)*15 - 50 + random.Float64()}))
			}
		})
	}
	if !slices.Equal(texts[0], texts[1]) || !slices.Contains(texts[0], "use 0") {
		t.Error("the keys or the holes differ")
	}
	if keys, err := got.Terrain.Keys(); err != nil || slices.Contains(keys, "hidden") {
		t.Errorf("the keys are %q, %v", keys, err)
	}
}

func TestTilesChangeNoLineHoleOrKey(t *testing.T) {
	for seed := range uint64(12) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			s := randomSite(t, seed)
			got, want := s.onTiles(t, 120), s.inOneTile(t)
			if start := s.start(t, want); !maps.Equal(got.triangles(t, start), want.triangles(t, start)) {
				t.Error("the triangles differ")
			}
			sameKeys(t, got, want)
			if math.Abs(got.Area-want.Area) > 1e-9*want.Area || want.Conflicted == 0 {
				t.Errorf("the area is %v, want %v; %d conflicts", got.Area, want.Area, want.Conflicted)
			}
			if got.Info = want.Info; !reflect.DeepEqual(got.Summary, want.Summary) {
				t.Errorf("got  %+v\nwant %+v", got.Summary, want.Summary)
			}
		})
	}
}

func TestLongBreaklinesCrossTilesOfEveryKind(t *testing.T) {
	for i, kind := range testpoints.TileKinds {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			var s site
			for _, p := range testpoints.ForTiles(kind, 700, uint64(i)) {
				s.points = append(s.points, raised(p))
			}
			random := rand.New(rand.NewPCG(uint64(i), 3))
			for range 12 {
				s.breaklines = append(s.breaklines, []source.Point{s.points[random.IntN(len(s.points))], s.points[random.IntN(len(s.points))]})
			}
			// On the points' own lattice, lines pass through many of them.
			s.breaklines[0][0].Z, s.opts.PlanStep = math.NaN(), 1
			got := write(t, s.survey(t, 1<<30), s.options(40, 2))
			if !maps.Equal(got.triangles(t, s.points[0]), s.inOneTile(t).triangles(t, s.points[0])) {
				t.Error("the triangles differ")
			}
		})
	}
}

func TestCrossingsGetTilesOfTheirOwn(t *testing.T) {
	const n = 50
	var s site
	for i := range n {
		at := float64(10 * i)
		s.lines = append(s.lines, []source.Point{{X: at, Y: -5}, {X: at + 3, Y: 500}}, []source.Point{{X: -5, Y: at}, {X: 500, Y: at + 3}})
	}
	tiles := int64(0)
	s.opts.Progress = func(phase string, _, total int64) {
		if phase == "joining lines" {
			tiles = total
		}
	}
	if got := write(t, s.survey(t, 0), s.options(200, 1)); got.Points != n*n+4*n || tiles < n*n/300 {
		t.Errorf("%d points on %d tiles", got.Points, tiles)
	}
}

func TestGivenTrianglesThatOverlapAreRefusedOnTiles(t *testing.T) {
	plan := testpoints.ForTiles("uniform", 1500, 1)
	mesh := skewed(t, plan, 0)
	var all []source.Triangle
	for id := range delaunay.TriangleID(len(mesh.Triangles)) {
		all = append(all, raisedTriangle(mesh.Corners(id)))
	}
	if err := (site{triangles: append(all, all[:9]...)}).failure(t, 0, 100); err != nil {
		t.Errorf("triangles that are given twice: %v", err)
	}
	for i := 0; i < len(all); i += 500 {
		c := all[i]
		near := func(i int) source.Point {
			return source.Point{X: math.Round((c[0].X + c[1].X + c[2].X + c[i].X) / 4), Y: math.Round((c[0].Y + c[1].Y + c[2].Y + c[i].Y) / 4)}
		}
		for name, extra := range map[string]source.Triangle{
			"within": {near(0), near(1), near(2)}, "on a side": {c[0], c[1], near(2)}, "across": {c[0], {X: 1, Y: 1e5}, {X: 1e5, Y: 1}},
		} {
			if err := (site{triangles: append(slices.Clip(all), extra)}).failure(t, 0, 100); !errors.Is(err, tin.ErrOverlap) {
				t.Errorf("%s %v: %v", name, c, err)
			}
		}
	}
}

func TestTooManySegmentsInOneTileSayHowMuchMemoryTheyNeed(t *testing.T) {
	var s site
	for i := range 45_000 {
		s.lines = append(s.lines, []source.Point{{X: 0, Y: float64(i)}, {X: 1e6, Y: float64(i)}})
	}
	// These make tiles in the middle, which all lines cross.
	for i := range 40_000 {
		s.points = append(s.points, source.Point{X: float64(100 + 20*i), Y: -1})
	}
	err := s.failure(t, 48<<20, 20_000)
	if !errors.Is(err, budget.ErrTooSmall) || !strings.Contains(err.Error(), "segments meet one tile needs") {
		t.Error(err)
	}
}
