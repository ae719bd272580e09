package geom

import (
	"math"
	"math/big"
)

// InCircle reports whether d lies inside the circle through the corners of the
// counter-clockwise triangle a, b, c. The four points are distinct.
//
// If d lies on the circle, the greatest of the four by [Point.Less] is taken to
// lie just outside the circle through the others. The rule depends on the points
// alone, so a set of points has one Delaunay triangulation, in whatever order
// they come.
func InCircle(a, b, c, d Point) bool {
	ax, ay, bx, by, cx, cy := a.X-d.X, a.Y-d.Y, b.X-d.X, b.Y-d.Y, c.X-d.X, c.Y-d.Y
	// The determinant is at most 12 times the fourth power of a difference.
	const narrow = 1 << 14
	var det int64
	if uint64((ax+narrow)|(ay+narrow)|(bx+narrow)|(by+narrow)|(cx+narrow)|(cy+narrow)) < 2*narrow {
		det = (ax*ax+ay*ay)*(bx*cy-by*cx) + (bx*bx+by*by)*(cx*ay-cy*ax) + (cx*cx+cy*cy)*(ax*by-ay*bx)
	} else {
		det = wideCircle(ax, ay, bx, by, cx, cy)
	}
	if det != 0 {
		return det > 0
	}
	return circleTie(a, b, c, d)
}

func circleTie(a, b, c, d Point) bool {
	// Rotate the triangle until a is its greatest corner.
	for a.Less(b) || a.Less(c) {
		a, b, c = b, c, a
	}
	return d.Less(a) && Orient(b, c, d) > 0
}

// wideCircle returns a number with the sign of the in-circle determinant.
func wideCircle(ax, ay, bx, by, cx, cy int64) int64 {
	const medium = 1 << 30
	if uint64((ax+medium)|(ay+medium)|(bx+medium)|(by+medium)|(cx+medium)|(cy+medium)) < 2*medium {
		return multiply(ax*ax+ay*ay, bx*cy-by*cx).
			plus(multiply(bx*bx+by*by, cx*ay-cy*ax)).
			plus(multiply(cx*cx+cy*cy, ax*by-ay*bx)).sign()
	}
	x, y := [3]int64{ax, bx, cx}, [3]int64{ay, by, cy}
	var det, bound float64
	for i := range 3 {
		j, k := (i+1)%3, (i+2)%3
		lift := float64(x[i])*float64(x[i]) + float64(y[i])*float64(y[i])
		p, q := float64(x[j])*float64(y[k]), float64(y[j])*float64(x[k])
		det += lift * (p - q)
		bound += lift * (math.Abs(p) + math.Abs(q))
	}
	// A term passes through at most 11 roundings of 2^-53 each, and through
	// fewer where operations are fused.
	if math.Abs(det) > bound*0x1p-49 {
		return int64(math.Copysign(1, det))
	}
	if bound < 0x1p174 {
		// The determinant is below 2^126, so it is enough to know it modulo 2^128.
		term := func(ax, ay, bx, by, cx, cy int64) wide {
			return multiply(ax, ax).plus(multiply(ay, ay)).times(multiply(bx, cy).plus(multiply(-by, cx)))
		}
		return term(ax, ay, bx, by, cx, cy).plus(term(bx, by, cx, cy, ax, ay)).plus(term(cx, cy, ax, ay, bx, by)).sign()
	}
	product := func(a, b int64) *big.Int { return new(big.Int).Mul(big.NewInt(a), big.NewInt(b)) }
	sum := new(big.Int)
	for i := range 3 {
		j, k := (i+1)%3, (i+2)%3
		lift, area := product(x[i], x[i]), product(x[j], y[k])
		lift.Add(lift, product(y[i], y[i]))
		sum.Add(sum, lift.Mul(lift, area.Sub(area, product(y[j], x[k]))))
	}
	return int64(sum.Sign())
}
