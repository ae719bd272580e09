package las

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/tinquery/tinquery/import/internal/las/laz"
	"github.com/tinquery/tinquery/source"
)

const (
	// A number that has more significant digits than this has no end of them.
	maxDigits = 12
	// lastBits is the relative error that arithmetic leaves in a scale or offset.
	lastBits = 0x1p-49
)

// axis takes a stored integer to the float64 nearest to its decimal value,
// which lets a build find the lattice of the points again.
type axis struct {
	// A coordinate is (n*step + origin) / unit, where unit is a power of ten.
	// All are whole and below 2^53, so only the division rounds.
	step, origin, unit float64

	// Where they would not be, unit is zero, and the scale and the offset are
	// each the sum of two floats.
	scale, offset [2]float64
}

// newAxis also returns the scale and the offset that it settles on.
func newAxis(scale, offset float64) (a axis, snappedScale, snappedOffset float64) {
	scale, _ = snap(scale)
	offset, ends := snap(offset)
	// The slack keeps the logarithm of a power of ten on its own side.
	if hundredth := max(int(math.Ceil(2-math.Log10(math.Abs(scale))-1e-9)), 0); !ends || math.Abs(offset) < math.Abs(scale)*1e-6 {
		offset, _ = strconv.ParseFloat(strconv.FormatFloat(offset, 'f', hundredth, 64), 64)
	}
	if offset == 0 {
		offset = 0 // and not its negative
	}
	s, sDecimals := decimal(scale)
	o, oDecimals := decimal(offset)
	a.scale, a.offset = split(s), split(o)
	if decimals := max(sDecimals, oDecimals); decimals <= 22 {
		unit := math.Pow10(decimals)
		step, _ := s.Mul(s, new(big.Rat).SetFloat64(unit)).Float64()
		origin, _ := o.Mul(o, new(big.Rat).SetFloat64(unit)).Float64()
		if float64(math.Abs(step)*0x1p31)+math.Abs(origin) < 0x1p53 {
			a.step, a.origin, a.unit = step, origin, unit
		}
	}
	return a, scale, offset
}

// snap returns the short decimal that v is, but for its last bits, if any.
func snap(v float64) (snapped float64, ok bool) {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', maxDigits-1, 64), 64)
	if math.Abs(short-v) <= math.Abs(v)*lastBits {
		return short, true
	}
	return v, false
}

// decimal returns the shortest decimal that reads as v, and its decimal places.
func decimal(v float64) (*big.Rat, int) {
	digits := strconv.FormatFloat(v, 'f', -1, 64)
	exact, _ := new(big.Rat).SetString(digits)
	_, fraction, _ := strings.Cut(digits, ".")
	return exact, len(fraction)
}

func split(exact *big.Rat) [2]float64 {
	high, _ := exact.Float64()
	low, _ := new(big.Rat).Sub(exact, new(big.Rat).SetFloat64(high)).Float64()
	return [2]float64{high, low}
}

// whole is safe to fuse, since neither the product nor the sum rounds.
func (a *axis) whole(n int32) float64 { return (float64(n)*a.step + a.origin) / a.unit }

func (a *axis) at(stored int32) float64 {
	if a.unit != 0 {
		return a.whole(stored)
	}
	// The errors of the product and of the sum are kept, and added last.
	n := float64(stored)
	product := float64(n * a.scale[0])
	sum := product + a.offset[0]
	part := sum - product
	lost := (product - (sum - part)) + (a.offset[0] - part)
	return sum + (lost + math.FMA(n, a.scale[0], -product) + math.FMA(n, a.scale[1], a.offset[1]))
}

// place fills the start of out with the coordinates of the points.
func place(out []source.Point, points []laz.Point, axes *[3]axis) {
	x, y, z := &axes[0], &axes[1], &axes[2]
	out = out[:len(points)]
	if x.unit != 0 && y.unit != 0 && z.unit != 0 {
		for i, p := range points {
			out[i] = source.Point{X: x.whole(p.X), Y: y.whole(p.Y), Z: z.whole(p.Z)}
		}
		return
	}
	for i, p := range points {
		out[i] = source.Point{X: x.at(p.X), Y: y.at(p.Y), Z: z.at(p.Z)}
	}
}
