package geotiff

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tinquery/tinquery/import/internal/raster"
)

const (
	// The most samples in a row of a strip or tile.
	maxRowSamples = 1 << 24
	// The most cells in a strip or tile that is left out, and so has no length
	// to bear out its size.
	maxSparseCells = 1 << 26
	// Overviews and masks are far fewer, and a chain may be a loop.
	maxDirectories = 256

	convert = "convert it with `gdal_translate -co COMPRESS=DEFLATE in.tif out.tif`"
)

// layout says how one band of an image lies in the file. A block is a strip or
// a tile.
type layout struct {
	format
	columns, rows           int
	blockWidth, blockHeight int
	blockName               string
	bands                   int
	compression             compression

	offsets, lengths list
	firstBlock       uint64 // of the band, where each has its own blocks
	sparse           int64  // how many blocks are left out
}

func newLayout(d *directory, index int) (layout, error) {
	l := layout{
		columns: d.int(tagWidth, 0), rows: d.int(tagLength, 0), bands: d.int(tagSamples, 1),
		compression: compression(d.int(tagCompression, 1)),
	}
	offsets, lengths := d.find(tagStripOffsets), d.find(tagStripCounts)
	l.blockName, l.blockWidth, l.blockHeight = "strip", l.columns, min(d.int(tagRowsPerStrip, l.rows), l.rows)
	if d.find(tagTileWidth) != nil {
		l.blockName, l.blockWidth, l.blockHeight = "tile", d.int(tagTileWidth, 0), d.int(tagTileLength, 0)
	}
	if d.find(tagTileOffsets) != nil {
		offsets, lengths = d.find(tagTileOffsets), d.find(tagTileCounts)
	}
	planar := d.int(tagPlanar, 1) == 2
	var err error
	if l.format, err = newFormat(d, l.compression); d.err != nil {
		return l, d.err
	} else if err != nil {
		return l, err
	}
	if err := l.compression.check(); err != nil {
		return l, err
	}
	if min(l.columns, l.rows, l.blockWidth, l.blockHeight, l.bands-index) < 1 || offsets == nil || lengths == nil {
		return l, fmt.Errorf("the tags do not give the image's size and its %ss: %w", l.blockName, raster.ErrDamaged)
	}
	l.offsets, l.lengths = list{container: d.container, entry: *offsets}, list{container: d.container, entry: *lengths}
	l.stride, l.index = l.bands, index
	have := min(offsets.count, lengths.count)
	if planar {
		l.stride, l.index, l.firstBlock, have = 1, 0, uint64(index)*uint64(l.blocks()), have/uint64(l.bands)
	}
	if have < uint64(l.blocks()) {
		return l, fmt.Errorf("%d by %d cells need %d %ss, and the file lists %d: %w", l.columns, l.rows, l.blocks(), l.blockName, have, raster.ErrDamaged)
	}
	if err := d.holds(offsets.offset, offsets.count, offsets.width); err != nil {
		return l, fmt.Errorf("in the list of %ss, %w", l.blockName, err)
	}
	if err := d.holds(lengths.offset, lengths.count, lengths.width); err != nil {
		return l, fmt.Errorf("in the list of %ss, %w", l.blockName, err)
	}
	if int64(l.blockWidth)*int64(l.stride) > maxRowSamples {
		return l, fmt.Errorf("a row of a %s has more than %d samples: convert the file with `gdal_translate -b 1 -co TILED=YES in.tif out.tif`", l.blockName, maxRowSamples)
	}
	for block := range l.blocks() {
		if err := l.checkBlock(block); err != nil {
			return l, fmt.Errorf("%s %d: %w", l.blockName, block+1, err)
		}
	}
	return l, nil
}

// checkBlock refuses a block that lies beyond the file or cannot hold its cells.
func (l *layout) checkBlock(block int64) error {
	offset, length, err := l.locate(block)
	if err != nil {
		return err
	}
	_, _, width, height := l.window(block)
	if length == 0 {
		if l.sparse++; int64(width)*int64(height) > maxSparseCells {
			return fmt.Errorf("it claims %d by %d cells and has no data: %w", width, height, raster.ErrDamaged)
		}
		return nil
	}
	if err := l.offsets.holds(offset, length, 1); err != nil {
		return err
	}
	if float64(height)*float64(l.rowBytes(l.blockWidth)) > float64(length)*l.compression.bestRatio() {
		return fmt.Errorf("%d bytes cannot hold %d by %d cells: %w", length, l.blockWidth, height, raster.ErrDamaged)
	}
	return nil
}

// locate returns a length of zero for a block that is left out.
func (l *layout) locate(block int64) (offset, length uint64, err error) {
	if offset, err = l.offsets.at(l.firstBlock + uint64(block)); err != nil {
		return 0, 0, err
	}
	length, err = l.lengths.at(l.firstBlock + uint64(block))
	if err == nil && offset == 0 && length != 0 {
		err = fmt.Errorf("it has a length and no place: %w", raster.ErrDamaged)
	}
	return offset, length, err
}

func (l *layout) blocksAcross() int64 { return int64((l.columns-1)/l.blockWidth + 1) }

func (l *layout) blocks() int64 { return l.blocksAcross() * int64((l.rows-1)/l.blockHeight+1) }

// window returns the cells of a block that lie within the image.
func (l *layout) window(block int64) (column, row, width, height int) {
	column, row = int(block%l.blocksAcross())*l.blockWidth, int(block/l.blocksAcross())*l.blockHeight
	return column, row, min(l.blockWidth, l.columns-column), min(l.blockHeight, l.rows-row)
}

// findMask returns the band that is zero where there is no data, if there is
// one: a mask among the later images, or else an alpha band.
func findMask(grid *raster.Grid, first *directory, heights *band) (mask *band, err error) {
	const overviewBit, maskBit = 1, 4
	images := 1
	for d, seen := first, []uint64(nil); d.next != 0 && !slices.Contains(seen, d.next) && len(seen) < maxDirectories; {
		seen = append(seen, d.next)
		if d, err = d.directoryAt(d.next); err != nil {
			return nil, err
		}
		switch kind := d.int(tagSubfileType, 0); {
		case kind&overviewBit != 0:
		case kind&maskBit == 0:
			images++
		case mask == nil && images == 1:
			if mask, err = newBand(d, 0); err != nil {
				return nil, fmt.Errorf("in the mask, %w", err)
			}
			if mask.columns != heights.columns || mask.rows != heights.rows || mask.blockWidth != heights.blockWidth || mask.blockHeight != heights.blockHeight {
				return nil, errors.New("the mask is not cut into the same strips or tiles as the heights: " + convert)
			}
		}
	}
	if images > 1 {
		grid.Note("Read the first of %d images; `gdal_translate GTIFF_DIR:2:in.tif out.tif` extracts the second.", images)
	}
	const associatedAlpha, alpha = 1, 2
	extra := first.int(tagExtraSamples, 0)
	hasAlpha := heights.bands == 2 && (extra == associatedAlpha || extra == alpha)
	if heights.bands > 1 && !hasAlpha {
		grid.Note("Read the first of %d bands; `gdal_translate -b 2 in.tif out.tif` extracts the second.", heights.bands)
	}
	if mask == nil && hasAlpha && first.err == nil {
		return newBand(first, 1)
	}
	return mask, first.err
}
