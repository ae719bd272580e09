package feature

import (
	"encoding/json"
	"strings"
)

// GeoJSON returns the feature as one line of GeoJSON. Unless it is in WGS 84, it
// has the crs member of GeoJSON 2008, in which null means no known system.
func (f *Feature) GeoJSON() ([]byte, error) {
	const bytesPerPosition = 60
	size := 512
	for _, part := range f.Parts {
		size += bytesPerPosition * len(part)
	}
	dst := append(make([]byte, 0, size), `{"type":"Feature",`...)
	switch f.CRS {
	case wgs84:
	case "":
		dst = append(dst, `"crs":null,`...)
	default:
		name := f.CRS
		if code, isCode := strings.CutPrefix(f.CRS, "EPSG:"); isCode {
			name = "urn:ogc:def:crs:EPSG::" + code
		}
		dst = append(appendString(append(dst, `"crs":{"type":"name","properties":{"name":`...), name), "}},"...)
	}
	dst = appendList(append(dst, `"properties":`...), "{}", len(f.Names), func(dst []byte, i int) []byte {
		dst = append(appendString(dst, f.Names[i]), ':')
		switch v := f.Values[i]; v.kind {
		case nothing:
			return append(dst, "null"...)
		case text:
			return appendString(dst, v.text)
		default:
			return v.appendNumeric(dst)
		}
	})
	return append(f.appendGeometry(append(dst, `,"geometry":`...)), "}\n"...), nil
}

func appendString(dst []byte, s string) []byte {
	quoted, _ := json.Marshal(s) // A string always marshals.
	return append(dst, quoted...)
}

func (f *Feature) appendGeometry(dst []byte) []byte {
	position := func(dst []byte, p Position) []byte { return append(f.appendPosition(append(dst, '['), p, ','), ']') }
	part := func(dst []byte, i int) []byte {
		// A line needs two positions, so a lone one is given twice.
		positions := f.Parts[i]
		return appendList(dst, "[]", max(len(positions), 2), func(dst []byte, j int) []byte {
			return position(dst, positions[j%len(positions)])
		})
	}
	start := func(kind string) []byte { return append(dst, `{"type":"`+kind+`","coordinates":`...) }
	switch {
	case len(f.Parts) == 0:
		return append(dst, "null"...)
	case f.Shape == Point:
		dst = position(start("Point"), f.Parts[0][0])
	case f.Shape == Polygon:
		dst = appendList(start("Polygon"), "[]", len(f.Parts), part)
	case len(f.Parts) == 1:
		dst = part(start("LineString"), 0)
	default:
		dst = appendList(start("MultiLineString"), "[]", len(f.Parts), part)
	}
	return append(dst, '}')
}
