package crs

import "math"

// Ellipsoid is the figure of the Earth.
type Ellipsoid struct {
	// A is the equator's radius in metres, and F the flattening.
	A float64 `json:"a"`
	F float64 `json:"f"`
}

func wgs84Ellipsoid() Ellipsoid { return newEllipsoid(6378137, 298.257223563) }

// newEllipsoid takes an inverse flattening of 0 for a sphere, as WKT does.
func newEllipsoid(a, inverseFlattening float64) Ellipsoid {
	if inverseFlattening == 0 {
		return Ellipsoid{A: a}
	}
	return Ellipsoid{A: a, F: 1 / inverseFlattening}
}

// angle returns an angular unit of so many degrees.
func (e Ellipsoid) angle(name string, degrees float64) Unit {
	return Unit{name, e.A * degrees * (math.Pi / 180)}
}

// radii returns the radii of curvature across and along the meridian, at the
// latitude with the given sine.
func (e Ellipsoid) radii(sin float64) (across, along float64) {
	e2 := e.F * (2 - e.F)
	w := 1 / (1 - e2*sin*sin)
	across = e.A * math.Sqrt(w)
	return across, across * (1 - e2) * w
}

// shortDistance measures a short step at its middle latitude. The corrections
// are the second-order terms of the same step on a sphere.
func (e Ellipsoid) shortDistance(sin, cos, dLon, dLat float64) float64 {
	across, along := e.radii(sin)
	lon2, lat2 := dLon*dLon, dLat*dLat
	east2 := cos * cos * lon2
	const twelfth = 1.0 / 12
	chord2 := across*across*east2*(1-lon2*twelfth) + along*along*lat2*(1-lat2*twelfth-lon2/4)
	return math.Sqrt(chord2 * (1 + (east2+lat2)*twelfth))
}

// distance returns the length of the shortest geodesic between two latitudes
// that lie dLon apart, all in radians.
//
// A geodesic maps to a great circle on Bessel's auxiliary sphere. If it starts
// at the end farther from the equator, mirrored to the south, the longitude at
// which it climbs through the other end's latitude never falls as its starting
// azimuth turns from north to south. A bracketed search on that azimuth
// therefore converges for any pair of points, antipodes included.
func (e Ellipsoid) distance(lat1, lat2, dLon float64) float64 {
	dLon = math.Abs(math.Remainder(dLon, 2*math.Pi))
	if math.IsNaN(lat1 + lat2 + dLon) {
		return math.NaN()
	}
	if math.Abs(lat1) < math.Abs(lat2) {
		lat1, lat2 = lat2, lat1
	}
	if lat1 > 0 {
		lat1, lat2 = -lat1, -lat2
	}
	if lat1 > -1e-14 && dLon <= (1-e.F)*math.Pi {
		return e.A * dLon
	}
	g := geodesic{flattening: e.F}
	g.sin1, g.cos1 = e.reduced(lat1)
	g.sin2, g.cos2 = e.reduced(lat2)
	g.sin1 = math.Copysign(g.sin1, -1)

	// The search is on the angle south of east, since floating point is densest
	// about 0 and geodesics near the equator are very sensitive there.
	low, high := -math.Pi/2, math.Pi/2
	sinLon, cosLon := math.Sincos(dLon)
	turn := math.Atan2(g.sin1*g.cos2*cosLon-g.cos1*g.sin2, g.cos2*sinLon)
	lastMiss := math.Inf(1)
	for range 200 {
		reached, slope := g.aim(turn)
		miss := reached - dLon
		if miss > 0 {
			high = turn
		} else {
			low = turn
		}
		next := turn - miss/slope
		if !(low < next && next < high) || math.Abs(miss) > lastMiss/2 {
			next = (low + high) / 2
		}
		if math.Abs(miss) < 1e-15 || next == turn {
			break
		}
		turn, lastMiss = next, math.Abs(miss)
	}
	return e.A * (1 - e.F) * integrate(g.stretch, g.from, g.to, g.to-g.from)
}

// reduced returns the sine and cosine of the latitude on the auxiliary sphere.
func (e Ellipsoid) reduced(lat float64) (sin, cos float64) {
	sin, cos = math.Sincos(lat)
	sin, cos = sin*(1-e.F), max(cos, 1e-16)
	norm := math.Hypot(sin, cos)
	return sin / norm, cos / norm
}

// geodesic is a trial path between two reduced latitudes.
type geodesic struct {
	flattening             float64
	sin1, cos1, sin2, cos2 float64

	from, to float64 // the ends, as arcs from where the path crosses the equator
	k2       float64 // the squared eccentricity of the path
}

// aim points the path at an angle south of east. It returns the longitude that
// the path then gains, and about how fast that changes with the angle.
func (g *geodesic) aim(turn float64) (longitude, slope float64) {
	south, east := math.Sincos(turn)
	clairaut := east * g.cos1
	north1 := -south * g.cos1
	// The difference of the squared cosines, in the form that cancels least.
	widening := (g.sin1 - g.sin2) * (g.sin1 + g.sin2)
	if g.cos1 < -g.sin1 {
		widening = (g.cos2 - g.cos1) * (g.cos2 + g.cos1)
	}
	north2 := math.Sqrt(north1*north1 + max(widening, 0))

	f := g.flattening
	g.from, g.to = math.Atan2(g.sin1, north1), math.Atan2(g.sin2, north2)
	g.k2 = f * (2 - f) / ((1 - f) * (1 - f)) * (1 - clairaut*clairaut)
	onSphere := math.Atan2(clairaut*g.sin2, north2) - math.Atan2(clairaut*g.sin1, north1)
	lag := integrate(func(arc float64) float64 { return (2 - f) / (1 + (1-f)*g.stretch(arc)) }, g.from, g.to, g.to-g.from)
	return onSphere - f*clairaut*lag, math.Sin(g.to-g.from) / north2
}

// stretch is the path's length, in polar radii, for each radian of arc.
func (g *geodesic) stretch(arc float64) float64 {
	sin := math.Sin(arc)
	return math.Sqrt(1 + g.k2*sin*sin)
}

// integrate applies the five-point Gauss-Legendre rule to a function that is
// smooth on the scale of a radian, over an interval that spans so many radians.
func integrate(f func(float64) float64, from, to, radians float64) float64 {
	const (
		inner, innerWeight = 0.5384693101056831, 0.47862867049936647
		outer, outerWeight = 0.9061798459386640, 0.23692688505618908
		centreWeight       = 128.0 / 225
	)
	pieces := 64
	if radians < 16 {
		pieces = 1 + int(math.Abs(radians)*4)
	}
	half := (to - from) / float64(2*pieces)
	sum := 0.0
	for i := range pieces {
		t := from + half*float64(2*i+1)
		sum += centreWeight*f(t) +
			innerWeight*(f(t-half*inner)+f(t+half*inner)) +
			outerWeight*(f(t-half*outer)+f(t+half*outer))
	}
	return sum * half
}
