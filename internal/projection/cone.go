package projection

import "math"

// cone is a cone cut open and laid flat. Radii count from its apex and have the
// sign of its constant, which is negative if the apex is to the south.
type cone struct {
	constant, originRadius float64
}

func (c cone) place(lon, radius float64) (x, y float64) {
	sin, cos := math.Sincos(c.constant * lon)
	return radius * sin, c.originRadius - radius*cos
}

// locate returns a longitude beyond half a turn for a point in the cut.
func (c cone) locate(x, y float64) (lon, radius float64) {
	y = c.originRadius - y
	radius = math.Copysign(norm(x, y), c.constant)
	if math.Abs(radius) < 1e-6 {
		return 0, radius
	}
	return math.Atan2(x/radius, y/radius) / c.constant, radius
}

// conformalCone is Lambert's conformal conic. With a constant of ±1 the cone is
// flat, and is the polar stereographic.
type conformalCone struct {
	ellipsoid
	cone
	equatorRadius float64
}

func newLambertConic(e ellipsoid, origin, lat1, lat2, scale float64) *conformalCone {
	r1, psi1 := e.parallelRadius(lat1), e.isometric(lat1)
	n := math.Sin((lat1 + lat2) / 2)
	if math.Abs(lat1-lat2) > 1e-7 {
		n = math.Log(r1/e.parallelRadius(lat2)) / (e.isometric(lat2) - psi1)
	}
	c := &conformalCone{e, cone{constant: n}, scale * r1 / n * math.Exp(n*psi1)}
	c.originRadius = c.equatorRadius * math.Exp(-n*e.isometric(origin))
	return c
}

// newPolar returns the polar stereographic that has a scale at a latitude.
func newPolar(e ellipsoid, lat, scale float64) *conformalCone {
	n := math.Copysign(1, lat)
	radius := 2 * e.a / math.Sqrt(math.Pow(1+e.e, 1+e.e)*math.Pow(1-e.e, 1-e.e))
	if !isPole(lat) {
		radius = e.parallelRadius(lat) * math.Exp(n*e.isometric(lat))
	}
	return &conformalCone{e, cone{constant: n}, n * scale * radius}
}

func (c *conformalCone) forward(lon, lat float64) (x, y float64) {
	psi := c.isometric(lat)
	if c.nearFarPole(psi) {
		return outside()
	}
	return c.place(lon, c.equatorRadius*math.Exp(-c.constant*psi))
}

func (c *conformalCone) inverse(x, y float64) (lon, lat float64) {
	lon, radius := c.locate(x, y)
	psi := -math.Log(radius/c.equatorRadius) / c.constant
	if c.nearFarPole(psi) {
		return outside()
	}
	return lon, c.latitudeOfIsometric(psi)
}

func (c *conformalCone) nearFarPole(psi float64) bool {
	return psi*c.constant < 0 && math.Abs(psi) > maxIsometric
}

// albers is the equal-area conic. The square of a parallel's radius falls
// linearly with the sine of its authalic latitude.
type albers struct {
	ellipsoid
	cone
	equatorSquare, slope float64
}

func newAlbers(e ellipsoid, origin, lat1, lat2 float64) *albers {
	r1, r2, sphere := e.parallelRadius(lat1), e.parallelRadius(lat2), e.authalicRadius()
	sin1, _ := e.authalic(lat1)
	sin2, _ := e.authalic(lat2)
	n := math.Sin((lat1 + lat2) / 2)
	if math.Abs(lat1-lat2) > 1e-7 {
		n = (r1 - r2) * (r1 + r2) / (2 * sphere * sphere * (sin2 - sin1))
	}
	a := &albers{ellipsoid: e, cone: cone{constant: n}, slope: 2 * sphere * sphere / n}
	a.equatorSquare = r1*r1/(n*n) + a.slope*sin1
	a.originRadius = a.radius(origin)
	return a
}

func (a *albers) radius(lat float64) float64 {
	sin, _ := a.authalic(lat)
	return math.Copysign(math.Sqrt(max(0, a.equatorSquare-a.slope*sin)), a.constant)
}

func (a *albers) forward(lon, lat float64) (x, y float64) { return a.place(lon, a.radius(lat)) }

func (a *albers) inverse(x, y float64) (lon, lat float64) {
	lon, radius := a.locate(x, y)
	sin := (a.equatorSquare - radius*radius) / a.slope
	if math.Abs(sin) > 1+1e-12 {
		return outside()
	}
	return lon, a.latitudeOfAuthalic(sin, math.Sqrt(max(0, (1-sin)*(1+sin))))
}
