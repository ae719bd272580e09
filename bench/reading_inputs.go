package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"html"
	"os"
	"slices"
	"strings"

	"github.com/tinquery/tinquery/source"
)

// The inputs of the reading part are made from the real ones. A name that ends
// in 10 holds ten times as much as one that ends in 1.
const (
	vectorPoints   = 68_000      // of the fields' ground
	rasterCells    = 1000 * 2000 // of Quebec's model
	cambridgeRoads = 2642
	roadRepeats    = 100
)

func (r *run) write(name string, content []byte) error {
	return os.WriteFile(r.temporary(name), content, 0o600)
}

func (r *run) makeInputs() error {
	points, err := r.readPoints(fieldsFile)
	for _, times := range []int{1, 10} {
		if err == nil {
			some := points[:times*vectorPoints]
			err = errors.Join(r.makePoints(some, times), r.makeSurface(some, times), r.makeRasters(times), r.makeTile(times), r.makeClouds(times))
		}
	}
	if err != nil {
		return err
	}
	return r.makeRoads()
}

// convert writes each of the named files from a source, with a tool of GDAL's.
func (r *run) convert(from string, options []string, names ...string) error {
	for _, name := range names {
		tool, files := "ogr2ogr", []string{r.temporary(name), from}
		if strings.HasSuffix(name, ".tif") || strings.HasSuffix(name, ".asc") {
			tool, files = "gdal_translate", []string{from, r.temporary(name)}
		} else {
			layer, _, _ := strings.Cut(name, ".")
			files = append(files, "-nln", layer)
		}
		if _, err := r.command(tool, slices.Concat([]string{"-q"}, options, files)...); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) makePoints(points []source.Point, times int) error {
	table, stem := []byte("id,x,y,z\n"), fmt.Sprint("points", times)
	for i, p := range points {
		table = fmt.Appendf(table, "%d,%.2f,%.2f,%.2f\n", i+1, p.X, p.Y, p.Z)
	}
	if err := r.write(stem+".csv", table); err != nil {
		return err
	}
	options := strings.Fields("-a_srs EPSG:2154 -dim XYZ -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y -oo Z_POSSIBLE_NAMES=z " +
		"-oo KEEP_GEOM_COLUMNS=NO -oo AUTODETECT_TYPE=YES")
	from := r.temporary(stem + ".csv")
	return errors.Join(r.convert(from, options, stem+".shp", stem+".shp.zip"),
		r.convert(from, append(options, "-lco", "COORDINATE_PRECISION=2"), stem+".geojson"),
		r.convert(from, append(options, "-lco", "SPATIAL_INDEX=NO"), stem+".gpkg"))
}

// makeSurface joins the points in a strip, which is as much to read as a mesh.
func (r *run) makeSurface(points []source.Point, times int) error {
	text := []byte(`<LandXML><Surfaces><Surface name="fields"><Definition surfType="TIN"><Pnts>`)
	for i, p := range points {
		text = fmt.Appendf(text, "<P id=\"%d\">%.2f %.2f %.2f</P>\n", i+1, p.Y, p.X, p.Z)
	}
	text = append(text, "</Pnts><Faces>"...)
	for i := 3; i <= len(points); i++ {
		text = fmt.Appendf(text, "<F>%d %d %d</F>\n", i-2, i-1, i)
	}
	return r.write(fmt.Sprintf("surface%d.xml", times), append(text, "</Faces></Definition></Surface></Surfaces></LandXML>"...))
}

// makeRasters puts copies of a model one below the other, so that none repeats
// within a strip or a tile.
func (r *run) makeRasters(times int) error {
	text := fmt.Appendf(nil, `<VRTDataset rasterXSize="1000" rasterYSize="%d"><SRS>EPSG:2948</SRS>`+
		`<GeoTransform>300000,1,0,5500000,0,-1</GeoTransform><VRTRasterBand dataType="Float32" band="1">`, 2000*times)
	for i := range times {
		text = fmt.Appendf(text, `<SimpleSource><SourceFilename>%s</SourceFilename><SrcRect xOff="0" yOff="0" xSize="1000" ySize="2000"/>`+
			`<DstRect xOff="0" yOff="%d" xSize="1000" ySize="2000"/></SimpleSource>`, html.EscapeString(r.input("data/terrain/dem/quebec_1m.tif")), 2000*i)
	}
	err := r.write("mosaic.vrt", append(text, "</VRTRasterBand></VRTDataset>"...))
	for _, kind := range [][2]string{
		{"deflate%d.tif", "-co TILED=YES -co COMPRESS=DEFLATE -co PREDICTOR=3"},
		{"lzw%d.tif", "-co COMPRESS=LZW"},
		{"zstd%d.tif", "-co TILED=YES -co COMPRESS=ZSTD -co PREDICTOR=3"},
		{"plain%d.tif", ""},
		{"grid%d.asc", fmt.Sprintf("-co DECIMAL_PRECISION=2 -srcwin 0 0 1000 %d", 200*times)},
	} {
		if err == nil {
			err = r.convert(r.temporary("mosaic.vrt"), strings.Fields(kind[1]), fmt.Sprintf(kind[0], times))
		}
	}
	if err != nil {
		return err
	}
	return r.convert(r.temporary("mosaic.vrt"), strings.Fields("-srcwin 0 0 2 2"), "tiny.tif")
}

// makeTile fills a tile of one arc-second with the heights of one of three.
func (r *run) makeTile(times int) error {
	tile, err := os.ReadFile(r.input("data/terrain/dem/N00E010.hgt"))
	if err != nil {
		return err
	}
	if times > 1 {
		tile = bytes.Repeat(tile, 9)[:2*3601*3601]
	}
	return r.write(fmt.Sprintf("N00E010_x%d.hgt", times), tile)
}

// makeClouds repeats the points of LAS. No tool here writes LAZ, so that is
// repeated as tiles.
func (r *run) makeClouds(times int) error {
	const startAt, countAt = 96, 107
	plain, err := os.ReadFile(r.input("data/terrain/lidar/mountain.las"))
	packed, packedErr := os.ReadFile(r.input("data/terrain/lidar/fields.laz"))
	if err := errors.Join(err, packedErr, os.Mkdir(r.temporary(fmt.Sprint("tiles", times)), 0o700)); err != nil {
		return err
	}
	for i := range times {
		err = errors.Join(err, r.write(fmt.Sprintf("tiles%d/%d.laz", times, i), packed))
	}
	le := binary.LittleEndian
	le.PutUint32(plain[countAt:], uint32(times)*le.Uint32(plain[countAt:]))
	start := le.Uint32(plain[startAt:])
	return errors.Join(err, r.write(fmt.Sprintf("cloud%d.las", times), append(plain[:start], bytes.Repeat(plain[start:], times)...)))
}

func (r *run) makeRoads() error {
	cambridge := r.input("data/roads/cambridge-feet.shp")
	layer := `<OGRVRTLayer name="cambridge-feet"><SrcDataSource>` + html.EscapeString(cambridge) + `</SrcDataSource></OGRVRTLayer>`
	union := `<OGRVRTDataSource><OGRVRTUnionLayer name="roads">` + strings.Repeat(layer, roadRepeats) + `</OGRVRTUnionLayer></OGRVRTDataSource>`
	if err := r.write("roads.vrt", []byte(union)); err != nil {
		return err
	}
	return errors.Join(r.convert(r.temporary("roads.vrt"), nil, "roads.shp", "roads.geojson"),
		r.convert(cambridge, []string{"-limit", "1"}, "tiny.shp", "tiny.geojson"))
}
