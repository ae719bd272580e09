package crs

import (
	"encoding/json"
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/paulmach/orb"
)

// shifted returns a geographic system on an unknown datum.
func shifted(toWGS84 string) string {
	return `GEOGCS["Old",DATUM["Old",SPHEROID["Bessel",6377397.155,299.1528128]` + toWGS84 + `],UNIT["degree",0.0174532925199433]]`
}

func bound(method, parameters string) string {
	return `BOUNDCRS[SOURCECRS[GEOGCRS["Old",DATUM["Old",ELLIPSOID["Bessel",6377397.155,299.1528128]]]],` +
		`TARGETCRS[GEOGCRS["WGS 84",DATUM["World Geodetic System 1984",ELLIPSOID["WGS 84",6378137,298.257223563]]]],` +
		`ABRIDGEDTRANSFORMATION["t",METHOD["` + method + `"],PARAMETER["X-axis translation",598.1],` +
		`PARAMETER["Y-axis translation",73.7],PARAMETER["Z-axis translation",418.2],` + parameters +
		`,PARAMETER["Scale difference",1.0000067]]]`
}

// The expected points are those of cs2cs, or for EPSG:9311 of proj with +R_A.
func TestTransform(t *testing.T) {
	const toWGS84 = ",TOWGS84[598.1,73.7,418.2,0.202,0.045,-2.455,6.7]"
	moved, unknown := orb.Point{8.9989605455, 49.9988531369}, math.NaN()
	for _, test := range []struct {
		from, to string
		p, want  orb.Point
		accuracy float64
	}{
		{"4326", "32631", orb.Point{1, 51}, orb.Point{359666.7037, 5651728.6827}, 0},
		{"4326", "2154", orb.Point{1, 51}, orb.Point{559311.5515, 7102246.3937}, 1},
		{"4326", "27700", orb.Point{1, 51}, orb.Point{610591.4573, 126573.5036}, 2},
		{"4326", "28992", orb.Point{1, 51}, orb.Point{-152848.4436, 343721.7405}, 1},
		{"4326", "3857", orb.Point{180, 0}, orb.Point{20037508.3428, 0}, 0},
		{"4275", "27572", orb.Point{1, 47}, orb.Point{498307.6883, 2223096.0822}, 0},
		{"31467", "2056", orb.Point{3450000, 5280000}, orb.Point{2667217.5550, 1278801.8395}, 4},
		{"4267", "9311", orb.Point{-87.486, 62.535}, orb.Point{645484.2889, 1996107.8804}, 0},
		{"4214", "4326", orb.Point{80, 40}, orb.Point{79.9995038071, 40.0003205448}, unknown},
		{siteGrid, "4326", orb.Point{0, 0}, orb.Point{147, 0}, unknown},
		{shifted(toWGS84), "4326", orb.Point{9, 50}, moved, unknown},
		{bound("Position Vector transformation (geog2D domain)",
			`PARAMETER["X-axis rotation",0.202],PARAMETER["Y-axis rotation",0.045],PARAMETER["Z-axis rotation",-2.455]`),
			"4326", orb.Point{9, 50}, moved, unknown},
		{bound("Coordinate Frame rotation (geog2D domain)",
			`PARAMETER["X-axis rotation",-0.202],PARAMETER["Y-axis rotation",-0.045],PARAMETER["Z-axis rotation",2.455]`),
			"4326", orb.Point{9, 50}, moved, unknown},
		// A stated shift comes before the table's, unless it is all zeros.
		{strings.ReplaceAll(shifted(toWGS84), "Old", "Amersfoort"), "4326", orb.Point{9, 50}, moved, unknown},
		{strings.ReplaceAll(shifted(toWGS84), "Old", "Amersfoort"), "4289", orb.Point{9, 50}, orb.Point{9, 50}, 0},
		{strings.ReplaceAll(shifted(",TOWGS84[0,0,0]"), "Old", "DHDN"), "4326", orb.Point{9, 50}, moved, 3},
	} {
		// As a file's header gives it back.
		var from CRS
		if text, _ := json.Marshal(mustParse(t, test.from)); json.Unmarshal(text, &from) != nil {
			t.Fatalf("cannot read %s", text)
		}
		to := mustParse(t, test.to)
		transform := mustTransform(t, from, to)
		if off := miss(transform.Forward, test.p, to, test.want); !(off < 0.001) {
			t.Errorf("%s to %s is off by %g m", from, to, off)
		}
		// Each way starts from a height of 0, which costs millimetres.
		if off := miss(transform.Inverse, test.want, from, test.p); !(off < 0.01) {
			t.Errorf("%s from %s is off by %g m", from, to, off)
		}
		if metres, known := transform.Accuracy(); known == math.IsNaN(test.accuracy) || known && metres != test.accuracy {
			t.Errorf("%s to %s has the accuracy %v, %v", from, to, metres, known)
		}
	}
}

func TestIdentity(t *testing.T) {
	for pair, want := range map[[2]string]bool{
		{"", ""}: true, {"99999", "99999"}: true, {"5514", "5514+5703"}: true, {"4326", "4258"}: true,
		{siteGrid, strings.Replace(siteGrid, "Site", "Other", 1)}: true,
		{"4291", "4618"}: true,
		{"4326", "4277"}: false, {"4275", "4807"}: false, {"32631", "32731"}: false, {"2249", "26986"}: false,
	} {
		if got := mustTransform(t, mustParse(t, pair[0]), mustParse(t, pair[1])).Identity(); got != want {
			t.Errorf("%.20q: got %v", pair, got)
		}
	}
}

func TestASystemThatCannotBeConvertedIsNamed(t *testing.T) {
	for _, test := range []struct {
		def, want string
		assumed   bool
	}{
		{"", "--source-crs", false},
		{"EPSG:99999", "EPSG:99999: its code is not in the table", true},
		{"ESRI:102003", "ESRI:102003: its code is not in the table", true},
		{"5514", "EPSG:5514 (S-JTSK / Krovak East North): its projection method, Krovak (North Orientated), is not", false},
		{"5514+99999", "Krovak", true},
		{strings.Replace(siteGrid, "Transverse_Mercator", "Bonne", 1), "Site: its projection method, Bonne, is not", false},
		{strings.Replace(siteGrid, "Transverse_Mercator", "Stereographic", 1), "Stereographic", false},
		{strings.Replace(siteGrid, "Central_Meridian", "Height", 1), "Height = 147", false},
		{strings.Replace(siteGrid, "147", "east", 1), "Central_Meridian = east", false},
		{strings.Replace(siteGrid, "Transverse_Mercator", "Albers", 1), "define no map", false},
		{`LOCAL_CS["Mine",UNIT["m",1]]`, "Mine: it is a local system", false},
		{`LOCAL_CS["Mine"]`, "Mine: it is a local system", true},
		{shifted(""), "Old to another datum", false},
	} {
		c := mustParse(t, test.def)
		for _, pair := range [][2]CRS{{c, WGS84()}, {WGS84(), c}} {
			if _, err := NewTransform(pair[0], pair[1]); err == nil || !strings.Contains(err.Error(), test.want) {
				t.Errorf("%.30s: got %v, want %q", test.def, err, test.want)
			}
		}
		if c.Assumed() != test.assumed {
			t.Errorf("%.30s: assumed is %v", test.def, c.Assumed())
		}
	}
}

func TestPointsOutsideTheDomainAreRefused(t *testing.T) {
	transform := mustTransform(t, WGS84(), mustParse(t, "32613"))
	for p, want := range map[orb.Point]string{
		{40, -105}: "longitude first", {500000, 4e6}: "no place in EPSG:4326", {math.Inf(1), 0}: "no place",
		{-15, 0}: "outside what EPSG:32613", {75, 40}: "outside what EPSG:32613",
	} {
		if _, err := transform.Forward(p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", p, err, want)
		}
	}
	if _, err := transform.Inverse(orb.Point{500000, 44e6}); err == nil || !strings.Contains(err.Error(), "no place in EPSG:32613") {
		t.Errorf("got %v", err)
	}
}

func TestATransformIsSharedAndAllocatesNothing(t *testing.T) {
	transform, p := mustTransform(t, mustParse(t, "27700"), mustParse(t, "2154")), orb.Point{6e5, 1e5}
	want, _ := transform.Forward(p)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			if got, err := transform.Forward(p); got != want || err != nil {
				t.Errorf("got %v, %v", got, err)
			}
		})
	}
	group.Wait()
	if n := testing.AllocsPerRun(10, func() { _, _ = transform.Forward(p) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestAStoredSystemMeasuresWithoutTheTable(t *testing.T) {
	text, _ := json.Marshal(mustParse(t, "2249+5703"))
	const want = `{"epsg":2249,"name":"NAD83 / Massachusetts Mainland (ftUS)",` +
		`"horizontal":{"name":"US survey foot","metres":0.3048006096012192},"vertical":{"name":"metre","metres":1},` +
		`"ellipsoid":{"a":6378137,"f":0.003352810681182319}}`
	if string(text) != want {
		t.Errorf("got %s", text)
	}
	defer func(load func() table) { loadTable = load }(loadTable)
	loadTable = func() table { t.Error("the table is loaded"); return table{} }
	var c CRS
	if err := json.Unmarshal(text, &c); err != nil || c.Assumed() || c.Check(orb.Bound{}) != nil || c.SamePlan(WGS84()) ||
		math.Abs(c.Distance(orb.Point{}, orb.Point{3937, 0})-1200) > 1e-9 {
		t.Errorf("got %+v, %v", c, err)
	}
}

func BenchmarkForward(b *testing.B) {
	for _, code := range []string{"32631", "2154", "3035", "27700", "2056"} {
		to, _ := Parse(code)
		transform := mustTransform(b, WGS84(), to)
		b.Run(code, func(b *testing.B) {
			for b.Loop() {
				_, _ = transform.Forward(orb.Point{1, 51})
			}
		})
	}
}

// BenchmarkFirstTransform includes unpacking the table.
func BenchmarkFirstTransform(b *testing.B) {
	defer func(load func() table) { loadTable = load }(loadTable)
	from, _ := Parse("27700")
	for b.Loop() {
		loadTable = sync.OnceValue(openTable)
		mustTransform(b, from, WGS84())
	}
}
