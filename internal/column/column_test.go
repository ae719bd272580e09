package column

import (
	"math/rand/v2"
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
