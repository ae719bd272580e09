package projection

import "math"

// series holds the coefficients of sin 2θ, sin 4θ, and so on.
type series [6]float64

// newSeries evaluates coefficients that are polynomials in n. Row i begins with
// the factor of n to the power i+1.
func newSeries(n float64, rows [][]float64) series {
	var s series
	power := n
	for i, row := range rows {
		for j := len(row) - 1; j >= 0; j-- {
			s[i] = s[i]*n + row[j]
		}
		s[i] *= power
		power *= n
	}
	return s
}

// sum takes the sine and cosine of θ, and uses Clenshaw's recurrence.
func (s *series) sum(sin, cos float64) float64 {
	twiceCos2 := 2 * (cos - sin) * (cos + sin)
	var b1, b2 float64
	for i := len(s) - 1; i >= 0; i-- {
		b1, b2 = s[i]+twiceCos2*b1-b2, b1
	}
	return 2 * sin * cos * b1
}

// complexSum takes the sine and cosine of 2θ.
func (s *series) complexSum(sin2, cos2 complex128) complex128 {
	twiceCos2 := cos2 + cos2
	var b1, b2 complex128
	for i := len(s) - 1; i >= 0; i-- {
		b1, b2 = complex(s[i], 0)+twiceCos2*b1-b2, b1
	}
	return sin2 * b1
}

// ellipsoid converts between the latitude and the two auxiliary latitudes that
// map the ellipsoid to a sphere: the conformal one keeps angles, the authalic one
// areas. The series are in the third flattening n.
type ellipsoid struct {
	a, e, e2, n                             float64
	fromConformal, toAuthalic, fromAuthalic series
}

func newEllipsoid(a, f float64) ellipsoid {
	e2, n := f*(2-f), f/(2-f)
	return ellipsoid{
		a: a, e: math.Sqrt(e2), e2: e2, n: n,
		fromConformal: newSeries(n, [][]float64{
			{2, -2. / 3, -2, 116. / 45, 26. / 45, -2854. / 675},
			{7. / 3, -8. / 5, -227. / 45, 2704. / 315, 2323. / 945},
			{56. / 15, -136. / 35, -1262. / 105, 73814. / 2835},
			{4279. / 630, -332. / 35, -399572. / 14175},
			{4174. / 315, -144838. / 6237},
			{601676. / 22275},
		}),
		toAuthalic: newSeries(n, [][]float64{
			{-4. / 3, -4. / 45, 88. / 315, 538. / 4725, 20824. / 467775},
			{34. / 45, 8. / 105, -2482. / 14175, -37192. / 467775},
			{-1532. / 2835, -898. / 14175, 54968. / 467775},
			{6007. / 14175, 24496. / 467775},
			{-23356. / 66825},
		}),
		fromAuthalic: newSeries(n, [][]float64{
			{4. / 3, 4. / 45, -16. / 35, -2582. / 14175, 60136. / 467775},
			{46. / 45, 152. / 945, -11966. / 14175, -21016. / 51975},
			{3044. / 2835, 3802. / 14175, -94388. / 66825},
			{6059. / 4725, 41072. / 93555},
			{768272. / 467775},
		}),
	}
}

// parallelRadius returns the distance from the axis.
func (e *ellipsoid) parallelRadius(lat float64) float64 {
	sin, cos := math.Sincos(lat)
	return e.a * cos / math.Sqrt(1-e.e2*sin*sin)
}

// conformal returns the sine and cosine of the conformal latitude, both times
// one positive factor.
func (e *ellipsoid) conformal(lat float64) (sin, cos float64) {
	sin, cos = math.Sincos(lat)
	// u is e·atanh(e·sin), which is so small that short series give it and its
	// hyperbolic functions to the last bit.
	z := e.e2 * sin * sin
	u := e.e2 * sin * (1 + z*(1./3+z*(1./5+z*(1./7+z*(1./9+z*(1./11+z*(1./13)))))))
	u2 := u * u
	sinh, cosh := u*(1+u2*(1./6+u2*(1./120))), 1+u2*(1./2+u2*(1./24+u2*(1./720)))
	return sin*cosh - sinh, cos
}

// latitudeOfConformal takes the sine and cosine of a conformal latitude.
func (e *ellipsoid) latitudeOfConformal(sin, cos float64) float64 {
	return math.Atan2(sin, cos) + e.fromConformal.sum(sin, cos)
}

// isometric returns the northing on a Mercator map of radius 1.
func (e *ellipsoid) isometric(lat float64) float64 {
	if math.Abs(lat) >= math.Pi/2 {
		return math.Copysign(math.Inf(1), lat)
	}
	sin, cos := e.conformal(lat)
	return math.Copysign(math.Log((math.Abs(sin)+norm(sin, cos))/cos), sin)
}

func (e *ellipsoid) latitudeOfIsometric(psi float64) float64 {
	return e.latitudeOfConformal(gudermann(psi))
}

// gudermann returns the sine and cosine of the latitude on a sphere that has
// the isometric latitude psi.
func gudermann(psi float64) (sin, cos float64) {
	t := math.Exp(-math.Abs(psi))
	scale := 1 / (1 + t*t)
	return math.Copysign((1-t*t)*scale, psi), 2 * t * scale
}

// authalic returns the sine and cosine of the authalic latitude.
func (e *ellipsoid) authalic(lat float64) (sin, cos float64) {
	return math.Sincos(lat + e.toAuthalic.sum(math.Sincos(lat)))
}

func (e *ellipsoid) latitudeOfAuthalic(sin, cos float64) float64 {
	return math.Atan2(sin, cos) + e.fromAuthalic.sum(sin, cos)
}

// authalicRadius returns the radius of the sphere with the same area.
func (e *ellipsoid) authalicRadius() float64 {
	if e.e == 0 {
		return e.a
	}
	return e.a * math.Sqrt((1+(1-e.e2)*math.Atanh(e.e)/e.e)/2)
}
