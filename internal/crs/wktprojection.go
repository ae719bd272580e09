package crs

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/tinquery/tinquery/internal/projection"
)

// methodNamed knows the folded names that EPSG, GDAL and ESRI give each method.
// Where one name covers several methods, the parameters decide among them.
func methodNamed(name string) projection.Method {
	switch name {
	case "transversemercator", "gausskruger", "gaussboaga", "transversemercatorcomplex":
		return projection.TransverseMercator
	case "transversemercatorsouthorientated", "transversemercatorsouthoriented":
		return projection.TransverseMercatorSouth
	case "lambertconicconformal1sp", "lambertconformalconic1sp":
		return projection.LambertConic1SP
	case "lambertconicconformal2sp", "lambertconformalconic2sp", "lambertconformalconic":
		return projection.LambertConic2SP
	case "albersequalarea", "albersconicequalarea", "albers":
		return projection.Albers
	case "lambertazimuthalequalarea":
		return projection.LambertAzimuthal
	case "lambertazimuthalequalareaspherical":
		return projection.LambertAzimuthalSphere
	case "mercatorvarianta", "mercator1sp":
		return projection.MercatorA
	case "mercatorvariantb", "mercator2sp", "mercator":
		return projection.MercatorB
	case "popularvisualisationpseudomercator", "mercatorauxiliarysphere":
		return projection.WebMercator
	case "obliquestereographic", "doublestereographic":
		return projection.ObliqueStereographic
	case "polarstereographicvarianta", "polarstereographic", "stereographic":
		return projection.PolarStereographicA
	case "polarstereographicvariantb", "stereographicnorthpole", "stereographicsouthpole":
		return projection.PolarStereographicB
	case "hotineobliquemercatorvarianta", "hotineobliquemercator", "hotineobliquemercatorazimuthnaturalorigin",
		"rectifiedskeworthomorphicnaturalorigin":
		return projection.HotineA
	case "hotineobliquemercatorvariantb", "hotineobliquemercatorazimuthcenter", "obliquemercator",
		"rectifiedskeworthomorphiccenter", "swissobliquecylindrical", "swissobliquemercator":
		return projection.HotineB
	}
	return 0
}

// parameterNamed returns the field of p that a folded name stands for, or nil.
func parameterNamed(p *projection.Parameters, name string) *float64 {
	switch strings.Replace(name, "centre", "center", 1) {
	case "latitudeoforigin", "latitudeofnaturalorigin", "latitudeoffalseorigin", "latitudeofcenter",
		"latitudeofprojectioncenter", "centralparallel":
		return &p.Latitude
	case "centralmeridian", "longitudeofnaturalorigin", "longitudeoffalseorigin", "longitudeofcenter",
		"longitudeofprojectioncenter", "longitudeoforigin":
		return &p.Longitude
	case "standardparallel1", "latitudeof1ststandardparallel", "latitudeofstandardparallel":
		return &p.Parallel1
	case "standardparallel2", "latitudeof2ndstandardparallel":
		return &p.Parallel2
	case "scalefactor", "scalefactoratnaturalorigin", "scalefactoroninitialline", "scalefactoratprojectioncenter":
		return &p.Scale
	case "azimuth", "azimuthofinitialline", "azimuthatprojectioncenter":
		return &p.Azimuth
	case "rectifiedgridangle", "anglefromrectifiedtoskewgrid", "xyplanerotation":
		return &p.Skew
	case "falseeasting", "eastingatfalseorigin", "eastingatprojectioncenter":
		return &p.Easting
	case "falsenorthing", "northingatfalseorigin", "northingatprojectioncenter":
		return &p.Northing
	}
	return nil
}

// projection reads the projection of a system, or else says what of it is not
// supported. Parameters with no unit of their own are in the system's, whose
// sizes are given in degrees and metres.
func (n *node) projection(angle, length float64) (p projection.Parameters, unsupported string) {
	holder := cmp.Or(n.child("CONVERSION"), n)
	title := cmp.Or(strings.ToValidUTF8(holder.child("METHOD", "PROJECTION").value(0), "?"), "unnamed")
	name := fold(title)
	p = projection.Parameters{Method: methodNamed(name), Scale: 1}
	if p.Method == 0 {
		return p, title
	}
	given := map[*float64]bool{}
	for _, parameter := range holder.children {
		if parameter.keyword != "PARAMETER" {
			continue
		}
		key := fold(parameter.value(0))
		field := parameterNamed(&p, key)
		value, err := strconv.ParseFloat(parameter.value(1), 64)
		switch {
		case field == nil && (value == 0 || strings.HasPrefix(key, "semi")):
			continue
		case field == nil || err != nil:
			return p, title + " with " + parameter.value(0) + " = " + parameter.value(1)
		case field == &p.Easting || field == &p.Northing:
			value *= parameter.sizeOfUnit(length)
		case field == &p.Scale:
			value *= parameter.sizeOfUnit(1)
		default:
			value *= degreesIn(parameter.unit(), angle)
		}
		*field, given[field] = value, true
	}
	if !complete(&p, name, given) {
		return p, title
	}
	// GDAL marks a Mercator that ignores the ellipsoid only in this extension.
	if p.Method == projection.MercatorA && strings.Contains(n.child("EXTENSION").value(1), "+nadgrids=@null") {
		return p, title + " on an auxiliary sphere"
	}
	return p, ""
}

// complete fills in what a dialect leaves unsaid, and reports whether the result
// is a supported method.
func complete(p *projection.Parameters, name string, given map[*float64]bool) bool {
	switch p.Method {
	case projection.TransverseMercator:
		if p.Scale < 0 { // ESRI's way to turn the map
			p.Method, p.Scale = projection.TransverseMercatorSouth, -p.Scale
		}
	case projection.LambertConic1SP:
		if given[&p.Parallel1] {
			p.Method, p.Parallel2 = projection.LambertConic2SP, p.Parallel1
		}
	case projection.LambertConic2SP, projection.Albers:
		if !given[&p.Parallel1] {
			p.Parallel1 = p.Latitude
		}
		if !given[&p.Parallel2] {
			p.Parallel2 = p.Parallel1
		}
	case projection.MercatorA, projection.MercatorB:
		if p.Parallel1 == 0 {
			p.Parallel1 = p.Latitude // where old versions of GDAL put it
		}
		p.Method, p.Latitude = projection.MercatorA, 0
		if p.Parallel1 != 0 {
			p.Method = projection.MercatorB
			return p.Scale == 1
		}
	case projection.WebMercator:
		return p.Parallel1 == 0 && p.Latitude == 0
	case projection.PolarStereographicA, projection.PolarStereographicB:
		if math.Abs(math.Abs(p.Latitude)-90) < 1e-9 && p.Parallel1 == 0 {
			p.Method = projection.PolarStereographicA
			return true
		}
		p.Method, p.Parallel1, p.Latitude = projection.PolarStereographicB, cmp.Or(p.Parallel1, p.Latitude), 0
		// Away from a pole, "Stereographic" is not the double projection.
		return name != "stereographic" && p.Scale == 1
	case projection.HotineA, projection.HotineB:
		if strings.HasPrefix(name, "swiss") {
			p.Azimuth = 90
		}
		if !given[&p.Skew] {
			p.Skew = p.Azimuth
		}
	}
	return true
}
