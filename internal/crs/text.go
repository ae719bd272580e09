package crs

import (
	"strconv"

	"github.com/paulmach/orb"
)

// PointText writes a point as the user would type it.
func PointText(p orb.Point) string {
	number := func(v float64) string {
		if text := strconv.FormatFloat(v, 'f', -1, 64); len(text) <= 24 {
			return text
		}
		return strconv.FormatFloat(v, 'g', -1, 64)
	}
	return number(p[0]) + "," + number(p[1])
}
