package crs

import (
	"fmt"
	"iter"
	"strconv"
	"strings"

	"github.com/tinquery/tinquery/internal/projection"
)

// entry is a system's line in the table.
type entry struct {
	code, kind, name, esriNames string
	unit, unitSize              string
	a, inverseFlattening        string
	parts, rank                 string
	frame, meridian, shift      string
	conversion, projection      string
	partial                     string
}

func splitEntry(line string) entry {
	var e entry
	split(line, &e.code, &e.kind, &e.name, &e.esriNames, &e.unit, &e.unitSize, &e.a, &e.inverseFlattening,
		&e.parts, &e.rank, &e.frame, &e.meridian, &e.shift, &e.conversion, &e.projection, &e.partial)
	return e
}

func findCode(code int) (entry, bool) {
	line := findLine("systems/"+strconv.Itoa(code/codesPerPart), strconv.Itoa(code))
	return splitEntry(line), line != ""
}

// entries unpacks the whole table.
func entries() iter.Seq[entry] {
	return func(yield func(entry) bool) {
		for _, name := range loadTable().systems {
			for line := range strings.SplitSeq(part(name), "\n") {
				if line != "" && !yield(splitEntry(line)) {
					return
				}
			}
		}
	}
}

func (e entry) horizontal() bool { return e.kind == "g" || e.kind == "p" || e.kind == "m" }

// system returns the horizontal system that the entry describes.
func (e entry) system() CRS {
	c := CRS{Name: e.name, Ellipsoid: e.ellipsoid()}
	c.EPSG = int(number(e.code))
	switch e.kind {
	case "g":
		c.Kind, c.Horizontal = LonLat, c.Ellipsoid.angle(e.unit, number(e.unitSize))
	case "m":
		return webMercator()
	default:
		c.Horizontal = linearUnit(e.unit, number(e.unitSize))
	}
	return c
}

func (e entry) ellipsoid() Ellipsoid { return newEllipsoid(number(e.a), number(e.inverseFlattening)) }

func (e entry) datum() datum {
	d := datum{frame: e.frame, ellipsoid: e.ellipsoid()}
	var accuracy, shift string
	if e.frame == frameWGS84 {
		d.hasShift, d.hasAccuracy = true, true
	} else if e.shift != "" && lookUp("shifts", e.shift+" "+e.frame, &accuracy, &shift) {
		d.hasShift, d.hasAccuracy, d.accuracy = true, e.partial == "", number(accuracy)
		copy(d.shift[:], numbers(strings.Fields(shift)))
	}
	return d
}

// parameters returns the entry's projection, or the name of its method if that
// is not supported.
func (e entry) parameters() (p projection.Parameters, unsupported string) {
	v := numbers(strings.Fields(e.projection))
	if len(v) != 10 || v[0] == 0 {
		return p, e.projection
	}
	return projection.Parameters{
		Method: projection.Method(v[0]), Latitude: v[1], Longitude: v[2], Parallel1: v[3], Parallel2: v[4],
		Scale: v[5], Azimuth: v[6], Skew: v[7], Easting: v[8], Northing: v[9],
	}, ""
}

func (e entry) definition() definition {
	d := definition{datum: e.datum(), meridian: number(e.meridian)}
	d.projection, d.unsupported = e.parameters()
	d.setUnit(e.system())
	return d
}

func numbers(texts []string) []float64 {
	values := make([]float64, len(texts))
	for i, text := range texts {
		values[i] = number(text)
	}
	return values
}

// fromCode returns the system with an EPSG code. A compound system becomes its
// horizontal part with the unit of its vertical part.
func fromCode(code int) (CRS, error) {
	switch code {
	case codeWGS84:
		return WGS84(), nil
	case codeWebMercator, 900913, 102100, 102113: // the last three are older, unofficial codes
		return webMercator(), nil
	}
	e, ok := findCode(code)
	switch {
	case !ok:
		return CRS{EPSG: code}, nil
	case e.kind == "c":
		return Parse(e.parts)
	case e.kind == "v":
		return CRS{}, fmt.Errorf("EPSG:%d (%s) describes heights only: put the system of x and y before it, as in EPSG:26918+%d",
			code, e.name, code)
	case !e.horizontal():
		return CRS{}, fmt.Errorf("EPSG:%d (%s) is geocentric: convert the data to a projected or geographic system", code, e.name)
	}
	return e.system(), nil
}

// identify returns the system in the table that has the name of c and that its
// definition does not contradict.
func identify(c CRS, d definition) (CRS, bool) {
	name := fold(c.Name)
	if (name == "gcswgs1984" || name == "wgs84") && WGS84().measuresAs(c) && wgs84Definition().agrees(d) {
		return WGS84(), true
	}
	var best entry
	for e := range entries() {
		if e.horizontal() && (foldsTo(e.name, name) || anyFoldsTo(e.esriNames, name)) &&
			(best.code == "" || e.rank < best.rank) && e.describes(c, d) {
			if best = e; e.rank == "0" {
				break
			}
		}
	}
	return best.system(), best.code != ""
}

func (e entry) describes(c CRS, d definition) bool {
	return e.horizontal() && e.system().measuresAs(c) && e.definition().agrees(d)
}

// foldsTo reports whether fold(name) == folded, and rules most names out
// without folding them.
func foldsTo(name, folded string) bool {
	return folded != "" && len(name) >= len(folded) && name[0]|0x20 == folded[0]|0x20 && fold(name) == folded
}

// anyFoldsTo takes names that are separated by bars.
func anyFoldsTo(names, folded string) bool {
	for name := range strings.SplitSeq(names, "|") {
		if foldsTo(name, folded) {
			return true
		}
	}
	return false
}

func (c CRS) measuresAs(other CRS) bool {
	return c.Kind == other.Kind && alike(c.Unit().Metres, other.Unit().Metres) && c.Ellipsoid.alike(other.Ellipsoid)
}
