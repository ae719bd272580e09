// Package feature writes the result of a query as GeoJSON, CSV or GPX.
package feature

import (
	"math"
	"strconv"
)

// Feature is a shape with properties.
type Feature struct {
	Shape Shape
	// Parts holds one point, the parts of a line, or the rings of a polygon. It
	// is empty for a result with no shape.
	Parts [][]Position
	// HasZ says that positions have heights, and HasDistance distances too.
	HasZ, HasDistance bool
	// Names and Values are the properties.
	Names  []string
	Values []Value
	// CRS is a code such as "EPSG:2154", or WKT, or empty for none.
	CRS string
	// MetresPerZ is the size of the height unit, or 0 if it is unknown.
	MetresPerZ float64
}

// Shape is the kind of a feature's geometry.
type Shape uint8

// The shapes.
const (
	Point Shape = iota
	Line
	Polygon
)

// Position is a vertex of a shape.
type Position struct{ X, Y, Z, Distance float64 }

const wgs84 = "EPSG:4326"

// Value is a number, a text, or, as the zero value, nothing.
type Value struct {
	kind    valueKind
	number  float64
	integer int64
	text    string
}

type valueKind uint8

const (
	nothing valueKind = iota
	number
	integer
	text
)

// Number returns a value that is written in full, or nothing if v is not finite.
func Number(v float64) Value {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Value{}
	}
	return Value{kind: number, number: v}
}

// Integer returns a value that is written exactly.
func Integer[T int | int64](v T) Value { return Value{kind: integer, integer: int64(v)} }

// Text returns a value that stays text in every format.
func Text(v string) Value { return Value{kind: text, text: v} }

// appendNumber writes the shortest decimal that reads back as v.
func appendNumber(dst []byte, v float64) []byte {
	if v == 0 {
		return append(dst, '0')
	}
	if size := math.Abs(v); size < 1e-7 || size >= 1e21 {
		return strconv.AppendFloat(dst, v, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, v, 'f', -1, 64)
}

func (v Value) appendNumeric(dst []byte) []byte {
	if v.kind == integer {
		return strconv.AppendInt(dst, v.integer, 10)
	}
	return appendNumber(dst, v.number)
}

// appendPosition writes the coordinates of p with a separator between them.
func (f *Feature) appendPosition(dst []byte, p Position, separator byte) []byte {
	dst = appendNumber(append(appendNumber(dst, p.X), separator), p.Y)
	if f.HasZ {
		dst = appendNumber(append(dst, separator), p.Z)
	}
	return dst
}

// appendList writes n items between brackets, with commas.
func appendList(dst []byte, brackets string, n int, item func(dst []byte, i int) []byte) []byte {
	dst = append(dst, brackets[0])
	for i := range n {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = item(dst, i)
	}
	return append(dst, brackets[1])
}
