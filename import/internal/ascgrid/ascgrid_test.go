package ascgrid

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/raster/rastertest"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/source"
)

const clean = "ncols 3\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 2.5\nNODATA_value -1\n1.5 2 -1\n4 5 6.25\n"

func edited(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }

func inMemory(content string) *file.File { return file.InMemory("a.asc", []byte(content)) }

func variants() []string {
	return []string{
		clean, strings.ToUpper(clean), "\ufeff" + clean, clean + "\x1a", strings.TrimSpace(clean),
		"\xff\xfe" + strings.Join(strings.Split(clean, ""), "\x00") + "\x00",
		edited("\n", "\r\n"), edited("\n", "\r"), edited("\n", " "), edited(" ", "\t", "\n", "\n\n"), edited(" ", ";", ".", ","),
		edited("2 -1\n4 ", "2\n-1 4\n"), edited("6.25", "+6.25E+00"), edited("cellsize 2.5", "dx 2.5\ndy 2.5"),
		edited("xllcorner 100", "xllcenter 101.25", "yllcorner 200", "yllcentre 201.25"),
		edited("NODATA_value -1\n", "", "-1", "-9999"), edited("-1", "nan"), edited("2 -1", "2 -1.#IND00"),
		edited("-1", "-3.40282e+38"), edited("-1", "-1.79769313486232e+308"),
		edited("value -1", "value -99.9", "-1", "-99.90000153"),
	}
}

func TestVariantsGiveTheSameCells(t *testing.T) {
	want := []source.Point{
		{X: 101.25, Y: 203.75, Z: 1.5}, {X: 103.75, Y: 203.75, Z: 2},
		{X: 101.25, Y: 201.25, Z: 4}, {X: 103.75, Y: 201.25, Z: 5}, {X: 106.25, Y: 201.25, Z: 6.25},
	}
	for _, content := range variants() {
		for _, stored := range []string{content, string(rastertest.Gzip([]byte(content)))} {
			if _, got, err := rastertest.Collect(Read, inMemory(stored)); err != nil || !slices.Equal(got, want) || !Detect([]byte(content)) {
				t.Errorf("%q: got %v, %v", content, got, err)
			}
		}
	}
}

func TestATableIsNoGrid(t *testing.T) {
	for _, content := range []string{"", "x y z\n1 2 3", "dx dy dz\n1 2 3", "1 2 3"} {
		if Detect([]byte(content)) {
			t.Errorf("%q is taken for a grid", content)
		}
	}
}

func TestARowMayBeLongerThanAnyBuffer(t *testing.T) {
	const columns = 30000
	content := fmt.Appendf(nil, "ncols %d nrows 2 xllcenter 0 yllcenter 0 dx 1 dy 7", columns)
	for i := range 2 * columns {
		content = fmt.Appendf(content, " %d", i)
	}
	_, got := rastertest.Must(t, Read, inMemory(string(content)))
	for i := range 2 * columns {
		if want := (source.Point{X: float64(i % columns), Y: float64(7 - i/columns*7), Z: float64(i)}); got[i] != want {
			t.Fatalf("got %v, want %v", got[i], want)
		}
	}
}

func TestBadGridsAreRefused(t *testing.T) {
	for content, want := range map[string]string{
		edited(" 6.25", ""):                       "after 5 of the 3 by 2",
		clean + "7":                               `line 9: "7" follows`,
		edited("5 6", "five 6", "\n", "\r\n"):     `line 8: "five" is not a number`,
		edited("4 5", "1,004 5"):                  "one decimal mark",
		edited("4 5 ", "4,5,"):                    "part the values by spaces",
		edited("4 5 ", "4, 5, "):                  "part the values by spaces",
		edited("nrows 2", "nrows 2000000000"):     "the header claims",
		edited("nrows 2", "nrows 2.5"):            "needs nrows",
		edited("nrows 2", "nrows 2\nNROWS 2"):     "twice",
		edited("cellsize 2.5", "cellsize 0"):      "needs cellsize",
		edited("yllcorner 200\n", ""):             "yllcorner and yllcenter",
		edited("value -1", "value"):               "line 6: nodata_value needs",
		edited("cellsize", "cellsiez"):            `"cellsiez" is no key`,
		edited("6.25", strings.Repeat("6", 1000)): "too long",
	} {
		rastertest.Refused(t, Read, inMemory(content), want)
	}
}

func TestTheProjectionLiesBeside(t *testing.T) {
	f := rastertest.Write(t, "a.asc", clean, "a.PRJ", "Projection UTM\nZone 10\nDatum NAD27\nZunits FEET\nUnits METERS\n")
	if grid, _ := rastertest.Must(t, Read, f); grid.CRS != "EPSG:26710" || grid.HeightUnit.Name != "US survey foot" {
		t.Errorf("got %+v", grid)
	}
}

func TestRealFiles(t *testing.T) {
	rastertest.EachExpected(t, "grid", func(t *testing.T, f *file.File, row rastertest.Row) {
		if system, err := crs.Parse(row.CheckRaster(t, Read, f).CRS); err != nil || system.String() != row["crs"] {
			t.Errorf("got the system %v, %v", system, err)
		}
	})
}

func FuzzRead(f *testing.F) {
	for _, content := range variants() {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) { rastertest.Survive(t, Read, inMemory(content)) })
}
