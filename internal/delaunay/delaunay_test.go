package delaunay_test

import (
	"context"
	"errors"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/testpoints"
)

func triangulate(t *testing.T, points []geom.Point) *delaunay.Mesh {
	t.Helper()
	mesh, err := delaunay.Triangulate(t.Context(), points, func(_, _ int64) {})
	if err != nil {
		t.Fatal(err)
	}
	return mesh
}

// determinant works in big integers, apart from package geom. With three points
// it is their orientation, and with four their in-circle test.
func determinant(points ...geom.Point) int {
	last := points[len(points)-1]
	var x, y [3]*big.Int
	for i, p := range points[:len(points)-1] {
		x[i], y[i] = big.NewInt(p.X-last.X), big.NewInt(p.Y-last.Y)
	}
	mul := func(a, b *big.Int) *big.Int { return new(big.Int).Mul(a, b) }
	minor := func(i, j int) *big.Int { return new(big.Int).Sub(mul(x[i], y[j]), mul(x[j], y[i])) }
	if len(points) == 3 {
		return minor(0, 1).Sign()
	}
	sum := new(big.Int)
	for i := range 3 {
		sum.Add(sum, mul(new(big.Int).Add(mul(x[i], x[i]), mul(y[i], y[i])), minor((i+1)%3, (i+2)%3)))
	}
	return sum.Sign()
}

func TestNoCircleHoldsAPoint(t *testing.T) {
	for _, kind := range testpoints.Kinds {
		for seed, scale := range []int64{1, 1000, 1 << 30} {
			points := testpoints.Make(kind, 20+30*seed, uint64(seed))
			for i, p := range points {
				points[i] = geom.Point{X: p.X * scale, Y: p.Y * scale}
			}
			mesh, hull := triangulate(t, points), 0
			for id := range delaunay.TriangleID(len(mesh.Triangles)) {
				c := mesh.Corners(id)
				if determinant(c[:]...) <= 0 {
					t.Fatalf("%s: triangle %v is folded", kind, c)
				}
				if slices.ContainsFunc(points, func(p geom.Point) bool { return determinant(c[0], c[1], c[2], p) > 0 }) {
					t.Fatalf("%s: the circle of %v holds a point", kind, c)
				}
				for side := range 3 {
					e := id.Edge(side)
					if twin := mesh.Twin(e); twin != delaunay.Hull {
						if mesh.Twin(twin) != e || mesh.Origin(twin) != mesh.Origin(e.Next()) {
							t.Fatalf("%s: side %d of %v has the wrong twin", kind, side, c)
						}
						continue
					}
					hull++
					if slices.ContainsFunc(points, func(p geom.Point) bool { return determinant(c[side], c[(side+1)%3], p) < 0 }) {
						t.Fatalf("%s: side %d of %v is not on the hull", kind, side, c)
					}
				}
			}
			if want := 2*len(points) - 2 - hull; len(mesh.Triangles) != want {
				t.Fatalf("%s: %d triangles, but Euler's formula gives %d", kind, len(mesh.Triangles), want)
			}
		}
	}
}

func TestOrderOfPointsChangesNothing(t *testing.T) {
	edges := func(points []geom.Point) map[[2]geom.Point]bool {
		mesh, set := triangulate(t, points), map[[2]geom.Point]bool{}
		for id := range delaunay.TriangleID(len(mesh.Triangles)) {
			c := mesh.Corners(id)
			for side := range 3 {
				set[[2]geom.Point{c[side], c[(side+1)%3]}] = true
			}
		}
		return set
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, kind := range testpoints.Kinds {
		points := testpoints.Make(kind, 1500, 7)
		want := edges(points)
		random.Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
		if !maps.Equal(edges(points), want) {
			t.Errorf("%s: shuffling the points changed the triangulation", kind)
		}
	}
}

func TestRefusesALineAndStopsWhenCancelled(t *testing.T) {
	line := []geom.Point{{X: 0, Y: 0}, {X: 2, Y: 4}, {X: 1, Y: 2}, {X: -3, Y: -6}}
	if _, err := delaunay.Triangulate(t.Context(), line, func(_, _ int64) {}); !errors.Is(err, delaunay.ErrCollinear) {
		t.Errorf("a line: got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := delaunay.Triangulate(ctx, append(line, geom.Point{X: 9}), func(_, _ int64) {}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

func TestHilbertOrderStepsBetweenNeighbours(t *testing.T) {
	var points []geom.Point
	for i := range int64(64 * 64) {
		points = append(points, geom.Point{X: i % 64, Y: i / 64})
	}
	order := delaunay.HilbertOrder(points)
	for i := 1; i < len(order); i++ {
		p, q := points[order[i-1]], points[order[i]]
		if (p.X-q.X)*(p.X-q.X)+(p.Y-q.Y)*(p.Y-q.Y) != 1 {
			t.Fatalf("the curve jumps from %v to %v", p, q)
		}
	}
}

func TestHilbertOrderGathersEqualPointsEarliestFirst(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	points := make([]geom.Point, 5000)
	for i := range points {
		// The clusters are so far apart that a first key cannot part their points.
		points[i] = geom.Point{X: random.Int64N(3)<<45 + random.Int64N(2)<<22 + random.Int64N(9), Y: random.Int64N(9)}
	}
	order, seen := delaunay.HilbertOrder(points), map[geom.Point]bool{}
	for i, v := range order {
		if seen[points[v]] && (points[order[i-1]] != points[v] || order[i-1] >= v) {
			t.Fatalf("point %d is out of place", v)
		}
		seen[points[v]] = true
	}
	if slices.Sort(order); len(slices.Compact(order)) != len(points) {
		t.Fatal("a point is missing")
	}
}
