// Package rastertest holds what the tests of the raster formats share.
package rastertest

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/raster"
	"github.com/tinquery/tinquery/internal/testenv"
	"github.com/tinquery/tinquery/source"
)

// Collect returns all the cells of a file.
func Collect(read raster.Reader, f *file.File) (grid raster.Grid, centres []source.Point, err error) {
	grid, err = read(f, nil, func(c source.Cells) error {
		centres = append(centres, c.Centres...)
		return nil
	})
	return grid, centres, err
}

// Must is [Collect] for a file that is good.
func Must(tb testing.TB, read raster.Reader, f *file.File) (raster.Grid, []source.Point) {
	tb.Helper()
	grid, centres, err := Collect(read, f)
	if err != nil {
		tb.Fatal(err)
	}
	return grid, centres
}

// Refused fails unless reading gives an error with the file's name and a text.
func Refused(tb testing.TB, read raster.Reader, f *file.File, want string) {
	tb.Helper()
	if _, _, err := Collect(read, f); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), f.Path) {
		tb.Errorf("got the error %v, want one with %q", err, want)
	}
}

// Survive reads the start of any content, and fails if a cell is not finite.
func Survive(tb testing.TB, read raster.Reader, f *file.File) {
	budget := 1000
	spend := func(int) error {
		if budget--; budget < 0 {
			return errors.New("enough")
		}
		return nil
	}
	_, _ = read(f, spend, func(c source.Cells) error {
		for _, p := range c.Centres {
			if sum := p.X + p.Y + p.Z; math.IsNaN(sum) || math.IsInf(sum, 0) {
				tb.Fatalf("got the cell %v", p)
			}
		}
		return spend(0)
	})
}

// Write saves files, given as name and content in turn, and returns the first.
func Write(tb testing.TB, files ...string) *file.File {
	tb.Helper()
	folder := tb.TempDir()
	for i := 0; i < len(files); i += 2 {
		if err := os.WriteFile(filepath.Join(folder, files[i]), []byte(files[i+1]), 0o600); err != nil {
			tb.Fatal(err)
		}
	}
	return Find(tb, filepath.Join(folder, files[0]))
}

// Find returns a file that must exist.
func Find(tb testing.TB, path string) *file.File {
	tb.Helper()
	f, err := file.Find(path)
	if err != nil {
		tb.Fatal(err)
	}
	return f
}

// Gzip packs content.
func Gzip(content []byte) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write(content)
	_ = w.Close()
	return packed.Bytes()
}

// Row says what GDAL finds in a real file, by the columns of expected.csv.
type Row map[string]string

// EachExpected runs a subtest for each row about the files of a folder.
func EachExpected(t *testing.T, folder string, test func(*testing.T, *file.File, Row)) {
	content, err := os.ReadFile(testenv.Path(t, "formats/expected.csv"))
	if err != nil {
		t.Fatal(err)
	}
	lines, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	found := false
	for _, line := range lines[1:] {
		row := Row{}
		for i, name := range lines[0] {
			row[name] = line[i]
		}
		if strings.HasPrefix(row["file"], folder+"/") {
			found = true
			t.Run(row["file"]+"/"+row["layer"], func(t *testing.T) { test(t, Find(t, testenv.Path(t, "formats/"+row["file"])), row) })
		}
	}
	if !found {
		t.Fatalf("no row is about %s", folder)
	}
}

// Agrees compares numbers with the columns of their names. An empty column
// agrees with NaN alone.
func (r Row) Agrees(tb testing.TB, got map[string]float64) {
	tb.Helper()
	for name, value := range got {
		want, err := strconv.ParseFloat(r[name], 64)
		if near := math.Abs(value-want) <= 1e-11*max(1, math.Abs(want)); err == nil && !near || err != nil && !math.IsNaN(value) {
			tb.Errorf("%s is %v, want %q", name, value, r[name])
		}
	}
}

// CheckRaster compares a raster with the row.
func (r Row) CheckRaster(tb testing.TB, read raster.Reader, f *file.File) raster.Grid {
	tb.Helper()
	grid, centres := Must(tb, read, f)
	if kind := fmt.Sprintf("raster %dx%d %s", grid.Columns, grid.Rows, grid.Sample); kind != r["kind"] {
		tb.Errorf("got a %s, want a %s", kind, r["kind"])
	}
	least, most, sum, b := math.Inf(1), math.Inf(-1), 0.0, grid.Bound()
	for _, p := range centres {
		least, most, sum = min(least, p.Z), max(most, p.Z), sum+p.Z
	}
	r.Agrees(tb, map[string]float64{
		"count": float64(len(centres)), "min_z": least, "max_z": most, "sum_z": sum,
		"min_x": b.Min[0], "min_y": b.Min[1], "max_x": b.Max[0], "max_y": b.Max[1],
	})
	return grid
}
