package crs

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tinquery/tinquery/internal/projection"
)

// This file writes WKT1 for the systems that GeoTIFF keys define part by part.

func quote(name string) string {
	return `"` + strings.ReplaceAll(strings.ToValidUTF8(name, "?"), `"`, `""`) + `"`
}

func (u Unit) text() string { return fmt.Sprintf("UNIT[%s,%.15g]", quote(u.Name), u.Metres) }

// geographicText returns GEOGCS, or "" if the keys give no ellipsoid, and the
// degrees in its unit.
func (k geoKeys) geographicText() (text string, angle float64) {
	name, datumName := k.cited(keyGeographicName, "GCS Name"), k.cited(keyGeographicName, "Datum")
	e, known := findCode(k.code(keyGeographic))
	var system string
	if !known && lookUp("datums", strconv.Itoa(k.code(keyDatum)), &system) {
		e, known = findCode(int(number(system)))
	}
	shape := k.ellipsoid()
	if known = known && e.kind == "g"; known {
		name, shape = e.name, cmp.Or(shape, e.ellipsoid())
	}
	if shape.A == 0 {
		return "", 1
	}

	_, angle = k.unit(keyAngularUnit, "angle")
	if radians, _ := k.double(keyAngularUnitSize); angle == 0 && radians > 0 {
		angle = radians / degree
	}
	if angle == 0 && known {
		angle = number(e.unitSize)
	}
	angle = cmp.Or(angle, 1)

	meridian := number(e.meridian)
	var longitude string
	if lookUp("meridians", strconv.Itoa(k.code(keyMeridian)), &longitude) {
		meridian = number(longitude)
	} else if value, ok := k.double(keyMeridianLongitude); ok && meridian == 0 {
		meridian = value * angle
	}

	var shift string
	for _, value := range k.doubles[keyToWGS84][:min(7, len(k.doubles[keyToWGS84]))] {
		shift += fmt.Sprintf(",%.15g", value)
	}
	if shift != "" {
		shift = ",TOWGS84[" + shift[1:] + "]"
	}
	return geographicText(cmp.Or(name, "unknown"), e.frame, cmp.Or(datumName, "unknown"), shape, shift, meridian, angle), angle
}

func geographicText(name, frame, datumName string, shape Ellipsoid, shift string, meridian, angle float64) string {
	var system, names, authority string
	if lookUp("datums", frame, &system, &names) {
		datumName, _, _ = strings.Cut(names, "|")
		authority = `,AUTHORITY["EPSG","` + frame + `"]`
	}
	inverse, meridianName, unitName := 0.0, "Greenwich", "degree"
	if shape.F != 0 {
		inverse = 1 / shape.F
	}
	if meridian != 0 {
		meridianName = "unnamed"
	}
	if angle != 1 {
		unitName = "unnamed"
	}
	return fmt.Sprintf(`GEOGCS[%s,DATUM[%s,SPHEROID["unnamed",%.15g,%.15g]%s%s],PRIMEM["%s",%.15g],UNIT["%s",%.15g]]`,
		quote(name), quote(datumName), shape.A, inverse, shift, authority, meridianName, meridian, unitName, angle*degree)
}

// ellipsoid returns the zero value if the keys give none.
func (k geoKeys) ellipsoid() Ellipsoid {
	var radius, inverse string
	if lookUp("ellipsoids", strconv.Itoa(k.code(keyEllipsoid)), &radius, &inverse) {
		return newEllipsoid(number(radius), number(inverse))
	}
	a, _ := k.double(keySemiMajor)
	rf, ok := k.double(keyInverseFlattening)
	if b, given := k.double(keySemiMinor); !ok && given && a != b {
		rf = a / (a - b)
	} else if !ok && !given {
		return Ellipsoid{}
	}
	if !(a > 0) || math.IsNaN(rf) {
		return Ellipsoid{}
	}
	_, size := k.unit(keyEllipsoidUnit, "length")
	return newEllipsoid(a*cmp.Or(size, 1), rf)
}

// geoTIFFMethod returns GDAL's name for a coordinate transformation code.
func geoTIFFMethod(code int) string {
	names := [...]string{
		1: "Transverse_Mercator", "Transverse_Mercator_Modified_Alaska", "Hotine_Oblique_Mercator",
		"Laborde_Oblique_Mercator", "Swiss_Oblique_Cylindrical", "Oblique_Mercator_Spherical", "Mercator_1SP",
		"Lambert_Conformal_Conic_2SP", "Lambert_Conformal_Conic_1SP", "Lambert_Azimuthal_Equal_Area",
		"Albers_Conic_Equal_Area", "Azimuthal_Equidistant", "Equidistant_Conic", "Stereographic", "Polar_Stereographic",
		"Oblique_Stereographic", "Equirectangular", "Cassini_Soldner", "Gnomonic", "Miller_Cylindrical", "Orthographic",
		"Polyconic", "Robinson", "Sinusoidal", "VanDerGrinten", "New_Zealand_Map_Grid",
		"Transverse_Mercator_South_Orientated", "Cylindrical_Equal_Area",
	}
	switch {
	case code == int(projection.HotineB):
		return "Hotine_Oblique_Mercator_Azimuth_Center"
	case code > 0 && code < len(names):
		return names[code]
	}
	return "GeoTIFF method " + strconv.Itoa(code)
}

// projectionText returns PROJECTION and its parameters. The keys give angles in
// degrees whatever the system's unit, as GDAL writes and reads them.
func (k geoKeys) projectionText(angle, length float64) string {
	if code := k.code(keyConversion); code != 0 {
		conversion := strconv.Itoa(code)
		for e := range entries() {
			if e.conversion == conversion {
				return e.projectionText(angle, length)
			}
		}
		if k.code(keyMethod) == 0 {
			return `PROJECTION["EPSG conversion ` + conversion + `"]`
		}
	}
	method := geoTIFFMethod(k.code(keyMethod))
	text := "PROJECTION[" + quote(method) + "]"
	add := func(name string, unit float64, ids ...uint16) {
		// Writers disagree on which of several keys holds a value, and some fill
		// the others with zeros.
		value, found := 0.0, false
		for _, id := range ids {
			v, ok := k.double(id)
			value, found = cmp.Or(value, v), found || ok
		}
		if found {
			text += fmt.Sprintf(`,PARAMETER["%s",%.15g]`, name, value/unit)
		}
	}
	switch methodNamed(fold(method)) {
	case projection.LambertConic2SP:
		add("latitude_of_origin", angle, 3085, 3081, 3089)
		add("central_meridian", angle, 3084, 3080, 3088)
	case projection.HotineA, projection.HotineB:
		add("latitude_of_center", angle, 3089, 3081, 3085)
		add("longitude_of_center", angle, 3088, 3080, 3084)
	default:
		add("latitude_of_origin", angle, 3081, 3085, 3089)
		add("central_meridian", angle, 3095, 3080, 3084, 3088)
	}
	add("standard_parallel_1", angle, 3078)
	add("standard_parallel_2", angle, 3079)
	add("azimuth", angle, 3094)
	add("rectified_grid_angle", angle, 3096)
	add("scale_factor", 1, 3092, 3093)
	add("false_easting", 1, 3082, 3086, 3090)
	add("false_northing", 1, 3083, 3087, 3091)
	return text
}

// projectionText returns the entry's projection in units of so many degrees and
// metres.
func (e entry) projectionText(angle, length float64) string {
	p, unsupported := e.parameters()
	if unsupported != "" {
		return "PROJECTION[" + quote(unsupported) + "]"
	}
	type parameter struct {
		name  string
		value float64
	}
	origin := parameter{"latitude_of_origin", p.Latitude / angle}
	scale := parameter{"scale_factor", p.Scale}
	first := parameter{"standard_parallel_1", p.Parallel1 / angle}
	meridian, list := "central_meridian", []parameter{origin, scale}
	switch p.Method {
	case projection.LambertConic2SP, projection.Albers:
		list = []parameter{origin, first, {"standard_parallel_2", p.Parallel2 / angle}}
	case projection.MercatorB:
		list = []parameter{first}
	case projection.PolarStereographicB:
		list = []parameter{{origin.name, first.value}}
	case projection.LambertAzimuthal, projection.LambertAzimuthalSphere, projection.WebMercator:
		list = []parameter{origin}
	case projection.HotineA, projection.HotineB:
		meridian = "longitude_of_center"
		list = []parameter{{"latitude_of_center", origin.value}, {"azimuth", p.Azimuth / angle}, {"rectified_grid_angle", p.Skew / angle}, scale}
	}
	list = append(list, parameter{meridian, p.Longitude / angle},
		parameter{"false_easting", p.Easting / length}, parameter{"false_northing", p.Northing / length})
	text := "PROJECTION[" + quote(methodName(p.Method)) + "]"
	for _, item := range list {
		text += fmt.Sprintf(`,PARAMETER["%s",%.15g]`, item.name, item.value)
	}
	return text
}

// methodName returns GDAL's name for a method.
func methodName(m projection.Method) string {
	switch m {
	case projection.MercatorB:
		return "Mercator_2SP"
	case projection.PolarStereographicB:
		return "Polar_Stereographic"
	case projection.WebMercator:
		return "Popular_Visualisation_Pseudo_Mercator"
	case projection.LambertAzimuthalSphere:
		return "Lambert_Azimuthal_Equal_Area_Spherical"
	}
	for _, code := range []int{1, 3, 7, 8, 9, 10, 11, 15, 16, 27, int(projection.HotineB)} {
		if name := geoTIFFMethod(code); methodNamed(fold(name)) == m {
			return name
		}
	}
	return ""
}
