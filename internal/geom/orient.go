package geom

import "math/bits"

// wide is a signed integer of 128 bits.
type wide struct {
	high int64
	low  uint64
}

func multiply(a, b int64) wide {
	high, low := bits.Mul64(uint64(a), uint64(b))
	return wide{int64(high) - a>>63&b - b>>63&a, low}
}

func (a wide) plus(b wide) wide {
	low, carry := bits.Add64(a.low, b.low, 0)
	return wide{a.high + b.high + int64(carry), low}
}

// times wraps round.
func (a wide) times(b wide) wide {
	high, low := bits.Mul64(a.low, b.low)
	return wide{int64(high) + a.high*int64(b.low) + int64(a.low)*b.high, low}
}

// sign returns a number with the sign of a.
func (a wide) sign() int64 { return a.high | int64((a.low|-a.low)>>63) }

// Orient is positive if c lies left of the line from a to b, negative if it
// lies right, and zero if it lies on it.
func Orient(a, b, c Point) int64 {
	return multiply(b.X-a.X, c.Y-a.Y).plus(multiply(a.Y-b.Y, c.X-a.X)).sign()
}

// Cross returns twice the signed area of the triangle a, b, c. Its sign is that
// of [Orient], it is right to two units in the last place, and swapping two of
// the points negates it exactly.
func Cross(a, b, c Point) float64 {
	area := multiply(b.X-a.X, c.Y-a.Y).plus(multiply(a.Y-b.Y, c.X-a.X))
	// Rounding the magnitude is what makes the result symmetric. Its two parts
	// have 63 bits, which convert without a branch.
	sign := area.high >> 63
	area = wide{area.high ^ sign, area.low ^ uint64(sign)}.plus(wide{0, uint64(-sign)})
	high, low := area.high<<1|int64(area.low>>63), int64(area.low&(1<<63-1))
	return float64(high^sign-sign)*(1<<63) + float64(low^sign-sign)
}

// Before reports whether p comes before q on the way from a to b. All four lie
// on one line, and a is not b.
func Before(a, b, p, q Point) bool {
	if a.Less(b) {
		return p.Less(q)
	}
	return q.Less(p)
}
