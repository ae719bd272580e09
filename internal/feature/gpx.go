package feature

import (
	"errors"
	"math"
	"strconv"
)

// GPX returns the feature as GPX 1.1: a waypoint, or a track with a segment for
// each part or ring. Heights are in metres, as GPX has them.
func (f *Feature) GPX() ([]byte, error) {
	if f.CRS != wgs84 {
		return nil, errors.New("GPX holds WGS 84 longitude and latitude only, and this result is in another system; ask with --crs EPSG:4326, or write .geojson or .csv")
	}
	// GPX numbers are xsd:decimal, which has no exponent.
	decimal := func(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }
	point := func(dst []byte, element string, p Position) []byte {
		if p.X < -180 || p.X >= 180 {
			p.X -= 360 * math.Floor((p.X+180)/360)
		}
		dst = append(dst, "<"+element+` lat="`+decimal(p.Y)+`" lon="`+decimal(p.X)+`">`...)
		if f.HasZ && f.MetresPerZ != 0 {
			dst = append(dst, "<ele>"+decimal(p.Z*f.MetresPerZ)+"</ele>"...)
		}
		return append(dst, "</"+element+">\n"...)
	}
	dst := []byte(`<?xml version="1.0" encoding="UTF-8"?>` + "\n" +
		`<gpx version="1.1" creator="tinquery" xmlns="http://www.topografix.com/GPX/1/1">` + "\n")
	if f.Shape == Point {
		return append(point(dst, "wpt", f.Parts[0][0]), "</gpx>\n"...), nil
	}
	dst = append(dst, "<trk>\n"...)
	for _, part := range f.Parts {
		dst = append(dst, "<trkseg>\n"...)
		for _, p := range part {
			dst = point(dst, "trkpt", p)
		}
		dst = append(dst, "</trkseg>\n"...)
	}
	return append(dst, "</trk>\n</gpx>\n"...), nil
}
