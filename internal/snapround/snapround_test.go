package snapround

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tinquery/tinquery/internal/geom"
)

var everywhere = geom.Box{Min: geom.Point{X: -1 << 50, Y: -1 << 50}, Max: geom.Point{X: 1 << 50, Y: 1 << 50}}

// bend snap rounds segments, and checks the crossings against all pairs, and that
// the parts stay near their segment and cross nowhere.
func bend(t *testing.T, segments []Segment) {
	t.Helper()
	crossings, err := Crossings(t.Context(), slices.Clone(segments), everywhere, math.MaxInt)
	if err != nil {
		t.Fatal(err)
	}
	hot := map[geom.Point]bool{}
	for i, s := range segments {
		for _, other := range segments[:i] {
			if p, ok := Crossing(s, other); ok {
				if hot[p] = true; !s.passes(p) || !other.passes(p) {
					t.Fatalf("%v and %v miss their crossing %v", s, other, p)
				}
			}
		}
	}
	if len(crossings) != len(hot) || slices.ContainsFunc(crossings, func(p geom.Point) bool { return !hot[p] }) {
		t.Fatalf("%d crossings, not %d", len(crossings), len(hot))
	}
	for _, s := range segments {
		for _, end := range s {
			if !hot[end] {
				hot[end], crossings = true, append(crossings, end)
			}
		}
	}
	pixels := NewPixels(crossings)
	var parts []Segment
	for _, s := range segments {
		route := pixels.Route(s)
		if crossings[route[0]] != s[0] || crossings[route[len(route)-1]] != s[1] {
			t.Fatalf("%v has lost an end", s)
		}
		for i, v := range route[1:] {
			if parts = append(parts, Segment{crossings[route[i]], crossings[v]}); math.Abs(geom.Cross(s[0], s[1], crossings[v])) >
				0.71*math.Hypot(float64(s[1].X-s[0].X), float64(s[1].Y-s[0].Y)) {
				t.Fatalf("%v is bent as far as %v", s, crossings[v])
			}
		}
	}
	if again, _ := Crossings(t.Context(), parts, everywhere, math.MaxInt); len(again) > 0 {
		t.Fatalf("the parts of %v cross at %v", segments, again)
	}
}

func TestBentSegmentsDoNotCross(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for round := range 160 {
		side := []int64{4, 12, 100, 1 << 47}[round%4]
		reach := max(side>>(round/4%4), 2)
		segments := make([]Segment, 2+random.IntN(70))
		for i := range segments {
			p := geom.Point{X: random.Int64N(side), Y: random.Int64N(side)}
			segments[i] = Segment{p, {X: p.X + random.Int64N(2*reach) - reach, Y: p.Y + random.Int64N(2*reach) - reach}}
		}
		bend(t, segments)
	}
}

// Comparing all pairs would take minutes.
func TestFansAndLongParallelsAreNotComparedInPairs(t *testing.T) {
	const n = 100_000
	var fan, parallels, same []Segment
	for i := range int64(n) {
		fan, parallels = append(fan, Segment{{}, {X: i, Y: n}}), append(parallels, Segment{{X: i}, {X: i + 9*n, Y: 9 * n}})
		same = append(same, Segment{{X: i, Y: i}, {X: i + n, Y: i + n}})
	}
	for _, segments := range [][]Segment{fan, parallels, same} {
		if crossings, err := Crossings(t.Context(), segments, everywhere, math.MaxInt); err != nil || len(crossings) > 0 {
			t.Fatal(len(crossings), err)
		}
	}
}

func FuzzBend(f *testing.F) {
	f.Add([]byte{0, 0, 9, 9, 0, 9, 9, 1, 4, 0, 5, 9})
	f.Fuzz(func(t *testing.T, data []byte) {
		var segments []Segment
		for c := range slices.Chunk(data[:min(len(data), 160)&^3], 4) {
			segments = append(segments, Segment{{X: int64(c[0]), Y: int64(c[1])}, {X: int64(c[2]), Y: int64(c[3])}})
		}
		bend(t, segments)
	})
}
