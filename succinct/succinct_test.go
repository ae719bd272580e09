package succinct_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/tinquery/tinquery/succinct"
)

var trailer = []byte("rest")

func TestRankAndSelectAgreeWithCounting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	// The longest spreads a group of rare bits widely enough to be listed.
	for _, n := range []int{0, 1, 63, 64, 65, 511, 512, 513, 5000, 700_000} {
		for _, density := range []float64{0, 0.001, 0.5, 0.999, 1} {
			var builder succinct.BitBuilder
			bits := make([]bool, n)
			for i := range bits {
				bits[i] = random.Float64() < density
				builder.Add(bits[i])
			}
			v, rest, err := succinct.ParseBitVector(append(builder.Build().Append(nil), trailer...))
			if err != nil || !bytes.Equal(rest, trailer) || v.Len() != n {
				t.Fatalf("n=%d: %v, rest %q", n, err, rest)
			}
			ones := 0
			for i, bit := range bits {
				if v.Get(i) != bit || v.Rank1(i) != ones || v.Rank0(i) != i-ones ||
					bit && v.Select1(ones) != i || !bit && v.Select0(i-ones) != i {
					t.Fatalf("n=%d, density %v: wrong at bit %d", n, density, i)
				}
				if bit {
					ones++
				}
			}
			if v.Ones() != ones || v.Rank1(n) != ones {
				t.Fatalf("n=%d: counts %d ones, not %d", n, v.Ones(), ones)
			}
		}
	}
}

func TestPackedKeepsEveryWidth(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for width := range 65 {
		values := []uint64{1<<width - 1}
		for range 70 {
			values = append(values, random.Uint64()&(1<<width-1))
		}
		data := succinct.Pack(values).Append(nil)
		p, rest, err := succinct.ParsePacked(data)
		if err != nil || len(rest) != 0 || p.Width() != width || len(data) != 2+(71*width+7)/8 {
			t.Fatalf("width %d: %v, %d bytes", width, err, len(data))
		}
		for i, want := range values {
			if got := p.Get(i); got != want {
				t.Fatalf("width %d: value %d is %d, not %d", width, i, got, want)
			}
		}
	}
}

func TestEliasFanoAgreesWithASortedSlice(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for _, n := range []int{0, 1, 2, 100, 3000} {
		for _, bits := range []int{1, 8, 20, 64} {
			values := make([]uint64, n)
			for i := range values {
				values[i] = random.Uint64() >> (64 - bits)
			}
			slices.Sort(values)
			data := succinct.NewEliasFano(values).Append(nil)
			e, _, err := succinct.ParseEliasFano(data)
			if err != nil || e.Len() != n {
				t.Fatal(err)
			}
			if n == 3000 && bits == 20 && 8*len(data) > n*11 {
				t.Errorf("%d bits a value, but 2 + lg(u/n) is below 11", 8*len(data)/n)
			}
			probes := []uint64{0, 1<<64 - 1}
			for i, value := range values {
				if probes = append(probes, value-1, value, value+1); e.Get(i) != value {
					t.Fatalf("value %d is %d, not %d", i, e.Get(i), value)
				}
			}
			for _, x := range probes {
				if want := sort.Search(n, func(i int) bool { return values[i] >= x }); e.Rank(x) != want {
					t.Fatalf("n=%d, %d bits: Rank(%d) is %d, not %d", n, bits, x, e.Rank(x), want)
				}
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(succinct.NewEliasFano([]uint64{1, 5, 5, 900}).Append(nil))
	f.Add([]byte{0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f, 9})
	f.Fuzz(func(t *testing.T, data []byte) {
		e, rest, err := succinct.ParseEliasFano(data)
		if err != nil {
			return
		}
		for i := range e.Len() {
			if rank := e.Rank(e.Get(i)); rank < 0 || rank > e.Len() || len(rest) >= len(data) {
				t.Fatalf("rank %d of %d", rank, e.Len())
			}
		}
	})
}

func ExampleEliasFano() {
	offsets := succinct.NewEliasFano([]uint64{0, 4000, 8100, 12050})
	fmt.Println(offsets.Get(2), offsets.Rank(5000))
	// Output: 8100 2
}
