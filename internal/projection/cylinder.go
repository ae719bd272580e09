package projection

import "math"

// The domain of the transverse Mercator, on a sphere of radius 1. Krüger's series
// holds to a millimetre up to 65° from the central meridian, and a map may run
// 20° past a pole.
const (
	maxTransverseEasting  = 1.5
	maxTransverseNorthing = 110 * degree
)

// transverse is the transverse Mercator by Krüger's series, to sixth order.
type transverse struct {
	ellipsoid
	radius, origin     float64
	toPlane, fromPlane series
}

// newTransverse turns the map upside down if the scale is negative.
func newTransverse(e ellipsoid, lat, scale float64) *transverse {
	n2 := e.n * e.n
	t := &transverse{
		ellipsoid: e,
		radius:    scale * e.a / (1 + e.n) * (1 + n2*(1./4+n2*(1./64+n2/256))),
		toPlane: newSeries(e.n, [][]float64{
			{1. / 2, -2. / 3, 5. / 16, 41. / 180, -127. / 288, 7891. / 37800},
			{13. / 48, -3. / 5, 557. / 1440, 281. / 630, -1983433. / 1935360},
			{61. / 240, -103. / 140, 15061. / 26880, 167603. / 181440},
			{49561. / 161280, -179. / 168, 6601661. / 7257600},
			{34729. / 80640, -3418889. / 1995840},
			{212378941. / 319334400},
		}),
		fromPlane: newSeries(e.n, [][]float64{
			{1. / 2, -2. / 3, 37. / 96, -1. / 360, -81. / 512, 96199. / 604800},
			{1. / 48, 1. / 15, -437. / 1440, 46. / 105, -1118711. / 3870720},
			{17. / 480, -37. / 840, -209. / 4480, 5569. / 90720},
			{4397. / 161280, -11. / 504, -830251. / 7257600},
			{4583. / 161280, -108847. / 3991680},
			{20648693. / 638668800},
		}),
	}
	_, t.origin = t.forward(0, lat)
	return t
}

func (t *transverse) forward(lon, lat float64) (x, y float64) {
	sinLat, cosLat := t.conformal(lat)
	sinLon, cosLon := math.Sincos(lon)
	scale := 1 / norm(sinLat, cosLat*cosLon)
	sin, cos, sinh := sinLat*scale, cosLat*cosLon*scale, cosLat*sinLon*scale
	cosh := math.Sqrt(1 + sinh*sinh)
	north, east := math.Atan2(sin, cos), math.Copysign(math.Log(math.Abs(sinh)+cosh), sinh)
	if !inTransverseDomain(north, east) {
		return outside()
	}
	step := t.toPlane.complexSum(doubled(sin, cos, sinh, cosh))
	return t.radius * (east + imag(step)), t.radius*(north+real(step)) - t.origin
}

func (t *transverse) inverse(x, y float64) (lon, lat float64) {
	north, east := (y+t.origin)/t.radius, x/t.radius
	if math.Abs(east) > 1.1*maxTransverseEasting { // where the series diverges
		return outside()
	}
	sin, cos := math.Sincos(north)
	sinh, cosh := sinhcosh(east)
	step := t.fromPlane.complexSum(doubled(sin, cos, sinh, cosh))
	north, east = north-real(step), east-imag(step)
	if !inTransverseDomain(north, east) {
		return outside()
	}
	sin, cos = math.Sincos(north)
	sinh, cosh = sinhcosh(east)
	return math.Atan2(sinh, cos), t.latitudeOfConformal(sin/cosh, norm(sinh, cos)/cosh)
}

func inTransverseDomain(north, east float64) bool {
	return math.Abs(east) <= maxTransverseEasting && math.Abs(north) <= maxTransverseNorthing
}

// doubled returns the sine and cosine of 2(ξ + iη), from the circular functions
// of ξ and the hyperbolic ones of η.
func doubled(sin, cos, sinh, cosh float64) (sin2, cos2 complex128) {
	s, c := 2*sin*cos, (cos-sin)*(cos+sin)
	sh, ch := 2*sinh*cosh, 1+2*sinh*sinh
	return complex(s*ch, c*sh), complex(c*ch, -s*sh)
}

func sinhcosh(x float64) (sinh, cosh float64) {
	e := math.Exp(x)
	return (e - 1/e) / 2, (e + 1/e) / 2
}

// maxIsometric ends a Mercator map some 600 m short of its poles, which lie at
// infinity.
const maxIsometric = 10

type mercator struct {
	ellipsoid
	radius float64
}

func (m *mercator) forward(lon, lat float64) (x, y float64) {
	psi := m.isometric(lat)
	if math.Abs(psi) > maxIsometric {
		return outside()
	}
	return m.radius * lon, m.radius * psi
}

func (m *mercator) inverse(x, y float64) (lon, lat float64) {
	psi := y / m.radius
	if math.Abs(psi) > maxIsometric {
		return outside()
	}
	return x / m.radius, m.latitudeOfIsometric(psi)
}
