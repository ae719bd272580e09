package hgt

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/raster/rastertest"
	"github.com/tinquery/tinquery/internal/testenv"
	"github.com/tinquery/tinquery/source"
)

func small() []byte {
	content, _ := binary.Append(nil, binary.BigEndian, []int16{300, void, -5, void, 8, void, void, void, 1})
	return content
}

func TestTheNameGivesThePlace(t *testing.T) {
	for name, corner := range map[string][2]float64{
		"N00E010.SRTMGL1.hgt": {10, 0}, "N01E001/s34w071.HGT": {-71, -34}, "n46_e007_1arc.hgt.gz": {7, 46},
	} {
		x, y := corner[0], corner[1]
		want := []source.Point{{X: x, Y: y + 1, Z: 300}, {X: x + 1, Y: y + 1, Z: -5}, {X: x + 0.5, Y: y + 0.5, Z: 8}, {X: x + 1, Y: y, Z: 1}}
		for _, content := range [][]byte{small(), rastertest.Gzip(small())} {
			if grid, got := rastertest.Must(t, Read, file.InMemory(name, content)); !slices.Equal(got, want) || grid.Notes != nil {
				t.Errorf("%s: got %v, %q", name, got, grid.Notes)
			}
		}
	}
}

func TestTheLengthGivesTheSize(t *testing.T) {
	for _, size := range [][2]int{{1201, 1201}, {3601, 3601}, {1801, 3601}} {
		grid, err := Read(file.InMemory("N60E010.hgt", make([]byte, 2*size[0]*size[1])), nil, nil)
		if err != nil || [2]int{grid.Columns, grid.Rows} != size || grid.Centre(size[0]-1, size[1]-1) != [2]float64{11, 60} {
			t.Errorf("%v: got %+v, %v", size, grid, err)
		}
	}
}

func TestBadTilesAreRefused(t *testing.T) {
	rastertest.Refused(t, Read, file.InMemory("tile.hgt", small()), "N46E007.hgt")
	rastertest.Refused(t, Read, file.InMemory("N95E010.hgt", small()), "N46E007.hgt")
	rastertest.Refused(t, Read, file.InMemory("N00E010.hgt", small()[:17]), "has 17 bytes")
	rastertest.Refused(t, Read, file.InMemory("N00E010.hgt", make([]byte, 2*8*8)), "has 128 bytes")
	rastertest.Refused(t, Read, file.InMemory("N00E010.hgt", rastertest.Gzip(small())[:20]), "truncated")
}

func TestRealTile(t *testing.T) {
	rastertest.Row{
		"kind": "raster 1201x1201 Int16", "count": "1442401", "min_z": "1", "max_z": "1005", "sum_z": "542345959",
		"min_x": "9.999583333333", "min_y": "-0.000416666667", "max_x": "11.000416666667", "max_y": "1.000416666667",
	}.CheckRaster(t, Read, rastertest.Find(t, testenv.Path(t, "data/terrain/dem/N00E010.hgt")))
}

func FuzzRead(f *testing.F) {
	f.Add("N00E010.hgt", small())
	f.Add("s34w071.hgt.gz", rastertest.Gzip(small()))
	f.Fuzz(func(t *testing.T, name string, content []byte) {
		rastertest.Survive(t, Read, file.InMemory(name, content))
	})
}
