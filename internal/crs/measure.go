package crs

import (
	"math"

	"github.com/paulmach/orb"
)

// Segments that span less than these angles, in radians, are measured by a
// series that is then right to about one part in 10⁹.
const (
	shortArc         = 1e-3
	shortMercatorArc = 1e-4
)

// radians returns the angle at the equator that one unit of x spans.
func (c *CRS) radians() float64 { return c.Horizontal.Metres / c.Ellipsoid.A }

// Distance returns the metres from a to b in plan: along the shortest geodesic
// for longitude/latitude and Web Mercator, and on the grid otherwise.
func (c CRS) Distance(a, b orb.Point) float64 {
	dx, dy := b[0]-a[0], b[1]-a[1]
	if c.Planar() {
		length := math.Sqrt(dx*dx + dy*dy)
		if c.Horizontal.Metres != 0 {
			length *= c.Horizontal.Metres
		}
		return length
	}
	k := c.radians()
	dx, dy = dx*k, dy*k
	span, middle := max(math.Abs(dx), math.Abs(dy)), (a[1]+b[1])/2*k
	if c.Kind == WebMercator {
		if span < shortMercatorArc {
			sin, cos := mercatorSincos(middle)
			return c.Ellipsoid.shortDistance(sin, cos, dx, dy*cos)
		}
		return c.Ellipsoid.distance(math.Atan(math.Sinh(a[1]*k)), math.Atan(math.Sinh(b[1]*k)), dx)
	}
	if span < shortArc {
		sin, cos := math.Sincos(middle)
		return c.Ellipsoid.shortDistance(sin, cos, dx, dy)
	}
	return c.Ellipsoid.distance(a[1]*k, b[1]*k, dx)
}

// Scale returns the metres on the ground that one unit of x and one unit of y
// span at y.
func (c CRS) Scale(y float64) (east, north float64) {
	if c.Planar() {
		size := c.Unit().Metres
		return size, size
	}
	k := c.radians()
	if c.Kind == WebMercator {
		sin, cos := mercatorSincos(y * k)
		across, along := c.Ellipsoid.radii(sin)
		return across * cos * k, along * cos * k
	}
	sin, cos := math.Sincos(y * k)
	across, along := c.Ellipsoid.radii(sin)
	return across * math.Abs(cos) * k, along * k
}

// mercatorSincos returns the sine and cosine of the latitude that a spherical
// Mercator map of radius 1 draws at y.
func mercatorSincos(y float64) (sin, cos float64) {
	e := math.Exp(-math.Abs(y))
	scale := 1 / (1 + e*e)
	return math.Copysign((1-e*e)*scale, y), 2 * e * scale
}

// Area returns the square metres that a ring encloses in plan, positive if it
// runs counter-clockwise. Its edges are straight in the system's coordinates.
// The ring need not repeat its first point.
func (c CRS) Area(ring orb.Ring) float64 {
	if len(ring) < 3 {
		return 0
	}
	// By Green's theorem the area is ∮ (x − x₀) ρ(y) dy, where ρ is the ground
	// area of a unit square. With x₀ on the ring, no large terms cancel.
	x0, sum := ring[0][0], 0.0
	from := ring[len(ring)-1]
	for _, to := range ring {
		if dy := to[1] - from[1]; dy != 0 {
			sum += dy * c.meanMoment(from[0]-x0, to[0]-from[0], from[1], dy)
		}
		from = to
	}
	return sum
}

// meanMoment returns the mean of x·ρ(y) along an edge.
func (c *CRS) meanMoment(x, dx, y, dy float64) float64 {
	moment := func(t float64) float64 {
		east, north := c.Scale(y + t*dy)
		return (x + t*dx) * east * north
	}
	if c.Planar() {
		return moment(0.5)
	}
	span := math.Abs(dy) * c.radians()
	if span < shortArc {
		const offset = 0.28867513459481288 // of the two-point Gauss rule: 1/√12
		return (moment(0.5-offset) + moment(0.5+offset)) / 2
	}
	return integrate(moment, 0, 1, span)
}
