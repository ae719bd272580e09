package roads

import (
	"iter"
	"math"

	"github.com/paulmach/orb"
)

// scale turns coordinates into integers that keep their order, and back without
// loss. It is a power of ten that makes every coordinate whole, or 0 where there
// is none; then the integers are the bits of the floats.
type scale float64

const (
	signBit  = 1 << 63
	maxScale = 1e15
)

func chooseScale(points iter.Seq[orb.Point]) scale {
	s := scale(1)
	for p := range points {
		for !s.holds(p) {
			if s *= 10; s > maxScale {
				return 0
			}
		}
	}
	for p := range points {
		if !s.holds(p) {
			return 0
		}
	}
	return s
}

func (s scale) holds(p orb.Point) bool {
	return max(math.Abs(p[0]), math.Abs(p[1]))*float64(s) < 1<<53 && s.point(s.encode(p[0]), s.encode(p[1])) == p
}

func (s scale) encode(coordinate float64) uint64 {
	if s != 0 {
		return uint64(int64(math.Round(coordinate*float64(s)))) ^ signBit
	}
	bits := math.Float64bits(coordinate)
	if bits&signBit != 0 {
		return ^bits
	}
	return bits | signBit
}

func (s scale) decode(code uint64) float64 {
	if s != 0 {
		return float64(int64(code^signBit)) / float64(s)
	}
	if code&signBit == 0 {
		return math.Float64frombits(^code)
	}
	return math.Float64frombits(code ^ signBit)
}

func (s scale) point(x, y uint64) orb.Point { return orb.Point{s.decode(x), s.decode(y)} }
