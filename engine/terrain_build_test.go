package engine_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/source"
)

// feed is a source that a function writes.
type feed func(source.TerrainSink) error

func (f feed) ReadTerrain(_ context.Context, sink source.TerrainSink) (source.Info, error) {
	return source.Info{Name: "feed"}, f(sink)
}

func TestAFailedBuildSaysWhyAndLeavesTheOldFile(t *testing.T) {
	folder := t.TempDir()
	path, old := filepath.Join(folder, "old.tinq"), []byte("the old file")
	if err := os.WriteFile(path, old, 0o600); err != nil {
		t.Fatal(err)
	}
	points := func(crs string, points ...source.Point) source.Terrain {
		return source.Points(source.Info{Name: "in.csv", CRS: crs}, points)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for want, src := range map[string]source.Terrain{
		"in.csv: a terrain needs at least three points, and this has 0": points(""),
		"three points, and this has 2":                                  points("", source.Point{}, source.Point{X: 1}),
		"with different x and y, and this has 2":                        points("", source.Point{}, source.Point{X: 1}, source.Point{Z: 1}),
		"on one line":                                                   points("", source.Point{}, source.Point{X: 0.1, Y: 0.3}, source.Point{X: 0.3, Y: 0.9}),
		"point 2 is 1,NaN,0":                                            points("", source.Point{}, source.Point{X: 1, Y: math.NaN()}),
		"stands for no data":                                            points("", source.Point{}, source.Point{X: 1}, source.Point{Y: 1, Z: -3.4e38}),
		"x or y reaches 1e+20":                                          points("", source.Point{}, source.Point{X: 1}, source.Point{Y: 1e20}),
		"longitude and latitude":                                        points("EPSG:4326", source.Point{}, source.Point{X: 5e5}, source.Point{Y: 6e6}),
		"canceled":                                                      points("", sampled(5, math.Hypot)...),
		"overlap in plan: the edge from": feed(func(sink source.TerrainSink) error {
			return sink.Triangles([]source.Triangle{{{}, {X: 4}, {X: 2, Y: 3}}, {{Y: 2}, {X: 4, Y: 2}, {X: 2, Y: -1}}})
		}),
		"runs into another triangle": feed(func(sink source.TerrainSink) error {
			return sink.Triangles([]source.Triangle{{{}, {X: 9}, {Y: 9}}, {{X: 1, Y: 1}, {X: 3, Y: 1}, {X: 1, Y: 3}}})
		}),
		"has no source":                         nil,
		"leave holes everywhere":                survey{points: through(0, 0, 0, 9, 0, 0, 0, 9, 0), gaps: []orb.Point{{1, 1}}},
		"at least three points, and this has 0": survey{lines: [][]source.Point{through(0, 0, none, 9, 0, none)}},
		"there is no ground": feed(func(sink source.TerrainSink) error {
			return sink.Cells(source.Cells{Centres: []source.Point{{}, {X: 4}, {Y: 4}}, Across: orb.Point{1, 0}, Down: orb.Point{0, 1}})
		}),
	} {
		ctx := t.Context()
		if want == "canceled" {
			ctx = cancelled
		}
		if _, err := engine.BuildTerrain(ctx, path, src, engine.TerrainOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %q", err, want)
		}
		now, _ := os.ReadFile(path)
		if entries, _ := os.ReadDir(folder); !bytes.Equal(now, old) || len(entries) != 1 {
			t.Fatalf("%s: the folder has changed: %v", want, entries)
		}
	}
}

func TestDuplicatesFollowTheirRuleAndAreCounted(t *testing.T) {
	points := []source.Point{{Z: 5}, {X: 1}, {Z: 9}, {Y: 1}, {Z: 2}, {Z: 9}}
	for rule, want := range map[engine.Duplicates]float64{engine.KeepLowest: 2, engine.KeepHighest: 9, engine.KeepMean: 6.25, engine.KeepFirst: 5} {
		f := buildGround(t, source.Points(source.Info{}, points), engine.TerrainOptions{Duplicates: rule})
		if e, err := f.Elevation(t.Context(), orb.Point{}); err != nil || e.Z != want || f.summary.Duplicates != 3 {
			t.Errorf("rule %d: %v, not %v, with %d duplicates (%v)", rule, e.Z, want, f.summary.Duplicates, err)
		}
	}
}

func TestTheLatticeIsTheSourcesOwnUnlessAskedOtherwise(t *testing.T) {
	for name, c := range map[string]struct {
		crs       string
		precision float64
		point     source.Point
		steps     [2]float64
	}{
		"typed":           {"", 0, source.Point{X: 0.25, Y: 0.5, Z: 1.00001}, [2]float64{0.25, 1.00001}},
		"endless":         {"", 0, source.Point{X: 1000 / math.Pi, Y: 1, Z: 100 * math.E}, [2]float64{1e-4, 271.8282}},
		"float32":         {"", 0, source.Point{X: 30, Y: 60, Z: float64(float32(3387.57))}, [2]float64{30, 3387.57}},
		"rounded":         {"", 0.05, source.Point{X: 0.349, Y: 0.5, Z: 1.126}, [2]float64{0.05, 1.15}},
		"rounded degrees": {"EPSG:4326", 0.5, source.Point{X: 0.1234567, Y: 0.5, Z: 1.3}, [2]float64{1e-6, 1.5}},
	} {
		points := []source.Point{{}, {X: 90}, {Y: 60}, c.point}
		f := buildGround(t, source.Points(source.Info{CRS: c.crs}, points), engine.TerrainOptions{Precision: c.precision})
		rounded := slices.ContainsFunc(f.summary.Notes, func(note string) bool { return strings.Contains(note, "do not end") })
		if info := f.Info(); [2]float64{info.PlanStep, info.HeightStep} != c.steps || rounded != (name == "endless") {
			t.Errorf("%s: steps of %v and %v, and notes %q", name, info.PlanStep, info.HeightStep, f.summary.Notes)
		}
	}
}

func TestCellsWithNoDataAreHolesAndNeverPits(t *testing.T) {
	picture := []string{
		"#########",
		"#########",
		"##.##...#",
		"#####.#.#",
		"#####...#",
		"#######..",
	}
	sin, cos := math.Sincos(0.4)
	for name, cells := range map[string]source.Cells{
		"square": {Across: orb.Point{10, 0}, Down: orb.Point{0, -10}},
		"oblong": {Across: orb.Point{10.0 / 3, 0}, Down: orb.Point{0, 30}},
		"turned": {Across: orb.Point{10 * cos, 10 * sin}, Down: orb.Point{10 * sin, -10 * cos}},
	} {
		at := func(column, row float64) orb.Point {
			return orb.Point{5e5 + column*cells.Across[0] + row*cells.Down[0], 6e6 + column*cells.Across[1] + row*cells.Down[1]}
		}
		for row, line := range picture {
			for column, mark := range line {
				if p := at(float64(column), float64(row)); mark == '#' {
					cells.Centres = append(cells.Centres, source.Point{X: p[0], Y: p[1], Z: float64(100 - column)})
				}
			}
		}
		f := buildGround(t, feed(func(sink source.TerrainSink) error { return sink.Cells(cells) }), engine.TerrainOptions{})
		for row, line := range picture {
			for column, mark := range line {
				e, err := f.Elevation(t.Context(), at(float64(column), float64(row)))
				if mark == '#' && (err != nil || e.Z != float64(100-column)) || mark == '.' && !errors.Is(err, engine.ErrOutside) {
					t.Errorf("%s: column %d, row %d: %v, %v", name, column, row, e.Z, err)
				}
			}
		}
		// The hole of one cell is a diamond, one and a half cells wide on this line.
		p, err := f.Profile(t.Context(), orb.LineString{at(0.5, 2.25), at(3.5, 2.25)})
		within(t, name+": descent", p.Descent, 1.5, 1e-3)
		drop, trickleErr := f.Trickle(t.Context(), at(0.5, 2.25))
		within(t, name+": the end of the trickle", drop.End.Z, 98.75, 1e-3)
		if err != nil || trickleErr != nil || drop.Stop != engine.StopBoundary {
			t.Errorf("%s: %v, %v, %q", name, err, trickleErr, drop.Stop)
		}
	}
}

func TestGivenTrianglesAreKeptUnlessAskedOtherwise(t *testing.T) {
	west, east, south, north := source.Point{X: -9, Z: 8}, source.Point{X: 9, Z: 8}, source.Point{Y: -1}, source.Point{Y: 1}
	src := feed(func(sink source.TerrainSink) error {
		return sink.Triangles([]source.Triangle{{west, east, north}, {west, east, south}, {west, east, east}})
	})
	for retriangulate, want := range map[bool]float64{false: 8, true: 0} {
		f := buildGround(t, src, engine.TerrainOptions{Retriangulate: retriangulate})
		if e, err := f.Elevation(t.Context(), orb.Point{}); err != nil || e.Z != want {
			t.Errorf("retriangulate %v: %v, %v", retriangulate, e.Z, err)
		}
		if !retriangulate && (f.summary.Duplicates != 0 || len(f.summary.Notes) != 1) {
			t.Errorf("%d duplicates, and notes %q", f.summary.Duplicates, f.summary.Notes)
		}
	}
}

func TestASliverThatRoundingHasFoldedIsLeftOut(t *testing.T) {
	// The middle corner belongs just above the line from a to b, and lies just below.
	a, b, middle := source.Point{}, source.Point{X: 10}, source.Point{X: 4, Y: -0.001}
	top, bottom := source.Point{X: 5, Y: 5, Z: 5}, source.Point{X: 5, Y: -5, Z: 5}
	upper := []source.Triangle{{a, b, middle}, {a, middle, top}, {middle, b, top}}
	for area, triangles := range map[float64][]source.Triangle{25.005: upper, 50: append(upper, source.Triangle{b, a, bottom})} {
		f := buildGround(t, feed(func(sink source.TerrainSink) error { return sink.Triangles(triangles) }), engine.TerrainOptions{})
		if within(t, "area", f.Info().Area, area, 1e-9); len(f.summary.Notes) != 1 {
			t.Errorf("notes %q", f.summary.Notes)
		}
	}
}

func TestProgressNamesEachPhaseAndCanCancel(t *testing.T) {
	src, path := source.Points(source.Info{}, sampled(500, math.Hypot)), filepath.Join(t.TempDir(), "f.tinq")
	for _, phase := range []string{"measuring", "tiling", "sorting", "triangulating", "writing"} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := engine.BuildTerrain(ctx, path, src, engine.TerrainOptions{Progress: func(p engine.Progress) {
			if p.Phase == phase {
				cancel()
			}
		}})
		if _, missing := os.Stat(path); !errors.Is(err, context.Canceled) || missing == nil {
			t.Errorf("%s: %v", phase, err)
		}
		cancel()
	}
}

func TestCheckTellsOfEachBlock(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f.tinq")
	made, err := engine.BuildTerrain(t.Context(), path, source.Points(source.Info{}, sampled(3000, math.Hypot)), engine.TerrainOptions{BlockSize: 1 << 10})
	if err != nil {
		t.Fatal(err)
	}
	db, err := engine.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	told := 0
	err = db.Check(t.Context(), engine.CheckProgress(func(p engine.Progress) {
		if p.Done == int64(told) && p.Total == int64(made.Blocks) {
			told++
		}
	}))
	if err != nil || told != made.Blocks || told < 2 {
		t.Errorf("it told of %d blocks of %d: %v", told, made.Blocks, err)
	}
}
