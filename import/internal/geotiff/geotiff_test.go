package geotiff

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/raster/rastertest"
	"github.com/tinquery/tinquery/source"
)

// height is exact in every type, and has both runs and noise.
func height(column, row, band int) int { return (column*column*(row%3)+31*row*row+column/9)%113 + band }

// randomPicture returns a picture of [height], less the given value.
func randomPicture(random *rand.Rand, side int) (p picture, less int) {
	p = picture{
		columns: 1 + random.IntN(side), rows: 1 + random.IntN(side), bands: 1 + random.IntN(3), planar: random.IntN(2) == 0,
		kind: 1 + random.IntN(3), bits: 8 << random.IntN(4), tile: 16 * random.IntN(3) * random.IntN(2), stripRows: 5 * random.IntN(2),
		compression: []compression{uncompressed, packBits, lzw, deflate, zstandard}[random.IntN(5)],
	}
	switch {
	case p.kind == floating:
		p.bits, less = max(p.bits, 16), 50
	case p.kind == signed:
		less = 50
	case random.IntN(3) == 0:
		p.bits = 7 + 5*random.IntN(2)
	}
	if p.compression != uncompressed && p.compression != packBits && p.bits%8 == 0 {
		p.predictor = 1 + random.IntN(max(p.kind, 2))
	}
	kind, bits := p.kind, p.bits
	p.sample = func(column, row, band int) uint64 {
		v := height(column, row, band) - less
		single := uint64(math.Float32bits(float32(v)))
		switch {
		case kind != floating || v == 0:
			return uint64(v)
		case bits == 16:
			return single>>31<<15 | (single&math.MaxInt32>>13 - (127-15)<<10)
		case bits == 32:
			return single
		}
		return math.Float64bits(float64(v))
	}
	return p, less
}

func TestEveryLayoutGivesTheSameCells(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 600 {
		p, less := randomPicture(random, 50)
		w := writer{big: i%2 == 0, bigEndian: i%4 < 2}
		grid, got, err := rastertest.Collect(Read, w.file(p))
		if err != nil || len(got) != p.columns*p.rows || p.bands > 1 != strings.Contains(strings.Join(grid.Notes, ""), "bands") {
			t.Fatalf("%+v %+v: got %d cells, %q, %v", w, p, len(got), grid.Notes, err)
		}
		seen := map[source.Point]bool{}
		for _, c := range got {
			if want := height(int(c.X), p.rows-1-int(c.Y), 0) - less; c.Z != float64(want) || seen[c] {
				t.Fatalf("%+v %+v: got %v, want %d once", w, p, c, want)
			}
			seen[c] = true
		}
	}
}

func TestOneLongStripTakesLittleMemory(t *testing.T) {
	for _, c := range []compression{uncompressed, lzw, deflate} {
		p := picture{columns: 500, rows: 1500, kind: unsigned, bits: 64, compression: c}
		p.sample = func(column, row, _ int) uint64 { return uint64(column * row % 60013) }
		f, cells := writer{}.file(p), 0
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Read(f, nil, func(batch source.Cells) error {
			for _, c := range batch.Centres {
				if c.Z == float64(p.sample(int(c.X), p.rows-1-int(c.Y), 0)) {
					cells++
				}
			}
			return nil
		})
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err != nil || cells != p.columns*p.rows || used > 1<<20 {
			t.Errorf("%s: %d cells are right, in %d bytes: %v", c, cells, used, err)
		}
	}
}

// four returns a picture of 2 by 2 floats, a strip to a row.
func four(tags map[tag]field) picture {
	return picture{columns: 2, rows: 2, kind: floating, bits: 32, stripRows: 1, tags: tags, sample: func(column, row, band int) uint64 {
		return uint64(math.Float32bits([][]float32{{1, 2, 3, -0.1}, {0, 9, 9, 0}}[band][2*row+column]))
	}}
}

func TestWhereCellsLie(t *testing.T) {
	scale, tie, point := doubles(10, 20, 0), doubles(0, 0, 0, 100, 500, 0), ints(1, 1, 0, 1, keyRasterType, 0, 1, pixelIsPoint)
	matrix := doubles(4, 6, 0, 100, -6, 4, 0, 500, 0, 0, 0, 0, 0, 0, 0, 1)
	for name, c := range map[string]struct {
		tags map[tag]field
		want [6]float64 // three centres
	}{
		"area":          {map[tag]field{tagPixelScale: scale, tagTiePoints: tie}, [6]float64{105, 490, 115, 490, 105, 470}},
		"point":         {map[tag]field{tagPixelScale: scale, tagTiePoints: tie, tagKeyDirectory: point}, [6]float64{100, 500, 110, 500, 100, 480}},
		"tied far":      {map[tag]field{tagPixelScale: scale, tagTiePoints: doubles(2, 2, 0, 120, 460, 0)}, [6]float64{105, 490, 115, 490, 105, 470}},
		"rotated":       {map[tag]field{tagTransformation: matrix}, [6]float64{105, 499, 109, 493, 111, 503}},
		"rotated point": {map[tag]field{tagTransformation: matrix, tagKeyDirectory: point}, [6]float64{100, 500, 104, 494, 106, 504}},
		"world file":    {nil, [6]float64{7.5, 9, 9.5, 10, 7.5, 6}},
	} {
		f := rastertest.Write(t, "a.tif.gz", string(rastertest.Gzip(writer{}.write(four(c.tags)))), "a.TFW", "2\r\n1\r\n0\r\n-3\r\n7,5\r\n9", "a.prj", "EPSG:2154")
		grid, p := rastertest.Must(t, Read, f)
		if got := [6]float64{p[0].X, p[0].Y, p[1].X, p[1].Y, p[2].X, p[2].Y}; got != c.want || grid.CRS != "EPSG:2154" {
			t.Errorf("%s: got %v in %q", name, got, grid.CRS)
		}
	}
}

func TestKeysComeAsTheyAreAndBeforeAProjectionBeside(t *testing.T) {
	content := writer{}.write(four(map[tag]field{
		tagKeyDirectory: ints(1, 1, 0, 1, keyProjected, 0, 1, 32613), tagKeyDoubles: doubles(1.5), tagKeyASCII: {text: "name|\x00"},
	}))
	grid, _ := rastertest.Must(t, Read, rastertest.Write(t, "a.tif", string(content), "a.prj", "EPSG:2154"))
	if k := grid.Keys; grid.CRS != "" || len(k.Directory) != 8 || k.Directory[7] != 32613 || k.Doubles[0] != 1.5 || k.ASCII != "name|" {
		t.Errorf("got %+v", grid)
	}
}

func TestWhatValuesMean(t *testing.T) {
	noData := field{text: "-0.1\x00"}
	metadata := func(items string) field { return field{text: "<GDALMetadata>" + items + "</GDALMetadata>\x00"} }
	sparse, sparseZero, alpha := four(map[tag]field{tagNoData: {text: "nan"}}), four(nil), four(map[tag]field{tagExtraSamples: ints(2)})
	sparse.leaveOut, sparseZero.leaveOut, alpha.bands = 2, 2, 2
	mask := picture{columns: 2, rows: 2, kind: unsigned, bits: 1, stripRows: 1, tags: map[tag]field{tagSubfileType: ints(4), tagPhotometric: ints(4)}}
	mask.sample = func(column, _, _ int) uint64 { return uint64(1 - column) }
	halves := picture{columns: 3, rows: 1, kind: floating, bits: 16, tags: map[tag]field{tagNoData: {text: "-9999"}}}
	halves.sample = func(column, _, _ int) uint64 { return []uint64{0xf0e1, 0xf0e2, 0x3c00}[column] }
	for name, c := range map[string]struct {
		pictures []picture
		want     []float64
		unit     string
	}{
		"no data as a float32":   {[]picture{four(map[tag]field{tagNoData: noData})}, []float64{1, 2, 3}, ""},
		"no data as a half":      {[]picture{halves}, []float64{1}, ""},
		"sparse":                 {[]picture{sparse}, []float64{1, 2}, ""},
		"sparse with no no data": {[]picture{sparseZero}, []float64{1, 2, 0, 0}, ""},
		"alpha":                  {[]picture{alpha}, []float64{2, 3}, ""},
		"overview and mask":      {[]picture{four(nil), four(map[tag]field{tagSubfileType: ints(1), tagCompression: ints(7)}), mask}, []float64{1, 3}, ""},
		"scale, offset and unit": {[]picture{four(map[tag]field{tagNoData: noData, tagMetadata: metadata(
			`<Item sample="0" role="scale">2</Item><Item sample="0" role="offset">10</Item><Item sample="1" role="scale">7</Item><Item sample="0" role="unittype">ft</Item>`,
		)})}, []float64{12, 14, 16}, "foot"},
		"centimetres": {[]picture{four(map[tag]field{tagNoData: noData, tagMetadata: metadata(`<Item sample="0" role="unittype">cm</Item>`)})}, []float64{1, 2, 3}, "centimetre"},
		"vertical scale": {[]picture{four(map[tag]field{
			tagNoData: noData, tagKeyDirectory: ints(1, 1, 0, 1, keyVertical, 0, 1, 5703), tagPixelScale: doubles(1, 1, 2), tagTiePoints: doubles(0, 0, 0, 0, 0, 5),
		})}, []float64{7, 9, 11}, ""},
	} {
		grid, cells := rastertest.Must(t, Read, writer{}.file(c.pictures...))
		if !slices.EqualFunc(cells, c.want, func(p source.Point, z float64) bool { return p.Z == z }) || grid.HeightUnit.Name != c.unit {
			t.Errorf("%s: got %v in %q", name, cells, grid.HeightUnit.Name)
		}
	}
}

func TestAnAuxiliaryFileCountsAsInGDAL(t *testing.T) {
	const aux = `<PAMDataset><SRS dataAxisToSRSAxisMapping="1,2">EPSG:32612</SRS><GeoTransform> 10, 2, 0, 20, 0, -2</GeoTransform>
<PAMRasterBand band="1"><NoDataValue le_hex_equiv="000000A09999B9BF">-1E-01</NoDataValue><Scale>0.5</Scale><Offset>100</Offset><UnitType>ft</UnitType></PAMRasterBand>
<PAMRasterBand band="2"><Scale>7</Scale></PAMRasterBand></PAMDataset>`
	own := map[tag]field{
		tagKeyDirectory: ints(1, 1, 0, 1, keyProjected, 0, 1, 32613), tagPixelScale: doubles(1, 1, 0), tagTiePoints: doubles(0, 0, 0, 0, 0, 0), tagNoData: {text: "1\x00"},
		tagMetadata: {text: `<GDALMetadata><Item sample="0" role="scale">2</Item><Item sample="0" role="unittype">m</Item></GDALMetadata>` + "\x00"},
	}
	for want, tags := range map[string]map[tag]field{
		"[{11 19 100.5} {13 19 101} {11 17 101.5}] EPSG:32612 foot": nil,
		"[{11 19 2} {13 19 4} {11 17 6}] EPSG:32612 metre":          own,
	} {
		grid, cells := rastertest.Must(t, Read, rastertest.Write(t, "a.TIF", string(writer{}.write(four(tags))), "a.TIF.aux.xml", aux))
		if got := fmt.Sprintf("%v %s %s", cells, grid.CRS, grid.HeightUnit.Name); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	for _, flawed := range []string{aux[:200], strings.Replace(aux, "0.5", "0", 1), strings.Replace(aux, ">100", ">high", 1), strings.Replace(aux, "10,", "", 1)} {
		rastertest.Refused(t, Read, rastertest.Write(t, "a.tif", string(writer{}.write(four(nil))), "a.tif.aux.xml", flawed), "remove the .aux.xml")
	}
}

func TestBadFilesAreRefusedBeforeAnyCell(t *testing.T) {
	for want, tags := range map[string]map[tag]field{
		"LERC, which is not read: convert it with `gdal_translate": {tagCompression: ints(34887)},

		"colour picture":     {tagPhotometric: ints(2), tagBitsPerSample: ints(8), tagSampleFormat: ints(unsigned)},
		"not real numbers":   {tagSampleFormat: ints(6)},
		"type Float24":       {tagBitsPerSample: ints(24)},
		"the file lists 2":   {tagLength: ints(2e9)},
		"cannot hold":        {tagWidth: ints(1e7), tagCompression: ints(int(deflate))},
		"a row of a strip":   {tagWidth: ints(2e9)},
		"and has no data":    {tagLength: ints(2e9), tagRowsPerStrip: ints(1e9), tagStripCounts: ints(0, 0)},
		"strip 2: 900 bytes": {tagStripCounts: ints(8, 900)},
		"control points":     {tagTiePoints: doubles(make([]float64, 18)...)},
		"cannot start at":    {tagTransformation: doubles(make([]float64, 16)...)},
		"is not a number":    {tagNoData: {text: "sea"}},
		"GDAL_METADATA":      {tagMetadata: {text: `<a><Item sample="0" role="scale">x</Item></a>`}},
	} {
		if _, err := Read(writer{}.file(four(tags)), nil, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestDamageIsFound(t *testing.T) {
	p := four(nil)
	p.compression, p.tile, p.sample = deflate, 16, func(int, int, int) uint64 { return 0 }
	content := writer{}.write(p)
	for n := range content {
		rastertest.Refused(t, Read, file.InMemory("a.tif", content[:n]), "truncated")
	}
	content[8+len(pack(deflate, make([]byte, 16*16*4)))-1]++
	rastertest.Refused(t, Read, file.InMemory("a.tif", content), "tile 1: its DEFLATE data is not valid (its checksum")
}

func TestTheWatcherStopsTheReading(t *testing.T) {
	stop := errors.New("stop")
	if _, err := Read(writer{}.file(four(nil)), func(int) error { return stop }, func(source.Cells) error { return nil }); !errors.Is(err, stop) {
		t.Errorf("got %v", err)
	}
}

func TestRealFiles(t *testing.T) {
	rastertest.EachExpected(t, "geotiff", func(t *testing.T, f *file.File, row rastertest.Row) {
		keys := row.CheckRaster(t, Read, f).Keys.Directory
		want := map[string]uint16{"EPSG:32613": 32613, "EPSG:4326": 4326, "unknown": 32767}[row["crs"]]
		if got := max(key(keys, keyProjected), key(keys, keyGeographic)); got != want {
			t.Errorf("got the code %d, want %d", got, want)
		}
	})
}

func FuzzRead(f *testing.F) {
	random := rand.New(rand.NewPCG(3, 4))
	for i := range 40 {
		p, _ := randomPicture(random, 6)
		p.tags = map[tag]field{tagPixelScale: doubles(1, 1, 0), tagTiePoints: doubles(0, 0, 0, 5, 5, 0), tagNoData: {text: "0"}}
		f.Add(writer{big: i%2 == 0, bigEndian: i%4 < 2}.write(p))
	}
	f.Add(writer{}.write(four(map[tag]field{tagMetadata: {text: `<a><Item sample="0" role="scale">2</Item></a>`}}), four(map[tag]field{tagSubfileType: ints(4)})))
	f.Fuzz(func(t *testing.T, content []byte) { rastertest.Survive(t, Read, file.InMemory("a.tif", content)) })
}
