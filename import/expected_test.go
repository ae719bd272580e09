package importer

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/testenv"
)

// figures returns a layer's numbers under the names of formats/expected.csv.
func figures(l Layer) map[string]float64 {
	got := map[string]float64{"count": float64(l.Count)}
	switch l.Items {
	case "point":
		got["vertices"] = float64(l.Count)
	case "feature", "row":
		got["vertices"] = float64(l.Vertices)
	}
	if b := l.Bounds; b != nil {
		got["min_x"], got["min_y"], got["max_x"], got["max_y"] = b[0], b[1], b[2], b[3]
	}
	if h := l.Heights; h != nil && h.Column == "" {
		got["min_z"], got["max_z"], got["sum_z"] = h.Min, h.Max, h.Mean*float64(h.Count)
	}
	return got
}

// ownSystem gives our name for a system where GDAL's differs.
func ownSystem(file, gdal string) string {
	switch {
	case strings.Contains(file, "pdal_points"), strings.Contains(file, "null_geometry"):
		return "" // GDAL assumes WGS 84 whatever the coordinates
	case gdal == "Undefined geographic SRS":
		return "" // which GDAL writes for data with no system
	case strings.Contains(file, "mvk"):
		return "EPSG:2255" // its keys give EPSG:26995 in US survey feet, which has this code
	case gdal == "EPSG:4979":
		return "EPSG:4326"
	case strings.HasPrefix(gdal, "NAD83 / Oregon LCC (m)"):
		return "EPSG:2991" // the code of the compound system's horizontal part
	}
	return gdal
}

func TestFormatsAgreeWithGDAL(t *testing.T) {
	expected, err := os.ReadFile(testenv.Path(t, "formats/expected.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(expected))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		t.Run(row[0]+row[1], func(t *testing.T) {
			paths, opts := []string{testenv.Path(t, "formats/"+row[0])}, Options{Layer: row[1], AllClasses: true}
			d, err := Describe(t.Context(), paths, opts)
			if err != nil || len(d.Layers) != 1 {
				t.Fatal(d, err)
			}
			l, kind := d.Layers[0], row[2]
			got := figures(l)
			for i, column := range rows[0] {
				want, _ := strconv.ParseFloat(row[i], 64)
				value, known := got[column]
				switch {
				case i < 3, l.Count == 0 && want == 0 && column != "crs": // a header gives zeros as the bounds of no points
				case column == "crs":
					if want := ownSystem(row[0], row[i]); l.CRS != want {
						t.Errorf("the CRS is %q, want %q", l.CRS, want)
					}
				case known != (row[i] != "") || math.Abs(value-want) > 1e-6+1e-9*math.Abs(want):
					t.Errorf("%s is %v, want %q", column, value, row[i])
				}
			}
			if r := l.Raster; r != nil && fmt.Sprintf("raster %dx%d %s", r.Columns, r.Rows, r.Sample) != kind ||
				l.Items == "point" && !strings.HasPrefix(l.Format, kind) {
				t.Errorf("got %s, %v, want %s", l.Format, l.Raster, kind)
			}
			if _, hasZ := got["sum_z"]; hasZ {
				checkTerrainIsAsDescribed(t, paths, opts, l)
			}
		})
	}
}

func checkTerrainIsAsDescribed(t *testing.T, paths []string, opts Options, l Layer) {
	c, err := readTerrain(paths, opts)
	if err != nil {
		t.Fatal(err)
	}
	points := append(c.centres(), c.points...)
	for _, triangle := range c.triangles {
		points = append(points, triangle[:]...)
	}
	low, high, sum := math.Inf(1), math.Inf(-1), 0.0
	for _, p := range points {
		low, high, sum = min(low, p.Z), max(high, p.Z), sum+p.Z
	}
	system, err := crs.Parse(c.CRS)
	if h := l.Heights; err != nil || system.String() != l.CRS || low != h.Min || high != h.Max {
		t.Errorf("the terrain is from %v to %v in %q, %v", low, high, c.CRS, err)
	}
	// A terrain leaves out the vertex that closes a ring.
	closed := slices.Contains(l.Shapes, "lines") || slices.Contains(l.Shapes, "polygons")
	if !closed && (int64(len(points)) != l.Heights.Count || sum/float64(len(points)) != l.Heights.Mean) {
		t.Errorf("the terrain has %d heights that sum to %v, want %+v", len(points), sum, l.Heights)
	}
}
