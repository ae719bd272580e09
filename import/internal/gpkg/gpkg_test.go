package gpkg

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/raster/rastertest"
	"github.com/tinquery/tinquery/internal/crs"
)

const schema = `
CREATE TABLE gpkg_contents (table_name TEXT, data_type TEXT, min_x, min_y, max_x, max_y, srs_id INTEGER);
CREATE TABLE gpkg_geometry_columns (table_name TEXT, column_name TEXT, geometry_type_name TEXT, srs_id INTEGER);
CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT, srs_id INTEGER, organization TEXT, organization_coordsys_id INTEGER, definition TEXT);
CREATE TABLE gpkg_tile_matrix_set (table_name TEXT, srs_id INTEGER, min_x, min_y, max_x, max_y);
CREATE TABLE gpkg_tile_matrix (table_name TEXT, zoom_level INTEGER, matrix_width, matrix_height, tile_width, tile_height, pixel_x_size, pixel_y_size);
CREATE TABLE gpkg_2d_gridded_coverage_ancillary (tile_matrix_set_name TEXT, datatype, scale, "offset", data_null, grid_cell_encoding, uom);
CREATE TABLE gpkg_2d_gridded_tile_ancillary (tpudt_name TEXT, tpudt_id INTEGER, scale, "offset");
CREATE TABLE "o'd""d" (fid INTEGER PRIMARY KEY, geom LINESTRING, name TEXT, cost REAL, built DATE, photo BLOB);
CREATE TABLE dem (id INTEGER PRIMARY KEY, zoom_level INTEGER, tile_column, tile_row, tile_data BLOB);
INSERT INTO gpkg_spatial_ref_sys VALUES ('Lambert-93', 7, 'epsg', 2154, 'undefined');
INSERT INTO gpkg_contents VALUES ('o''d"d', 'features', NULL, NULL, NULL, NULL, 7), ('dem', '2d-gridded-coverage', 110, 480, 130, 500, 7);
INSERT INTO gpkg_geometry_columns VALUES ('o''d"d', 'geom', 'LINESTRING', 7);
INSERT INTO "o'd""d" VALUES (5, x'%x', 'Été', 1e6, '2020-01-02', x'00'), (9, NULL, NULL, 0.25, NULL, NULL);
INSERT INTO gpkg_tile_matrix_set VALUES ('dem', 7, 100, 460, 140, 500);
INSERT INTO gpkg_tile_matrix VALUES ('dem', 0, 1, 1, 2, 2, 20, 20), ('dem', 1, 2, 2, 2, 2, 10, 10), ('dem', 2, 4, 4, 2, 2, 5, 5);
INSERT INTO gpkg_2d_gridded_coverage_ancillary VALUES ('dem', 'integer', 0.5, 100, 65535, 'grid-value-is-center', '[ft_i]');
INSERT INTO dem VALUES (1, 0, 0, 0, x'%[2]x'), (2, 1, 0, 0, x'%[2]x'), (3, 1, 1, 0, x'%[2]x');
INSERT INTO gpkg_2d_gridded_tile_ancillary VALUES ('dem', 3, 4, 8);
`

const roads = `o'd"d`

// create returns a GeoPackage with roads and a coverage, after some changes,
// and the connection that wrote it.
func create(tb testing.TB, changes string) (*file.File, *sql.DB) {
	tb.Helper()
	var tile bytes.Buffer
	grey := &image.Gray16{Pix: []byte{0, 1, 1, 0, 255, 255, 0, 4}, Stride: 4, Rect: image.Rect(0, 0, 2, 2)}
	path := filepath.Join(tb.TempDir(), "a #%20é.gpkg")
	db, err := sql.Open("sqlite", path)
	if err = errors.Join(err, png.Encode(&tile, grey)); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = db.Close() })
	line := blob(shape(lineString, little(2), numbers(1, 2, 3, 4)))
	if _, err := db.Exec("PRAGMA page_size = 512; PRAGMA synchronous = OFF;" + fmt.Sprintf(schema, line, tile.Bytes()) + changes); err != nil {
		tb.Fatal(err)
	}
	return rastertest.Find(tb, path), db
}

func open(t *testing.T, f *file.File) *DB {
	t.Helper()
	db, err := Open(t.Context(), f)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(db.Close)
	return db
}

func choose(t *testing.T, f *file.File, name string) Layer {
	t.Helper()
	l, err := open(t, f).Choose(name, ForTerrain)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func content(tb testing.TB, f *file.File) []byte {
	b, err := os.ReadFile(f.Path)
	if err != nil {
		tb.Fatal(err)
	}
	return b
}

func printFeatures(ctx context.Context, f *file.File, l Layer) (string, error) {
	var printed string
	layer, err := FeatureReader(ctx, l)(f, nil, func(f *feature.Feature) error {
		printed += fmt.Sprintf("%d %v %s\n", f.Number, f.Vertices, f.Fields)
		return nil
	})
	return printed + layer.CRS, err
}

const printedRoads = "1 [{1 2 NaN} {3 4 NaN}] [{name Été} {cost 1000000} {built 2020-01-02}]\n2 [] [{name } {cost 0.25} {built }]\nEPSG:2154"

func TestFeaturesOnDiskOrPacked(t *testing.T) {
	f, _ := create(t, "")
	for _, f := range []*file.File{f, file.InMemory("a.gpkg.gz", rastertest.Gzip(content(t, f)))} {
		if got, err := printFeatures(t.Context(), f, choose(t, f, roads)); err != nil || got != printedRoads {
			t.Errorf("got %s, %v", got, err)
		}
	}
}

func TestChangesInTheLogAreRead(t *testing.T) {
	f, _ := create(t, `PRAGMA journal_mode = WAL; UPDATE "o'd""d" SET cost = 77`)
	if got, err := printFeatures(t.Context(), f, choose(t, f, roads)); err != nil || !strings.Contains(got, "{cost 77}") {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestReadingLeavesNothingBeside(t *testing.T) {
	f, writer := create(t, "PRAGMA journal_mode = WAL")
	_ = writer.Close()
	open(t, f)
	if names, err := os.ReadDir(filepath.Dir(f.Path)); err != nil || len(names) != 1 {
		t.Errorf("got %v, %v", names, err)
	}
}

func TestLayers(t *testing.T) {
	f, _ := create(t, "")
	layers, err := open(t, f).Layers(t.Context())
	var got string
	for _, l := range layers {
		got += fmt.Sprintln(l.Name, l.Kind, l.Geometry, l.Count, l.Bound, l.Columns, l.CRS)
	}
	if want := roads + " features LINESTRING 2 {[1 2] [3 4]} [name cost built] EPSG:2154\n" +
		"dem elevation coverage  4 {[110 480] [130 500]} [] EPSG:2154\n"; err != nil || got != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestChoosingALayer(t *testing.T) {
	f, _ := create(t, "")
	db := open(t, f)
	for _, c := range []struct {
		name string
		use  Use
		want string
	}{
		{"", ForLines, roads + " <nil>"},
		{"DEM", ForTerrain, "dem <nil>"},
		{"", ForTerrain, `--layer among "o'd\"d" (linestring), "dem" (elevation coverage)`},
		{"dem", ForLines, `layer "dem" holds no lines`},
		{"rivers", ForLines, `no layer "rivers"; it has "o'd`},
	} {
		if l, err := db.Choose(c.name, c.use); !strings.Contains(fmt.Sprint(l.Name, " ", err), c.want) {
			t.Errorf("%q: got %q, %v", c.name, l.Name, err)
		}
	}
}

// floatTile is a TIFF of 2 by 2 floats.
func floatTile(values ...float32) []byte {
	b, _ := binary.Append([]byte("II*\x00\x18\x00\x00\x00"), binary.LittleEndian, values)
	b = append(b, 6, 0)
	for _, tag := range [][2]uint32{{256, 2}, {257, 2}, {258, 32}, {273, 8}, {279, 16}, {339, 3}} {
		b = slices.Concat(b, little(4<<16|tag[0]), little(1), little(tag[1]))
	}
	return append(b, 0, 0, 0, 0)
}

func TestCoverages(t *testing.T) {
	const about = "UPDATE gpkg_2d_gridded_coverage_ancillary SET "
	for _, c := range [][2]string{
		{"", "[{115 495 228} {115 485 102} {125 495 106}]"},
		{about + "grid_cell_encoding = 'grid-value-is-corner'", "[{110 490 228} {110 480 102} {120 490 106}]"},
		{"UPDATE gpkg_contents SET min_x = 112, max_x = 132", "[{117 495 228} {117 485 102} {127 495 106}]"},
		{"UPDATE gpkg_contents SET min_x = 112, max_x = 129", "[{115 495 228} {115 485 102} {125 495 106}]"},
		{"UPDATE gpkg_contents SET min_x = NULL; DELETE FROM dem WHERE id = 3", "[{105 495 100.5} {115 495 228} {115 485 102}]"},
		{about + fmt.Sprintf("datatype = 'float', data_null = 0.1; UPDATE dem SET tile_data = x'%x'", floatTile(1.5, 0.1, 3, -4)), "[{115 485 -4} {125 495 1.5} {125 485 3}]"},
	} {
		f, _ := create(t, c[0])
		grid, cells := rastertest.Must(t, CoverageReader(t.Context(), choose(t, f, "dem")), f)
		if fmt.Sprint(cells) != c[1] || grid.HeightUnit.Name != "foot" || grid.CRS != "EPSG:2154" {
			t.Errorf("%s: got %v, %+v", c[0], cells, grid)
		}
	}
}

func TestBadFilesAreRefused(t *testing.T) {
	for changes, want := range map[string]string{
		"UPDATE dem SET tile_data = x'ffd8ff'":         "column 0, row 0: it is neither",
		"UPDATE gpkg_tile_matrix SET tile_width = 3":   "not 3 by 2",
		"UPDATE gpkg_tile_matrix SET tile_width = 1e9": "more than 4096",
		"UPDATE gpkg_tile_matrix SET pixel_x_size = 0": "no size",
		"DELETE FROM dem": "no tiles",
		"DROP TABLE gpkg_2d_gridded_coverage_ancillary": "no row for it",
	} {
		f, _ := create(t, changes)
		rastertest.Refused(t, CoverageReader(t.Context(), choose(t, f, "dem")), f, want)
	}
	read := CoverageReader(t.Context(), Layer{})
	f, _ := create(t, "DROP TABLE gpkg_contents")
	rastertest.Refused(t, read, f, "no GeoPackage")
	rastertest.Refused(t, read, file.InMemory("a.gpkg", content(t, f)[:2000]), "truncated")
}

func TestViewsAreReadButNotWithoutEnd(t *testing.T) {
	view := func(query string) (*file.File, Layer) {
		f, _ := create(t, `ALTER TABLE "o'd""d" RENAME TO t; CREATE VIEW "o'd""d" AS `+query)
		return f, choose(t, f, roads)
	}
	f, l := view("SELECT geom, name, cost, built FROM t")
	if got, err := printFeatures(t.Context(), f, l); err != nil || got != printedRoads {
		t.Errorf("got %s, %v", got, err)
	}
	f, l = view("WITH RECURSIVE r(geom) AS (SELECT NULL UNION ALL SELECT geom FROM r) SELECT geom FROM r")
	if _, err := printFeatures(t.Context(), f, l); err == nil || !strings.Contains(err.Error(), "recursive view") {
		t.Errorf("got %v", err)
	}
	product := "SELECT NULL AS geom FROM t" + strings.Repeat(", t", 50)
	f, l = view(product)
	if _, err := FeatureReader(t.Context(), l)(f, nil, func(*feature.Feature) error { return nil }); !errors.Is(err, errEndless) {
		t.Errorf("got %v", err)
	}
	// This one gives a row at once, and then no more for years.
	f, l = view("SELECT NULL AS geom UNION ALL SELECT nullif(count(*), count(*)) FROM (" + product + ")")
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	if _, err := printFeatures(ctx, f, l); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestRealFiles(t *testing.T) {
	rastertest.EachExpected(t, "gpkg", func(t *testing.T, f *file.File, row rastertest.Row) {
		layers, err := open(t, f).Layers(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		l := layers[slices.IndexFunc(layers, func(l Layer) bool { return row["layer"] == "" || l.Name == row["layer"] })]
		if system, err := crs.Parse(l.CRS); err != nil || system.String() != strings.TrimPrefix(row["crs"], "Undefined geographic SRS") {
			t.Errorf("got the system %v, %v", system, err)
		}
		if l.Kind == Coverage {
			row.CheckRaster(t, CoverageReader(t.Context(), l), f)
			return
		}
		row.Agrees(t, map[string]float64{"count": float64(l.Count)})
		if l.Kind != Features {
			return
		}
		var seen Layer
		count, vertices, least, most, sum := 0.0, 0.0, math.Inf(1), math.Inf(-1), 0.0
		if _, err := FeatureReader(t.Context(), l)(f, nil, func(f *feature.Feature) error {
			count++
			for _, v := range f.Vertices {
				vertices, least, most, sum = vertices+1, min(least, v.Z), max(most, v.Z), sum+v.Z
			}
			return seen.extend(f)
		}); err != nil {
			t.Fatal(err)
		}
		b := seen.Bound
		row.Agrees(t, map[string]float64{
			"count": count, "vertices": vertices, "min_z": least, "max_z": most, "sum_z": sum,
			"min_x": b.Min[0], "min_y": b.Min[1], "max_x": b.Max[0], "max_y": b.Max[1],
		})
	})
}

func FuzzRead(f *testing.F) {
	seed, _ := create(f, "")
	f.Add(content(f, seed))
	f.Fuzz(func(t *testing.T, content []byte) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		in := file.InMemory("a.gpkg", content)
		db, err := Open(ctx, in)
		if err != nil {
			return
		}
		defer db.Close()
		_, _ = db.Layers(ctx)
		for _, l := range db.layers {
			if l.Kind == Coverage {
				rastertest.Survive(t, CoverageReader(ctx, l), in)
			} else {
				_, _ = printFeatures(ctx, in, l)
			}
		}
	})
}
