package roads

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/crs"
)

// linearArc is the angle, in radians, within which the scale of the ground is
// linear in the latitude to about one part in 10⁷.
const linearArc = 5e-4

// length returns the metres along a path. On an ellipsoid it interpolates the
// scale between nearby latitudes, which spares most segments a cosine.
func length(system *crs.CRS, path []orb.Point) (metres float64) {
	if len(path) <= 4 || system.Planar() {
		for i := 1; i < len(path); i++ {
			metres += system.Distance(path[i-1], path[i])
		}
		return metres
	}
	reach := linearArc * system.Ellipsoid.A / system.Horizontal.Metres
	var east, north, eastSlope, northSlope float64
	anchor := math.Inf(1)
	for i := 1; i < len(path); i++ {
		a, b := path[i-1], path[i]
		dx, dy, y := b[0]-a[0], b[1]-a[1], (a[1]+b[1])/2
		if math.Abs(dx)+math.Abs(dy) > reach {
			metres += system.Distance(a, b)
			continue
		}
		if math.Abs(y-anchor) > reach {
			// The second latitude is nearer the equator, so never beyond a pole.
			step := -math.Copysign(reach/16, y)
			anchor = y
			east, north = system.Scale(y)
			nextEast, nextNorth := system.Scale(y + step)
			eastSlope, northSlope = (nextEast-east)/step, (nextNorth-north)/step
		}
		dx, dy = dx*(east+eastSlope*(y-anchor)), dy*(north+northSlope*(y-anchor))
		metres += math.Sqrt(dx*dx + dy*dy)
	}
	return metres
}

// lens shows the ground round one point as a plane in metres.
type lens struct {
	centre      orb.Point
	east, north float64
	// turn is the width of the globe in longitude, or infinity on a map.
	turn float64
}

func newLens(system *crs.CRS, centre orb.Point) lens {
	east, north := system.Scale(centre[1])
	return lens{centre, east, north, turnOf(system)}
}

func turnOf(system *crs.CRS) float64 {
	if system.Planar() {
		return math.Inf(1)
	}
	// The rounding makes it exactly 360 for degrees.
	return math.Round(2*math.Pi*system.Ellipsoid.A/system.Horizontal.Metres*1e6) / 1e6
}

// wrap returns the short way round for a difference of x.
func (l *lens) wrap(dx float64) float64 {
	if math.Abs(dx) > l.turn/2 {
		return math.Remainder(dx, l.turn)
	}
	return dx
}

// toSegment returns the square of the metres from the centre to the segment ab,
// and how far along the segment its nearest point is, from 0 to 1. A centre at a
// or b gives exactly 0 or 1.
func (l *lens) toSegment(a, b orb.Point) (square, t float64) {
	ax := l.wrap(a[0] - l.centre[0])
	dx, dy := l.wrap(b[0]-a[0])*l.east, (b[1]-a[1])*l.north
	ax, ay := ax*l.east, (a[1]-l.centre[1])*l.north
	if b == l.centre {
		return 0, 1
	}
	if along := -(ax*dx + ay*dy); along > 0 {
		t = min(along/(dx*dx+dy*dy), 1)
	}
	x, y := ax+t*dx, ay+t*dy
	return x*x + y*y, t
}

// between returns the point that is t of the way from a to b.
func (l *lens) between(a, b orb.Point, t float64) orb.Point {
	dx := l.wrap(b[0] - a[0])
	x := a[0] + t*dx
	if dx != b[0]-a[0] && math.Abs(x-l.centre[0]) > l.turn/2 {
		x += math.Copysign(l.turn, l.centre[0]-x)
	}
	return orb.Point{x, a[1] + t*(b[1]-a[1])}
}

// toBox returns the square of the metres from the centre to a box.
func (l *lens) toBox(box *orb.Bound) float64 {
	var dx, dy float64
	if x := l.centre[0]; x < box.Min[0] || x > box.Max[0] {
		half := (box.Max[0] - box.Min[0]) / 2
		if dx = math.Abs(l.wrap(x-box.Min[0]-half)) - half; dx < 0 {
			dx = 0
		}
	}
	if y := l.centre[1]; y < box.Min[1] {
		dy = box.Min[1] - y
	} else if y > box.Max[1] {
		dy = y - box.Max[1]
	}
	dx, dy = dx*l.east, dy*l.north
	return dx*dx + dy*dy
}
