package crs

import (
	"fmt"
	"strconv"
	"strings"
)

// Parse reads the definition of a coordinate system:
//
//   - nothing, for plain metres;
//   - an EPSG code, as 2154, EPSG:2154, or an OGC URN or URL, with the code of
//     a vertical system after it if heights have their own unit: EPSG:2249+5703;
//   - CRS84 or WGS84;
//   - well-known text: WKT1, ESRI's dialect of it, or WKT2.
//
// Text without a code gets the code of the EPSG system that has its name and
// draws the same map. A code that the table lacks, and text with an unknown
// method, give a system that only [NewTransform] refuses: see [CRS.Assumed].
func Parse(def string) (CRS, error) {
	def = strings.Trim(def, " \t\r\n\x00\ufeff")
	if def == "" {
		return CRS{}, nil
	}
	if strings.ContainsAny(def, "[(") && strings.Contains(def, `"`) {
		return fromWKT(def)
	}
	parts := splitCompound(strings.ToLower(def))
	var codes []int
	for _, part := range parts {
		if code, ok := parseCode(part); ok {
			codes = append(codes, code)
		}
	}
	if code, ok := strings.CutPrefix(strings.ToLower(def), "esri:"); ok && len(codes) == 0 {
		if n, err := strconv.Atoi(code); err == nil && n > userDefined {
			return CRS{Name: "ESRI:" + strconv.Itoa(n)}, nil
		}
	}
	if len(codes) != len(parts) || len(codes) > 2 {
		return CRS{}, fmt.Errorf("%.60q is not a known coordinate system: give an EPSG code, such as EPSG:2154, or WKT", def)
	}
	c, err := fromCode(codes[0])
	if err != nil || len(codes) == 1 {
		return c, err
	}
	heights, ok := findCode(codes[1])
	if !ok {
		c.UnknownVertical = codes[1]
		return c, nil
	}
	if heights.kind != "v" {
		return CRS{}, fmt.Errorf("EPSG:%d (%s) is not a system of heights", codes[1], heights.name)
	}
	return c.WithHeightUnit(linearUnit(heights.unit, number(heights.unitSize))), nil
}

func splitCompound(def string) []string {
	if parts, ok := strings.CutPrefix(def, "urn:ogc:def:crs,crs:"); ok {
		return strings.Split(parts, ",crs:")
	}
	return strings.Split(strings.TrimPrefix(def, "+init="), "+")
}

// parseCode reads a reference to one system, in lower case. URNs and URLs name
// the authority somewhere, and end in the code.
func parseCode(reference string) (int, bool) {
	words := strings.FieldsFunc(reference, func(r rune) bool { return strings.ContainsRune(":/# ", r) })
	if len(words) == 0 {
		return 0, false
	}
	last := words[len(words)-1]
	if whole := fold(reference); last == "crs84" || last == "crs84h" || whole == "crs84" || whole == "wgs84" {
		return codeWGS84, true
	}
	code, err := strconv.Atoi(last)
	if err != nil || code <= 0 {
		return 0, false
	}
	esriMercator := strings.Contains(reference, "esri") && (code == 102100 || code == 102113)
	return code, len(words) == 1 || strings.Contains(reference, "epsg") || esriMercator
}
