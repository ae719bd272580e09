package crs

import (
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/projection"
)

// definition is what it takes to convert a system's coordinates. A CRS holds only
// the code or the text that leads to it.
type definition struct {
	datum datum
	// meridian is the prime meridian, in degrees east of Greenwich.
	meridian float64
	// unit is the size of x and y in metres, or in radians if there is no
	// projection. It is negative for an axis that points west or south.
	unit       orb.Point
	projection projection.Parameters
	// unsupported names the method of a projection that has no parameters here.
	unsupported string
	local       bool
}

func wgs84Definition() definition {
	return definition{datum: wgs84Datum(), unit: orb.Point{degree, degree}}
}

func (d *definition) setUnit(c CRS) {
	size := c.Unit().Metres
	if c.Geographic() {
		size = c.radians()
		if c.Horizontal.Name == "degree" {
			size = degree
		}
	}
	d.unit = orb.Point{size, size}
}

// definition returns the reason, if the system cannot be placed on the Earth.
func (c CRS) definition() (definition, error) {
	d := wgs84Definition()
	switch {
	case c.IsWGS84():
		return d, nil
	case c.Kind == WebMercator:
		d.unit, d.projection = orb.Point{1, 1}, projection.Parameters{Method: projection.WebMercator, Scale: 1}
		return d, nil
	case c.WKT != "":
		root, err := parseWKT(c.WKT)
		if err != nil {
			return d, err
		}
		return root.definition(c)
	}
	e, ok := findCode(c.EPSG)
	if !ok || !e.horizontal() {
		return d, errors.New("its code is not in the table of EPSG codes; give its WKT instead")
	}
	d = e.definition()
	if c.ToWGS84 != (Helmert{}) {
		d.datum = d.datum.withShift(c.ToWGS84)
	}
	return d, nil
}

// chart converts between a system's coordinates and radians from Greenwich, on
// the system's own datum.
type chart struct {
	projection *projection.Projection
	unit       orb.Point
	meridian   float64
}

func (d definition) chart() (c chart, err error) {
	c = chart{unit: d.unit, meridian: d.meridian * degree}
	switch {
	case d.local:
		err = errors.New("it is a local system, with no place on the Earth")
	case d.unsupported != "":
		err = fmt.Errorf("its projection method, %s, is not supported", d.unsupported)
	case d.projection.Method != 0:
		c.projection, err = projection.New(d.projection, d.datum.ellipsoid.A, d.datum.ellipsoid.F)
	}
	return c, err
}

func (c *chart) locate(p orb.Point) (lon, lat float64, ok bool) {
	lon, lat = p[0]*c.unit[0], p[1]*c.unit[1]
	if c.projection != nil {
		lon, lat, ok = c.projection.Inverse(lon, lat)
		return lon + c.meridian, lat, ok
	}
	const pole = math.Pi / 2 * (1 + 1e-12) // as in Check
	return lon + c.meridian, lat, math.Abs(lon) <= 4*pole && math.Abs(lat) <= pole
}

func (c *chart) draw(lon, lat float64) (orb.Point, bool) {
	x, y, ok := projection.Wrap(lon-c.meridian), lat, true
	if c.projection != nil {
		x, y, ok = c.projection.Forward(x, y)
	}
	return orb.Point{x / c.unit[0], y / c.unit[1]}, ok
}

// agrees reports whether other may be a rounded copy of d. Of a method that is
// not supported, nothing is known to disagree.
func (d definition) agrees(other definition) bool {
	if d.datum.frame != other.datum.frame && other.datum.frame != "" && !d.datum.shift.alike(other.datum.shift) {
		return false
	}
	if d.unsupported != "" {
		return other.projection.Method == 0 || other.unsupported != ""
	}
	return d.drawsAs(other, 0.02)
}

// drawsAs reports whether two definitions draw places about the origin within
// some metres of each other. One map can be defined in several ways, so this
// compares maps and not parameters.
func (d definition) drawsAs(other definition, metres float64) bool {
	a, errA := d.chart()
	b, errB := other.chart()
	if errA != nil || errB != nil || (a.projection == nil) != (b.projection == nil) {
		return false
	}
	size := math.Abs(d.unit[0])
	if a.projection == nil {
		size *= d.datum.ellipsoid.A
	}
	p := d.projection
	lat := p.Latitude
	if p.Parallel1 != 0 {
		lat = p.Parallel1
	}
	for _, step := range []orb.Point{{-2, -2}, {2, -1}, {1, 2}} {
		lon, lat := (d.meridian+p.Longitude+step[0])*degree, (max(-85, min(85, lat))+step[1])*degree
		here, okA := a.draw(lon, lat)
		there, okB := b.draw(lon, lat)
		if !okA || !okB || !(math.Hypot(here[0]-there[0], here[1]-there[1])*size <= metres) {
			return false
		}
	}
	return true
}
