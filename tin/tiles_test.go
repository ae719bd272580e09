package tin_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/testpoints"
	"github.com/tinquery/tinquery/internal/testtin"
	"github.com/tinquery/tinquery/internal/tuning"
	"github.com/tinquery/tinquery/source"
	"github.com/tinquery/tinquery/tin"
)

// written is a terrain that has passed its check.
type written struct {
	testtin.Built
	tin.Summary
	file []byte
}

func write(t *testing.T, survey *tin.Survey, opts tin.Options) written {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(t.TempDir(), "ground.tinq")
	w, err := blocking.Create(path)
	must(err)
	defer w.Abort()
	summary, err := tin.Write(t.Context(), w, survey, opts)
	must(err)
	_, err = w.Commit()
	must(err)
	store, err := blocking.Open(path, blocking.CacheLimit{Blocks: 1000})
	must(err)
	t.Cleanup(func() { _ = store.Close() })
	terrain, err := tin.Open(store)
	must(err)
	must(terrain.Check(t.Context(), nil))
	file, err := os.ReadFile(path)
	must(err)
	return written{testtin.Built{Terrain: terrain, Store: store}, summary, file}
}

// triangles returns all triangles, and whether each is void, by a search from a vertex.
func (w written) triangles(t *testing.T, start source.Point) map[source.Triangle]bool {
	all := map[source.Triangle]bool{}
	w.Walk(t, func(c *tin.Cursor, _ *blocking.Query) {
		if p, _ := w.Snap(orb.Point{start.X, start.Y}); !c.Locate(p) {
			t.Fatalf("%v is not on the terrain", start)
		}
		all[w.Triangle(c)] = c.Void()
		for queue := []tin.Cursor{*c}; len(queue) > 0; queue = queue[1:] {
			for side := range 3 {
				next := queue[0]
				if _, ok := next.Cross(side); ok {
					if _, seen := all[w.Triangle(&next)]; !seen {
						all[w.Triangle(&next)], queue = next.Void(), append(queue, next)
					}
				}
			}
		}
	})
	return all
}

func raised(p geom.Point) source.Point {
	return source.Point{X: float64(p.X), Y: float64(p.Y), Z: float64((p.X*7 + p.Y*13) % 101)}
}

func surveyOf(t *testing.T, memory int64, points []source.Point) *tin.Survey {
	survey := tin.SmallSurvey(t.Context(), memory, t.TempDir())
	if err := survey.Add(points); err != nil {
		t.Fatal(err)
	}
	return survey
}

func tiny(tileSize, workers int) tin.Options {
	return tin.Options{BlockSize: tin.MinBlockSize, Workers: workers, Tuning: tuning.Terrain{TileSize: tileSize}}
}

func TestTilesInAnyMemoryGiveThePlainTriangulation(t *testing.T) {
	for i, kind := range testpoints.TileKinds {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			plan := testpoints.ForTiles(kind, 5000, uint64(i))
			mesh, err := delaunay.Triangulate(t.Context(), plan, func(_, _ int64) {})
			if err != nil {
				t.Fatal(err)
			}
			var points []source.Point
			for _, p := range plan {
				points = append(points, raised(p))
			}
			// With no memory, every stream and slice is in a file.
			small := write(t, surveyOf(t, 0, points), tiny(400, 1))
			got := small.triangles(t, points[0])
			if len(got) != len(mesh.Triangles) || small.Points != int64(len(plan)) {
				t.Fatalf("%d triangles on %d points, want %d on %d", len(got), small.Points, len(mesh.Triangles), len(plan))
			}
			area := 0.0
			for id := range delaunay.TriangleID(len(mesh.Triangles)) {
				c := mesh.Corners(id)
				for c[1].Less(c[0]) || c[2].Less(c[0]) {
					c = [3]geom.Point{c[1], c[2], c[0]}
				}
				if void, ok := got[source.Triangle{raised(c[0]), raised(c[1]), raised(c[2])}]; void || !ok {
					t.Fatalf("the triangle %v is missing", c)
				}
				area += geom.Cross(c[0], c[1], c[2]) / 2
			}
			if math.Abs(small.Area-area) > 1e-9*area {
				t.Errorf("the area is %v, want %v", small.Area, area)
			}
			small.Walk(t, func(c *tin.Cursor, _ *blocking.Query) {
				for chunk := range slices.Chunk(points, 20) {
					p, _ := small.Snap(orb.Point{chunk[0].X, chunk[0].Y})
					found := c.Locate(p)
					if corners := small.Triangle(c); !found || !slices.Contains(corners[:], chunk[0]) {
						t.Fatalf("%v is located in %v", chunk[0], corners)
					}
				}
			})
			rand.New(rand.NewPCG(1, 2)).Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
			if large := write(t, surveyOf(t, 1<<30, points), tiny(400, 3)); !bytes.Equal(large.file, small.file) {
				t.Error("the file depends on the memory, the workers or the order of the points")
			}
		})
	}
}
