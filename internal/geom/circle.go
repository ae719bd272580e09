package geom

import (
	"math"
	"math/big"
)

// Circle is the circle through the corners of a triangle.
type Circle struct {
	corners [3]Point
	// The centre counts from the first corner. It and the radius are right to slack.
	x, y, radius, slack float64
}

// Circumcircle returns the circle of a counter-clockwise triangle.
func Circumcircle(a, b, c Point) Circle {
	bx, by, cx, cy := float64(b.X-a.X), float64(b.Y-a.Y), float64(c.X-a.X), float64(c.Y-a.Y)
	bb, cc, scale := bx*bx+by*by, cx*cx+cy*cy, 0.5/Cross(a, b, c)
	x, y := (cy*bb-by*cc)*scale, (bx*cc-cx*bb)*scale
	// The terms bound the radius too. Each passes through fewer than 20 roundings of 2^-53.
	terms := ((math.Abs(cx)+math.Abs(cy))*bb + (math.Abs(bx)+math.Abs(by))*cc) * scale
	return Circle{[3]Point{a, b, c}, x, y, math.Sqrt(x*x + y*y), terms * 0x1p-44}
}

// MayMeet is true if the circle's disc shares a point with a box, outlines included, and
// may be if it comes very near. It only narrows a search.
func (c *Circle) MayMeet(b *Box) bool {
	a := c.corners[0]
	// At most one of the two gaps on an axis is positive. These are doubled.
	positive := func(gap float64) float64 { return gap + math.Abs(gap) }
	dx := positive(float64(b.Min.X-a.X)-c.x) + positive(c.x-float64(b.Max.X-a.X))
	dy := positive(float64(b.Min.Y-a.Y)-c.y) + positive(c.y-float64(b.Max.Y-a.Y))
	reach := 2 * (c.radius + c.slack)
	return dx*dx+dy*dy <= reach*reach
}

// Within reports whether the circle lies in a box, whose outline it may touch.
func (c *Circle) Within(b Box) bool {
	a := c.corners[0]
	// The distances from the first corner to the left, right, lower and upper side.
	sides := [4]int64{a.X - b.Min.X, b.Max.X - a.X, a.Y - b.Min.Y, b.Max.Y - a.Y}
	room := min(float64(sides[0])+c.x, float64(sides[1])-c.x, float64(sides[2])+c.y, float64(sides[3])-c.y) - c.radius
	if math.Abs(room) > c.slack {
		return room > 0
	}
	times := func(p, q *big.Int) *big.Int { return new(big.Int).Mul(p, q) }
	plus := func(p, q *big.Int) *big.Int { return new(big.Int).Add(p, q) }
	minus := func(p, q *big.Int) *big.Int { return new(big.Int).Sub(p, q) }
	bx, by := big.NewInt(c.corners[1].X-a.X), big.NewInt(c.corners[1].Y-a.Y)
	cx, cy := big.NewInt(c.corners[2].X-a.X), big.NewInt(c.corners[2].Y-a.Y)
	bb, cc, area := plus(times(bx, bx), times(by, by)), plus(times(cx, cx), times(cy, cy)), minus(times(bx, cy), times(by, cx))
	// All lengths are multiplied by scale.
	scale, x, y := plus(area, area), minus(times(cy, bb), times(by, cc)), minus(times(bx, cc), times(cx, bb))
	squared := plus(times(x, x), times(y, y))
	for i, centre := range [4]*big.Int{x, new(big.Int).Neg(x), y, new(big.Int).Neg(y)} {
		if room := plus(times(big.NewInt(sides[i]), scale), centre); room.Sign() < 0 || times(room, room).Cmp(squared) < 0 {
			return false
		}
	}
	return true
}
