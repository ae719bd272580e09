package greedy

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
)

func surfaceOf(points []geom.Point, height func(geom.Point) int64) (s Surface) {
	for _, i := range delaunay.HilbertOrder(points) {
		if p, sorted := points[i], s.Mesh.Points; len(sorted) == 0 || p != sorted[len(sorted)-1] {
			s.Mesh.Points, s.Heights = append(sorted, p), append(s.Heights, height(p))
		}
	}
	return s
}

func grid(n int64) (points []geom.Point) {
	for i := range n * n {
		points = append(points, geom.Point{X: i % n, Y: i / n})
	}
	return points
}

// simplify returns the surface on the points that are kept, triangulated afresh, and their number.
func simplify(t testing.TB, s Surface, tolerance float64) (Surface, int) {
	t.Helper()
	corners, err := s.Span(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	added, err := s.Refine(t.Context(), tolerance)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := s.Span(t.Context(), added); err != nil {
		t.Fatal(err)
	}
	return s, len(corners) + len(added)
}

// randomSurface has fixed lines, on a grid or on scattered points.
func randomSurface(t testing.TB, r *rand.Rand, scale int64) Surface {
	points := grid(4 + r.Int64N(12))
	if r.IntN(2) == 0 {
		for i := range points {
			points[i] = geom.Point{X: r.Int64N(20), Y: r.Int64N(20)}
		}
	}
	for i, p := range points {
		points[i] = geom.Point{X: p.X * scale, Y: p.Y * scale}
	}
	noise := 1 + r.Int64N(4)
	s := surfaceOf(points, func(p geom.Point) int64 { return (p.X/scale*(p.Y/scale)/8 + r.Int64N(noise)) * (1 + scale>>20) })
	m, err := delaunay.Triangulate(t.Context(), s.Mesh.Points, func(_, _ int64) {})
	if err != nil {
		t.Fatal(err)
	}
	for id := range delaunay.TriangleID(len(m.Triangles)) {
		if e := id.Edge(r.IntN(3)); r.IntN(30) == 0 {
			s.Fixed = append(s.Fixed, [2]delaunay.VertexID{m.Origin(e), m.Origin(e.Next())})
		}
	}
	return s
}

func holds(c [3]geom.Point, p geom.Point) bool {
	return geom.Orient(c[0], c[1], p) >= 0 && geom.Orient(c[1], c[2], p) >= 0 && geom.Orient(c[2], c[0], p) >= 0
}

// errorAt interpolates with fractions.
func errorAt(s Surface, id delaunay.TriangleID, p geom.Point, z int64) *big.Rat {
	area := func(a, b, c geom.Point) *big.Int {
		left := new(big.Int).Mul(big.NewInt(b.X-a.X), big.NewInt(c.Y-a.Y))
		return left.Sub(left, new(big.Int).Mul(big.NewInt(b.Y-a.Y), big.NewInt(c.X-a.X)))
	}
	c, sum := s.Mesh.Corners(id), big.NewRat(-z, 1)
	for i, v := range s.Mesh.Triangles[id].Corners {
		weight := new(big.Rat).SetFrac(area(p, c[(i+1)%3], c[(i+2)%3]), area(c[0], c[1], c[2]))
		sum.Add(sum, weight.Mul(weight, big.NewRat(s.Heights[v], 1)))
	}
	return sum.Abs(sum)
}

func TestTheBoundHoldsOnRandomSurfacesAndTheGaugeAgreesWithFractions(t *testing.T) {
	before, after, beyond := 0, 0, 0
	for seed := range uint64(90) {
		scale := []int64{1, 1_000_003, 1<<50 + 12345}[seed%3]
		tolerance := []float64{0, 0.5, 1, 2, 2.7}[seed%5] * float64(1+scale>>20)
		s, kept := simplify(t, randomSurface(t, rand.New(rand.NewPCG(seed, 1)), scale), tolerance)
		before, after = before+len(s.Heights), after+kept
		gauge := s.Gauge(tolerance / 2)
		for id := range delaunay.TriangleID(len(s.Mesh.Triangles)) {
			c, only := s.Mesh.Corners(id), make([]bool, len(s.Mesh.Triangles))
			only[id] = true
			for v, p := range s.Mesh.Points {
				if _, found := gauge.Locate(p, only); found != (holds(c, p) && !slices.Contains(c[:], p)) {
					t.Fatalf("seed %d: %v in %v: %v", seed, p, c, found)
				} else if !found {
					continue
				}
				miss := errorAt(s, id, p, s.Heights[v])
				_, far := gauge.Miss(id, geom.Vertex{Point: p, Z: s.Heights[v]})
				if miss.Cmp(new(big.Rat).SetFloat64(tolerance)) > 0 || far != (miss.Cmp(new(big.Rat).SetFloat64(tolerance/2)) > 0) {
					t.Fatalf("seed %d: %v is missed by %v, the bound is %v, and the gauge says %v", seed, p, miss, tolerance, far)
				} else if far {
					beyond++
				}
			}
		}
	}
	if after > before*3/4 || beyond == 0 {
		t.Errorf("%d of %d vertices remain, and %d miss by half the bound", after, before, beyond)
	}
}

func TestPlanesNeedOnlyTheirCorners(t *testing.T) {
	for name, c := range map[string]struct {
		height    func(geom.Point) int64
		triangles int
	}{
		"flat": {func(geom.Point) int64 { return 7 }, 2},
		"ramp": {func(p geom.Point) int64 { return 3*p.X - 5*p.Y }, 2},
		"fold": {func(p geom.Point) int64 { return max(p.X-50, 50-p.X) }, 4},
	} {
		if s, _ := simplify(t, surfaceOf(grid(101), c.height), 0); len(s.Mesh.Triangles) != c.triangles {
			t.Errorf("a %s has %d triangles, want %d", name, len(s.Mesh.Triangles), c.triangles)
		}
	}
}

// Work counts the points that insertion measures, which is what could grow quadratically.
func TestWorkIsNearLinear(t *testing.T) {
	const n = 200
	radius := func(p geom.Point) float64 { return math.Hypot(float64(p.X-n/2), float64(p.Y-n/2)) }
	for name, height := range map[string]func(geom.Point) int64{
		"cone":         func(p geom.Point) int64 { return int64(1000 * radius(p)) },
		"bowl":         func(p geom.Point) int64 { return p.X*p.X + p.Y*p.Y },
		"trough":       func(p geom.Point) int64 { return 10 * p.X * p.X },
		"chessboard":   func(p geom.Point) int64 { return (p.X + p.Y) % 2 * 100 },
		"furrows":      func(p geom.Point) int64 { return p.X % 2 * (100 + p.X) },
		"dying spikes": func(p geom.Point) int64 { return (p.X+p.Y)%2*2*(p.X*n+p.Y) - (p.X*n + p.Y) },
	} {
		surface := surfaceOf(grid(n), height)
		_, err := surface.Span(t.Context(), nil)
		s, startErr := start(t.Context(), &surface, 2)
		if err := errors.Join(err, startErr, s.refine(t.Context())); err != nil {
			t.Fatal(err)
		}
		if s.measured == 0 || s.measured > 200*n*n {
			t.Errorf("%s: each point is measured %d times", name, s.measured/(n*n))
		}
	}
}

func TestCancellingStops(t *testing.T) {
	s := surfaceOf(grid(50), func(p geom.Point) int64 { return p.X * p.X * p.Y })
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := s.Span(ctx, nil); err != nil {
		t.Fatal(err)
	}
	cancel()
	if _, err := s.Refine(ctx, 5); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}
