package roads

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/crs"
)

func TestLengthAgreesWithTheSumOfGeodesics(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, degree := range map[string]float64{"EPSG:4326": 1, "EPSG:3857": 111319} {
		system, err := crs.Parse(name)
		must(t, err)
		for _, latitude := range []float64{0, 41, -70, 89} {
			for _, step := range []float64{1e-6, 1e-3, 0.015} {
				path, want := []orb.Point{{10 * degree, latitude * degree}}, 0.0
				for i := range 50 {
					path = append(path, orb.Point{path[i][0] + degree*step*random.NormFloat64(), path[i][1] + degree*step*random.Float64()})
					want += system.Distance(path[i], path[i+1])
				}
				if got := length(&system, path); math.Abs(got-want) > 1e-6*want {
					t.Errorf("%s at %v in steps of %v: got %v, want %v", name, latitude, step, got, want)
				}
			}
		}
	}
}

func TestCoordinatesComeBackExactlyAndInOrder(t *testing.T) {
	for want, values := range map[scale][]float64{
		1:   {-1e15, -3, 0, 7},
		1e7: {-179.9999999, -0.5, 9.5215403, 47},
		0:   {-1e15, -math.Pi, 0, 5e-324, 0.1 + 1e-17, 747668.7903333403},
	} {
		var points []orb.Point
		for _, value := range values {
			points = append(points, orb.Point{value, value})
		}
		s := chooseScale(slices.Values(points))
		if s != want {
			t.Errorf("%v: scale %v, want %v", values, s, want)
		}
		for i, value := range values {
			if s.decode(s.encode(value)) != value || i > 0 && s.encode(values[i-1]) >= s.encode(value) {
				t.Errorf("%v comes back as %v, or out of order", value, s.decode(s.encode(value)))
			}
		}
	}
}
