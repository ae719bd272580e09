package projection

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Package crs compares every method with PROJ. These tests look at what that
// leaves out: the edges of each domain, and the series.

const radius, flattening = 6378137, 1 / 298.257223563

func examples() map[string]Parameters {
	return map[string]Parameters{
		"transverse":       {Method: TransverseMercator, Latitude: 49, Longitude: 177, Scale: 0.9996, Easting: 5e5},
		"transverse south": {Method: TransverseMercatorSouth, Longitude: 25, Scale: 1},
		"conic":            {Method: LambertConic2SP, Latitude: 46.5, Longitude: 3, Parallel1: 49, Parallel2: 44, Scale: 1},
		"conic south":      {Method: LambertConic1SP, Latitude: -20, Longitude: 130, Scale: 0.999},
		"albers":           {Method: Albers, Latitude: 23, Longitude: -96, Parallel1: 29.5, Parallel2: 45.5, Scale: 1},
		"albers south":     {Method: Albers, Longitude: 132, Parallel1: -18, Parallel2: -18, Scale: 1},
		"azimuthal":        {Method: LambertAzimuthal, Latitude: 52, Longitude: 10, Scale: 1},
		"azimuthal polar":  {Method: LambertAzimuthal, Latitude: -90, Scale: 1},
		"mercator":         {Method: MercatorB, Longitude: 100, Parallel1: -41, Scale: 1},
		"web":              {Method: WebMercator, Scale: 1},
		"stereographic":    {Method: ObliqueStereographic, Latitude: 52, Longitude: 5, Scale: 0.9999},
		"polar":            {Method: PolarStereographicA, Latitude: 90, Scale: 0.994},
		"polar south":      {Method: PolarStereographicB, Parallel1: -71, Scale: 1},
		"hotine":           {Method: HotineA, Latitude: 57, Longitude: -133, Azimuth: 323, Skew: 323, Scale: 0.9999},
		"swiss":            {Method: HotineB, Latitude: 47, Longitude: 7, Azimuth: 90, Skew: 90, Scale: 1},
	}
}

func mustNew(tb testing.TB, p Parameters) *Projection {
	tb.Helper()
	m, err := New(p, radius, flattening)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

func apart(lon1, lat1, lon2, lat2 float64) float64 {
	return radius * math.Hypot(math.Remainder(lon1-lon2, 2*math.Pi)*math.Cos(lat1), lat1-lat2)
}

func TestWhatProjectsComesBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, p := range examples() {
		m, inside := mustNew(t, p), 0
		for range 20000 {
			lon, lat := (random.Float64()*2-1)*math.Pi, (random.Float64()-0.5)*math.Pi
			x, y, ok := m.Forward(lon, lat)
			if !ok {
				continue
			}
			inside++
			if lon2, lat2, ok := m.Inverse(x, y); !ok || !(apart(lon, lat, lon2, lat2) < 0.001) {
				t.Fatalf("%s: %v, %v comes back as %v, %v, %v", name, lon, lat, lon2, lat2, ok)
			}
		}
		if inside < 10000 {
			t.Errorf("%s takes only %d points", name, inside)
		}
	}
}

func TestNoPointOffTheMapWrapsRound(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for name, p := range examples() {
		m, refused := mustNew(t, p), 0
		for range 20000 {
			span := math.Pow(10, 6+5*random.Float64())
			x, y := span*random.NormFloat64(), span*random.NormFloat64()
			lon, lat, ok := m.Inverse(x, y)
			if !ok {
				refused++
			} else if x2, y2, ok := m.Forward(lon, lat); !ok || !(math.Hypot(x-x2, y-y2) < 1e-9*span) {
				t.Fatalf("%s: %v, %v comes back as %v, %v, %v", name, x, y, x2, y2, ok)
			}
		}
		if refused == 0 {
			t.Errorf("%s refuses nothing", name)
		}
	}
}

func TestPolesAndValuesThatAreNoPlace(t *testing.T) {
	for name, p := range examples() {
		m, poles := mustNew(t, p), 0
		for _, lat := range []float64{math.Pi / 2, -math.Pi / 2} {
			if x, y, ok := m.Forward(p.Longitude*degree, lat); ok {
				poles++
				// Albers squeezes the last metre before a pole into nanometres.
				if _, back, ok := m.Inverse(x, y); !ok || math.Abs(back-lat)*radius > 1 {
					t.Errorf("%s: a pole comes back as %v, %v", name, back, ok)
				}
			}
		}
		if (poles == 0) != (name == "mercator" || name == "web") {
			t.Errorf("%s maps %d poles", name, poles)
		}
		for _, bad := range [][2]float64{{math.NaN(), 0}, {0, math.NaN()}, {math.Inf(1), 0}, {0, math.Inf(-1)}, {0, 1e300}} {
			_, _, there := m.Forward(bad[0], bad[1])
			if _, _, back := m.Inverse(bad[0], bad[1]); there || back {
				t.Errorf("%s takes %v", name, bad)
			}
		}
	}
}

func TestSeriesAgreeWithClosedForms(t *testing.T) {
	for _, f := range []float64{flattening, maxFlattening} {
		e := newEllipsoid(radius, f)
		q := func(sin float64) float64 { return sin/(1-e.e2*sin*sin) + math.Atanh(e.e*sin)/e.e }
		for lat := -1.5; lat < 1.5; lat += 0.01 {
			psi := math.Asinh(math.Tan(lat)) - e.e*math.Atanh(e.e*math.Sin(lat))
			sin, cos := e.authalic(lat)
			for i, off := range []float64{
				e.isometric(lat) - psi, e.latitudeOfIsometric(psi) - lat,
				sin - q(math.Sin(lat))/q(1), e.latitudeOfAuthalic(sin, cos) - lat,
			} {
				if !(math.Abs(off)*radius < 1e-6) {
					t.Fatalf("series %d is off by %g m at %v", i, off*radius, lat)
				}
			}
		}
	}
}

func TestDegenerateParametersAreRefused(t *testing.T) {
	for _, p := range []Parameters{
		{Method: LambertConic1SP, Scale: 1},
		{Method: LambertConic2SP, Parallel1: 30, Parallel2: -30, Scale: 1},
		{Method: Albers, Parallel1: 30, Parallel2: -30, Scale: 1},
		{Method: HotineB, Latitude: 90, Scale: 1},
		{Method: MercatorB, Parallel1: 90, Scale: 1},
		{Method: TransverseMercator},
		{Method: TransverseMercator, Scale: 1, Latitude: 91},
		{Method: TransverseMercator, Scale: 1, Easting: math.NaN()},
		{Method: 9819, Scale: 1},
	} {
		if _, err := New(p, radius, flattening); err == nil {
			t.Errorf("%+v is taken", p)
		}
	}
}
