package delaunay_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/testpoints"
)

// keep gives the mesh of some points a share of the triangles that they have when
// sheared. It checks that the result has just those, and is Delaunay elsewhere.
func keep(t *testing.T, points []geom.Point, shear int64, share float64, random *rand.Rand) {
	t.Helper()
	sheared := slices.Clone(points)
	for i, p := range points {
		sheared[i].X += shear * p.Y
	}
	var given [][2]delaunay.VertexID
	edges := map[[2]delaunay.VertexID]bool{}
	for _, triangle := range triangulate(t, sheared).Triangles {
		if c := triangle.Corners; random.Float64() < share {
			for i := range 3 {
				given = append(given, [2]delaunay.VertexID{c[i], c[(i+1)%3]})
				edges[given[len(given)-1]] = true
			}
		}
	}
	mesh := triangulate(t, points)
	if err := new(delaunay.Workspace).Constrain(t.Context(), mesh, given); err != nil {
		t.Fatal(err)
	}
	outside := slices.Repeat([]bool{true}, len(mesh.Triangles))
	mesh.Trace(given, func(_ int, e delaunay.EdgeID, along bool) {
		outside[e.Triangle()] = outside[e.Triangle()] && !along
	})
	found := 0
	for id := range delaunay.TriangleID(len(mesh.Triangles)) {
		c := mesh.Corners(id)
		for side := range 3 {
			e := id.Edge(side)
			from, to, twin := mesh.Origin(e), mesh.Origin(e.Next()), mesh.Twin(e)
			isGiven := edges[[2]delaunay.VertexID{from, to}]
			if isGiven {
				found++
			}
			if determinant(c[:]...) <= 0 || isGiven == outside[id] || twin != delaunay.Hull && (mesh.Twin(twin) != e || mesh.Origin(twin) != to ||
				!isGiven && !edges[[2]delaunay.VertexID{to, from}] && determinant(c[0], c[1], c[2], mesh.Points[mesh.Origin(twin.Previous())]) > 0) {
				t.Fatalf("side %d of %v is wrong", side, c)
			}
		}
	}
	if found != len(edges) {
		t.Fatalf("%d of %d edges are kept", found, len(edges))
	}
}

func TestGivenTrianglesAreKeptAndTheRestIsDelaunay(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, kind := range testpoints.Kinds {
		for seed := range uint64(12) {
			keep(t, testpoints.Make(kind, 200, seed), 1<<seed, []float64{0.02, 0.3, 1}[seed%3], random)
		}
	}
}

// Each edge of this strip crosses half of the Delaunay ones, so the test ends only
// if the work is far below cubic.
func TestAStripOfSliversIsKept(t *testing.T) {
	const n = 20_000
	var points []geom.Point
	for i := range int64(n) {
		points = append(points, geom.Point{X: i}, geom.Point{X: i, Y: 1})
	}
	keep(t, points, n/2, 1, rand.New(rand.NewPCG(1, 1)))
}
