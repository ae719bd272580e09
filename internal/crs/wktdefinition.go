package crs

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tinquery/tinquery/internal/projection"
)

// definition interprets the root of a text whose horizontal system is c.
func (n *node) definition(c CRS) (definition, error) {
	plan := n.horizontal()
	var d definition
	d.setUnit(c)
	if plan == nil || c.Ellipsoid.A == 0 {
		d.local = true
		return d, nil
	}
	base := cmp.Or(plan.find("GEOGCS", "BASEGEOGCRS", "BASEGEODCRS"), plan)
	angle := degreesIn(base.unit(), 1)
	frame := base.find("DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE")
	d.datum = findDatum(frame.code(), frame.value(0), c.Ellipsoid)
	if e, ok := findCode(base.code()); ok && d.datum.frame == "" && e.kind == "g" && e.ellipsoid().alike(c.Ellipsoid) {
		d.datum = e.datum()
	}
	if shift, ok := n.statedShift(); ok {
		if err := shift.check(); err != nil {
			return d, err
		}
		d.datum = d.datum.withShift(shift)
	}
	d.meridian = base.primeMeridian(angle)
	switch {
	case plan.child("DERIVINGCONVERSION") != nil:
		d.unsupported = cmp.Or(plan.child("DERIVINGCONVERSION").child("METHOD").value(0), "unnamed")
	case !c.Geographic():
		d.projection, d.unsupported = plan.projection(angle, c.Unit().Metres)
	}
	if d.projection.Method != projection.TransverseMercatorSouth {
		plan.orient(&d)
	}
	return d, nil
}

// code returns the EPSG code that a node cites, or 0.
func (n *node) code() int {
	id := n.child("AUTHORITY", "ID")
	if code, err := strconv.Atoi(id.value(1)); err == nil && code > 0 && strings.EqualFold(id.value(0), "EPSG") {
		return code
	}
	return 0
}

// degreesIn returns the size of an angular unit, or a default if there is none.
func degreesIn(unit *node, otherwise float64) float64 {
	if unit == nil {
		return otherwise
	}
	size := number(unit.value(1)) / degree
	for _, exact := range []float64{1, 0.9, 1.0 / 3600} {
		if math.Abs(size/exact-1) < 1e-5 {
			return exact
		}
	}
	return size
}

// primeMeridian returns degrees. WKT1 prescribes the system's angular unit, but
// GDAL and ESRI write degrees, so only the value tells for Paris.
func (n *node) primeMeridian(angle float64) float64 {
	const parisInGrads = 2.5969213
	meridian := n.child("PRIMEM", "PRIMEMERIDIAN")
	value := number(meridian.value(1))
	if n.keyword == "GEOGCS" && math.Abs(value-parisInGrads) > 1e-5 {
		return value
	}
	return value * degreesIn(meridian.unit(), angle)
}

// orient turns the axes that point west or south. A polar map's axes all point
// along meridians, which says nothing of their sign.
func (n *node) orient(d *definition) {
	var west, south, eastOrWest bool
	for _, axis := range n.children {
		if axis.keyword == "AXIS" {
			way := strings.ToLower(axis.value(1))
			west, south = west || way == "west", south || way == "south"
			eastOrWest = eastOrWest || way == "east" || way == "west"
		}
	}
	if west {
		d.unit[0] = -d.unit[0]
	}
	if south && eastOrWest && math.Abs(d.projection.Latitude) != 90 && d.projection.Method != projection.PolarStereographicB {
		d.unit[1] = -d.unit[1]
	}
}

// statedShift returns the Helmert shift of TOWGS84, or of a BOUNDCRS whose target
// is WGS 84.
func (n *node) statedShift() (h Helmert, ok bool) {
	if stated := n.horizontal().find("TOWGS84"); stated != nil {
		copy(h[:], numbers(stated.values))
		return h, true
	}
	bound := n.find("BOUNDCRS")
	target, step := bound.child("TARGETCRS").horizontal(), bound.child("ABRIDGEDTRANSFORMATION")
	if bound.child("SOURCECRS").horizontal() != n.horizontal() || step == nil ||
		target.code() != codeWGS84 && !strings.HasPrefix(fold(target.value(0)), "wgs") {
		return h, false
	}
	turn := 1.0
	switch method := fold(step.child("METHOD").value(0)); {
	case strings.HasPrefix(method, "coordinateframe"):
		turn = -1
	case !strings.HasPrefix(method, "positionvector") && !strings.HasPrefix(method, "geocentrictranslation"):
		return h, false
	}
	for _, p := range step.children {
		name, value := fold(p.value(0)), number(p.value(1))
		switch {
		case p.keyword != "PARAMETER" || name == "":
		case name[1:] == "axistranslation" && name[0] >= 'x' && name[0] <= 'z':
			h[name[0]-'x'] = value * p.sizeOfUnit(1)
		case name[1:] == "axisrotation" && name[0] >= 'x' && name[0] <= 'z':
			h[3+name[0]-'x'] = turn * value * (degreesIn(p.unit(), 1.0/3600) * 3600)
		case name == "scaledifference" && p.unit() != nil:
			h[6] = value * p.sizeOfUnit(1) * 1e6
		case name == "scaledifference": // abridged to a ratio
			h[6] = math.Round((value-1)*1e14) / 1e8
		}
	}
	return h, true
}

// check refuses a shift far larger than any between real datums.
func (h Helmert) check() error {
	for i, limit := range [...]float64{1e5, 1e5, 1e5, 3600, 3600, 3600, 1e4} {
		if !(math.Abs(h[i]) <= limit) {
			return fmt.Errorf("its shift to WGS 84, %v, is too large to be one", h)
		}
	}
	return nil
}

func (n *node) sizeOfUnit(otherwise float64) float64 {
	if unit := n.unit(); unit != nil {
		return linearUnit("", number(unit.value(1))).Metres
	}
	return otherwise
}
