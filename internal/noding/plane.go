package noding

import (
	"cmp"
	"math"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/linework"
)

// plane is the space in which lines are straight.
type plane struct {
	system *crs.CRS
	// turn is the width of the globe in x, or infinity on a map.
	turn float64
	// scale is a power of ten. New vertices are whole multiples of its inverse, which
	// keeps them short in the file, and a vertex that near to a segment is on it.
	scale float64
}

// newPlane chooses a step of about 0.1 mm, a finer one for a tiny network, and
// never one near the precision of the coordinates.
func newPlane(system *crs.CRS, box orb.Bound) plane {
	p := plane{system: system, turn: math.Inf(1), scale: 1e4}
	if !system.Planar() {
		// The rounding makes it exactly 360 for degrees.
		p.turn = math.Round(2*math.Pi*system.Ellipsoid.A/system.Horizontal.Metres*1e6) / 1e6
	}
	if system.Geographic() {
		p.scale = 1e9
	}
	low, high := box.Min, box.Max
	for max(high[0]-low[0], high[1]-low[1])*p.scale < 1e6 && p.scale < 1e15 {
		p.scale *= 10
	}
	for max(-low[0], -low[1], high[0], high[1])*p.scale > 1e14 && p.scale > 1e-3 {
		p.scale /= 10
	}
	return p
}

// from returns the vector from a to b, the short way round the globe.
func (p *plane) from(a, b orb.Point) orb.Point {
	dx := b[0] - a[0]
	if math.Abs(dx) > p.turn/2 {
		dx = math.Remainder(dx, p.turn)
	}
	return orb.Point{dx, b[1] - a[1]}
}

// between returns the point that is t of the way from a to b.
func (p *plane) between(a, b orb.Point, t float64) orb.Point {
	d := p.from(a, b)
	x := a[0] + float64(t*d[0])
	if d[0] != b[0]-a[0] {
		x = math.Remainder(x, p.turn)
	}
	return orb.Point{x, a[1] + float64(t*d[1])}
}

// foot returns the square of the distance from v to the segment ab, and how far
// along the segment its nearest point is, once the axes are stretched.
func (p *plane) foot(v, a, b, stretch orb.Point) (square, t float64) {
	to, along := p.from(a, v), p.from(a, b)
	to, along = times(to, stretch), times(along, stretch)
	if ahead := dot(to, along); ahead > 0 {
		t = min(ahead/dot(along, along), 1)
	}
	off := orb.Point{to[0] - float64(t*along[0]), to[1] - float64(t*along[1])}
	if t == 1 {
		// Both segments at a vertex must give the same distance to it.
		off = times(p.from(b, v), stretch)
	}
	return dot(off, off), t
}

// same reports whether two points are within a step of each other.
func (p *plane) same(a, b orb.Point) bool {
	d := p.from(a, b)
	return dot(d, d)*p.scale*p.scale <= 1
}

// closeSeam moves each vertex on the western side of the antimeridian to its twin
// on the eastern side, if it has one.
func (n *network) closeSeam() {
	onSeam := func(p orb.Point, side float64) bool { return math.Abs(p[0]-side*n.turn/2)*n.scale <= 1 }
	if (n.Bound.Min[0]+n.turn/2)*n.scale > 1 {
		return
	}
	east := make(map[float64]float64)
	for i, p := range n.Points {
		if n.pool.Step(i); onSeam(p, 1) {
			east[p[1]] = max(east[p[1]], p[0])
		}
	}
	if len(east) == 0 {
		return
	}
	paths := linework.NewPathWriter(n.pool)
	var points []orb.Point
	var ids []int64
	for line := range n.Lines {
		n.pool.Step(line)
		start, end := n.Span(line)
		if points = append(points[:0], n.Points[start:end]...); n.IDs != nil {
			ids = n.IDs[start:end]
		}
		for k, p := range points {
			if x, ok := east[p[1]]; ok && onSeam(p, -1) {
				points[k][0] = x
			}
		}
		paths.Add(points, ids)
	}
	n.Paths.Free(n.pool)
	n.Paths = paths.Seal()
}

// The conversions forbid a fused multiply-add, so every machine decides alike.
func dot(a, b orb.Point) float64   { return float64(a[0]*b[0]) + float64(a[1]*b[1]) }
func cross(a, b orb.Point) float64 { return float64(a[0]*b[1]) - float64(a[1]*b[0]) }

func times(a, b orb.Point) orb.Point { return orb.Point{float64(a[0] * b[0]), float64(a[1] * b[1])} }

func comparePoints(a, b orb.Point) int {
	return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1]))
}
