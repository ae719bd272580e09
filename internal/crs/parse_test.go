package crs

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/paulmach/orb"
)

const siteGrid = `PROJCS["Site",GEOGCS["g",DATUM["d",SPHEROID["s",6378137,298.257222101]],UNIT["Degree",0.0174532925199433]],` +
	`PROJECTION["Transverse_Mercator"],PARAMETER["Central_Meridian",147],UNIT["Foot_US",0.3048006]]`

const utm31 = `PROJCS["WGS_1984_UTM_Zone_31N",GEOGCS["g",DATUM["D_WGS_1984",SPHEROID["s",6378137,298.257223563]]],` +
	`PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000],PARAMETER["Central_Meridian",3],` +
	`PARAMETER["Scale_Factor",0.9996],UNIT["Meter",1]]`

func TestParse(t *testing.T) {
	const us = "US survey foot"
	for _, test := range [][4]string{
		{" ", "", "metre", "metre"},
		{"epsg:2154", "EPSG:2154", "metre", "metre"},
		{"2249", "EPSG:2249", us, us},
		{"EPSG:2249+5703", "EPSG:2249", us, "metre"},
		{"EPSG:7415", "EPSG:28992", "metre", "metre"},
		{"urn:ogc:def:crs:EPSG::2994", "EPSG:2994", "foot", "foot"},
		{"urn:ogc:def:crs,crs:EPSG::4269,crs:EPSG::6360", "EPSG:4269", "degree", us},
		{"http://www.opengis.net/def/crs/EPSG/0/32613", "EPSG:32613", "metre", "metre"},
		{"urn:ogc:def:crs:OGC:1.3:CRS84", "EPSG:4326", "degree", "metre"},
		{"ESRI:102100", "EPSG:3857", "metre", "metre"},
		{siteGrid, "Site", us, us},
		{siteGrid + `,VERTCS["h",VDATUM["v"],UNIT["Meter",1]]`, "Site", us, "metre"},
		{`LOCAL_CS("Mine ""B""",UNIT("ft",0.3048))`, `Mine "B"`, "foot", "foot"},
		{siteGrid + `,VERTCS["h",UNIT["US survey foot",1.0]]`, "Site", us, us},
		{"EPSG:99999", "EPSG:99999", "metre", "metre"},
		{"EPSG:2314", "EPSG:2314", "Clarke's foot", "Clarke's foot"},
		{utm31, "EPSG:32631", "metre", "metre"},
		// A name or a code does not count where the text contradicts it.
		{strings.Replace(siteGrid, "Site", "RGF93 v1 / Lambert-93", 1), "RGF93 v1 / Lambert-93", us, us},
		{strings.Replace(utm31, "500000", "500001", 1), "WGS_1984_UTM_Zone_31N", "metre", "metre"},
		{strings.Replace(utm31, `,3]`, `,9],AUTHORITY["EPSG","32631"]`, 1), "WGS_1984_UTM_Zone_31N", "metre", "metre"},
		{strings.TrimSuffix(siteGrid, "]") + `,AUTHORITY["EPSG","2154"]]`, "Site", us, us},
	} {
		c := mustParse(t, test[0])
		if got := [4]string{test[0], c.String(), c.Unit().Name, c.HeightUnit().Name}; got != test {
			t.Errorf("got %q, want %q", got, test)
		}
		var stored CRS
		text, _ := json.Marshal(c)
		if err := json.Unmarshal(text, &stored); err != nil || stored != c {
			t.Errorf("%s comes back from JSON as %+v, %v", text, stored, err)
		}
	}
}

func TestEveryDialectOfWKTMeansItsCode(t *testing.T) {
	text, err := os.ReadFile("testdata/wkt.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		code, wkt, _ := strings.Cut(line, " ")
		if got, want := mustParse(t, wkt), mustParse(t, code); got != want {
			t.Errorf("%.60s: got %+v, want %+v", line, got, want)
		}
	}
}

func TestTheTableAgreesWithTheBuiltInSystems(t *testing.T) {
	if e, _ := findCode(codeWGS84); e.system() != WGS84() || e.definition() != wgs84Definition() {
		t.Errorf("got %+v", e)
	}
}

func TestParseNamesWhatIsWrong(t *testing.T) {
	for def, want := range map[string]string{
		"EPSG:5703":                    "heights only",
		"EPSG:4978":                    "geocentric",
		"EPSG:2154+4326":               "not a system of heights",
		"ESRI:2154":                    "not a known",
		"+proj=utm +zone=3":            "not a known",
		siteGrid[:60]:                  "ends inside",
		`GEOGCS["g"]`:                  "no ellipsoid",
		`LOCAL_CS["a",UNIT["m",-1]]`:   "has the size",
		strings.Repeat(`A["a",`, 1000): "nests",
	} {
		if _, err := Parse(def); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %q", def, err, want)
		}
	}
}

func TestSamePlan(t *testing.T) {
	for _, test := range []struct {
		a, b string
		want bool
	}{
		{"4326", "4979", true},
		{"2249", "2249+5703", true},
		{"", "2154", false},
		{"", siteGrid, false},
		{siteGrid, strings.Replace(siteGrid, "147", " 147.0", 1), true},
		{siteGrid, strings.Replace(siteGrid, "147", "-147", 1), false},
	} {
		if got := mustParse(t, test.a).SamePlan(mustParse(t, test.b)); got != test.want {
			t.Errorf("%.20q and %.20q: got %v", test.a, test.b, got)
		}
	}
}

func TestCheck(t *testing.T) {
	for _, test := range []struct {
		def  string
		at   orb.Point
		want string
	}{
		{"4326", orb.Point{-180, 90}, ""},
		{"4326", orb.Point{40, -105}, "swapped"},
		{"4326", orb.Point{289814, 4320978}, "--source-crs"},
		{"3857", orb.Point{0, 1e9}, "off the map"},
		{"", orb.Point{1e9, 1e9}, ""},
		{"", orb.Point{math.NaN(), 0}, "not finite"},
	} {
		err := mustParse(t, test.def).Check(test.at.Bound())
		if (err == nil) != (test.want == "") || err != nil && !strings.Contains(err.Error(), test.want) {
			t.Errorf("%v in %q: got %v, want %q", test.at, test.def, err, test.want)
		}
	}
}

func TestParseUnit(t *testing.T) {
	for name, want := range map[string]float64{"Meters": 1, "ft": 0.3048, "us-ft": 1200.0 / 3937, "furlong": 0} {
		if got, err := ParseUnit(name); got.Metres != want || (err != nil) != (want == 0) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

// checkUsable fails if a system does not survive being stored, or converts a
// point to something that is no number.
func checkUsable(t *testing.T, c CRS) {
	var stored CRS
	if text, err := json.Marshal(c); err != nil || json.Unmarshal(text, &stored) != nil || stored != c {
		t.Errorf("%+v comes back as %+v, %v", c, stored, err)
	}
	if transform, err := NewTransform(c, WGS84()); err == nil {
		there, _ := transform.Forward(orb.Point{1, 2})
		back, _ := transform.Inverse(orb.Point{147, 2})
		if math.IsNaN(0 * (there[0] + there[1] + back[0] + back[1])) {
			t.Errorf("%+v gives %v and %v", c, there, back)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(siteGrid)
	f.Add("EPSG:2249+5703")
	f.Add(shifted(",TOWGS84[1,2,3,4,5,6,7]"))
	f.Add(bound("Coordinate Frame rotation", `PARAMETER["X-axis rotation",1]`))
	f.Add(strings.Replace(siteGrid, `Transverse_Mercator"]`, `Albers"],PARAMETER["Standard_Parallel_1",30]`, 1))
	f.Add(`GEOGCRS["g",DATUM["d",ELLIPSOID["e",6378137,298,LENGTHUNIT["m",1]]],AXIS["h",up,LENGTHUNIT["ft",0.3048]]]`)
	f.Fuzz(func(t *testing.T, def string) {
		c, err := Parse(def)
		if err != nil {
			return
		}
		if d := c.Distance(orb.Point{0, 0}, orb.Point{1, 0}); !(d >= 0) || !(c.HeightUnit().Metres > 0) {
			t.Errorf("%+v measures %v", c, d)
		}
		checkUsable(t, c)
	})
}
