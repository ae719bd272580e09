package crs

import (
	"compress/gzip"
	"encoding/json"
	"flag"
	"io"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/projection"
)

var projectionsFile = flag.String("projections", "testdata/projections.txt.gz", "what generate/reference has recorded")

// recorded returns the lines of a file that generate/reference writes, each cut
// into at most n words.
func recorded(t *testing.T, path string, n int) [][]string {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	zip, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(zip)
	if err != nil {
		t.Fatal(err)
	}
	var rows [][]string
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		rows = append(rows, strings.SplitN(line, " ", n))
	}
	if len(rows) < 50 {
		t.Fatalf("%s has only %d lines", path, len(rows))
	}
	return rows
}

func mustTransform(tb testing.TB, from, to CRS) *Transform {
	tb.Helper()
	transform, err := NewTransform(from, to)
	if err != nil {
		tb.Fatal(err)
	}
	return transform
}

// miss returns the metres from where a conversion puts p to want, which is in
// the system c.
func miss(convert func(orb.Point) (orb.Point, error), p orb.Point, c CRS, want orb.Point) float64 {
	got, err := convert(p)
	if err != nil {
		return math.Inf(1)
	}
	return c.Distance(got, want)
}

func TestProjectionsAreWithinAMillimetreOfPROJ(t *testing.T) {
	codes, worst := map[string]bool{}, map[projection.Method][2]float64{}
	for _, row := range recorded(t, *projectionsFile, -1) {
		grid, base, v := mustParse(t, row[0]), mustParse(t, row[1]), numbers(row[2:])
		if row[0] == "3785" { // an alias of EPSG:3857
			base = WGS84()
		}
		transform, k := mustTransform(t, base, grid), degree/base.radians()
		xy := orb.Point{v[2], v[3]}
		start, end := orb.Point{v[0] * k, v[1] * k}, orb.Point{v[4] * k, v[5] * k}
		// PROJ's inverse of the Lambert azimuthal misses its own start by up to 1.6 mm.
		if base.Distance(start, end) > 0.0005 {
			end = start
		}
		there, back := miss(transform.Forward, start, grid, xy), miss(transform.Inverse, xy, base, end)
		if metres, known := transform.Accuracy(); !(max(there, back) <= 0.001) || metres != 0 || !known {
			t.Errorf("%s: off by %.3g m and %.3g m back, with the accuracy %v, %v", row, there, back, metres, known)
		}
		d, _ := grid.definition()
		w := worst[d.projection.Method]
		codes[row[0]], worst[d.projection.Method] = true, [2]float64{max(w[0], there), max(w[1], back)}
	}
	if len(codes) < 200 || len(worst) != 15 {
		t.Errorf("only %d systems of %d methods are tested", len(codes), len(worst))
	}
	for method, w := range worst {
		t.Logf("method %d: worst %.2g m, and %.2g m back", method, w[0], w[1])
	}
	t.Log(len(codes), "systems")
}

func TestDatumShiftsAreWithinAMillimetreOfPROJ(t *testing.T) {
	rows, worst := recorded(t, "testdata/shifts.txt.gz", -1), 0.0
	for _, row := range rows {
		c, v := mustParse(t, row[0]), numbers(row[1:])
		if d, _ := c.definition(); d.meridian != 0 {
			continue // the test of projections has these
		}
		transform, p := mustTransform(t, c, WGS84()), orb.Point{v[1], v[2]}
		off := max(miss(transform.Forward, p, c, orb.Point{v[3], v[4]}), miss(transform.Inverse, p, c, orb.Point{v[5], v[6]}))
		limit := 0.001
		if c.EPSG == 4229 { // PROJ inverts this shift about its pivot, not the Earth's centre
			limit = 0.0015
		}
		if metres, known := transform.Accuracy(); !(off <= limit) || known && metres != v[0] {
			t.Errorf("%s: off by %.3g m, with the accuracy %v, %v", row, off, metres, known)
		}
		worst = max(worst, off)
	}
	t.Logf("%d shifts; worst %.2g m", len(rows), worst)
}

// checkDrawsAs compares a system with that of a code, at the points that PROJ has
// projected.
func checkDrawsAs(t *testing.T, label string, c CRS, code string, points [][]string) {
	t.Helper()
	want := mustParse(t, code)
	transform, err := NewTransform(c, want)
	if err != nil {
		t.Errorf("%s: %v", label, err)
		return
	}
	if metres, known := transform.Accuracy(); metres != 0 || !known {
		t.Errorf("%s is on another datum: %.600s", label, c.WKT)
		return
	}
	for _, row := range points {
		p := orb.Point{number(row[4]), number(row[5])}
		if off := miss(transform.Forward, p, want, p); !(off <= 0.001) {
			t.Errorf("%s is off by %.3g m: %s", label, off, c.WKT)
			return
		}
	}
}

// samples returns the recorded points of each system.
func samples(t *testing.T) func(code string) [][]string {
	byCode := map[string][][]string{}
	for _, row := range recorded(t, "testdata/projections.txt.gz", -1) {
		byCode[row[0]] = append(byCode[row[0]], row)
	}
	return func(code string) [][]string {
		if len(byCode[code]) == 0 {
			t.Fatalf("no points are recorded for %s", code)
		}
		return byCode[code]
	}
}

func TestWKTDefinesTheMapOfItsCode(t *testing.T) {
	points := samples(t)
	codes := regexp.MustCompile(`,(AUTHORITY|ID)\["EPSG",[^]]*\]`)
	for _, row := range recorded(t, "testdata/dialects.txt.gz", 3) {
		code, label, text := row[0], row[0]+" in "+row[1], row[2]
		c := mustParse(t, text)
		// ESRI's dialect has no codes, and one name for a system and its successor.
		e, _ := findCode(int(number(code)))
		if c.EPSG == 0 && e.rank == "0" || row[1] != "WKT1_ESRI" && c != mustParse(t, code) {
			t.Errorf("%s is read as %s", label, c)
		}
		checkDrawsAs(t, label, c, code, points(code))

		nameless := mustParse(t, strings.Replace(codes.ReplaceAllString(text, ""), `["`, `["Site `, 1))
		if nameless.EPSG != 0 && nameless.Kind != WebMercator {
			t.Errorf("%s is read as %s without its name", label, nameless)
		}
		checkDrawsAs(t, label+" without name and codes", nameless, code, points(code))
	}
}

func TestGeoKeysDefineTheMapOfTheirCode(t *testing.T) {
	points := samples(t)
	for _, row := range recorded(t, "testdata/geokeys.txt.gz", 3) {
		var keys struct {
			Directory []uint16
			Doubles   []float64
			ASCII     string
		}
		if err := json.Unmarshal([]byte(row[2]), &keys); err != nil {
			t.Fatal(err)
		}
		text, _, err := FromGeoKeys(keys.Directory, keys.Doubles, keys.ASCII)
		if err != nil {
			t.Fatal(err)
		}
		checkDrawsAs(t, row[0]+" in "+row[1], mustParse(t, text), row[0], points(row[0]))
	}
}

func TestEverySystemOfTheTableConvertsOrSaysWhyNot(t *testing.T) {
	count := 0
	for e := range entries() {
		if !e.horizontal() {
			continue
		}
		c := mustParse(t, e.code)
		var stored CRS
		if text, _ := json.Marshal(c); json.Unmarshal(text, &stored) != nil || stored != c || c.Assumed() {
			t.Errorf("%s comes back as %+v", text, stored)
		}
		d, _ := c.definition()
		if _, err := d.chart(); err != nil && (d.unsupported == "" || !strings.Contains(err.Error(), e.projection)) {
			t.Errorf("%s: %v", c, err)
		}
		if e.shift != "" && !d.datum.hasShift {
			t.Errorf("%s lacks its shift", c)
		}
		if e.kind == "p" && d.unsupported == "" { // as GeoTIFF keys restate it
			p, _ := parseWKT("PROJCS[" + e.projectionText(0.9, 2) + "]")
			restated := d
			if restated.projection, _ = p.horizontal().projection(0.9, 2); !d.drawsAs(restated, 1e-5) {
				t.Errorf("%s is restated as %+v", c, restated.projection)
			}
		}
		count++
	}
	if _, ok := findCode(32761); count < 6000 || !ok {
		t.Error("the table has only " + strconv.Itoa(count) + " systems")
	}
}
