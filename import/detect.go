package importer

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/tinquery/tinquery/import/internal/dimacs"
	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/geojson"
	"github.com/tinquery/tinquery/import/internal/shapefile"
	"github.com/tinquery/tinquery/internal/table/text"
)

type format uint8

const (
	formatTable format = iota
	formatGeoJSON
	formatShapefile
	formatDIMACS
)

// features returns the reader of a vector format, or nil.
func (f format) features() feature.Reader {
	switch f {
	case formatGeoJSON:
		return geojson.Read
	case formatShapefile:
		return shapefile.Read
	default:
		return nil
	}
}

const headSize = 16 << 10

func detect(f *file.File) (format, error) {
	head, err := f.Head(headSize)
	if err != nil {
		return 0, err
	}
	extension := f.Extension()
	switch extension {
	case ".shx", ".dbf", ".prj", ".cpg":
		return 0, fmt.Errorf("%s is only a part of a shapefile: give the .shp, and keep this file beside it", f.Path)
	}
	if bytes.HasPrefix(head, []byte(shapefile.Magic)) {
		return formatShapefile, nil
	}
	if other, ok := foreignBinary(head, extension); ok {
		return 0, other.refuse(f)
	}
	decoded, err := io.ReadAll(text.Decode(bytes.NewReader(head)))
	if err != nil {
		return 0, fmt.Errorf("%s: %w", f.Path, err)
	}
	start := bytes.TrimLeft(decoded, " \t\r\n\x1e")
	if other, ok := foreignText(strings.ToLower(string(start))); ok {
		return 0, other.refuse(f)
	}
	switch {
	case len(start) == 0 && len(head) < headSize:
		return 0, fmt.Errorf("%s is empty", f.Path)
	case extension == ".shp":
		return 0, fmt.Errorf("%s does not begin as a shapefile does: copy or export it again", f.Path)
	case bytes.IndexByte(start, 0) >= 0:
		return 0, foreign{"in an unknown binary format", "convert it"}.refuse(f)
	case bytes.HasPrefix(start, []byte("{")), strings.Contains(extension, "json") && bytes.Contains(start, []byte("{")):
		return formatGeoJSON, nil
	case dimacs.Opens(start), extension == ".gr", extension == ".co":
		return formatDIMACS, nil
	}
	return formatTable, nil
}

// foreign is a format that is recognised and not read.
type foreign struct{ name, wayOut string }

func (o foreign) refuse(f *file.File) error {
	return fmt.Errorf("%s is %s, which is not supported: %s. The formats read are GeoJSON, shapefile, "+
		"CSV/TSV/XYZ and DIMACS, gzipped or not", f.Path, o.name, o.wayOut)
}

const (
	viaPDAL   = "convert it with `pdal translate IN points.csv`"
	viaRaster = "convert it with `gdal_translate -of XYZ IN points.xyz`"
	viaVector = "convert it with `ogr2ogr out.geojson IN`"
	viaOSM    = "convert it with `ogr2ogr -where 'highway is not null' roads.geojson IN lines`"
	unpack    = "unpack it"
)

func foreignBinary(head []byte, extension string) (foreign, bool) {
	const lasPointFormat, lazBit = 104, 0x80
	has := func(offset int, magic string) bool {
		return offset <= len(head) && bytes.HasPrefix(head[offset:], []byte(magic))
	}
	switch {
	case has(0, "LASF") && len(head) > lasPointFormat && head[lasPointFormat]&lazBit != 0:
		return foreign{"a LAZ point cloud", viaPDAL}, true
	case has(0, "LASF"):
		return foreign{"a LAS point cloud", viaPDAL}, true
	case has(0, "II*\x00"), has(0, "MM\x00*"), has(0, "II+\x00"), has(0, "MM\x00+"):
		return foreign{"a GeoTIFF", viaRaster}, true
	case has(4, "\x0a\x09OSMHeader"):
		return foreign{"an OpenStreetMap PBF", viaOSM}, true
	case has(0, "SQLite format 3\x00"):
		return foreign{"a GeoPackage or another SQLite database", viaVector}, true
	case has(0, "fgb\x03"):
		return foreign{"a FlatGeobuf file", viaVector}, true
	case has(0, "PAR1"):
		return foreign{"a Parquet file", viaVector}, true
	case has(0, "\xd0\xcf\x11\xe0"), has(0, "PK\x03\x04") && (extension == ".xlsx" || extension == ".ods"):
		return foreign{"a spreadsheet", "save it as CSV"}, true
	case has(0, "PK\x03\x04"):
		return foreign{"a zip archive", unpack}, true
	case has(0, "\x28\xb5\x2f\xfd"), has(0, "\xfd7zXZ"), has(0, "7z\xbc\xaf"), has(0, "BZh") && has(4, "1AY&SY"),
		has(0, "\x1f\x8b"), has(257, "ustar"):
		return foreign{"an archive or a compressed file other than plain gzip", unpack}, true
	case has(16, "\xed\xda\x0c\xed"):
		return foreign{"a .tinq or another bbolt database", "query it, or build from its source"}, true
	case extension == ".hgt":
		return foreign{"an SRTM tile", viaRaster}, true
	}
	return foreign{}, false
}

// foreignText takes the start of a text, in lower case.
func foreignText(start string) (foreign, bool) {
	words := strings.Fields(start[:min(len(start), 64)])
	switch {
	case len(words) == 0:
	case start[0] == '<':
		for _, kind := range [][3]string{
			{"<landxml", "LandXML", "export its points as CSV"},
			{"<gpx", "GPX", "convert it with `ogr2ogr out.geojson IN tracks`"},
			{"<osm", "OpenStreetMap XML", viaOSM},
			{"<kml", "KML", viaVector},
			{"<html", "a web page", "download the data itself"},
		} {
			if strings.Contains(start, kind[0]) {
				return foreign{kind[1], kind[2]}, true
			}
		}
		return foreign{"XML", viaVector}, true
	case words[0] == "ncols", words[0] == "nrows":
		return foreign{"an ESRI ASCII grid", viaRaster}, true
	case words[0] == "dsaa":
		return foreign{"a Surfer grid", viaRaster}, true
	case words[0] == "ply":
		return foreign{"a PLY file", viaPDAL}, true
	case len(words) > 1 && words[0] == "0" && words[1] == "section":
		return foreign{"a DXF drawing", viaVector}, true
	case start[0] == '[' && strings.IndexAny(strings.Join(words, "")[1:], "[{]") == 0:
		return foreign{"a JSON array", "put its features into a GeoJSON FeatureCollection"}, true
	case strings.HasPrefix(start, "version https://git-lfs"):
		return foreign{"a Git LFS pointer", "fetch its content with `git lfs pull`"}, true
	}
	return foreign{}, false
}
