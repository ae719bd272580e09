package column

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestEveryWidthComesBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for width := range 65 {
		for _, n := range []int{0, 1, 2, 37} {
			values, base := make([]uint64, n), random.Uint64()>>width
			for i := range values {
				values[i] = base + random.Uint64()>>(64-width)
			}
			block := Encode([]uint64{3, 5}, values)
			var before, c Column
			if err := Decode(block, &before, &c); err != nil || c.Len() != n || before.At(1) != 5 {
				t.Fatalf("width %d: %d values, %v", width, c.Len(), err)
			}
			for i, want := range values {
				if got := c.At(i); got != want {
					t.Fatalf("width %d, value %d: got %d, want %d", width, i, got, want)
				}
			}
			for cut := range block {
				if Decode(block[:cut], &before, &c) == nil {
					t.Fatalf("width %d: %d of %d bytes were accepted", width, cut, len(block))
				}
			}
		}
	}
}

func TestALongColumnOfOneValueComesBack(t *testing.T) {
	for _, value := range []uint64{0, 7, math.MaxUint64} {
		for _, n := range []int{maxConstants, maxConstants + 1, 3 * maxConstants} {
			var c Column
			err := Decode(Encode(slices.Repeat([]uint64{value}, n)), &c)
			if err != nil || c.Len() != n || c.At(0) != value || c.At(n-1) != value {
				t.Errorf("%d times %d: %d values, %v", n, value, c.Len(), err)
			}
		}
	}
}
