package raster

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/source"
)

func place(t *testing.T, side int, x, y, step float64) Placement {
	t.Helper()
	p, err := Place(side, side, orb.Point{x, y}, orb.Point{step, 0}, orb.Point{0, -step})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestNeighboursAgreeOnTheCellsThatTheyShare(t *testing.T) {
	for _, c := range []struct {
		side       int
		x, y, step float64
	}{
		{3601, -105, 41, 1.0 / 3600},
		{1201, 7, -13, 0.000833333333},
		{1001, 296000.05, 5499000.15, 0.1},
		{501, 1234.567, 89.01, 0.3},
	} {
		span := float64(c.side-1) * c.step
		a, b := place(t, c.side, c.x, c.y, c.step), place(t, c.side, c.x+span/2, c.y-span/4, c.step)
		for i := range c.side / 2 {
			got, want := b.Centre(i, i), a.Centre(i+c.side/2, i+c.side/4)
			if got != want || math.Abs(got[0]-(c.x+span/2+float64(i)*c.step)) > 5e-9 {
				t.Fatalf("step %v, cell %d: %v and %v", c.step, i, got, want)
			}
		}
	}
}

func TestAnArbitraryOriginStays(t *testing.T) {
	if got, want := place(t, 9, math.Pi, math.E, 90).Centre(0, 0), (orb.Point{math.Pi, math.E}); got != want {
		t.Errorf("got %v", got)
	}
}

func TestCellsWithNoAreaAreRefused(t *testing.T) {
	for _, down := range []orb.Point{{0, 0}, {2, 2}, {0, math.NaN()}, {0, math.Inf(1)}, {0, 1e-30}} {
		if _, err := Place(2, 2, orb.Point{5, 5}, orb.Point{1, 1}, down); err == nil {
			t.Errorf("the step %v is taken", down)
		}
	}
}

func TestWhatStandsForNoData(t *testing.T) {
	stored := []float64{1, 7, -9999, -32768, -10500, math.NaN(), math.Inf(1), -math.MaxFloat32, math.MaxFloat64}
	for _, c := range []struct {
		encoding Encoding
		want     []float64
		notes    int
	}{
		{Plain(), []float64{1, 7, -10500}, 2},
		{Encoding{NoData: 7, Scale: 1}, []float64{1, -10500}, 2},
		{Encoding{NoData: -9999, Scale: 1}, []float64{1, 7, -10500}, 1},
		{Encoding{NoData: math.NaN(), Scale: 0.5, Offset: 1}, []float64{1.5, 4.5, -5249}, 2},
		{Encoding{NoData: -32768, Scale: 0.5}, []float64{0.5, 3.5, -4999.5, -5250}, 0},
	} {
		grid := Grid{Placement: place(t, len(stored), 0, 0, 1)}
		var got []float64
		e := NewEmitter(&grid, c.encoding, func(cells source.Cells) error {
			for _, p := range cells.Centres {
				got = append(got, p.Z)
			}
			return nil
		})
		if e.Run(0, 0, stored) != nil || e.Finish() != nil || !slices.Equal(got, c.want) || len(grid.Notes) != c.notes {
			t.Errorf("%v: got %v, %q", c.encoding, got, grid.Notes)
		}
	}
}

func TestArcInfoProjections(t *testing.T) {
	for def, want := range map[string]string{
		"Projection UTM\r\nZone 13\r\nDatum NAD83\r\nUnits METERS\r\nParameters": "EPSG:26913 metre",
		"Projection UTM\nZone 55\nSpheroid WGS84\nYshift 10000000.0":             "EPSG:32755 metre",
		"projection utm\nzone -19\ndatum wgs84":                                  "EPSG:32719 metre",
		"Projection UTM\nZone 13\nDatum NAD83\nYshift -4000000":                  "UTM 13 NAD83 metre",
		"Projection STATEPLANE\nFipszone 501\nDatum NAD27\nUnits FEET":           "STATEPLANE 501 NAD27 US survey foot",
		"Projection LAMBERT\nUnits 3.280839895":                                  "LAMBERT foot",
		"Projection GEOGRAPHIC\nDatum NAD27\nUnits DD":                           "EPSG:4267 degree",
	} {
		system, err := crs.Parse(new(Grid).arcInfoSystem(arcInfoKeys(def)))
		if got := system.String() + " " + system.Unit().Name; err != nil || got != want {
			t.Errorf("%q: got %q, %v", def, got, err)
		}
	}
}
