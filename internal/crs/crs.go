// Package crs reads coordinate reference systems, measures the ground in them,
// and converts between them.
//
// A [CRS] is a plain value that holds all that measuring needs, so a file's
// header stores it. Only [Parse], [FromGeoKeys] and [NewTransform] consult the
// table of EPSG codes, which is
// derived from the EPSG Geodetic Parameter Dataset, © IOGP.
//
// X is always the easting or the longitude, whatever axis order an authority
// prescribes.
package crs

import (
	"fmt"
	"math"
	"strconv"

	"github.com/paulmach/orb"
)

// Kind says how coordinates relate to the ground.
type Kind string

// The kinds of coordinate system.
const (
	// Grid coordinates are measured as they are.
	Grid Kind = ""
	// LonLat coordinates are angles on an ellipsoid.
	LonLat Kind = "lonlat"
	// WebMercator stretches the ground so much that it is measured on the
	// ellipsoid.
	WebMercator Kind = "web-mercator"
)

// CRS is a coordinate reference system. The zero value is plain metres.
type CRS struct {
	// EPSG is the code of the horizontal system, or 0.
	EPSG int    `json:"epsg,omitempty"`
	Name string `json:"name,omitempty"`
	Kind Kind   `json:"kind,omitempty"`

	// Horizontal and Vertical are zero where they are not stated: read them
	// through [CRS.Unit] and [CRS.HeightUnit].
	Horizontal Unit `json:"horizontal,omitzero"`
	Vertical   Unit `json:"vertical,omitzero"`
	// UnknownVertical is the code of a vertical system whose unit is not known.
	UnknownVertical int `json:"unknown_vertical,omitempty"`

	Ellipsoid Ellipsoid `json:"ellipsoid,omitzero"`

	// WKT is the definition of a system that the table of EPSG codes lacks.
	WKT string `json:"wkt,omitempty"`
	// ToWGS84 is the datum shift that came with a system of the table, if it is
	// not the table's own.
	ToWGS84 Helmert `json:"towgs84,omitzero"`
}

const (
	codeWGS84       = 4326
	codeWGS84Height = 4979
	codeWebMercator = 3857
)

// WGS84 returns longitude and latitude on WGS 84, EPSG:4326.
func WGS84() CRS {
	shape := wgs84Ellipsoid()
	return CRS{EPSG: codeWGS84, Name: "WGS 84", Kind: LonLat, Horizontal: shape.angle("degree", 1), Ellipsoid: shape}
}

func webMercator() CRS {
	return CRS{
		EPSG: codeWebMercator, Name: "WGS 84 / Pseudo-Mercator", Kind: WebMercator,
		Horizontal: metre(), Ellipsoid: wgs84Ellipsoid(),
	}
}

// String returns the code, as "EPSG:2154", or else the name. It is empty for
// plain metres.
func (c CRS) String() string {
	if c.EPSG != 0 {
		return "EPSG:" + strconv.Itoa(c.EPSG)
	}
	return c.Name
}

// Geographic reports whether coordinates are longitude and latitude.
func (c CRS) Geographic() bool { return c.Kind == LonLat }

// IsWGS84 reports whether coordinates are longitude and latitude on WGS 84.
func (c CRS) IsWGS84() bool { return c.EPSG == codeWGS84 || c.EPSG == codeWGS84Height }

// Planar reports whether lengths on the ground are lengths on the grid times a
// constant.
func (c CRS) Planar() bool { return c.Kind == Grid }

// Unit returns the unit of x and y. The size of an angular unit is its length
// along the equator.
func (c CRS) Unit() Unit {
	if c.Horizontal.Metres == 0 {
		return metre()
	}
	return c.Horizontal
}

// HeightUnit returns the unit of heights: the stated one, or else that of x and
// y, or metres under longitude and latitude.
func (c CRS) HeightUnit() Unit {
	switch {
	case c.Vertical.Metres != 0:
		return c.Vertical
	case c.Geographic():
		return metre()
	}
	return c.Unit()
}

// WithHeightUnit returns c with heights in another unit.
func (c CRS) WithHeightUnit(u Unit) CRS {
	c.Vertical, c.UnknownVertical = u, 0
	return c
}

// Assumed reports whether a system is named whose unit is not known, for x and y
// or for heights, so that [CRS.Unit] or [CRS.HeightUnit] is only a guess.
func (c CRS) Assumed() bool {
	return c.String() != "" && c.Horizontal.Metres == 0 || c.UnknownVertical != 0
}

// SamePlan reports whether x and y are known to mean the same in both systems.
func (c CRS) SamePlan(other CRS) bool {
	if c.EPSG != 0 || other.EPSG != 0 {
		return c.EPSG == other.EPSG || c.IsWGS84() && other.IsWGS84()
	}
	if c.WKT == other.WKT {
		return c.Name == other.Name
	}
	a, errA := parseWKT(c.WKT)
	b, errB := parseWKT(other.WKT)
	return errA == nil && errB == nil && a.horizontal().equal(b.horizontal())
}

// Check returns an error if coordinates within b cannot belong to the system.
func (c CRS) Check(b orb.Bound) error {
	x := max(math.Abs(b.Min[0]), math.Abs(b.Max[0]))
	y := max(math.Abs(b.Min[1]), math.Abs(b.Max[1]))
	if !(x <= math.MaxFloat64 && y <= math.MaxFloat64) {
		return fmt.Errorf("coordinates are not finite: %s", describe(b))
	}
	const wayOut = "name the right system with --source-crs"
	switch c.Kind {
	case LonLat:
		// A pole may be overshot by the rounding of the unit's size.
		pole := math.Pi / 2 / c.radians() * (1 + 1e-12)
		switch {
		case y <= pole && x <= 4*pole:
		case x <= pole && y <= 2*pole:
			return fmt.Errorf("%s, but a latitude in %s ends at %.0f: longitude and latitude seem swapped; "+
				"put the longitude first, or %s", describe(b), c, pole, wayOut)
		default:
			return fmt.Errorf("%s, which cannot be longitude and latitude in %s: %s", describe(b), c, wayOut)
		}
	case WebMercator:
		if limit := 2 * math.Pi * c.Ellipsoid.A; x > limit || y > limit {
			return fmt.Errorf("%s, which is off the map in %s: %s", describe(b), c, wayOut)
		}
	case Grid:
	}
	return nil
}

func describe(b orb.Bound) string {
	if b.Min == b.Max {
		return fmt.Sprintf("x is %.10g and y is %.10g", b.Min[0], b.Min[1])
	}
	return fmt.Sprintf("x runs from %.10g to %.10g and y from %.10g to %.10g", b.Min[0], b.Max[0], b.Min[1], b.Max[1])
}
