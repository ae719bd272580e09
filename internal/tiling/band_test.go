package tiling

import (
	"slices"
	"testing"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/testpoints"
)

func TestExploringFindsTheBandOfTheWholeMesh(t *testing.T) {
	var lazy, whole worker
	for i, kind := range testpoints.TileKinds {
		for _, n := range []int{20, 300, 12_000} {
			points := testpoints.ForTiles(kind, n, uint64(n+i))
			job := Job{Box: geom.Box{Min: points[0], Max: points[0]}, Stretch: [2]int64{1 + int64(i%2), 1 + int64(i%3)}}
			for _, v := range delaunay.HilbertOrder(points) {
				job.Add(points[v], 0, 0)
				job.Box = job.Box.Extend(points[v]).Extend(geom.Point{X: points[v].X + 1, Y: points[v].Y + 1})
			}
			mesh, err := whole.triangulate(t.Context(), &job)
			if err != nil {
				t.Fatal(err)
			}
			for _, depth := range []int{0, 5} {
				whole.band.find(mesh, newBounds(job.Box, job.Stretch), depth)
				if err := lazy.band.explore(&lazy.workspace, &job, depth); err != nil {
					t.Fatal(err)
				}
				if !slices.Equal(lazy.band.touches, whole.band.touches) || len(lazy.band.triangles) != len(whole.band.triangles) {
					t.Errorf("%d points, %s, depth %d: a band of %d triangles, want %d with other corners",
						n, kind, depth, len(lazy.band.triangles), len(whole.band.triangles))
				}
				if made := len(lazy.band.mesh.Triangles); n > 10_000 && (kind == "uniform" || kind == "grid") && 3*made > len(mesh.Triangles) {
					t.Errorf("%s: %d of %d triangles were made", kind, made, len(mesh.Triangles))
				}
			}
		}
	}
}
