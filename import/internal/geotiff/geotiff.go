// Package geotiff streams the cells of a GeoTIFF, after TIFF 6.0, BigTIFF and
// OGC GeoTIFF 1.1, with GDAL's tags for no data, scale and unit.
//
// It reads the first band of the first image, strip by strip or tile by tile,
// and holds one row of a strip or tile at a time.
package geotiff

import (
	"bytes"
	"fmt"
	"io"
	"math"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/raster"
	"github.com/tinquery/tinquery/source"
)

// Detect reports whether the start of a file is that of a TIFF or a BigTIFF.
func Detect(head []byte) bool {
	switch string(head[:min(len(head), 4)]) {
	case "II*\x00", "MM\x00*", "II+\x00", "MM\x00+":
		return true
	}
	return false
}

// Read is a [raster.Reader]. The caller interprets the grid's Keys.
func Read(f *file.File, watch file.Watcher, yield func(source.Cells) error) (raster.Grid, error) {
	if watch == nil {
		watch = func(int) error { return nil }
	}
	plain := f
	if f.Capacity() != f.Size {
		unpacked, release, err := f.Unpacked(watch)
		if err != nil {
			return raster.Grid{}, err
		}
		defer release()
		plain = unpacked
		counted := watch
		watch = func(int) error { return counted(0) }
	}
	stream, err := plain.Open(nil)
	if err != nil {
		return raster.Grid{}, err
	}
	defer stream.Close()
	grid, err := read(f, seeker{stream}, plain.Size, watch, yield)
	if err != nil {
		return grid, fmt.Errorf("%s: %w", f.Path, err)
	}
	return grid, nil
}

// seeker reads a stream at any place.
type seeker struct{ *file.Stream }

func (s seeker) ReadAt(p []byte, offset int64) (int, error) {
	if err := s.MoveTo(offset); err != nil {
		return 0, err
	}
	return io.ReadFull(s, p)
}

func read(f *file.File, r io.ReaderAt, size int64, watch file.Watcher, yield func(source.Cells) error) (grid raster.Grid, err error) {
	d, err := firstDirectory(r, size)
	if err != nil {
		return grid, err
	}
	heights, err := newBand(d, 0)
	if err != nil {
		return grid, err
	}
	defer heights.close()
	aux, err := raster.ReadAuxiliary(f)
	if err != nil {
		return grid, err
	}
	encoding, err := describe(&grid, f, d, heights, aux)
	if err != nil {
		return grid, err
	}
	mask, err := findMask(&grid, d, heights)
	if err != nil || yield == nil {
		return grid, err
	}
	if mask != nil {
		defer mask.close()
	}
	cells := raster.NewEmitter(&grid, encoding, yield)
	if d.find(tagNoData) != nil || aux.HasNoData {
		heights.absent = math.NaN()
	} else if heights.sparse > 0 && mask == nil {
		grid.Note("The file leaves out %d of its %d %ss and declares no value for no data, so their values are zero.", heights.sparse, heights.blocks(), heights.blockName)
	}
	if err := scan(heights, mask, watch, cells.Run); err != nil {
		return grid, err
	}
	return grid, cells.Finish()
}

// scan calls run with each row of each block, and with NaN where the mask, if
// there is one, is zero.
func scan(values, mask *band, watch file.Watcher, run func(column, row int, values []float64) error) error {
	for block := range values.blocks() {
		if err := scanBlock(values, mask, block, watch, run); err != nil {
			return fmt.Errorf("%s %d: %w", values.blockName, block+1, err)
		}
	}
	return nil
}

func scanBlock(values, mask *band, block int64, watch file.Watcher, run func(column, row int, values []float64) error) error {
	column, top, width, height := values.window(block)
	if err := values.open(block); err != nil {
		return err
	}
	if values.stored.empty && math.IsNaN(values.absent) {
		return watch(0)
	}
	if mask != nil {
		if err := mask.open(block); err != nil {
			return fmt.Errorf("in the mask, %w", err)
		}
	}
	for y := range height {
		row, err := values.row(width)
		if err != nil {
			return err
		}
		if mask != nil {
			valid, err := mask.row(width)
			if err != nil {
				return fmt.Errorf("in the mask, %w", err)
			}
			for i, v := range valid {
				if v == 0 {
					row[i] = math.NaN()
				}
			}
		}
		if err := run(column, top+y, row); err != nil {
			return err
		}
		if y%16 == 15 {
			if err := watch(values.stored.progress()); err != nil {
				return err
			}
		}
	}
	if mask != nil {
		if err := mask.finish(height); err != nil {
			return fmt.Errorf("in the mask, %w", err)
		}
	}
	if err := values.finish(height); err != nil {
		return err
	}
	return watch(values.stored.progress())
}

// Samples calls run with the stored values of a TIFF that must have the given
// size, a part of a row at a time. It serves formats whose tiles are TIFFs.
func Samples(content []byte, columns, rows int, run func(column, row int, values []float64) error) error {
	d, err := firstDirectory(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return err
	}
	b, err := newBand(d, 0)
	if err != nil {
		return err
	}
	defer b.close()
	if b.columns != columns || b.rows != rows {
		return fmt.Errorf("the TIFF has %d by %d cells, not %d by %d: %w", b.columns, b.rows, columns, rows, raster.ErrDamaged)
	}
	b.absent = math.NaN()
	return scan(b, nil, func(int) error { return nil }, run)
}
