package pathquery_test

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/testtin"
	"github.com/tinquery/tinquery/pathquery"
	"github.com/tinquery/tinquery/tin"
)

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-6 }

func TestElevationAgreesWithBruteForce(t *testing.T) {
	testtin.Each(t, 900, func(t *testing.T, g testtin.Ground, b testtin.Built, random *rand.Rand) {
		for range 200 {
			b.Walk(t, func(c *tin.Cursor, _ *blocking.Query) {
				at := g.Probe(random)
				got, err := pathquery.Elevation(c, at)
				want, inside := g.Height(at)
				if inside == errors.Is(err, pathquery.ErrOutside) || !near(got.Z, want) {
					t.Fatalf("%v: got %v, %v; want %v, %v", at, got.Z, err, want, inside)
				}
				if !inside {
					return
				}
				for _, v := range b.Triangle(c) {
					if !near(got.Z+got.RiseX*(v.X-at[0])+got.RiseY*(v.Y-at[1]), v.Z) {
						t.Fatalf("%v: the plane %+v misses its corner %v", at, got, v)
					}
				}
			})
		}
	})
}

// slowProfile clips the segment to each triangle, in exact fractions. The ends
// of those spans are the stations.
func slowProfile(g testtin.Ground, a, b orb.Point) (stations []pathquery.Station) {
	type span struct {
		from, to *big.Rat
		z        func(share float64) float64
	}
	at := func(share float64) orb.Point { return orb.Point{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])} }
	var spans []span
	var shares []*big.Rat
	for _, t := range g.Triangles {
		s := span{from: big.NewRat(0, 1), to: big.NewRat(1, 1)}
		for side := 0; side < 3 && s.from != nil; side++ {
			switch atA, atB := int64(4*testtin.Turn(t, side, a)), int64(4*testtin.Turn(t, side, b)); {
			case atA < 0 && atB < 0:
				s.from = nil
			case atA < 0:
				s.from = slices.MaxFunc([]*big.Rat{s.from, big.NewRat(atA, atA-atB)}, (*big.Rat).Cmp)
			case atB < 0:
				s.to = slices.MinFunc([]*big.Rat{s.to, big.NewRat(atA, atA-atB)}, (*big.Rat).Cmp)
			}
		}
		if s.from == nil || s.from.Cmp(s.to) > 0 {
			continue
		}
		s.z = func(share float64) float64 {
			weight := func(side int) float64 { return (1-share)*testtin.Turn(t, side, a) + share*testtin.Turn(t, side, b) }
			return (weight(1)*t[0].Z + weight(2)*t[1].Z + weight(0)*t[2].Z) / (weight(0) + weight(1) + weight(2))
		}
		spans, shares = append(spans, s), append(shares, s.from, s.to)
	}
	slices.SortFunc(shares, (*big.Rat).Cmp)
	for _, exact := range slices.CompactFunc(shares, func(p, q *big.Rat) bool { return p.Cmp(q) == 0 }) {
		share, _ := exact.Float64()
		station := pathquery.Station{Spot: pathquery.Spot{At: at(share)}, Crossing: !exact.IsInt(), First: true}
		for _, s := range spans {
			if s.from.Cmp(exact) <= 0 && exact.Cmp(s.to) <= 0 {
				station.Z, station.First = s.z(share), station.First && s.from.Cmp(exact) == 0
			}
		}
		stations = append(stations, station)
	}
	if a == b {
		return stations[:min(len(stations), 1)]
	}
	return stations
}

func profile(t *testing.T, b testtin.Built, line ...orb.Point) (stations []pathquery.Station) {
	t.Helper()
	b.Walk(t, func(c *tin.Cursor, _ *blocking.Query) {
		err := pathquery.Profile(c, line, func(batch []pathquery.Station) bool {
			stations = append(stations, batch...)
			return true
		})
		if (len(stations) == 0) != errors.Is(err, pathquery.ErrOutside) {
			t.Fatalf("%v: %d stations and %v", line, len(stations), err)
		}
	})
	return stations
}

func TestProfileAgreesWithBruteForceAndReverses(t *testing.T) {
	testtin.Each(t, 700, func(t *testing.T, g testtin.Ground, b testtin.Built, random *rand.Rand) {
		for i := range 120 {
			line := []orb.Point{g.Probe(random), g.Probe(random), g.Probe(random)}
			switch triangle := g.Triangles[random.IntN(len(g.Triangles))]; i % 6 {
			case 0:
				line[1][0], line[2][1] = line[0][0], line[1][1]
			case 1:
				// Along an edge, and far beyond both its ends.
				p, q := triangle[0], triangle[1]
				line[0], line[1] = orb.Point{p.X + 9*(p.X-q.X), p.Y + 9*(p.Y-q.Y)}, orb.Point{q.X + 9*(q.X-p.X), q.Y + 9*(q.Y-p.Y)}
			case 2:
				line = []orb.Point{line[0], line[0]}
			}
			want := slowProfile(g, line[0], line[1])
			if len(line) == 3 && line[1] != line[2] {
				second := slowProfile(g, line[1], line[2])
				if len(second) > 0 && !second[0].Crossing && second[0].At == line[1] {
					second = second[1:]
				}
				want = append(want, second...)
			}
			got := profile(t, b, line...)
			if !slices.EqualFunc(got, want, func(p, q pathquery.Station) bool {
				return near(p.At[0], q.At[0]) && near(p.At[1], q.At[1]) && near(p.Z, q.Z) && p.Crossing == q.Crossing && p.First == q.First
			}) {
				t.Fatalf("%v:\n got %v\nwant %v", line, got, want)
			}
			slices.Reverse(line)
			back := profile(t, b, line...)
			if slices.Reverse(back); !slices.EqualFunc(got, back, func(p, q pathquery.Station) bool { return p.Spot == q.Spot }) {
				t.Fatalf("%v: reversed, it has other spots:\n%v\n%v", line, got, back)
			}
		}
	})
}
