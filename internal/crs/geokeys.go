package crs

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
)

// The GeoTIFF keys that describe a system, other than a projection's parameters.
const (
	keyModel             = 1024
	keyCitation          = 1026
	keyGeographic        = 2048
	keyGeographicName    = 2049
	keyDatum             = 2050
	keyMeridian          = 2051
	keyEllipsoidUnit     = 2052
	keyAngularUnit       = 2054
	keyAngularUnitSize   = 2055
	keyEllipsoid         = 2056
	keySemiMajor         = 2057
	keySemiMinor         = 2058
	keyInverseFlattening = 2059
	keyMeridianLongitude = 2061
	keyToWGS84           = 2062
	keyProjected         = 3072
	keyProjectedName     = 3073
	keyConversion        = 3074
	keyMethod            = 3075
	keyLinearUnit        = 3076
	keyLinearUnitSize    = 3077
	keyVertical          = 4096
	keyVerticalUnit      = 4099

	tagDirectory = 34735
	tagDoubles   = 34736
	tagASCII     = 34737

	modelProjected  = 1
	modelGeographic = 2
	modelGeocentric = 3
	userDefined     = 32767
)

// geoKeys holds the values of the keys, by their type.
type geoKeys struct {
	shorts  map[uint16]uint16
	doubles map[uint16][]float64
	texts   map[uint16]string
}

// FromGeoKeys reads the three GeoTIFF tags that LAS files also carry. It returns
// a definition for [Parse], which is empty if the keys name no system, and the
// unit of heights, which is zero if they state none.
func FromGeoKeys(directory []uint16, doubles []float64, ascii string) (definition string, height Unit, err error) {
	k, err := readGeoKeys(directory, doubles, ascii)
	if err == nil {
		definition, err = k.definition()
	}
	if err == nil {
		_, err = Parse(definition)
	}
	if err != nil {
		return "", Unit{}, fmt.Errorf("cannot read the GeoTIFF keys: %w", err)
	}
	return definition, k.heightUnit(), nil
}

func readGeoKeys(directory []uint16, doubles []float64, ascii string) (geoKeys, error) {
	k := geoKeys{map[uint16]uint16{}, map[uint16][]float64{}, map[uint16]string{}}
	if len(directory) == 0 {
		return k, nil
	}
	if len(directory) < 4 || len(directory) < 4+4*int(directory[3]) {
		return k, fmt.Errorf("their directory is cut short after %d values", len(directory))
	}
	for i := range int(directory[3]) {
		key := directory[4+4*i:]
		id, count, at := key[0], int(key[2]), int(key[3])
		switch tag := key[1]; {
		case tag == 0:
			k.shorts[id] = key[3]
		case tag == tagDirectory && at < len(directory):
			k.shorts[id] = directory[at]
		case tag == tagDoubles && at+count <= len(doubles):
			k.doubles[id] = doubles[at : at+count]
		case tag == tagASCII: // writers miscount citations, which are only names
			k.texts[id] = strings.TrimRight(ascii[min(at, len(ascii)):min(at+count, len(ascii))], "|\x00 ")
		case tag == tagDoubles || tag == tagDirectory:
			return k, fmt.Errorf("key %d points past the end of tag %d", id, tag)
		}
	}
	return k, nil
}

// code returns the EPSG code that a key holds, or 0.
func (k geoKeys) code(id uint16) int {
	if code := k.shorts[id]; code != userDefined {
		return int(code)
	}
	return 0
}

// double returns the value of the first of the keys that is present.
func (k geoKeys) double(ids ...uint16) (float64, bool) {
	for _, id := range ids {
		if values := k.doubles[id]; len(values) > 0 {
			return values[0], true
		}
	}
	return 0, false
}

// unit returns the size, in metres or degrees, of the unit that a key cites.
func (k geoKeys) unit(id uint16, kind string) (name string, size float64) {
	var text, found string
	if !lookUp("units", strconv.Itoa(k.code(id)), &name, &text, &found) || found != kind {
		return "", 0
	}
	return name, number(text)
}

// linearUnit returns the zero Unit if the keys state none.
func (k geoKeys) linearUnit() Unit {
	if name, size := k.unit(keyLinearUnit, "length"); size != 0 {
		return linearUnit(name, size)
	}
	if size, _ := k.double(keyLinearUnitSize); size > 0 && !math.IsInf(size, 0) {
		return linearUnit("unnamed", size)
	}
	return Unit{}
}

// heightUnit prefers the unit's own key: LiDAR in feet often cites a vertical
// system in metres.
func (k geoKeys) heightUnit() Unit {
	if name, size := k.unit(keyVerticalUnit, "length"); size != 0 {
		return linearUnit(name, size)
	}
	if e, ok := findCode(k.code(keyVertical)); ok && e.kind == "v" {
		return linearUnit(e.unit, number(e.unitSize))
	}
	if c, err := Parse(k.esriText()); err == nil {
		return c.Vertical
	}
	return Unit{}
}

// esriText returns the WKT that ESRI's software leaves in a citation.
func (k geoKeys) esriText() string {
	for _, id := range []uint16{keyProjectedName, keyCitation, keyGeographicName} {
		if _, text, ok := strings.Cut(k.texts[id], "ESRI PE String = "); ok {
			text, _, _ = strings.Cut(text, "|")
			return text
		}
	}
	return ""
}

func (k geoKeys) definition() (string, error) {
	model, code := k.shorts[keyModel], k.code(keyProjected)
	hasProjection := k.code(keyConversion) != 0 || k.code(keyMethod) != 0
	if model == modelGeocentric {
		return "", errors.New("the system is geocentric; convert the data to a projected or geographic one")
	}
	if code != 0 && (model != modelGeographic || k.code(keyGeographic) == 0) {
		return k.codedSystem(code), nil
	}
	if text := k.esriText(); text != "" {
		if c, err := Parse(text); err == nil && (model != modelProjected || !c.Geographic()) {
			return text, nil
		}
	}
	projected := model == modelProjected || model != modelGeographic && hasProjection
	if code := k.code(keyGeographic); code != 0 && !projected {
		return "EPSG:" + strconv.Itoa(code), nil
	}
	base, angle := k.geographicText()
	if !projected {
		return base, nil
	}
	name := cmp.Or(k.cited(keyProjectedName, "PCS Name"), k.cited(keyCitation, "PCS Name"), "unnamed")
	unit := cmp.Or(k.linearUnit(), metre())
	if !hasProjection || base == "" {
		if k.linearUnit() == (Unit{}) {
			return "", nil
		}
		return fmt.Sprintf("LOCAL_CS[%s,%s]", quote(name), unit.text()), nil
	}
	return fmt.Sprintf("PROJCS[%s,%s,%s,%s]", quote(name), base, k.projectionText(angle, unit.Metres), unit.text()), nil
}

// codedSystem returns the code, unless the keys give its grid another unit, as
// they do for State Plane zones in feet. Such a zone may have a code of its own.
func (k geoKeys) codedSystem(code int) string {
	e, ok := findCode(code)
	unit := k.linearUnit()
	if !ok || e.kind != "p" || unit == (Unit{}) || alike(unit.Metres, number(e.unitSize)) {
		return "EPSG:" + strconv.Itoa(code)
	}
	want := e.definition()
	want.unit = orb.Point{unit.Metres, unit.Metres}
	for twin := range entries() {
		if twin.frame == e.frame && twin.rank == "0" && alike(unit.Metres, number(twin.unitSize)) &&
			twin.definition().drawsAs(want, 0.001) {
			return "EPSG:" + twin.code
		}
	}
	base := geographicText("unnamed", e.frame, "unknown", e.ellipsoid(), "", number(e.meridian), 1)
	return fmt.Sprintf("PROJCS[%s,%s,%s,%s]", quote(e.name+" ("+unit.Name+")"), base, e.projectionText(1, unit.Metres), unit.text())
}

// cited returns a name from a citation, which is either the name or a list of
// "label = value" between bars.
func (k geoKeys) cited(id uint16, label string) string {
	text := k.texts[id]
	if _, after, ok := strings.Cut(text, label+" = "); ok {
		text = after
	} else if strings.Contains(text, " = ") || !strings.HasSuffix(label, "Name") {
		return ""
	}
	if end := strings.IndexAny(text, "|\r\n\x00"); end >= 0 {
		text = text[:end]
	}
	return strings.TrimSpace(text)
}
