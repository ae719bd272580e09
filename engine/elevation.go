package engine

import (
	"context"
	"math"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/pathquery"
	"github.com/tinquery/tinquery/tin"
)

// Elevation is the ground at a point.
type Elevation struct {
	Z float64
	// Slope is in degrees from level. It is NaN at a raster cell that has a
	// height, but too few neighbours with data to make a triangle.
	Slope float64
	// Aspect is the downhill direction, in degrees clockwise from north, or from
	// grid north in a projection. It is NaN on a flat.
	Aspect float64
	Stats
}

// Elevation returns the ground at a point, or [ErrOutside]. Edges, vertices and
// the outline count as inside; the slope there is that of one of the triangles.
func (t *Terrain) Elevation(ctx context.Context, at orb.Point) (Elevation, error) {
	var ground pathquery.Ground
	var y float64
	stats, err := t.walk(ctx, at, func(c *tin.Cursor, start orb.Point) (err error) {
		ground, err = pathquery.Elevation(c, start)
		y = start[1]
		return err
	})
	if err != nil {
		return Elevation{Stats: stats}, err
	}
	const degrees = 180 / math.Pi
	east, north := t.crs.Scale(y)
	metres := t.crs.HeightUnit().Metres
	fallEast, fallNorth := -ground.RiseX*metres/east, -ground.RiseY*metres/north
	result := Elevation{ground.Z, math.Atan(math.Hypot(fallEast, fallNorth)) * degrees, math.NaN(), stats}
	if result.Slope != 0 {
		// Atan2 of the uphill direction, turned round, is never negative.
		if result.Aspect = float64(math.Atan2(-fallEast, -fallNorth)*degrees) + 180; result.Aspect >= 360 {
			result.Aspect = 0
		}
	}
	return result, nil
}
