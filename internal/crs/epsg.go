package crs

import (
	"compress/gzip"
	_ "embed"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"
)

//go:generate go run ./generate

// packedTable has the layout that generate/table.sql describes.
//
//go:embed epsg.tsv.gz
var packedTable string

var table = sync.OnceValues(func() (string, error) {
	zip, err := gzip.NewReader(strings.NewReader(packedTable))
	if err != nil {
		return "", err
	}
	var text strings.Builder
	_, err = io.Copy(&text, zip)
	return text.String(), err
})

// entry is a line of the table.
type entry struct {
	code, kind, name, esriName string
	unit, unitSize             string
	a, inverseFlattening       string
	parts                      string
}

func splitEntry(line string) entry {
	var e entry
	for _, field := range []*string{
		&e.code, &e.kind, &e.name, &e.esriName, &e.unit, &e.unitSize, &e.a, &e.inverseFlattening, &e.parts,
	} {
		*field, line, _ = strings.Cut(line, "\t")
	}
	return e
}

func findCode(code int) (entry, error) {
	text, err := table()
	if err != nil {
		return entry{}, fmt.Errorf("the table of EPSG codes is damaged: %w", err)
	}
	at := strings.Index(text, "\n"+strconv.Itoa(code)+"\t")
	if at < 0 {
		return entry{}, fmt.Errorf("EPSG:%d is not a known coordinate system: check the code, or give its WKT instead", code)
	}
	line, _, _ := strings.Cut(text[at+1:], "\n")
	return splitEntry(line), nil
}

// system returns the horizontal system that the entry describes.
func (e entry) system() CRS {
	c := CRS{Name: e.name, Ellipsoid: newEllipsoid(number(e.a), number(e.inverseFlattening))}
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

func (e entry) horizontal() bool { return e.kind == "g" || e.kind == "p" || e.kind == "m" }

// number returns 0 for text that is no number.
func number(text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0
	}
	return value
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
	e, err := findCode(code)
	switch {
	case err != nil:
		return CRS{}, err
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

// identify returns the system in the table that has the name of c and measures
// as c does.
func identify(c CRS) (CRS, bool) {
	name := fold(c.Name)
	if wgs84 := WGS84(); (name == "gcswgs1984" || name == "wgs84") && wgs84.measuresAs(c) {
		return wgs84, true
	}
	text, err := table()
	if err != nil || name == "" {
		return CRS{}, false
	}
	for line := range strings.SplitSeq(text, "\n") {
		e := splitEntry(line)
		if e.horizontal() && (foldsTo(e.name, name) || foldsTo(e.esriName, name)) {
			if found := e.system(); found.measuresAs(c) {
				return found, true
			}
		}
	}
	return CRS{}, false
}

// foldsTo reports whether fold(name) == folded, and rules most names out
// without folding them.
func foldsTo(name, folded string) bool {
	return len(name) >= len(folded) && name[0]|0x20 == folded[0]|0x20 && fold(name) == folded
}

func (c CRS) measuresAs(other CRS) bool {
	return c.Kind == other.Kind && alike(c.Unit().Metres, other.Unit().Metres) &&
		alike(c.Ellipsoid.A, other.Ellipsoid.A) && alike(1-c.Ellipsoid.F, 1-other.Ellipsoid.F)
}
