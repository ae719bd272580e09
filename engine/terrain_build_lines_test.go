package engine_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/source"
)

// survey is a source with some of everything.
type survey struct {
	source.Info
	points    []source.Point
	cells     []source.Cells
	triangles []source.Triangle
	lines     [][]source.Point
	gaps      []orb.Point
}

func (s survey) ReadTerrain(_ context.Context, sink source.TerrainSink) (_ source.Info, err error) {
	for _, cells := range s.cells {
		err = errors.Join(err, sink.Cells(cells))
	}
	for _, line := range s.lines {
		err = errors.Join(err, sink.Line(line))
	}
	if len(s.points)+len(s.triangles) > 0 {
		err = errors.Join(err, sink.Points(s.points), sink.Triangles(s.triangles), sink.Gaps(s.gaps))
	}
	return s.Info, err
}

// through makes a line of x, y, z, x, y, z and so on.
func through(values ...float64) (line []source.Point) {
	for v := range slices.Chunk(values, 3) {
		line = append(line, source.Point{X: v[0], Y: v[1], Z: v[2]})
	}
	return line
}

func breaking(lines ...[]source.Point) engine.TerrainOptions {
	return engine.TerrainOptions{Breaklines: []source.Terrain{survey{lines: lines}}}
}

// wantHeights takes NaN for no ground.
func (f groundFile) wantHeights(t *testing.T, tolerance float64, points ...source.Point) {
	t.Helper()
	for _, p := range points {
		e, err := f.Elevation(t.Context(), orb.Point{p.X, p.Y})
		if math.IsNaN(p.Z) != errors.Is(err, engine.ErrOutside) || err == nil && math.Abs(e.Z-p.Z) > tolerance {
			t.Fatalf("at %v: %v, %v", p, e.Z, err)
		}
	}
}

func (f groundFile) noted(phrase string) bool {
	return strings.Contains(strings.Join(f.summary.Notes, "\n"), phrase)
}

// stations returns n + 1 points along a straight line.
func stations(a, b source.Point, n float64) (points []source.Point) {
	for i := range int(n) + 1 {
		t := float64(i) / n
		points = append(points, source.Point{X: a.X + t*(b.X-a.X), Y: a.Y + t*(b.Y-a.Y), Z: a.Z + t*(b.Z-a.Z)})
	}
	return points
}

var none = math.NaN()

func rolling(x, y float64) float64 { return 20 * math.Sin(x/70) * math.Cos(y/90) }

func TestTheGroundFollowsALineAsInputOrBreakline(t *testing.T) {
	points, ridge := sampled(2000, rolling), through(100, 130, 50, 900, 770, 90, 200, 950, 70)
	for _, f := range []groundFile{
		buildGround(t, survey{points: points}, breaking(ridge)),
		buildGround(t, survey{points: points, lines: [][]source.Point{ridge}}, engine.TerrainOptions{}),
	} {
		f.wantHeights(t, 1e-3, slices.Concat(stations(ridge[0], ridge[1], 200), stations(ridge[1], ridge[2], 200), points)...)
		if f.Info().Points != int64(len(points)+3) || len(f.summary.Conflicts) > 0 || f.summary.Duplicates > 0 {
			t.Errorf("%+v", f.summary)
		}
	}
}

func TestLinesThatCrossOverlapOrPassAPointAreSplitAndKept(t *testing.T) {
	points := through(0, 0, 0, 100, 0, 0, 0, 100, 0, 100, 100, 0, 30, 50, 10, 70, 50, 3)
	lines := [][]source.Point{through(10, 50, 10, 90, 50, 10), through(20, 50, 10, 60, 50, 10), through(50, 10, 5, 50, 90, 15), through(80, 20, 17, 81, 80, 17)}
	f := buildGround(t, survey{points: points}, breaking(lines...))
	f.wantHeights(t, 1e-9, slices.Concat(stations(lines[0][0], lines[0][1], 80), stations(lines[2][0], lines[2][1], 80))...)
	want := []engine.Conflict{{At: orb.Point{70, 50}, Low: 3, High: 10}, {At: orb.Point{80.5, 50}, Low: 10, High: 17}}
	if !slices.Equal(f.summary.Conflicts, want) || !f.noted("in 2 places, most at 70,50 (3 against 10), 80.5,50 (10 against 17)") {
		t.Errorf("%v, %q", f.summary.Conflicts, f.summary.Notes)
	}
	opts := breaking(lines...)
	opts.Duplicates = engine.KeepHighest
	buildGround(t, survey{points: points}, opts).wantHeights(t, 0, through(80.5, 50, 17, 70, 50, 10)...)
}

func TestAnyTangleOfLinesBuildsTheSameFileInAnyOrder(t *testing.T) {
	plane := func(x, y float64) float64 { return 3*x - 2*y }
	for seed := range uint64(24) {
		random := rand.New(rand.NewPCG(seed, 7))
		at := func() source.Point {
			x, y := float64(random.IntN(14)-2), float64(random.IntN(14)-2)
			return source.Point{X: x, Y: y, Z: plane(x, y)}
		}
		var s survey
		var breaklines [][]source.Point
		for i := range 24 {
			line := []source.Point{at(), at(), at()}
			if i%3 == 0 {
				line[0].Z = none
			}
			if breaklines = append(breaklines, line); seed%4 == 1 || seed%4 == 3 && i < 3 {
				s.lines, s.points = append(s.lines, []source.Point{at(), at()}), append(s.points, at())
			}
		}
		if seed%4 == 2 || seed%8 == 7 {
			s.triangles = []source.Triangle{source.Triangle(through(0, 0, 0, 9, 1, 25, 1, 2, -1)), source.Triangle(through(1, 2, -1, 9, 1, 25, 3, 9, -9))}
		} else if seed%4 != 1 {
			s.cells = []source.Cells{raster(0, 0, 1, plane, "#########", "###..####", "####.####", "#########", "#######..", "#######..")}
		}
		var files [2][]byte
		for i := range files {
			opts := breaking(breaklines...)
			if opts.Precision = float64(seed / 16); seed%3 == 0 {
				opts.MaxError = new(0.01)
			}
			path := filepath.Join(t.TempDir(), "tangle.tinq")
			made, err := engine.BuildTerrain(t.Context(), path, s, opts)
			if err != nil {
				t.Fatal(seed, err)
			}
			if files[i], _ = os.ReadFile(path); i == 0 {
				f := buildGround(t, s, opts)
				for triangle, err := range f.Triangles(t.Context(), nil) {
					if p := triangle.Corners[0]; err != nil || opts.Precision == 0 && (math.Abs(triangle.Heights[0]-plane(p[0], p[1])) > 0.02 || len(made.Conflicts) > 0) {
						t.Fatal(seed, triangle, made.Conflicts, err)
					}
				}
				if len(s.lines) == 0 && opts.Precision == 0 {
					within(t, "area", made.Area, buildGround(t, s, engine.TerrainOptions{}).Info().Area, 0.02)
				}
			}
			for _, lines := range [][][]source.Point{breaklines, s.lines} {
				slices.Reverse(lines)
				for _, line := range lines {
					slices.Reverse(line)
				}
			}
			slices.Reverse(s.points)
			slices.Reverse(s.triangles)
		}
		if !bytes.Equal(files[0], files[1]) {
			t.Errorf("seed %d: the order changes the file", seed)
		}
	}
}

func TestABreaklineWithNoHeightsIsDraped(t *testing.T) {
	points := sampled(2000, rolling)
	plain := buildGround(t, survey{points: points}, engine.TerrainOptions{})
	line := through(-100, 100, none, 900, 700, none)
	want := stations(line[0], line[1], 500)[51:]
	for i, p := range want {
		e, _ := plain.Elevation(t.Context(), orb.Point{p.X, p.Y})
		want[i].Z = e.Z
	}
	f := buildGround(t, survey{points: points}, breaking(line))
	if f.wantHeights(t, 2e-3, want...); !f.noted("draped") || !f.noted("beyond the ground are left out") || f.Info().Bounds != plain.Info().Bounds {
		t.Errorf("%+v", f.summary)
	}

	// A string between two surveyed points chooses the diagonal.
	rhombus := survey{points: through(-9, 0, 8, 9, 0, 8, 0, 1, 0, 0, -1, 0)}
	f = buildGround(t, rhombus, breaking(through(-9, 0, none, 9, 0, none)))
	if f.wantHeights(t, 0, source.Point{Z: 8}); f.Info().Points != 4 || f.noted("left out") {
		t.Errorf("%+v", f.summary)
	}
}

func TestBreaklinesKeepTheHolesAndTheEdgeOfARaster(t *testing.T) {
	cells := raster(0, 0, 10, func(_, _ float64) float64 { return 1 }, "########", "########", "###..###", "###..###", "########", "########")
	f := buildGround(t, survey{cells: []source.Cells{cells}}, breaking(through(-50, 24, 5, 200, 24, 5), through(33, 26, 9, 36, 27, 9)))
	f.wantHeights(t, 1e-9, through(0, 24, 5, 15, 24, 5, 20, 24, 5, 21, 24, none, 35, 24, none, 34.5, 26.5, none, 55, 24, 5, 71, 24, none, -1, 24, none)...)
	if info := f.Info(); info.Area != 3500-700 || info.Bounds != [4]float64{0, 0, 70, 50} || info.MaxZ != 5 || len(f.summary.Conflicts) > 0 {
		t.Errorf("%+v", f.summary)
	}
}

func TestBreaklinesAreConvertedOrRefusedIfTheyMiss(t *testing.T) {
	const feet = "EPSG:2249"
	points, ridge := sampled(300, rolling), through(770100, 2950130, 100, 770900, 2950770, 100)
	for i := range points {
		points[i].X, points[i].Y = points[i].X+770000, points[i].Y+2950000
	}
	system, _ := crs.Parse(feet)
	toLonLat, err := crs.NewTransform(system, crs.WGS84())
	if err != nil {
		t.Fatal(err)
	}
	var line []source.Point
	for _, p := range ridge {
		at, _ := toLonLat.Forward(orb.Point{p.X, p.Y})
		line = append(line, source.Point{X: at[0], Y: at[1], Z: p.Z * 1200 / 3937})
	}
	ground := survey{Info: source.Info{CRS: feet}, points: points}
	lines := survey{Info: source.Info{Name: "kerbs", CRS: "EPSG:4326"}, lines: [][]source.Point{line}}
	f := buildGround(t, ground, engine.TerrainOptions{Breaklines: []source.Terrain{lines}})
	if f.wantHeights(t, 0.01, stations(ridge[0], ridge[1], 10)...); !f.noted("kerbs: Converted heights from the metre to the US survey foot") {
		t.Error(f.summary.Notes)
	}
	lines.CRS = ""
	for want, src := range map[string]source.Terrain{"kerbs lies off the terrain": lines, "belong among": ground, "no source": nil} {
		_, err = engine.BuildTerrain(t.Context(), filepath.Join(t.TempDir(), "f.tinq"), ground, engine.TerrainOptions{Breaklines: []source.Terrain{src}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %q", err, want)
		}
	}
}

func TestRealContoursAreEdges(t *testing.T) {
	for _, name := range []string{"vector/tasmania_contours.shp", "vector/texas_contours.geojson"} {
		src := realGround(t, name)
		f, segments := buildGround(t, src, engine.TerrainOptions{}), 0
		_, err := src.ReadTerrain(t.Context(), source.TerrainSink{Line: func(line []source.Point) error {
			for i, p := range line[1:] {
				// Rounding may put the middle of a segment on the hull outside it.
				middle := stations(line[i], p, 2)[1]
				if e, err := f.Elevation(t.Context(), orb.Point{middle.X, middle.Y}); err == nil {
					if segments++; math.Abs(e.Z-p.Z) > 0.05 {
						t.Errorf("%s: %v at %v", name, e.Z, middle)
					}
				}
			}
			return nil
		}})
		if err != nil || segments < 18_000 || len(f.summary.Conflicts) > 0 {
			t.Error(name, segments, f.summary.Conflicts, err)
		}
	}
}

func TestBreaklinesAndKeysReachAcrossThe180thMeridian(t *testing.T) {
	for _, east := range []float64{-179, 181} {
		ground := survey{Info: source.Info{CRS: "EPSG:4326"}, points: through(179, 0, 0, east, 0, 0, 179, 2, 0, east, 2, 0)}
		opts := breaking(through(179.5, 1, 4, -179.5, 1, 4), through(-179.25, 0.5, none, -179.25, 1.5, none))
		opts.Keys = &source.Polygons{Areas: []source.Area{plot("east", -180, 0, 2)}}
		f := buildGround(t, ground, opts)
		f.wantHeights(t, 1e-3, through(180, 1, 4, -179.25, 1, 2)...)
		if e, err := f.Elevation(t.Context(), orb.Point{-179.1, 1}); e.Key != "east" || f.Info().Bounds != [4]float64{179, 0, 181, 2} {
			t.Error(e.Key, f.Info().Bounds, err)
		}
	}
}

func TestABreaklineOfManyVerticesKeepsEverySegment(t *testing.T) {
	var zigzag, middles []source.Point
	for i := range 9000 {
		zigzag = append(zigzag, source.Point{X: float64(i), Y: float64(i % 2 * 40), Z: 5})
		middles = append(middles, source.Point{X: float64(i) + 0.5, Y: 20, Z: 5})
	}
	// Without a segment, the ground would dip to the points on both sides of it.
	points := through(-9, -9, 0, 9009, -9, 0, 4000, 99, 0)
	for i := range 9000 {
		points = append(points, source.Point{X: float64(i), Y: 20})
	}
	buildGround(t, survey{points: points}, breaking(zigzag)).wantHeights(t, 1e-9, middles[:8999]...)
}
