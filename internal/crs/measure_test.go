package crs

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
)

func mustParse(t testing.TB, def string) CRS {
	t.Helper()
	c, err := Parse(def)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func toMercator(p orb.Point) orb.Point {
	return orb.Point{6378137 * p[0] * math.Pi / 180, 6378137 * math.Asinh(math.Tan(p[1]*math.Pi/180))}
}

func TestDistanceAgreesWithPROJ(t *testing.T) {
	text, err := os.ReadFile("testdata/geodesics.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		f := strings.Fields(line)
		a, b, want := orb.Point{number(f[1]), number(f[0])}, orb.Point{number(f[3]), number(f[2])}, number(f[4])
		got := []float64{WGS84().Distance(a, b), WGS84().Distance(b, a)}
		if max(math.Abs(a[1]), math.Abs(b[1])) < 85 {
			got = append(got, webMercator().Distance(toMercator(a), toMercator(b)))
		}
		for i, d := range got {
			if !(math.Abs(d-want) <= min(1e-5, 1e-7+3e-9*want)) {
				t.Errorf("%s: measure %d gives %.9f", line, i, d)
			}
		}
	}
}

func TestGridsMeasureInTheirUnit(t *testing.T) {
	for def, metres := range map[string]float64{"": 1, "2154": 1, "2249": 1200.0 / 3937, "2994": 0.3048} {
		c := mustParse(t, def)
		if got := c.Distance(orb.Point{1, 1}, orb.Point{4, 5}); got != 5*metres {
			t.Errorf("%s: distance %v", def, got)
		}
		const x, y, side = 6e6, 7e6, 1.0 / 128
		got := c.Area(orb.Ring{{x, y}, {x + side, y}, {x, y + side}})
		if want := side * side / 2 * metres * metres; math.Abs(got/want-1) > 1e-14 {
			t.Errorf("%s: area %v, want %v", def, got, want)
		}
	}
}

func TestGradsAreNotDegrees(t *testing.T) {
	got := mustParse(t, "EPSG:4807").Distance(orb.Point{0, 0}, orb.Point{100, 0})
	if want := 6378249.2 * math.Pi / 2; math.Abs(got-want) > 1e-6 {
		t.Errorf("a quarter of the equator is %v, want %v", got, want)
	}
}

// zoneArea is the closed form for the area between the equator and a latitude,
// over one degree of longitude.
func zoneArea(lat float64) float64 {
	shape := wgs84Ellipsoid()
	e, sin := math.Sqrt(shape.F*(2-shape.F)), math.Sin(lat*math.Pi/180)
	return shape.A * shape.A * (1 - e*e) / 2 * (sin/(1-e*e*sin*sin) + math.Atanh(e*sin)/e) * math.Pi / 180
}

func TestAreaAgreesWithTheClosedForm(t *testing.T) {
	for _, b := range [][4]float64{{-180, -85, 180, 85}, {10, 40, 11, 41}, {170, -60.01, 170.02, -60}, {0, 0, 90, 80}} {
		ring := orb.Bound{Min: orb.Point{b[0], b[1]}, Max: orb.Point{b[2], b[3]}}.ToRing()
		want := (zoneArea(b[3]) - zoneArea(b[1])) * (b[2] - b[0])
		var mercator orb.Ring
		for _, p := range ring {
			mercator = append(mercator, toMercator(p))
		}
		halves := WGS84().Area(ring[:3]) + WGS84().Area(ring[2:])
		got := []float64{WGS84().Area(ring), webMercator().Area(mercator), halves}
		slices.Reverse(ring)
		for i, area := range append(got, -WGS84().Area(ring)) {
			if math.Abs(area/want-1) > 1e-10 {
				t.Errorf("%v: measure %d gives %v, want %v", b, i, area, want)
			}
		}
	}
}

func TestScaleAndTinyAreasAgreeWithDistance(t *testing.T) {
	for _, test := range []struct {
		c    CRS
		at   orb.Point
		step float64
	}{{WGS84(), orb.Point{179, 67}, 1.0 / (1 << 24)}, {webMercator(), orb.Point{2e7, -9e6}, 1.0 / 64}} {
		c, p := test.c, test.at
		right, up := orb.Point{p[0] + test.step, p[1]}, orb.Point{p[0], p[1] + test.step}
		east, north := c.Scale(p[1])
		width, height := c.Distance(p, right), c.Distance(p, up)
		for i, ratio := range []float64{
			east * test.step / width, north * test.step / height, c.Area(orb.Ring{p, right, up}) / (width * height / 2),
		} {
			if math.Abs(ratio-1) > 1e-8 {
				t.Errorf("%s: ratio %d is %v", c, i, ratio)
			}
		}
	}
}

func BenchmarkDistance(b *testing.B) {
	c := WGS84()
	for name, step := range map[string]float64{"short": 1e-4, "long": 1} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				c.Distance(orb.Point{7, 46}, orb.Point{7 + step, 46 + step})
			}
		})
	}
}
