package gpkg

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/raster"
	"github.com/tinquery/tinquery/source"
)

const (
	maxTileSide = 4096

	coverageTable = "gpkg_2d_gridded_coverage_ancillary"
	tileTable     = "gpkg_2d_gridded_tile_ancillary"
)

// coverage is the finest zoom level of a layer that has tiles. With no tiles at
// all, its grid has no cells.
type coverage struct {
	grid                  raster.Grid
	zoom                  string
	tileWidth, tileHeight int
	// The grid starts at this cell of the tile matrix.
	firstColumn, firstRow float64

	integer  bool
	encoding raster.Encoding
}

// CoverageReader returns a reader of a layer that is a [Coverage]. It opens the
// file anew each time, so it outlives the [DB] that the layer came from.
func CoverageReader(ctx context.Context, l Layer) raster.Reader {
	return func(f *file.File, watch file.Watcher, yield func(source.Cells) error) (raster.Grid, error) {
		db, err := Open(ctx, f)
		if err != nil {
			return raster.Grid{}, err
		}
		defer db.Close()
		c, err := db.coverage(ctx, l)
		switch {
		case err != nil:
		case c.grid.Columns == 0:
			err = fmt.Errorf("it has no tiles: %w", raster.ErrTruncated)
		case yield != nil:
			err = db.tiles(ctx, l, &c, watch, yield)
		}
		return c.grid, db.inLayer(l, err)
	}
}

func (db *DB) coverage(ctx context.Context, l Layer) (c coverage, err error) {
	set, err := db.record(ctx, "gpkg_tile_matrix_set", "table_name", l.Name)
	if err != nil {
		return c, err
	}
	about, err := db.record(ctx, coverageTable, "tile_matrix_set_name", l.Name)
	if err != nil {
		return c, err
	}
	if set == nil || about == nil {
		return c, fmt.Errorf("gpkg_tile_matrix_set or %s has no row for it: %w", coverageTable, raster.ErrDamaged)
	}
	c.grid.CRSFrom = systemFrom
	if c.grid.CRS, err = db.system(ctx, cmp.Or(set["srs_id"], l.srs)); err != nil {
		return c, err
	}
	err = db.each(ctx, "SELECT max(zoom_level) FROM "+quote(l.Name), []string{l.Name}, func(_ []string, row []value) error {
		c.zoom = string(row[0].bytes)
		return nil
	})
	if err != nil || c.zoom == "" {
		return c, err
	}
	matrices, err := db.records(ctx, "gpkg_tile_matrix", "table_name = "+literal(l.Name)+" COLLATE NOCASE AND zoom_level = "+literal(c.zoom))
	if err != nil {
		return c, err
	}
	if len(matrices) == 0 {
		return c, fmt.Errorf("gpkg_tile_matrix has no row for zoom level %.20s: %w", c.zoom, raster.ErrDamaged)
	}
	c.readEncoding(about)
	return c, c.place(set.bound(), l.declared, matrices[0], about["grid_cell_encoding"] == "grid-value-is-corner")
}

func (c *coverage) readEncoding(about record) {
	c.grid.SetHeightUnit(about["uom"])
	c.encoding = raster.Encoding{NoData: number(about["data_null"], math.NaN()), Scale: 1}
	if c.integer = !strings.EqualFold(about["datatype"], "float"); c.integer {
		c.grid.Sample = "UInt16"
		c.encoding.Scale, c.encoding.Offset = number(about["scale"], 1), number(about["offset"], 0)
		return
	}
	c.grid.Sample = "Float32"
	if math.Abs(c.encoding.NoData) <= math.MaxFloat32 {
		c.encoding.NoData = float64(float32(c.encoding.NoData))
	}
}

// place takes the cells of the matrix whose centres lie within the content's
// box. The rest of a tile is padding.
func (c *coverage) place(whole, content orb.Bound, matrix record, atCorners bool) (err error) {
	at := func(name string) float64 { return number(matrix[name], 0) }
	dx, dy, width, height := at("pixel_x_size"), at("pixel_y_size"), at("tile_width"), at("tile_height")
	if usable := isBox(whole) && dx > 0 && dy > 0 && width >= 1 && height >= 1; !usable {
		return fmt.Errorf("its tile matrix has no place or no size: %w", raster.ErrDamaged)
	}
	if max(width, height) > maxTileSide {
		return fmt.Errorf("its tiles are more than %d cells across: convert it with `gdal_translate in.gpkg out.tif`", maxTileSide)
	}
	if !isBox(content) {
		content = whole
	}
	west, north := whole.Min[0], whole.Max[1]
	c.firstColumn, c.firstRow = max(math.Round((content.Min[0]-west)/dx), 0), max(math.Round((north-content.Max[1])/dy), 0)
	columns := min(math.Round((content.Max[0]-west)/dx), at("matrix_width")*width) - c.firstColumn
	rows := min(math.Round((north-content.Min[1])/dy), at("matrix_height")*height) - c.firstRow
	if usable := min(columns, rows) >= 1 && max(columns, rows) <= raster.MaxSide; !usable {
		return fmt.Errorf("its box in gpkg_contents spans %v by %v cells of its tile matrix: %w", columns, rows, raster.ErrDamaged)
	}
	left, top := west+float64(c.firstColumn*dx), north-float64(c.firstRow*dy)
	// GDAL moves cells by a fraction to fit a given matrix, and keeps their true
	// place as the content's box, which then spans whole cells.
	if math.Abs((content.Max[0]-content.Min[0])/dx-columns) < 1e-6 && math.Abs((content.Max[1]-content.Min[1])/dy-rows) < 1e-6 &&
		max(math.Abs(content.Min[0]-left)/dx, math.Abs(content.Max[1]-top)/dy) > 1e-6 {
		left, top = content.Min[0], content.Max[1]
	}
	inCell := orb.Point{0.5, 0.5}
	if atCorners {
		inCell = orb.Point{0, 1}
		c.grid.Note("Heights stand at the lower left corners of their cells, as the coverage declares; GDAL puts them at the centres.")
	}
	first := orb.Point{left + float64(inCell[0]*dx), top - float64(inCell[1]*dy)}
	c.tileWidth, c.tileHeight = int(width), int(height)
	c.grid.Placement, err = raster.Place(int(columns), int(rows), first, orb.Point{dx, 0}, orb.Point{0, -dy})
	return err
}
