package importer

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/testenv"
	"github.com/tinquery/tinquery/source"
)

// summarise returns the columns of formats/expected.csv for a vector file.
func summarise(t *testing.T, path string) (map[string]float64, crs.CRS) {
	in, err := open([]string{path}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	got := map[string]float64{}
	extend := func(axis string, v float64) {
		if _, ok := got["min_"+axis]; !ok {
			got["min_"+axis], got["max_"+axis] = v, v
		}
		got["min_"+axis], got["max_"+axis] = min(got["min_"+axis], v), max(got["max_"+axis], v)
	}
	f := in.files[0]
	r := newReading(f)
	layer, err := f.format.features()(f.File, nil, func(f *feature.Feature) error {
		got["count"]++
		got["vertices"] += float64(len(f.Vertices))
		for _, v := range f.Vertices {
			r.see(v.X, v.Y)
			extend("x", v.X)
			extend("y", v.Y)
			if !math.IsNaN(v.Z) {
				extend("z", v.Z)
				got["sum_z"] += v.Z
			}
		}
		return nil
	})
	if err == nil {
		err = r.settleCRS(in, layer)
	}
	if err != nil {
		t.Fatal(err)
	}
	return got, r.system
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
		t.Run(row[0], func(t *testing.T) {
			path := testenv.Path(t, "formats/"+row[0])
			if !strings.HasPrefix(row[0], "geojson/") && !strings.HasPrefix(row[0], "shapefile/") {
				if _, err := Terrain([]string{path}, Options{}); err == nil || strings.Contains(err.Error(), "unknown") {
					t.Errorf("the format is not refused by name: %v", err)
				}
				return
			}
			got, system := summarise(t, path)
			for i, column := range rows[0] {
				switch want, _ := strconv.ParseFloat(row[i], 64); {
				case i < 3:
				case column == "crs":
					want := strings.Replace(row[i], "4979", "4326", 1)
					if strings.Contains(row[0], "pdal_points") || strings.Contains(row[0], "null_geometry") {
						want = "" // GDAL assumes WGS 84 whatever the coordinates
					}
					if system.String() != want {
						t.Errorf("the CRS is %q, want %q", system, want)
					}
				case row[2] == "MultiPatch" && (column == "vertices" || column == "sum_z"):
					// GDAL repeats a vertex for each triangle of a strip or fan.
				default:
					if value, ok := got[column]; ok != (row[i] != "") || math.Abs(value-want) > 1e-6+1e-12*math.Abs(want) {
						t.Errorf("%s is %v, want %q", column, value, row[i])
					}
				}
			}
		})
	}
}

func TestRealTerrains(t *testing.T) {
	points := map[string][]source.Point{}
	for name, want := range map[string]struct {
		vertices            int
		system, unit, notes string
	}{
		"lidar/fields.ground.csv.gz":       {683023, "", "metre", ""},
		"lidar/mountain.ground.csv.gz":     {35318, "", "metre", ""},
		"vector/mountain_pointz.shp":       {35318, "EPSG:32642", "metre", ""},
		"vector/mountain_lonlat_z.geojson": {5045, "EPSG:4326", "metre", ""},
		"vector/autzen_spot_heights.shp":   {26107, "EPSG:2994", "foot", `Took heights from column "ELEV_FT".`},
		"vector/tasmania_contours.shp":     {53153, "UTM_Zone_55_Southern_Hemisphere", "metre", `Took heights from column "ELEV".`},
		"vector/texas_contours.geojson":    {18391, "EPSG:4326", "metre", `Took heights from column "elevation".`},
	} {
		c, err := readTerrain([]string{testenv.Path(t, "data/terrain/"+name)}, Options{})
		if err != nil {
			t.Fatal(err)
		}
		system, _ := crs.Parse(c.CRS)
		if system.String() != want.system || system.HeightUnit().Name != want.unit || c.HeightUnit != "" || strings.Join(c.Notes, " ") != want.notes {
			t.Errorf("%s: %+v", name, c.Info)
		}
		// Each closed contour gives its first vertex once.
		closed := map[string]int{"vector/tasmania_contours.shp": 87, "vector/texas_contours.geojson": 183}[name]
		if len(c.points) != want.vertices-closed {
			t.Errorf("%s: %d points, want %d", name, len(c.points), want.vertices-closed)
		}
		points[name] = c.points
	}
	if !slices.Equal(points["lidar/mountain.ground.csv.gz"], points["vector/mountain_pointz.shp"]) {
		t.Error("the mountain's decimals are not read as the doubles of its shapefile")
	}
}

func TestRealRoads(t *testing.T) {
	type counts struct {
		lines, vertices, forward, backward int
		crs                                string
	}
	for _, test := range []struct {
		name, column string
		want         counts
	}{
		{"stockholm-edges.shp", "", counts{1308, 3196, 658, 0, "EPSG:4326"}},
		{"cambridge-feet.shp", "Direction", counts{2642, 9563, 435, 502, "EPSG:2249"}},
		{"cambridge-centerlines.geojson", "direction", counts{2642, 9563, 435, 502, "EPSG:4326"}},
		{"liechtenstein-roads.geojson", "", counts{2388, 16910, 73 + 16, 2, "EPSG:4326"}},
	} {
		c, err := readNetwork([]string{testenv.Path(t, "data/roads/"+test.name)}, Options{OnewayField: test.column})
		if err != nil {
			t.Fatal(err)
		}
		vertices, directions := map[orb.Point]bool{}, [3]int{}
		for _, l := range slices.CompactFunc(slices.Clone(c.lines), func(a, b source.Line) bool { return a.Feature == b.Feature }) {
			directions[l.Direction]++
		}
		for _, l := range c.lines {
			for _, p := range l.Path {
				vertices[p] = true
			}
		}
		got := counts{directions[0] + directions[1] + directions[2], len(vertices), directions[source.Forward], directions[source.Backward], c.CRS}
		if got != test.want {
			t.Errorf("%s: got %v, want %v", test.name, got, test.want)
		}
	}
}

func TestRealGraphs(t *testing.T) {
	for name, want := range map[string][2]int{"USA-road-d.NY.gr.gz": {264346, 733846}, "monaco-directed.gr.gz": {16363, 28815}} {
		c, err := readNetwork([]string{testenv.Path(t, "data/roads/"+name)}, Options{})
		if err != nil || [2]int{len(c.nodes), len(c.arcs)} != want || c.CRS != "EPSG:4326" {
			t.Fatalf("%s: %d nodes, %d arcs, %+v, %v", name, len(c.nodes), len(c.arcs), c.Info, err)
		}
		// The costs of both are lengths on the ground, in decimetres.
		for _, a := range c.arcs {
			metres := crs.WGS84().Distance(c.nodes[a.From-1].At, c.nodes[a.To-1].At)
			if math.Abs(metres-float64(a.Cost)/10) > 0.25+0.004*metres {
				t.Fatalf("%s: %v is %v m long", name, a, metres)
			}
		}
	}
}

func BenchmarkTerrain(b *testing.B) {
	for _, name := range []string{"lidar/fields.ground.csv.gz", "vector/mountain_lonlat_z.geojson", "vector/autzen_spot_heights.shp"} {
		b.Run(name, func(b *testing.B) {
			terrain, err := Terrain([]string{testenv.Path(b, "data/terrain/"+name)}, Options{})
			for err == nil && b.Loop() {
				_, err = terrain.ReadTerrain(b.Context(), source.TerrainSink{Points: func([]source.Point) error { return nil }})
			}
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}
