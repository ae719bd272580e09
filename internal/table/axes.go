package table

import (
	"slices"
	"strings"
	"unicode"
)

// Axes are the names that go together for x and y.
type Axes struct{ X, Y []string }

// GridAxes returns the usual names of eastings and northings, the surest first.
func GridAxes() []Axes {
	return []Axes{
		{[]string{"easting", "east", "eastings", "rechtswert"}, []string{"northing", "north", "northings", "hochwert"}},
		{
			[]string{"x", "point_x", "x_coord", "coord_x", "x_coordinate", "utm_x", "x_utm", "pos_x"},
			[]string{"y", "point_y", "y_coord", "coord_y", "y_coordinate", "utm_y", "y_utm", "pos_y"},
		},
		{[]string{"e", "utm_e", "utm_easting"}, []string{"n", "utm_n", "utm_northing"}},
	}
}

// LonLatAxes returns the usual names of longitude and latitude.
func LonLatAxes() Axes {
	return Axes{
		[]string{"lon", "longitude", "long", "lng", "decimal_longitude", "longitud"},
		[]string{"lat", "latitude", "decimal_latitude", "latitud"},
	}
}

// Crossed reports whether the names of two columns say that x runs north or y
// east, as "X (North)" does in the surveys of many countries.
func (r *Reader) Crossed(x, y int) bool {
	if r.header == nil {
		return false
	}
	return northness(r.header[x]) > northness(r.header[y])
}

// northness is 1 for a name with north in brackets, -1 with east, or else 0.
func northness(name string) int {
	remark := strings.ToLower(name[strings.IndexAny(name+"(", "(["):])
	for word := range strings.FieldsFuncSeq(remark, func(r rune) bool { return !unicode.IsLetter(r) }) {
		for _, axes := range []Axes{GridAxes()[0], LonLatAxes(), {[]string{"e", "ost", "est", "este"}, []string{"n", "nord", "norte"}}} {
			switch {
			case slices.Contains(axes.Y, word):
				return 1
			case slices.Contains(axes.X, word):
				return -1
			}
		}
	}
	return 0
}
