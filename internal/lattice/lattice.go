// Package lattice puts floating-point coordinates on a lattice of integers:
// the source's own, where its numbers have one.
package lattice

import "math"

// maxUnits bounds a coordinate in units of its last decimal. At that size a
// float64 still tells the decimals that were typed from rounding error.
const maxUnits = 1 << 46

// maxDecimals keeps powers of ten exact, with room for a finer lattice.
const maxDecimals = 12

// Range follows a stream of numbers.
type Range struct{ Min, Max float64 }

// EmptyRange returns the range of no numbers.
func EmptyRange() Range { return Range{math.Inf(1), math.Inf(-1)} }

// Add widens the range to hold v.
func (r *Range) Add(v float64) {
	if v < r.Min {
		r.Min = v
	}
	if v > r.Max {
		r.Max = v
	}
}

// Magnitude returns the largest absolute value in the range.
func (r Range) Magnitude() float64 { return max(math.Abs(r.Min), math.Abs(r.Max)) }

// Finder finds the fewest decimals that hold each of a stream of numbers.
type Finder struct {
	decimals, limit int
	scale, slack    float64
	magnitude       float64
}

// NewFinder returns a Finder for numbers up to a magnitude.
func NewFinder(magnitude float64) *Finder {
	f := &Finder{limit: -1, magnitude: magnitude}
	for f.limit < maxDecimals && magnitude*math.Pow10(f.limit+1) <= maxUnits {
		f.limit++
	}
	f.try(0)
	return f
}

func (f *Finder) try(decimals int) {
	f.decimals, f.scale = decimals, math.Pow10(decimals)
	// A few units in the last place, as a scale and an offset leave behind.
	f.slack = f.magnitude * f.scale * 0x1p-50
}

// Add takes the next number.
func (f *Finder) Add(v float64) {
	for f.decimals <= f.limit {
		if units := float64(v * f.scale); math.Abs(units-math.RoundToEven(units)) <= f.slack {
			return
		}
		f.try(f.decimals + 1)
	}
}

// Join takes the numbers of another Finder for the same magnitude.
func (f *Finder) Join(other *Finder) { f.try(max(f.decimals, other.decimals)) }

// Decimals returns the decimals of the numbers so far. If they have no end, it
// returns the fallback, or as many as fit, and exact is false. It returns -1 if
// the numbers are too large for any lattice.
func (f *Finder) Decimals(fallback int) (decimals int, exact bool) {
	if f.decimals <= f.limit {
		return f.decimals, true
	}
	return min(fallback, f.limit), false
}

// DecimalsFor returns the fewest decimals whose last is no more than step.
func DecimalsFor(step float64) int {
	decimals := 0
	for decimals < maxDecimals && step*math.Pow10(decimals) < 1 {
		decimals++
	}
	return decimals
}

// Units returns v in units of 1/scale.
func Units(v, scale float64) int64 { return int64(math.RoundToEven(v * scale)) }

// Rounder returns a function that rounds to multiples of step, and gives each
// as the float64 nearest to its decimal value.
func Rounder(step float64) func(float64) float64 {
	f := NewFinder(step)
	f.Add(step)
	decimals, _ := f.Decimals(maxDecimals)
	scale := math.Pow10(decimals)
	units := max(math.Round(step*scale), 1)
	return func(v float64) float64 { return math.Round(v*scale/units) * units / scale }
}

// GCD returns the greatest common divisor of a, which is not negative, and b.
func GCD(a, b int64) int64 {
	if a == 1 {
		return 1
	}
	for b = max(b, -b); a != 0; {
		a, b = b%a, a
	}
	return b
}
