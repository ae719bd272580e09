package feature

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestNumbersAreThoseOfStrconv(t *testing.T) {
	var got, want []byte
	compare := func(around float64) {
		for _, v := range []float64{around, -around, math.Nextafter(around, 0), math.Nextafter(around, math.Inf(1))} {
			if size := math.Abs(v); size < 1e-7 || size >= 1e21 {
				continue
			}
			if got, want = appendNumber(got[:0], v), strconv.AppendFloat(want[:0], v, 'f', -1, 64); string(got) != string(want) {
				t.Fatalf("%b: got %s, want %s", v, got, want)
			}
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	for e := -25; e < 72; e++ {
		for range 1000 {
			// Few bits give ties, and few digits give zeros at the end.
			m := 1<<52 | random.Uint64N(1<<52)
			compare(math.Ldexp(float64(m), e-52))
			compare(math.Ldexp(float64(m&^(1<<random.IntN(53)-1)), e-52))
			compare(float64(m>>random.IntN(53)) / math.Pow10(random.IntN(23)))
		}
		compare(math.Pow10(e))
	}
}

func BenchmarkNumber(b *testing.B) {
	var text []byte
	for v := 1.0; b.Loop(); v++ {
		text = appendNumber(text[:0], math.Sqrt(v))
	}
}
