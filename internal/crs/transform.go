package crs

import (
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"
)

// Transform converts x and y between two systems. It leaves heights alone, and
// is safe for concurrent use.
type Transform struct {
	from, to    end
	there, back *datumShift
	identity    bool
	accuracy    float64
	hasAccuracy bool
}

type end struct {
	chart
	system CRS
}

// NewTransform prepares the conversion from one system to another. Its error
// names the system that cannot be converted, and why. Any system converts to
// itself.
func NewTransform(from, to CRS) (*Transform, error) {
	t := &Transform{from: end{system: from}, to: end{system: to}, hasAccuracy: true}
	if from.SamePlan(to) {
		t.identity = true
		return t, nil
	}
	a, err := t.from.prepare()
	if err != nil {
		return nil, err
	}
	b, err := t.to.prepare()
	if err != nil {
		return nil, err
	}
	if !a.datum.same(b.datum) {
		if err := errors.Join(t.from.checkShift(a.datum), t.to.checkShift(b.datum)); err != nil {
			return nil, err
		}
		t.there, t.back = newDatumShift(a.datum, b.datum), newDatumShift(b.datum, a.datum)
		if t.hasAccuracy = a.datum.hasAccuracy && b.datum.hasAccuracy; t.hasAccuracy {
			t.accuracy = a.datum.accuracy + b.datum.accuracy
		}
	}
	t.identity = t.there == nil && a.drawsAs(b, 1e-6)
	return t, nil
}

func (e *end) prepare() (definition, error) {
	if e.system.String() == "" {
		return definition{}, errors.New("cannot convert coordinates that have no coordinate system: " +
			"name the data's system with --source-crs when building")
	}
	d, err := e.system.definition()
	if err == nil {
		e.chart, err = d.chart()
	}
	if err != nil {
		return d, fmt.Errorf("cannot convert %s: %w", e.system.title(), err)
	}
	return d, nil
}

func (e *end) checkShift(d datum) error {
	if d.hasShift || d.passesForWGS84() {
		return nil
	}
	return fmt.Errorf("cannot convert %s to another datum: no shift from its datum to WGS 84 is known; "+
		"define the system by WKT with TOWGS84", e.system.title())
}

// title returns the code with the name.
func (c CRS) title() string {
	if c.EPSG != 0 && c.Name != "" {
		return fmt.Sprintf("%s (%s)", c, c.Name)
	}
	return c.String()
}

// Identity reports whether the conversion leaves every point as it is.
func (t *Transform) Identity() bool { return t.identity }

// Accuracy returns the metres by which the datum shift may be off within the
// systems' areas of use, as EPSG states them: 0 on one datum. It is not known for
// a shift that a definition brings along, for one that is meant for only a small
// part of the area, or for a datum that is taken for WGS 84.
func (t *Transform) Accuracy() (metres float64, known bool) { return t.accuracy, t.hasAccuracy }

// Forward converts a point of the first system to the second. It fails for a
// point outside the domain of either.
func (t *Transform) Forward(p orb.Point) (orb.Point, error) {
	return t.convert(p, &t.from, t.there, &t.to)
}

// Inverse converts a point of the second system to the first.
func (t *Transform) Inverse(p orb.Point) (orb.Point, error) {
	return t.convert(p, &t.to, t.back, &t.from)
}

func (t *Transform) convert(p orb.Point, from *end, shift *datumShift, to *end) (orb.Point, error) {
	if t.identity {
		if !(math.Abs(p[0])+math.Abs(p[1]) <= math.MaxFloat64) {
			return orb.Point{}, from.refuse(p)
		}
		return p, nil
	}
	lon, lat, ok := from.locate(p)
	if !ok {
		return orb.Point{}, from.refuse(p)
	}
	if shift != nil {
		lon, lat = shift.apply(lon, lat)
	}
	q, ok := to.draw(lon, lat)
	if !ok {
		return orb.Point{}, fmt.Errorf("%s in %s, which lies outside what %s can map", describe(p.Bound()), from.system, to.system.title())
	}
	return q, nil
}

func (e *end) refuse(p orb.Point) error {
	hint := ""
	if e.system.Geographic() && math.Abs(p[0]) <= 90 && math.Abs(p[1]) <= 180 {
		hint = ": put the longitude first"
	}
	return fmt.Errorf("%s, which is no place in %s%s", describe(p.Bound()), e.system.title(), hint)
}
