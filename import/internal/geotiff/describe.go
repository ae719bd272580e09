package geotiff

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/raster"
	"github.com/tinquery/tinquery/internal/table/text"
)

// The GeoTIFF keys that bear on the cells, or that say there is a CRS.
const (
	keyRasterType, pixelIsPoint = 1025, 2

	keyGeographic, keyProjected, keyProjection, keyMethod = 2048, 3072, 3074, 3075
	keyVertical                                           = 4096
)

// describe fills the grid from the tags and from the files beside f.
func describe(grid *raster.Grid, f *file.File, d *directory, b *band, aux raster.Auxiliary) (raster.Encoding, error) {
	grid.Sample = b.name()
	if b.bigEndian && b.predictor == byBytes {
		grid.Note("The file is big-endian with predictor 3, which some versions of GDAL write wrongly; check that the heights make sense.")
	}
	grid.Keys = raster.GeoKeys{Doubles: d.floats(tagKeyDoubles), ASCII: d.text(tagKeyASCII)}
	for _, value := range d.ints(tagKeyDirectory) {
		grid.Keys.Directory = append(grid.Keys.Directory, uint16(value))
	}
	scale, ties, matrix := d.floats(tagPixelScale), d.floats(tagTiePoints), d.floats(tagTransformation)
	noData, metadata := d.text(tagNoData), d.text(tagMetadata)
	encoding, keys := raster.Plain(), grid.Keys.Directory
	if d.err != nil {
		return encoding, d.err
	}
	first, across, down, err := position(grid, scale, ties, matrix)
	if p := aux.Position; p != nil {
		first, across, down, err = p[0], p[1], p[2], nil
	} else if errors.Is(err, errNoPosition) {
		first, across, down, err = positionBeside(grid, f, b.rows, len(ties) > 6)
	}
	if err != nil {
		return encoding, err
	}
	if grid.Placement, err = raster.Place(b.columns, b.rows, first, across, down); err != nil {
		return encoding, err
	}
	if key(keys, keyGeographic)|key(keys, keyProjected)|key(keys, keyProjection)|key(keys, keyMethod) == 0 {
		if err := grid.ReadProjection(f); err != nil {
			return encoding, err
		}
	}
	if aux.CRS != "" {
		grid.CRS, grid.CRSFrom = aux.CRS, "the .aux.xml"
	}
	grid.SetHeightUnit(aux.Unit) // which the TIFF's own replaces
	// With a vertical system, the scale and the tie point map heights too.
	if key(keys, keyVertical) != 0 && b.bands == 1 && len(scale) >= 3 && scale[2] != 0 && len(ties) >= 6 {
		encoding.Scale, encoding.Offset = scale[2], ties[5]-float64(ties[2]*scale[2])
	}
	if err := readMetadata(grid, metadata, &encoding); err != nil {
		return encoding, err
	}
	if sum := encoding.Scale + encoding.Offset; encoding.Scale == 0 || math.IsNaN(sum) || math.IsInf(sum, 0) {
		return encoding, fmt.Errorf("heights cannot have the scale %v and the offset %v: set them with `gdal_translate -a_scale -a_offset`", encoding.Scale, encoding.Offset)
	}
	aux.TakeScale(grid, &encoding)
	if encoding.NoData = aux.NoData; !aux.HasNoData {
		encoding.NoData, err = parseNoData(noData)
	}
	encoding.NoData = b.setNoData(encoding.NoData)
	return encoding, err
}

// key returns the value of a key that the directory holds itself, or zero.
func key(directory []uint16, id uint16) uint16 {
	for i := 4; i+4 <= len(directory); i += 4 {
		if directory[i] == id && directory[i+1] == 0 {
			return directory[i+3]
		}
	}
	return 0
}

var errNoPosition = errors.New("no position")

// position returns the first centre and the steps from it, as the tags have it.
func position(grid *raster.Grid, scale, ties, matrix []float64) (first, across, down orb.Point, err error) {
	var column, row float64 // where first lies in the raster
	switch {
	case len(scale) >= 2 && scale[0] != 0 && scale[1] != 0 && len(ties) >= 6:
		if scale[1] < 0 {
			grid.Note("The pixel scale in y is negative; the rows are taken to run from north to south all the same, as GDAL takes them.")
		}
		column, row, first = ties[0], ties[1], orb.Point{ties[3], ties[4]}
		across, down = orb.Point{scale[0], 0}, orb.Point{0, -math.Abs(scale[1])}
	case len(matrix) == 16:
		first, across, down = orb.Point{matrix[3], matrix[7]}, orb.Point{matrix[0], matrix[4]}, orb.Point{matrix[1], matrix[5]}
	default:
		return first, across, down, errNoPosition
	}
	if key(grid.Keys.Directory, keyRasterType) != pixelIsPoint {
		column, row = column-0.5, row-0.5
	}
	for i := range first {
		first[i] -= float64(column*across[i]) + float64(row*down[i])
	}
	return first, across, down, nil
}

// positionBeside reads a world file: the two steps, then the first centre.
func positionBeside(grid *raster.Grid, f *file.File, rows int, controlPoints bool) (first, across, down orb.Point, err error) {
	for _, extension := range []string{".tfw", ".tifw", ".tiffw", ".wld"} {
		content, err := raster.ReadBeside(f, extension)
		if err != nil {
			return first, across, down, err
		}
		if content == "" {
			continue
		}
		var v [6]float64
		words := strings.Fields(content)
		for i := range v {
			ok := i < len(words)
			if ok {
				v[i], ok = text.Float([]byte(strings.Replace(words[i], ",", ".", 1)))
			}
			if !ok {
				return first, across, down, fmt.Errorf("the %s beside it does not start with six numbers: correct or remove it", extension)
			}
		}
		return orb.Point{v[4], v[5]}, orb.Point{v[0], v[1]}, orb.Point{v[2], v[3]}, nil
	}
	if controlPoints {
		return first, across, down, errors.New("the image is placed by control points: put it on a grid with `gdalwarp in.tif out.tif`")
	}
	grid.Note("The TIFF has no position and no .tfw beside it; its cells are taken as one unit wide, with the lower left corner at 0, 0.")
	return orb.Point{0.5, float64(rows) - 0.5}, orb.Point{1, 0}, orb.Point{0, -1}, nil
}

// readMetadata takes the first band's scale, offset and unit from GDAL's XML.
func readMetadata(grid *raster.Grid, content string, encoding *raster.Encoding) error {
	if !strings.Contains(content, "role") {
		return nil
	}
	var metadata struct {
		Items []struct {
			Sample string `xml:"sample,attr"`
			Role   string `xml:"role,attr"`
			Value  string `xml:",chardata"`
		} `xml:"Item"`
	}
	decoder := xml.NewDecoder(strings.NewReader(text.String([]byte(content))))
	decoder.Strict = false
	decoder.CharsetReader = func(_ string, utf8 io.Reader) (io.Reader, error) { return utf8, nil }
	err := decoder.Decode(&metadata)
	for _, item := range metadata.Items {
		if err != nil || item.Sample != "0" {
			continue
		}
		switch value := strings.TrimSpace(item.Value); strings.ToLower(item.Role) {
		case "scale":
			encoding.Scale, err = strconv.ParseFloat(value, 64)
		case "offset":
			encoding.Offset, err = strconv.ParseFloat(value, 64)
		case "unittype":
			grid.SetHeightUnit(value)
		}
	}
	if err != nil {
		return fmt.Errorf("the tag GDAL_METADATA, which may scale the heights, is not valid (%w): %s", err, convert)
	}
	return nil
}

// parseNoData returns NaN for none, and for what is no height in any case.
func parseNoData(content string) (float64, error) {
	content = strings.TrimSpace(content)
	value, err := strconv.ParseFloat(strings.Replace(content, ",", ".", 1), 64)
	if err == nil {
		return value, nil
	}
	if lower := strings.ToLower(content); errors.Is(err, strconv.ErrRange) || lower == "" || lower == "none" ||
		strings.Contains(lower, "nan") || strings.Contains(lower, "1.#") {
		return math.NaN(), nil
	}
	return 0, fmt.Errorf("the value for no data, %.40q, is not a number: set it with `gdal_translate -a_nodata`", content)
}
