package piece

import (
	"math/bits"

	"github.com/tinquery/tinquery/internal/geom"
)

// fitSample is about how many vertices a model is fitted to.
const fitSample = 256

// fit returns a model with short residuals on a part of the vertices.
func (g *geometry) fit(vertices []geom.Vertex, from []anchors) (best model) {
	step := 1 + len(vertices)/fitSample
	best.plan = leastSquares(vertices, from, step)
	// On scan lines the parallelogram rule is mostly exact, which squares do not reward.
	parallelogram := weights{mirror: 16}
	var fitted, plain [kinds]int
	count := 0
	for v := 1; v < len(vertices); v, count = v+step, count+1 {
		vertex, from := &vertices[v], &from[v]
		a, b, o := &vertices[from.a], &vertices[from.b], &vertices[from.opposite]
		fitted[from.kind] += missedBits(vertex.Point, best.plan[from.kind].position(a, b, o))
		plain[from.kind] += missedBits(vertex.Point, parallelogram.position(a, b, o))
	}
	total := 0
	for kind := range kinds {
		if total += min(plain[kind], fitted[kind]); plain[kind] < fitted[kind] {
			best.plan[kind] = parallelogram
		}
	}
	best.planLevel = uint8(total / count)

	least, residuals := -1, resize(&g.residuals, min(len(vertices), fitSample/2))
	g.prepare(len(residuals), noises{})
	for _, r := range [...]rate{1, 5, 12} {
		g.heightResiduals(r, vertices, from, residuals)
		cost := 0
		for _, residual := range residuals[1:] {
			cost += bits.Len64(residual)
		}
		if least < 0 || cost < least {
			best.rate, least = r, cost
		}
	}
	best.heightLevel = uint8(2 * least / len(residuals))
	return best
}

func missedBits(p, expected geom.Point) int {
	return bits.Len64(zigzag(p.X-expected.X)) + bits.Len64(zigzag(p.Y-expected.Y))
}

// leastSquares fits the weights to one vertex in every step. Each counts by the inverse of
// its triangles' size. Products are converted, so that all machines find the same.
func leastSquares(vertices []geom.Vertex, from []anchors, step int) (plan [kinds]weights) {
	// m and n are what mirror and normal multiply, and t is the target; all are doubled.
	var sums [kinds]struct{ mm, mn, nn, mt, nt float64 }
	dot := func(p, q geom.Point) float64 {
		return float64(float64(p.X)*float64(q.X)) + float64(float64(p.Y)*float64(q.Y))
	}
	for v := 1; v < len(vertices); v += step {
		c, a, b, o := &vertices[v], &vertices[from[v].a], &vertices[from[v].b], &vertices[from[v].opposite]
		x, y := a.X+b.X, a.Y+b.Y
		m, n, t := geom.Point{X: x - 2*o.X, Y: y - 2*o.Y}, geom.Point{X: 2 * (b.Y - a.Y), Y: 2 * (a.X - b.X)}, geom.Point{X: 2*c.X - x, Y: 2*c.Y - y}
		s, mm, nn := &sums[from[v].kind], dot(m, m), dot(n, n)
		weight := 1 / (mm + nn + dot(t, t) + 1)
		s.mm, s.mn, s.nn = s.mm+float64(weight*mm), s.mn+float64(weight*dot(m, n)), s.nn+float64(weight*nn)
		s.mt, s.nt = s.mt+float64(weight*dot(m, t)), s.nt+float64(weight*dot(n, t))
	}
	sixteenths := func(v float64) uint8 { return uint8(round(min(max(float64(16*v), 0), maxSixteenths))) }
	for kind, s := range sums {
		// The small terms keep the divisors above 0. normal makes up for the rounding of mirror.
		mm, nn := s.mm+0x1p-10, s.nn+0x1p-10
		mirror := sixteenths((float64(s.mt*nn) - float64(s.nt*s.mn)) / (float64(mm*nn) - float64(s.mn*s.mn)))
		plan[kind] = weights{mirror, sixteenths((s.nt - float64(s.mn*float64(mirror)*0.0625)) / nn)}
	}
	return plan
}
