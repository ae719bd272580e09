package projection

import "math"

// centre is the sine and cosine of the latitude, on a sphere, of the point
// about which a map is drawn.
type centre struct{ sin, cos float64 }

// local returns a point of the unit sphere in the centre's frame.
func (c centre) local(lon, sinLat, cosLat float64) (east, north, up float64) {
	sinLon, cosLon := math.Sincos(lon)
	return cosLat * sinLon, c.cos*sinLat - c.sin*cosLat*cosLon, c.sin*sinLat + c.cos*cosLat*cosLon
}

func (c centre) global(east, north, up float64) (lon, sinLat, cosLat float64) {
	out := c.cos*up - c.sin*north
	return math.Atan2(east, out), c.sin*up + c.cos*north, norm(east, out)
}

// minAntipode is the least value of 1 + up on an azimuthal map, which ends about
// 1° short of the point opposite its centre.
const minAntipode = 1e-4

// azimuthal is Lambert's equal-area projection of the authalic sphere, stretched
// so that the scale at the centre is the same in all directions.
type azimuthal struct {
	ellipsoid
	centre
	xRadius, yRadius float64
}

func newAzimuthal(e ellipsoid, lat float64) *azimuthal {
	sin, cos := e.authalic(lat)
	radius, stretch := e.authalicRadius(), 1.0
	if !isPole(lat) {
		stretch = e.parallelRadius(lat) / (radius * cos)
	}
	return &azimuthal{e, centre{sin, cos}, radius * stretch, radius / stretch}
}

func (a *azimuthal) forward(lon, lat float64) (x, y float64) {
	sin, cos := a.authalic(lat)
	east, north, up := a.local(lon, sin, cos)
	if 1+up < minAntipode {
		return outside()
	}
	k := math.Sqrt(2 / (1 + up))
	return a.xRadius * k * east, a.yRadius * k * north
}

func (a *azimuthal) inverse(x, y float64) (lon, lat float64) {
	x, y = x/a.xRadius, y/a.yRadius
	up := 1 - (x*x+y*y)/2
	if 1+up < minAntipode {
		return outside()
	}
	k := math.Sqrt((1 + up) / 2)
	lon, sin, cos := a.global(k*x, k*y, up)
	return lon, a.latitudeOfAuthalic(sin, cos)
}

// gaussSphere is the conformal sphere that fits the ellipsoid best about one
// latitude. It multiplies longitudes and isometric latitudes by one ratio.
type gaussSphere struct {
	ellipsoid
	centre
	radius, ratio, offset float64
}

func newGaussSphere(e ellipsoid, lat, scale float64) gaussSphere {
	sin, cos := math.Sincos(lat)
	g := gaussSphere{
		ellipsoid: e,
		radius:    scale * e.a * math.Sqrt(1-e.e2) / (1 - e.e2*sin*sin),
		ratio:     math.Sqrt(1 + e.e2*cos*cos*cos*cos/(1-e.e2)),
	}
	g.sin = sin / g.ratio
	g.cos = math.Sqrt((1 - g.sin) * (1 + g.sin))
	g.offset = math.Atanh(g.sin) - g.ratio*e.isometric(lat)
	return g
}

// toSphere returns NaN in the sliver opposite the centre, where the sphere's
// longitudes overlap.
func (g *gaussSphere) toSphere(lon, lat float64) (east, north, up float64) {
	if lon *= g.ratio; math.Abs(lon) > math.Pi+slack {
		lon = math.NaN()
	}
	sin, cos := gudermann(g.ratio*g.isometric(lat) + g.offset)
	return g.local(lon, sin, cos)
}

func (g *gaussSphere) fromSphere(east, north, up float64) (lon, lat float64) {
	lon, sin, cos := g.global(east, north, up)
	psi := math.Copysign(math.Log((1+math.Abs(sin))/cos), sin)
	return lon / g.ratio, g.latitudeOfIsometric((psi - g.offset) / g.ratio)
}

// stereographic is the oblique, or double, stereographic.
type stereographic struct{ gaussSphere }

func (s *stereographic) forward(lon, lat float64) (x, y float64) {
	east, north, up := s.toSphere(lon, lat)
	if 1+up < minAntipode {
		return outside()
	}
	k := 2 * s.radius / (1 + up)
	return k * east, k * north
}

func (s *stereographic) inverse(x, y float64) (lon, lat float64) {
	x, y = x/(2*s.radius), y/(2*s.radius)
	k := 2 / (1 + x*x + y*y)
	if k < minAntipode {
		return outside()
	}
	return s.fromSphere(k*x, k*y, k-1)
}

// maxHotineOffset ends an oblique Mercator map about 1° short of its poles.
const maxHotineOffset = 5

// hotine is the Mercator projection of the Gauss sphere about a great circle
// through the centre. On the skew grid, u runs along that circle and v across it.
type hotine struct {
	gaussSphere
	sinAzimuth, cosAzimuth, sinSkew, cosSkew float64
	centreU                                  float64
}

// newHotine puts the origin at the centre, or where the central line meets the
// sphere's equator.
func newHotine(g gaussSphere, azimuth, skew float64, fromEquator bool) *hotine {
	h := &hotine{gaussSphere: g}
	h.sinAzimuth, h.cosAzimuth = math.Sincos(azimuth)
	h.sinSkew, h.cosSkew = math.Sincos(skew)
	// Hotine's formulas know the azimuth by its sine alone.
	h.cosAzimuth = math.Abs(h.cosAzimuth)
	if fromEquator {
		h.centreU = math.Atan2(g.sin, g.cos*h.cosAzimuth)
	}
	return h
}

func (h *hotine) forward(lon, lat float64) (x, y float64) {
	east, north, up := h.toSphere(lon, lat)
	u := math.Atan2(east*h.sinAzimuth+north*h.cosAzimuth, up) + h.centreU
	v := math.Atanh(east*h.cosAzimuth - north*h.sinAzimuth)
	if math.Abs(v) > maxHotineOffset {
		return outside()
	}
	return h.radius * (v*h.cosSkew + u*h.sinSkew), h.radius * (u*h.cosSkew - v*h.sinSkew)
}

func (h *hotine) inverse(x, y float64) (lon, lat float64) {
	u, v := (x*h.sinSkew+y*h.cosSkew)/h.radius-h.centreU, (x*h.cosSkew-y*h.sinSkew)/h.radius
	if math.Abs(u) > math.Pi+slack || math.Abs(v) > maxHotineOffset {
		return outside()
	}
	across, rest := gudermann(v)
	sin, cos := math.Sincos(u)
	along := rest * sin
	return h.fromSphere(along*h.sinAzimuth+across*h.cosAzimuth, along*h.cosAzimuth-across*h.sinAzimuth, rest*cos)
}
