package importer

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tinquery/tinquery/internal/budget"
	"github.com/tinquery/tinquery/source"
)

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// growth reads a terrain, and returns the most that the live heap has grown by.
func growth(t *testing.T, paths []string, points func([]source.Point)) (most int64) {
	t.Helper()
	before, calls := liveHeap(), 0
	src, err := Terrain(paths, Options{TempDir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	_, err = src.ReadTerrain(t.Context(), source.TerrainSink{
		Points:    func(batch []source.Point) error { points(batch); return nil },
		Triangles: func(batch []source.Triangle) error { points(batch[0][:]); return nil },
		Progress: func(_, _ int64) {
			if calls++; calls%16 == 0 {
				most = max(most, liveHeap()-before)
			}
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	return most
}

func TestALongListOfPointsIsNotHeld(t *testing.T) {
	const count = 250_000
	at := func(i int) source.Point {
		return source.Point{X: float64(i) + 0.125, Y: 5e6 + float64(i), Z: float64(i % 97)}
	}
	var list strings.Builder
	for i := range count {
		fmt.Fprintf(&list, "%.6f %.6f %.6f\r\n", at(i).Y, at(i).X, at(i).Z)
	}
	// What is no plain text must not be parted.
	long := strings.Repeat("a > b ", 20_000)
	paths := files{"in": landXML("<!--"+long+"-->", `<Surface desc="`+long+`"><SourceData><DataPoints><PntList3D>`+list.String()+
		"<![CDATA["+strings.Repeat(" ", 100_000)+"]]></PntList3D></DataPoints></SourceData></Surface>")}.write(t, "in")
	list.Reset()
	seen := 0
	grown := growth(t, paths, func(batch []source.Point) {
		for _, p := range batch {
			if seen++; p != at(seen-1) {
				t.Fatalf("point %d is %v", seen, p)
			}
		}
	})
	if seen != count || grown > 4<<20 {
		t.Errorf("%d points took %d bytes", seen, grown)
	}
}

func TestShuffledIDsAreSortedOnDisk(t *testing.T) {
	const count = 120_000
	var points strings.Builder
	for _, id := range rand.New(rand.NewPCG(1, 2)).Perm(count) {
		fmt.Fprintf(&points, `<P id="%d">0 %d 0</P>`, 2*id-count, id)
	}
	var got []source.Point
	growth(t, files{"in": landXML("", surface("", points.String(), "<F>-120000 0 119998</F>"))}.write(t, "in"), func(corners []source.Point) { got = slices.Clone(corners) })
	if !slices.Equal(got, []source.Point{{}, {X: count / 2}, {X: count - 1}}) {
		t.Errorf("the face is %v", got)
	}
}

func TestALongPipeWaitsInTheFolderForTemporaryFiles(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a pipe has no path")
	}
	const rows = 200_000
	for dir, works := range map[string]bool{t.TempDir(): true, filepath.Join(t.TempDir(), "missing"): false} {
		r, w, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		go func() {
			_, _ = w.WriteString(strings.Repeat("500 600 7\n", rows))
			_ = w.Close()
		}()
		c, err := readTerrain([]string{fmt.Sprint("/dev/fd/", r.Fd())}, Options{TempDir: dir})
		if left, _ := os.ReadDir(dir); works && (len(c.points) != rows || len(left) > 0) || !works && !strings.Contains(fmt.Sprint(err), dir) {
			t.Errorf("%d points, %v", len(c.points), err)
		}
		_ = r.Close()
	}
}

func TestPolygonsBeyondTheBudgetAreRefusedWithTheirSize(t *testing.T) {
	pairs := slices.Repeat([]string{"", geometry("Polygon", "[[[0,0],[1,0],[1,1],[0,0]]]")}, 5000)
	path := files{"in.json": collection(pairs...)}.write(t, "in.json")[0]
	if _, err := Polygons(t.Context(), path, "", Options{Memory: 74 << 20}); !errors.Is(err, budget.ErrTooSmall) ||
		!strings.Contains(err.Error(), "5000 key polygons of 20000 vertices needs 76MiB") {
		t.Errorf("got %v", err)
	}
	if found, err := Polygons(t.Context(), path, "", Options{Memory: 76 << 20}); err != nil || len(found.Areas) != 5000 {
		t.Errorf("got %d areas, %v", len(found.Areas), err)
	}
}
