package text

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestFloatRoundsAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200000 {
		s := strconv.FormatFloat(random.NormFloat64()*math.Pow10(random.IntN(18)-3), 'f', random.IntN(14), 64)
		want, _ := strconv.ParseFloat(s, 64)
		if got, ok := Float([]byte(s)); !ok || math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("%s: got %v, %v", s, got, ok)
		}
	}
}

func TestFloatRefusesWhatIsNoFiniteDecimal(t *testing.T) {
	for _, s := range []string{"", "-", ".", "-.", "1.2.3", "--1", "1e", "e5", "1e999", "inf", "NaN", "0x1p2", "1_0", "1 "} {
		if got, ok := Float([]byte(s)); ok {
			t.Errorf("%q is read as %v", s, got)
		}
	}
}
