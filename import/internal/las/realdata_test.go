package las

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/internal/lattice"
	"github.com/tinquery/tinquery/internal/testenv"
	"github.com/tinquery/tinquery/source"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// load reads a file as an importer does.
func load(in *file.File, want Classes) (points []source.Point, notes []string, err error) {
	f, err := Open(in)
	if err != nil {
		return nil, nil, err
	}
	selection, err := Choose([]*File{f}, want, nil)
	if err != nil {
		return nil, nil, err
	}
	census, err := f.Read(selection, nil, func(batch []source.Point) error {
		points = append(points, batch...)
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	notes, err = selection.Report(in.Path, census)
	return points, append(f.Notes, notes...), err
}

func realFile(tb testing.TB, name string) *file.File { return must(file.Find(testenv.Path(tb, name))) }

func realPoints(t *testing.T, name string, want Classes) []source.Point {
	t.Helper()
	points, _, err := load(realFile(t, name), want)
	if err != nil {
		t.Fatal(err)
	}
	return points
}

func number(s string) float64 { return must(strconv.ParseFloat(s, 64)) }

func TestRealFilesMatchTheirChecksums(t *testing.T) {
	rows := must(csv.NewReader(bytes.NewReader(must(os.ReadFile(testenv.Path(t, "formats/expected.csv"))))).ReadAll())
	rows = slices.DeleteFunc(rows, func(row []string) bool { return !strings.HasPrefix(row[0], "las/") })
	if len(rows) == 0 {
		t.Fatal("no LAS rows")
	}
	for _, row := range rows {
		t.Run(row[0], func(t *testing.T) {
			points := realPoints(t, "formats/"+row[0], Classes{All: true})
			f := must(Open(realFile(t, "formats/"+row[0])))
			if f.Kind() != row[2] || strconv.Itoa(len(points)) != row[3] || f.COPC != strings.Contains(row[0], "copc") || f.Notes != nil {
				t.Errorf("got %s with %d points, COPC %v, notes %q; want %v", f.Kind(), len(points), f.COPC, f.Notes, row)
			}
			name, _ := strings.CutPrefix(row[10], "EPSG:")
			code, _ := strconv.Atoi(name)
			if !strings.Contains(f.CRS.WKT+f.CRS.ASCII, name) && (code == 0 || !slices.Contains(f.CRS.Keys, uint16(code))) {
				t.Errorf("CRS %+v does not name %s", f.CRS, row[10])
			}
			if len(points) == 0 {
				return
			}
			x, y, z, sum := lattice.EmptyRange(), lattice.EmptyRange(), lattice.EmptyRange(), 0.0
			for _, p := range points {
				x.Add(p.X)
				y.Add(p.Y)
				z.Add(p.Z)
				sum += p.Z
			}
			header := []float64{f.Min.X, f.Min.Y, f.Max.X, f.Max.Y, f.Min.Z, f.Max.Z}
			for i, got := range []float64{x.Min, y.Min, x.Max, y.Max, z.Min, z.Max} {
				if want := number(row[4+i]); math.Abs(got-want) > 1e-6 || math.Abs(header[i]-want) > 1e-8 {
					t.Errorf("bound %d is %v, and %v in the header; want %v", i, got, header[i], want)
				}
			}
			if math.Abs(sum-number(row[12])) > 1e-4 {
				t.Errorf("heights sum to %v, want %s", sum, row[12])
			}
		})
	}
}

func TestRealTwinsAgree(t *testing.T) {
	for _, name := range []string{"v12_pf3_simple", "v14_pf3_extrabytes", "v14_pf6_evlr"} {
		plain, packed := "formats/las/"+name+".las", "formats/las/"+name+".laz"
		if !slices.Equal(realPoints(t, plain, Classes{All: true}), realPoints(t, packed, Classes{All: true})) ||
			must(must(Open(realFile(t, plain))).Census(nil)) != must(must(Open(realFile(t, packed))).Census(nil)) {
			t.Errorf("%s differs from its twin", packed)
		}
	}
}

func TestRealGround(t *testing.T) {
	for _, c := range []struct {
		name, table string
		count       int
		decimals    int // of x
		tolerance   float64
	}{
		{"fields.laz", "fields.ground.csv.gz", 683023, 2, 0},
		{"mountain.las", "mountain.ground.csv.gz", 35318, 5, 0.000501},
		{"autzen_feet.laz", "", 26107, 2, 0},
		{"delft.laz", "", 195988, 3, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			points := realPoints(t, "data/terrain/lidar/"+c.name, Classes{})
			finder := lattice.NewFinder(1e6)
			for _, p := range points {
				finder.Add(p.X)
			}
			if decimals, exact := finder.Decimals(0); len(points) != c.count || decimals != c.decimals || !exact {
				t.Fatalf("%d points with %d decimals, want %d with %d", len(points), decimals, c.count, c.decimals)
			}
			if c.table == "" {
				return
			}
			packed := must(os.ReadFile(testenv.Path(t, "data/terrain/lidar/"+c.table)))
			for i, line := range strings.Fields(string(must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(packed)))))))[1:] {
				row, p := strings.Split(line, ","), points[i]
				if max(math.Abs(p.X-number(row[0])), math.Abs(p.Y-number(row[1])), math.Abs(p.Z-number(row[2]))) > c.tolerance {
					t.Fatalf("point %d is %v, want %s", i, p, line)
				}
			}
		})
	}
}

// Run with -cpu 1 for the speed of a core.
func BenchmarkRead(b *testing.B) {
	for _, name := range []string{"mountain.las", "fields.laz", "delft.laz", "autzen_feet.laz"} {
		b.Run(name, func(b *testing.B) {
			in := realFile(b, "data/terrain/lidar/"+name)
			all, points := must(Choose(nil, Classes{All: true}, nil)), 0
			for b.Loop() {
				must(must(Open(in)).Read(all, nil, func(batch []source.Point) error {
					points += len(batch)
					return nil
				}))
			}
			b.ReportMetric(float64(points)/b.Elapsed().Seconds()/1e6, "Mpoints/s")
		})
	}
}
