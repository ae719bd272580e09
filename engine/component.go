package engine

import (
	"context"
	"errors"
	"math"
	"sort"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/pathquery"
	"github.com/tinquery/tinquery/tin"
)

// Condition is a test on triangles. The zero value holds for all.
type Condition struct {
	below, above       float64
	hasBelow, hasAbove bool
}

// Below holds for a triangle whose three vertices are all lower than z.
func Below(z float64) Condition { return Condition{below: z, hasBelow: true} }

// Above holds for a triangle whose three vertices are all higher than z.
func Above(z float64) Condition { return Condition{above: z, hasAbove: true} }

// And holds where both conditions do.
func (c Condition) And(other Condition) Condition {
	above, below := c.limits()
	otherAbove, otherBelow := other.limits()
	return Condition{min(below, otherBelow), max(above, otherAbove), true, true}
}

func (c Condition) limits() (above, below float64) {
	above, below = math.Inf(-1), math.Inf(1)
	if c.hasAbove {
		above = c.above
	}
	if c.hasBelow {
		below = c.below
	}
	return above, below
}

// test returns the condition on a terrain's integer heights.
func (c Condition) test(t *tin.Terrain) (func([3]tin.Vertex) bool, error) {
	above, below := c.limits()
	if math.IsNaN(above) || math.IsNaN(below) {
		return nil, errors.New("the height of a condition is not a number")
	}
	// The limits compare with heights as the user sees them, so that a vertex
	// typed as 101.23 is neither below nor above 101.23.
	first := func(holds func(z float64) bool) int64 {
		const reach = 1 << 53
		return int64(sort.Search(2*reach, func(i int) bool { return holds(t.Height(float64(i - reach))) }) - reach)
	}
	low, high := first(func(z float64) bool { return z > above }), first(func(z float64) bool { return z >= below })
	return func(v [3]tin.Vertex) bool {
		return min(v[0].Z, v[1].Z, v[2].Z) >= low && max(v[0].Z, v[1].Z, v[2].Z) < high
	}, nil
}

// Component is a set of whole triangles, joined by edges.
type Component struct {
	Triangles int64
	// Area is in plan, in square metres.
	Area float64
	// Outline is a valid polygon: a counter-clockwise ring, then the holes.
	// Heights has the height of each of its points.
	Outline orb.Polygon
	Heights [][]float64
	Stats
}

// Component returns the triangles that meet a condition and are joined by such
// triangles to the one at a point, or [ErrOutside]. It is empty if the triangle
// at the point does not meet the condition. Its memory follows the outline, and
// not the area.
func (t *Terrain) Component(ctx context.Context, at orb.Point, condition Condition) (Component, error) {
	keep, err := condition.test(t.tin)
	if err != nil {
		return Component{}, err
	}
	var region pathquery.Region
	stats, err := t.walk(ctx, at, func(c *tin.Cursor, start orb.Point) (err error) {
		region, err = pathquery.Component(c, start, keep)
		return err
	})
	if err != nil {
		return Component{Stats: stats}, err
	}
	result := Component{Triangles: region.Triangles, Stats: stats}
	for _, spots := range region.Rings {
		ring, heights := make(orb.Ring, len(spots)), make([]float64, len(spots))
		for i, spot := range spots {
			ring[i], heights[i] = spot.At, spot.Z
		}
		result.Outline, result.Heights = append(result.Outline, ring), append(result.Heights, heights)
		result.Area += t.crs.Area(ring)
		if err := t.view.outwardLine(ring); err != nil {
			return Component{Stats: stats}, err
		}
	}
	return result, nil
}
