package crs

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

func fromWKT(text string) (CRS, error) {
	c, err := readWKT(text)
	if err != nil {
		return CRS{}, fmt.Errorf("cannot read the coordinate system's WKT: %w", err)
	}
	return c, nil
}

func readWKT(text string) (CRS, error) {
	root, err := parseWKT(text)
	if err != nil {
		return CRS{}, err
	}
	plan := root.horizontal()
	c, err := plan.system()
	if err != nil {
		return CRS{}, err
	}
	d, err := root.definition(c)
	if err != nil {
		return CRS{}, err
	}
	if known, ok := plan.registered(c, d); ok {
		c = known
		if own, err := c.definition(); d.datum.stated && err == nil && own.datum.withShift(d.datum.shift).stated {
			c.ToWGS84 = d.datum.shift
		}
	} else {
		c.WKT = strings.ToValidUTF8(text, "?")
	}
	heights := root.find("VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS").unit()
	if heights == nil {
		heights = plan.heightAxisUnit()
	}
	if heights != nil {
		c.Vertical, err = heights.linear()
	}
	return c, err
}

// horizontal returns the system of x and y, from within any compound or bound
// system.
func (n *node) horizontal() *node {
	return n.find("PROJCS", "PROJCRS", "PROJECTEDCRS", "DERIVEDPROJCRS",
		"GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS", "GEOCCS",
		"LOCAL_CS", "ENGCRS", "ENGINEERINGCRS")
}

// system interprets the node of a horizontal system.
func (n *node) system() (CRS, error) {
	if n == nil {
		return CRS{}, errors.New("it holds no projected, geographic or local system")
	}
	geodetic := strings.HasPrefix(n.keyword, "GEO")
	if n.keyword == "GEOCCS" || geodetic && strings.EqualFold(n.child("CS").value(0), "Cartesian") {
		return CRS{}, errors.New("the system is geocentric; convert the data to a projected or geographic one")
	}
	if n.isWebMercator() {
		return webMercator(), nil
	}
	c := CRS{Name: strings.ToValidUTF8(n.value(0), "?")}
	if c.Name == "" {
		c.Name = "unnamed"
	}
	var err error
	if shape := n.find("SPHEROID", "ELLIPSOID"); shape != nil || geodetic {
		if c.Ellipsoid, err = shape.ellipsoid(); err != nil {
			return CRS{}, err
		}
	}
	switch unit := n.unit(); {
	case geodetic:
		c.Kind = LonLat
		c.Horizontal, err = unit.angular(c.Ellipsoid)
	case unit != nil:
		c.Horizontal, err = unit.linear()
	}
	return c, err
}

// registered returns c as the EPSG system that the node cites or names. A code
// that contradicts the text is dropped: writers change the unit or a parameter,
// and keep it.
func (n *node) registered(c CRS, d definition) (CRS, bool) {
	if c.EPSG != 0 {
		return c, true
	}
	if e, ok := findCode(n.code()); ok && e.describes(c, d) {
		return e.system(), true
	}
	return identify(c, d)
}

// isWebMercator knows the ways in which writers say that ellipsoidal
// coordinates are projected as if they were on a sphere.
func (n *node) isWebMercator() bool {
	method := n.child("PROJECTION")
	if method == nil {
		method = n.child("CONVERSION").child("METHOD", "PROJECTION")
	}
	name := fold(method.value(0))
	if !strings.Contains(name, "mercator") || strings.Contains(name, "transverse") || strings.Contains(name, "oblique") {
		return false
	}
	shape := n.find("SPHEROID", "ELLIPSOID")
	if number(shape.value(1)) != wgs84Ellipsoid().A || number(n.unit().value(1)) != 1 {
		return false
	}
	title := fold(n.value(0))
	spherical := number(shape.value(2)) == 0 ||
		strings.Contains(name, "auxiliarysphere") || strings.Contains(name, "pseudo") ||
		strings.Contains(title, "pseudomercator") || strings.Contains(title, "webmercator") ||
		strings.Contains(n.child("EXTENSION").value(1), "+b=6378137")
	return spherical && n.centred()
}

// centred reports whether a projection has no offset and no scale.
func (n *node) centred() bool {
	if conversion := n.child("CONVERSION"); conversion != nil {
		n = conversion
	}
	for _, p := range n.children {
		name, value := fold(p.value(0)), number(p.value(1))
		switch {
		case p.keyword != "PARAMETER" || strings.HasPrefix(name, "semi"):
		case strings.HasPrefix(name, "scale"):
			if value != 1 {
				return false
			}
		case value != 0:
			return false
		}
	}
	return true
}

// unit returns the unit of a system, which WKT2 may give on each axis.
func (n *node) unit() *node {
	keywords := []string{"UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"}
	if unit := n.child(keywords...); unit != nil {
		return unit
	}
	return n.child("AXIS").child(keywords...)
}

// heightAxisUnit returns the unit of a three-dimensional system's heights.
func (n *node) heightAxisUnit() *node {
	for _, axis := range n.children {
		if axis.keyword == "AXIS" && strings.EqualFold(axis.value(1), "up") {
			return axis.unit()
		}
	}
	return n.child("LINUNIT")
}

func (n *node) size() (float64, error) {
	size := number(n.value(1))
	if !(size > 1e-12 && size < 1e12) {
		return 0, fmt.Errorf("the unit %q has the size %q", n.value(0), n.value(1))
	}
	return size, nil
}

func (n *node) linear() (Unit, error) {
	size, err := n.size()
	// Some LAS writers give a unit the size 1, whatever its name.
	if named, unknown := ParseUnit(n.value(0)); unknown == nil && size == 1 {
		return named, nil
	}
	return linearUnit(strings.ToValidUTF8(n.value(0), "?"), size), err
}

func (n *node) angular(e Ellipsoid) (Unit, error) {
	if n == nil {
		return e.angle("degree", 1), nil
	}
	radians, err := n.size()
	degrees := radians * (180 / math.Pi)
	switch {
	case math.Abs(degrees-1) < 1e-5:
		return e.angle("degree", 1), err
	case math.Abs(degrees-0.9) < 1e-5:
		return e.angle("grad", 0.9), err
	}
	return e.angle(strings.ToValidUTF8(n.value(0), "?"), degrees), err
}

func (n *node) ellipsoid() (Ellipsoid, error) {
	if n == nil {
		return Ellipsoid{}, errors.New("it gives no ellipsoid")
	}
	a, inverse := number(n.value(1)), number(n.value(2))
	if unit := n.unit(); unit != nil {
		a *= number(unit.value(1))
	}
	if !(a > 1 && a < 1e12) || inverse != 0 && !(inverse >= 10) {
		return Ellipsoid{}, fmt.Errorf("the ellipsoid %q has the radius %q and the inverse flattening %q",
			n.value(0), n.value(1), n.value(2))
	}
	return newEllipsoid(a, inverse), nil
}
