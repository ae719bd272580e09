// Package projection maps an ellipsoid to the plane and back.
//
// Methods and their parameters are those of the EPSG dataset. Each method is
// one-to-one on its domain and refuses what lies outside it, so a point that
// converts also converts back.
package projection

import (
	"errors"
	"fmt"
	"math"
)

// Method is the EPSG code of a projection method.
type Method int

// The supported methods.
const (
	TransverseMercator      Method = 9807
	TransverseMercatorSouth Method = 9808
	LambertConic1SP         Method = 9801
	LambertConic2SP         Method = 9802
	Albers                  Method = 9822
	LambertAzimuthal        Method = 9820
	LambertAzimuthalSphere  Method = 1027
	MercatorA               Method = 9804
	MercatorB               Method = 9805
	WebMercator             Method = 1024
	ObliqueStereographic    Method = 9809
	PolarStereographicA     Method = 9810
	PolarStereographicB     Method = 9829
	HotineA                 Method = 9812
	HotineB                 Method = 9815 // the Swiss projection, if azimuth and skew are 90°
)

// Parameters define a projection, in degrees and metres. A method ignores those
// that it does not have.
type Parameters struct {
	Method Method
	// Latitude and Longitude place the origin or the centre.
	Latitude, Longitude float64
	// Parallel1 and Parallel2 are the standard parallels.
	Parallel1, Parallel2 float64
	Scale                float64
	// Azimuth is that of an oblique Mercator's central line, and Skew the angle
	// from its rectified grid to its skew grid.
	Azimuth, Skew float64
	// Easting and Northing are the coordinates of the origin.
	Easting, Northing float64
}

const (
	degree = math.Pi / 180
	// slack is the angle by which rounding may overshoot the edge of a domain:
	// 0.6 mm on the ground.
	slack = 1e-10
	// maxFlattening keeps the series in the flattening exact to a micrometre.
	maxFlattening = 0.01
)

// mapping is a method with its origin at (0, 0) and longitudes counted from the
// origin's meridian. It returns NaN outside its domain.
type mapping interface {
	forward(lon, lat float64) (x, y float64)
	inverse(x, y float64) (lon, lat float64)
}

func outside() (float64, float64) { return math.NaN(), math.NaN() }

// Projection converts between radians and metres. It is safe for concurrent use.
type Projection struct {
	mapping                     mapping
	meridian, easting, northing float64
}

// New prepares a projection of the ellipsoid with equatorial radius a and
// flattening f.
func New(p Parameters, a, f float64) (*Projection, error) {
	switch {
	case !(a > 0 && f >= 0 && f <= maxFlattening):
		return nil, fmt.Errorf("its ellipsoid has the radius %g and the flattening %g", a, f)
	case !(max(math.Abs(p.Latitude), math.Abs(p.Parallel1), math.Abs(p.Parallel2)) <= 90+slack):
		return nil, errors.New("a latitude of its projection lies beyond a pole")
	case p.Method == MercatorB && isPole(p.Parallel1*degree):
		return nil, errors.New("the standard parallel of its projection is a pole")
	case !(math.Abs(p.Longitude) <= 360):
		return nil, fmt.Errorf("its projection has the central meridian %g", p.Longitude)
	case !(p.Scale > 0):
		return nil, fmt.Errorf("its projection has the scale factor %g", p.Scale)
	}
	m := newMapping(p, newEllipsoid(a, f))
	if m == nil {
		return nil, fmt.Errorf("the projection method with EPSG code %d is not supported", p.Method)
	}
	// Degenerate parameters, such as a cone that touches the equator, show as a
	// point beside the origin that does not come back.
	lat := max(-80, min(80, p.Latitude)) * degree
	if _, back := m.inverse(m.forward(degree, lat)); !(math.Abs(back-lat) < 1e-8) || !finite(p.Easting, p.Northing) {
		return nil, errors.New("the parameters of its projection define no map")
	}
	return &Projection{m, p.Longitude * degree, p.Easting, p.Northing}, nil
}

func newMapping(p Parameters, e ellipsoid) mapping {
	lat, lat1, lat2 := p.Latitude*degree, p.Parallel1*degree, p.Parallel2*degree
	switch p.Method {
	case TransverseMercator:
		return newTransverse(e, lat, p.Scale)
	case TransverseMercatorSouth:
		return newTransverse(e, lat, -p.Scale)
	case LambertConic1SP:
		return newLambertConic(e, lat, lat, lat, p.Scale)
	case LambertConic2SP:
		return newLambertConic(e, lat, lat1, lat2, p.Scale)
	case Albers:
		return newAlbers(e, lat, lat1, lat2)
	case LambertAzimuthal:
		return newAzimuthal(e, lat)
	case LambertAzimuthalSphere:
		return newAzimuthal(newEllipsoid(e.authalicRadius(), 0), lat)
	case MercatorA:
		return &mercator{e, e.a * p.Scale}
	case MercatorB:
		return &mercator{e, e.parallelRadius(lat1)}
	case WebMercator:
		return &mercator{newEllipsoid(e.a, 0), e.a}
	case ObliqueStereographic:
		if isPole(lat) {
			return newPolar(e, lat, p.Scale)
		}
		return &stereographic{newGaussSphere(e, lat, p.Scale)}
	case PolarStereographicA:
		return newPolar(e, lat, p.Scale)
	case PolarStereographicB:
		return newPolar(e, lat1, 1)
	case HotineA, HotineB:
		return newHotine(newGaussSphere(e, lat, p.Scale), p.Azimuth*degree, p.Skew*degree, p.Method == HotineA)
	}
	return nil
}

// Forward projects a point, and reports whether it lies in the domain.
func (p *Projection) Forward(lon, lat float64) (x, y float64, ok bool) {
	if !(math.Abs(lat) <= math.Pi/2+slack) {
		return 0, 0, false
	}
	x, y = p.mapping.forward(Wrap(lon-p.meridian), max(-math.Pi/2, min(math.Pi/2, lat)))
	return x + p.easting, y + p.northing, finite(x, y)
}

// Inverse returns the point that projects to x and y, and reports whether there
// is one.
func (p *Projection) Inverse(x, y float64) (lon, lat float64, ok bool) {
	if !(math.Abs(x)+math.Abs(y) < 1e12) {
		return 0, 0, false
	}
	lon, lat = p.mapping.inverse(x-p.easting, y-p.northing)
	return Wrap(lon + p.meridian), lat, math.Abs(lon) <= math.Pi+slack && math.Abs(lat) <= math.Pi/2+slack
}

// Wrap brings a longitude within half a turn of 0. Both edges of the map keep
// their sign.
func Wrap(lon float64) float64 {
	if math.Abs(lon) <= math.Pi+slack {
		return lon
	}
	return math.Remainder(lon, 2*math.Pi)
}

func finite(x, y float64) bool { return math.Abs(x)+math.Abs(y) <= math.MaxFloat64 }

func isPole(lat float64) bool { return math.Abs(lat) >= math.Pi/2-slack }

// norm is math.Hypot for values far from overflow, and several times faster.
func norm(x, y float64) float64 { return math.Sqrt(x*x + y*y) }
