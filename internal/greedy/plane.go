package greedy

import (
	"math"
	"math/big"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
)

func (s *simplifier) vertex(v delaunay.VertexID) geom.Vertex {
	return geom.Vertex{Point: s.Points[v], Z: s.heights[v]}
}

// plane measures points against the triangle that holds them. Its errors are
// multiplied by twice the triangle's area, so that they are whole numbers.
type plane struct {
	corners [3]geom.Vertex
	// x, y and area make the normal.
	x, y, area float64
	// size bounds the sum of the magnitudes of what an error takes from x and y.
	size      float64
	tolerance float64
}

func (s *simplifier) plane(corners [3]delaunay.VertexID) plane {
	return newPlane(s.vertex(corners[0]), s.vertex(corners[1]), s.vertex(corners[2]), s.tolerance)
}

func newPlane(a, b, c geom.Vertex, tolerance float64) plane {
	ux, uy, uz := float64(b.X-a.X), float64(b.Y-a.Y), float64(b.Z-a.Z)
	vx, vy, vz := float64(c.X-a.X), float64(c.Y-a.Y), float64(c.Z-a.Z)
	width, depth := max(math.Abs(ux), math.Abs(vx)), max(math.Abs(uy), math.Abs(vy))
	return plane{
		corners: [3]geom.Vertex{a, b, c},
		x:       float64(uy*vz) - float64(uz*vy), y: float64(uz*vx) - float64(ux*vz), area: geom.Cross(a.Point, b.Point, c.Point),
		size: float64(2 * width * depth * (math.Abs(uz) + math.Abs(vz))), tolerance: tolerance,
	}
}

func (p *plane) holds(q geom.Point) bool {
	a, b, c := p.corners[0].Point, p.corners[1].Point, p.corners[2].Point
	return geom.Orient(a, b, q) >= 0 && geom.Orient(b, c, q) >= 0 && geom.Orient(c, a, q) >= 0
}

// measure returns about the error of a point, and whether it is beyond the tolerance.
func (p *plane) measure(v geom.Vertex) (scaled float64, beyond bool) {
	a := &p.corners[0]
	rise := float64(p.area * float64(v.Z-a.Z))
	scaled = math.Abs(float64(p.x*float64(v.X-a.X)) + float64(p.y*float64(v.Y-a.Y)) + rise)
	// A term passes through at most 10 roundings of 2^-53 each.
	limit, size := float64(p.tolerance*p.area), p.size+math.Abs(rise)
	switch {
	case math.Abs(scaled-limit) > (size+limit)*0x1p-48:
		return scaled, scaled > limit
	case size+p.area < 1<<52:
		// Nothing was rounded but the limit.
		return scaled, math.FMA(p.tolerance, p.area, -scaled) < 0
	}
	return scaled, p.exactlyBeyond(v)
}

func (p *plane) exactlyBeyond(v geom.Vertex) bool {
	a, b, c := p.corners[0], p.corners[1], p.corners[2]
	// Each height, taken from that of v, is weighted by the area opposite.
	var scaled, area, weight, x, y big.Int
	for range 3 {
		weight.Mul(x.SetInt64(b.X-v.X), y.SetInt64(c.Y-v.Y))
		weight.Sub(&weight, x.Mul(x.SetInt64(b.Y-v.Y), y.SetInt64(c.X-v.X)))
		area.Add(&area, &weight)
		scaled.Add(&scaled, weight.Mul(&weight, x.SetInt64(a.Z-v.Z)))
		a, b, c = b, c, a
	}
	const bits = 256
	var limit, distance big.Float
	limit.SetPrec(bits).SetInt(&area)
	return distance.SetInt(scaled.Abs(&scaled)).Cmp(limit.Mul(&limit, big.NewFloat(p.tolerance))) > 0
}
