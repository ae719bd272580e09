// Package hgt streams the cells of an SRTM tile: big-endian heights in metres
// with no header, from north to south, over one degree each way. The name gives
// the south-west centre, and the length gives the size. Neighbours share their
// outer rows and columns.
package hgt

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/raster"
	"github.com/tinquery/tinquery/source"
)

const (
	void = -32768
	// A tile of a ninth of an arc-second.
	maxBytes = 2 * 32401 * 32401
)

// Read is a [raster.Reader].
func Read(f *file.File, watch file.Watcher, yield func(source.Cells) error) (raster.Grid, error) {
	grid, err := describe(f)
	if err != nil || yield == nil {
		return grid, err
	}
	stream, err := f.Open(watch)
	if err != nil {
		return grid, err
	}
	defer stream.Close()
	if err := readRows(stream, &grid, yield); err != nil {
		return grid, fmt.Errorf("%s: %w", f.Path, err)
	}
	return grid, nil
}

func describe(f *file.File) (raster.Grid, error) {
	grid := raster.Grid{CRS: "EPSG:4326", CRSFrom: "the format", Sample: "Int16"}
	grid.SetHeightUnit("metre")
	corner, ok := southWest(filepath.Base(f.Path))
	if !ok {
		return grid, fmt.Errorf("%s: only its name tells where an SRTM tile lies: name it after its south-west corner, as in N46E007.hgt", f.Path)
	}
	size, err := unpackedSize(f)
	if err != nil {
		return grid, err
	}
	side := int(math.Sqrt(float64(size / 2)))
	columns, rows := side, side
	switch {
	case size == 2*1801*3601: // beyond 50 degrees of latitude
		columns, rows = 1801, 3601
	case size == 2*601*1201:
		columns, rows = 601, 1201
	case size == 4*3601*3601: // NASADEM
		columns, rows, grid.Sample = 3601, 3601, "Float32"
	case size > maxBytes || size != 2*int64(side)*int64(side) || side < 2 || 3600%(side-1) != 0 && (side-1)%1800 != 0:
		return grid, fmt.Errorf("%s: no SRTM tile has %d bytes (1201 by 1201 cells have 2884802, and 3601 by 3601 have 25934402): %w", f.Path, size, raster.ErrTruncated)
	}
	grid.Placement, err = raster.Place(columns, rows, orb.Point{corner[0], corner[1] + 1},
		orb.Point{1 / float64(columns-1), 0}, orb.Point{0, -1 / float64(rows-1)})
	return grid, err
}

func southWest(name string) (orb.Point, bool) {
	m := regexp.MustCompile(`([NS])(\d\d)_?([EW])(\d\d\d)(?:\D|$)`).FindStringSubmatch(strings.ToUpper(name))
	if m == nil {
		return orb.Point{}, false
	}
	lat, _ := strconv.Atoi(m[2])
	lon, _ := strconv.Atoi(m[4])
	if m[1] == "S" {
		lat = -lat
	}
	if m[3] == "W" {
		lon = -lon
	}
	return orb.Point{float64(lon), float64(lat)}, lat >= -90 && lat < 90 && lon >= -180 && lon <= 180
}

// unpackedSize has to unpack a gzipped tile, whose trailer may be cut off.
func unpackedSize(f *file.File) (int64, error) {
	if f.Capacity() == f.Size {
		return f.Size, nil
	}
	stream, err := f.Open(nil)
	if err != nil {
		return 0, err
	}
	defer stream.Close()
	size, err := io.Copy(io.Discard, io.LimitReader(stream, maxBytes+1))
	if err != nil {
		return 0, fmt.Errorf("%s: %w", f.Path, err)
	}
	return size, nil
}

func readRows(stream *file.Stream, grid *raster.Grid, yield func(source.Cells) error) error {
	width := 2
	if grid.Sample == "Float32" {
		width = 4
	}
	cells := raster.NewEmitter(grid, raster.Encoding{NoData: void, Scale: 1}, yield)
	stored, values := make([]byte, width*grid.Columns), make([]float64, grid.Columns)
	for row := range grid.Rows {
		if _, err := io.ReadFull(stream, stored); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return fmt.Errorf("row %d: %w", row+1, raster.ErrTruncated)
		} else if err != nil {
			return err
		}
		for i := range values {
			if width == 2 {
				values[i] = float64(int16(binary.BigEndian.Uint16(stored[2*i:])))
			} else {
				values[i] = float64(math.Float32frombits(binary.BigEndian.Uint32(stored[4*i:])))
			}
		}
		if err := cells.Run(0, row, values); err != nil {
			return err
		}
	}
	return cells.Finish()
}
