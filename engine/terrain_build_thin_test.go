package engine_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/source"
)

func plot(text string, x, y, side float64) source.Area {
	return source.Area{Text: text, Shape: orb.MultiPolygon{orb.Bound{Min: orb.Point{x, y}, Max: orb.Point{x + side, y + side}}.ToPolygon()}}
}

func TestThinningKeepsTheBoundTheBreaklinesTheHolesAndTheKeys(t *testing.T) {
	points := slices.DeleteFunc(sampled(12_000, rolling), func(p source.Point) bool { return math.Hypot(p.X-300, p.Y-700) < 120 })
	wall := through(100, 130, 30, 900, 570, 50)
	opts := breaking(wall, through(700, 50, none, 750, 950, none))
	opts.MaxEdge, opts.Keys = 60, &source.Polygons{Areas: []source.Area{plot("wood", 500, 600, 300), plot("farm", 0, 0, 700)}}
	full := buildGround(t, survey{points: points}, opts)
	opts.MaxError = new(0.5)
	f := buildGround(t, survey{points: points}, opts)
	if info := f.Info(); info.Points > full.Info().Points/4 || f.summary.FullPoints != full.Info().Points || *info.MaxError != 0.5 {
		t.Errorf("%+v", f.summary)
	}
	within(t, "area", f.Info().Area, full.Info().Area, 1e-3)
	f.wantHeights(t, 0.5, slices.Concat(points[4:], stations(wall[0], wall[1], 300))...)
	random := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		at := orb.Point{1000 * random.Float64(), 1000 * random.Float64()}
		want, wantErr := full.Elevation(t.Context(), at)
		if got, err := f.Elevation(t.Context(), at); got.Key != want.Key || (err == nil) != (wantErr == nil) {
			t.Fatalf("at %v: %q, %v", at, got.Key, err)
		}
	}
}

func TestThinningByZeroChangesTheSurfaceNowhere(t *testing.T) {
	terraces := func(x, y float64) float64 { return math.Floor(rolling(9*x, 9*y) / 8) }
	s := survey{Info: source.Info{CRS: "EPSG:4326"}, cells: []source.Cells{raster(0, 20, 1, terraces, slices.Repeat([]string{strings.Repeat("#", 50)}, 50)...)}}
	full, f := buildGround(t, s, engine.TerrainOptions{}), buildGround(t, s, engine.TerrainOptions{MaxError: new(0.0)})
	if f.Info().Points > full.Info().Points*3/4 {
		t.Errorf("%d points", f.Info().Points)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		at := orb.Point{49 * random.Float64(), 20 + 49*random.Float64()}
		e, _ := full.Elevation(t.Context(), at)
		f.wantHeights(t, 1e-9, source.Point{X: at[0], Y: at[1], Z: e.Z})
	}
}

func TestTheBoundOnTheErrorAllowsForRounding(t *testing.T) {
	points := sampled(3000, rolling)
	for i, p := range points {
		points[i].X, points[i].Y = math.Round(p.X), math.Round(p.Y)
		points[i].Z = rolling(points[i].X, points[i].Y)
	}
	buildGround(t, survey{points: points}, engine.TerrainOptions{Precision: 1, MaxError: new(1.0)}).wantHeights(t, 1, points...)
}

func TestTheBoundOnTheErrorHoldsAtEveryRealCell(t *testing.T) {
	for name, bound := range map[string]float64{"dem/tasmania_coast.tif": 1, "dem/quebec_1m.tif": 0.1} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			src := realGround(t, name)
			f, worst := buildGround(t, src, engine.TerrainOptions{MaxError: &bound}), 0.0
			_, err := src.ReadTerrain(t.Context(), source.TerrainSink{Cells: func(cells source.Cells) error {
				for _, p := range cells.Centres {
					e, err := f.Elevation(t.Context(), orb.Point{p.X, p.Y})
					if worst = max(worst, math.Abs(e.Z-p.Z)); err != nil {
						return err
					}
				}
				return nil
			}})
			if t.Logf("%d of %d points, worst %v", f.Info().Points, f.summary.FullPoints, worst); err != nil || worst > bound || worst < bound*0.99 {
				t.Error(err)
			}
		})
	}
}

func TestTheSmallestPolygonGivesTheKeyInAnyOrderAndSystem(t *testing.T) {
	const utm = "EPSG:32631"
	points := raster(500000, 5000000, 10, level, slices.Repeat([]string{strings.Repeat("#", 41)}, 41)...).Centres
	ring := plot("moat", 500200, 5000200, 200)
	ring.Shape[0] = append(ring.Shape[0], plot("", 500250, 5000250, 100).Shape[0][0])
	areas := []source.Area{plot("farm", 499000, 4999000, 1150), plot("pond", 500050, 5000050, 50), plot("", 500000, 5000000, 30), ring, plot("far", 0, 0, 1)}
	for _, system := range []string{utm, "", "EPSG:4326"} {
		if slices.Reverse(areas); system == "EPSG:4326" {
			from, _ := crs.Parse(utm)
			toLonLat, _ := crs.NewTransform(from, crs.WGS84())
			for _, area := range areas {
				for _, ring := range area.Shape[0] {
					for i := range ring {
						ring[i], _ = toLonLat.Forward(ring[i])
					}
				}
			}
			areas = append(areas, source.Area{Text: "world", Shape: orb.MultiPolygon{orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}}.ToPolygon()}})
		}
		rest := map[string]string{"EPSG:4326": "world"}[system]
		keys := &source.Polygons{Info: source.Info{CRS: system}, Field: "use", Areas: areas}
		f := buildGround(t, survey{Info: source.Info{CRS: utm}, points: points}, engine.TerrainOptions{Keys: keys})
		got := map[string]int{}
		for triangle, err := range f.Triangles(t.Context(), nil) {
			if got[triangle.Key]++; err != nil {
				t.Fatal(err)
			}
		}
		if got["pond"] != 50 || got["farm"] != 400 || got["moat"] != 600 || got[rest] != 2150 || f.Info().KeyField != "use" ||
			f.noted("have no key: 2150") != (rest == "") {
			t.Errorf("%q: %v, %q", system, got, f.summary.Notes)
		}
	}
	for want, area := range map[string]source.Area{
		"lies off the terrain": plot("far", 0, 0, 1), "no polygon with a value": plot("", 5e5, 5e6, 99),
		"holds the centroid": plot("tiny", 5e5, 5e6, 1), "no finite position": plot("bad", none, 0, 1),
	} {
		opts := engine.TerrainOptions{Keys: &source.Polygons{Areas: []source.Area{area}}}
		if _, err := engine.BuildTerrain(t.Context(), filepath.Join(t.TempDir(), "f.tinq"), survey{points: points}, opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %q", err, want)
		}
	}
}

func TestKeyPolygonsThatDoNotFitSayHowMuchMemoryTheyNeed(t *testing.T) {
	opts := engine.TerrainOptions{Memory: 96 << 20, Keys: &source.Polygons{Areas: slices.Repeat([]source.Area{plot("a", 0, 0, 999)}, 40_000)}}
	_, err := engine.BuildTerrain(t.Context(), filepath.Join(t.TempDir(), "f.tinq"), survey{points: sampled(10, rolling)}, opts)
	if !errors.Is(err, engine.ErrMemory) || !strings.Contains(err.Error(), "40000 key polygons of 200000 vertices needs 105MiB") {
		t.Fatal(err)
	}
	opts.Memory = 105 << 20
	buildGround(t, survey{points: sampled(10, rolling)}, opts)
}
