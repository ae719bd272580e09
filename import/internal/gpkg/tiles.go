package gpkg

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/png"
	"math"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/geotiff"
	"github.com/tinquery/tinquery/import/internal/raster"
	"github.com/tinquery/tinquery/source"
)

// tiles streams a coverage. A tile that is missing is a hole.
func (db *DB) tiles(ctx context.Context, l Layer, c *coverage, watch file.Watcher, yield func(source.Cells) error) error {
	scaling, join, tables := "NULL, NULL", "", []string{l.Name}
	if c.integer && db.has(tileTable) {
		scaling, tables = `a.scale, a."offset"`, append(tables, tileTable)
		join = " LEFT JOIN " + tileTable + " a ON a.tpudt_name = " + literal(l.Name) + " AND a.tpudt_id = t.id"
	}
	query := "SELECT t.tile_column, t.tile_row, t.tile_data, " + scaling + " FROM " + quote(l.Name) + " t" + join +
		" WHERE t.zoom_level = " + literal(c.zoom)
	cells, progress := raster.NewEmitter(&c.grid, c.encoding, yield), db.newMeter(watch)
	err := db.each(ctx, query, tables, func(_ []string, row []value) error {
		at := func(i int, otherwise float64) float64 { return number(string(row[i].bytes), otherwise) }
		// A tile's own scale and offset apply first.
		cells.Encoding.Scale = at(3, 1) * c.encoding.Scale
		cells.Encoding.Offset = float64(at(4, 0)*c.encoding.Scale) + c.encoding.Offset
		column, line := at(0, math.NaN()), at(1, math.NaN())
		if err := c.tile(column, line, row[2].bytes, cells); err != nil {
			return fmt.Errorf("the tile in column %v, row %v: %w", column, line, err)
		}
		return progress.add(len(row[2].bytes))
	})
	if err != nil {
		return err
	}
	return cells.Finish()
}

func (c *coverage) tile(column, row float64, content []byte, cells *raster.Emitter) error {
	if sum := column + row + cells.Encoding.Scale + cells.Encoding.Offset; math.IsNaN(sum) || math.IsInf(sum, 0) {
		return fmt.Errorf("its place, scale or offset is not a number: %w", raster.ErrDamaged)
	}
	x, y := float64(column*float64(c.tileWidth))-c.firstColumn, float64(row*float64(c.tileHeight))-c.firstRow
	if min(x, y) < -maxTileSide || x >= float64(c.grid.Columns) || y >= float64(c.grid.Rows) {
		return nil
	}
	clipped := func(column, row int, values []float64) error {
		column, row = column+int(x), row+int(y)
		from, to := max(-column, 0), min(len(values), c.grid.Columns-column)
		if row < 0 || row >= c.grid.Rows || from >= to {
			return nil
		}
		return cells.Run(column+from, row, values[from:to])
	}
	if geotiff.Detect(content) {
		return geotiff.Samples(content, c.tileWidth, c.tileHeight, clipped)
	}
	return pngSamples(content, c.tileWidth, c.tileHeight, clipped)
}

// pngSamples is [geotiff.Samples] for a grey PNG.
func pngSamples(content []byte, columns, rows int, run func(column, row int, values []float64) error) error {
	config, err := png.DecodeConfig(bytes.NewReader(content))
	if err != nil {
		return fmt.Errorf("it is neither a TIFF nor a PNG: %w", raster.ErrDamaged)
	}
	if config.Width != columns || config.Height != rows {
		return fmt.Errorf("the PNG has %d by %d cells, not %d by %d: %w", config.Width, config.Height, columns, rows, raster.ErrDamaged)
	}
	picture, err := png.Decode(bytes.NewReader(content))
	if err != nil {
		return fmt.Errorf("%w: %w", err, raster.ErrDamaged)
	}
	values := make([]float64, columns)
	for row := range rows {
		switch grey := picture.(type) {
		case *image.Gray16:
			for i := range values {
				values[i] = float64(binary.BigEndian.Uint16(grey.Pix[row*grey.Stride+2*i:]))
			}
		case *image.Gray:
			for i := range values {
				values[i] = float64(grey.Pix[row*grey.Stride+i])
			}
		default:
			return errors.New("the PNG has colour or transparency, which heights do not: convert the layer with `gdal_translate in.gpkg out.tif`")
		}
		if err := run(0, row, values); err != nil {
			return err
		}
	}
	return nil
}
