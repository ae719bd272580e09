package engine_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/engine"
	importer "github.com/tinquery/tinquery/import"
	"github.com/tinquery/tinquery/internal/testenv"
	"github.com/tinquery/tinquery/source"
	"github.com/tinquery/tinquery/tin"
)

func realGround(t testing.TB, name string) source.Terrain {
	t.Helper()
	src, err := importer.Terrain([]string{testenv.Path(t, "data/terrain/"+name)}, importer.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return src
}

// answerRow is a row of a file of right answers.
type answerRow struct {
	t     *testing.T
	cells map[string]string
}

func (r answerRow) number(column string) float64 {
	v, err := strconv.ParseFloat(r.cells[column], 64)
	if err != nil {
		r.t.Fatal(err)
	}
	return v
}

func (r answerRow) point(prefix string) orb.Point {
	return orb.Point{r.number(prefix + "x"), r.number(prefix + "y")}
}

// expect compares results with their columns, to the six decimals that those have.
func (r answerRow) expect(err error, results map[string]float64) {
	r.t.Helper()
	for column, got := range results {
		if err != nil || math.Abs(got-r.number(column)) > 2e-6 {
			r.t.Errorf("%v: %s is %v (%v)", r.cells, column, got, err)
		}
	}
}

func terrainAnswers(t *testing.T, name string) (rows []answerRow) {
	t.Helper()
	header, records := testenv.Table(t, "data/terrain/answers/"+name+".csv")
	for _, record := range records {
		row := answerRow{t, map[string]string{}}
		for i, cell := range record {
			row.cells[header[i]] = cell
		}
		rows = append(rows, row)
	}
	return rows
}

func TestRealTerrainAnswers(t *testing.T) {
	for _, c := range []struct {
		file, answers string
		triangles     int64
	}{
		{"lidar/fields.ground.csv.gz", "fields", 1365824},
		{"lidar/fields.laz", "fields", 1365824},
		{"lidar/mountain.ground.csv.gz", "mountain", 70598},
		{"vector/mountain_pointz.shp", "mountain", 70598},
	} {
		t.Run(c.file, func(t *testing.T) {
			t.Parallel()
			f := buildGround(t, realGround(t, c.file), engine.TerrainOptions{})
			if f.Info().Triangles != c.triangles {
				t.Errorf("%d triangles", f.Info().Triangles)
			}
			for _, row := range terrainAnswers(t, c.answers+".elevation") {
				e, err := f.Elevation(t.Context(), row.point(""))
				row.expect(err, map[string]float64{"z": e.Z})
			}
			for _, row := range terrainAnswers(t, c.answers+".profile") {
				p, err := f.Profile(t.Context(), orb.LineString{row.point("from_"), row.point("to_")})
				row.expect(err, map[string]float64{
					"crossings": float64(p.Crossings), "min_z": p.MinZ, "max_z": p.MaxZ,
					"ascent": p.Ascent, "descent": p.Descent, "length_3d": p.Length3D,
				})
			}
			for _, row := range terrainAnswers(t, c.answers+".trickle") {
				p, err := f.Trickle(t.Context(), row.point(""))
				row.expect(err, map[string]float64{"end_x": p.End.At[0], "end_y": p.End.At[1], "end_z": p.End.Z, "length": p.Length})
				if string(p.Stop) != row.cells["stop"] {
					t.Errorf("%v: stops as %q", row.cells, p.Stop)
				}
			}
			for _, row := range terrainAnswers(t, c.answers+".component") {
				region, err := f.Component(t.Context(), row.point(""), engine.Below(row.number("below")))
				row.expect(err, map[string]float64{"triangles": float64(region.Triangles), "area": region.Area})
			}
		})
	}
}

// Every point and every cell centre of a source has its height in the terrain.
func TestEveryRealTerrainBuildsWithNoFlag(t *testing.T) {
	folder := testenv.Path(t, "data/terrain")
	var paths []string
	for _, pattern := range []string{"lidar/*.la?", "dem/*", "tin/*", "vector/*.shp", "vector/*.geojson"} {
		matches, _ := filepath.Glob(filepath.Join(folder, pattern))
		paths = append(paths, matches...)
	}
	if len(paths) < 16 {
		t.Fatalf("only %d files", len(paths))
	}
	for _, path := range paths {
		name, _ := filepath.Rel(folder, path)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			src := realGround(t, name)
			f := buildGround(t, src, engine.TerrainOptions{})
			asked, lower := 0, int64(0)
			ask := func(points []source.Point) error {
				for _, p := range points {
					e, err := f.Elevation(t.Context(), orb.Point{p.X, p.Y})
					if asked++; err != nil || e.Z > p.Z+1e-3 {
						return fmt.Errorf("%v has the height %v: %w", p, e.Z, err)
					} else if e.Z < p.Z-1e-3 {
						lower++
					}
				}
				return nil
			}
			_, err := src.ReadTerrain(t.Context(), source.TerrainSink{
				Points: ask, Progress: func(_, _ int64) {},
				Cells: func(cells source.Cells) error { return ask(cells.Centres) },
				Triangles: func(triangles []source.Triangle) (err error) {
					for i := 0; err == nil && i < len(triangles); i++ {
						err = ask(triangles[i][:])
					}
					return err
				},
			})
			// Only a duplicate may have lost its height to a lower one.
			if err != nil || int64(asked) < f.Info().Points || lower > f.summary.Duplicates {
				t.Errorf("%d of %d points are too low (%v)", lower, asked, err)
			}
		})
	}
}

func TestASurfaceKeepsItsVisibleFaces(t *testing.T) {
	// Each area is the file's own area2DSurf. Surface B has a sliver that folds.
	for _, c := range []struct {
		file, layer string
		area        float64
	}{{"sweden_site.xml", "", 92134.630683}, {"three_surfaces.xml", "B", 276.288603}} {
		src, err := importer.Terrain([]string{testenv.Path(t, "data/terrain/tin/"+c.file)}, importer.Options{Layer: c.layer})
		if err != nil {
			t.Fatal(err)
		}
		within(t, c.file, buildGround(t, src, engine.TerrainOptions{}).Info().Area, c.area, 1e-4)
	}
}

func TestRealTerrainsAreSmall(t *testing.T) {
	// The bounds are 1.5 times Draco's bytes a point, and 1.25 times those of a GeoTIFF.
	for name, most := range map[string]float64{
		"lidar/fields.ground.csv.gz": 2.61, "lidar/mountain.ground.csv.gz": 5.99, "dem/quebec_1m.tif": 1.41, "dem/N00E010.hgt": 1.14,
	} {
		f := buildGround(t, realGround(t, name), engine.TerrainOptions{})
		if size := float64(f.db.Size()) / float64(f.Info().Points); size > most {
			t.Errorf("%s takes %.3f bytes a point", name, size)
		}
	}
}

func TestFieldsIsSmallAndTakesFewLoads(t *testing.T) {
	var points []source.Point
	if _, err := realGround(t, "lidar/fields.ground.csv.gz").ReadTerrain(t.Context(), source.TerrainSink{
		Points:   func(batch []source.Point) error { points = append(points, batch...); return nil },
		Progress: func(_, _ int64) {},
	}); err != nil {
		t.Fatal(err)
	}
	for size := 1 << 10; size <= 64<<10; size *= 2 {
		t.Run(strconv.Itoa(size), func(t *testing.T) {
			t.Parallel()
			f := buildGround(t, source.Points(source.Info{}, points), engine.TerrainOptions{BlockSize: size}, engine.CacheBlocks(1))
			info, random := f.Info(), rand.New(rand.NewPCG(1, 1))
			if info.LocateLoads == 0 || info.LocateLoads > 8 || f.db.Size() > 4*info.Points {
				t.Errorf("%d loads to locate, and %d bytes", info.LocateLoads, f.db.Size())
			}
			var steps, loads int
			for range 40 {
				from, to := points[random.IntN(len(points))], points[random.IntN(len(points))]
				line := orb.LineString{{from.X, from.Y}, {to.X, to.Y}}
				f.db.EmptyCache()
				e, err := f.Elevation(t.Context(), line[0])
				if err != nil || e.Z != from.Z || e.BlockLoads > info.LocateLoads {
					t.Errorf("%v: %+v, %v", from, e, err)
				}
				p, err := f.Profile(t.Context(), line)
				if err != nil || p.BlockLoads > info.LocateLoads+1+p.Steps/info.StepsPerLoad {
					t.Errorf("%v: %+v, %v", line, p.Stats, err)
				}
				if size == tin.DefaultBlockSize && p.Length > 100 && p.Steps < 25*p.BlockLoads {
					t.Errorf("%v: %+v", line, p.Stats)
				}
				steps, loads = steps+p.Steps, loads+p.BlockLoads
			}
			t.Logf("%d steps a load", steps/loads)
		})
	}
}
