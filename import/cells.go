package importer

import (
	"fmt"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/raster"
	"github.com/tinquery/tinquery/source"
)

func (r *reading) declareGrid(grid raster.Grid) error {
	r.useHeightUnit(grid.HeightUnit)
	for _, column := range []int{0, grid.Columns - 1} {
		for _, row := range []int{0, grid.Rows - 1} {
			corner := grid.Centre(column, row)
			r.see(corner[0], corner[1])
		}
	}
	return r.declare(grid.CRS, grid.CRSFrom, grid.Keys)
}

func (p *points) readCells() error {
	// A conversion needs the system before the cells, and a flaw in it shows early.
	grid, err := p.cells(p.File, p.lookAhead, nil)
	if err == nil {
		err = p.declareGrid(grid)
	}
	if err != nil {
		return err
	}
	var steps []source.Point
	empty := true
	whole, err := p.cells(p.File, p.watch, func(cells source.Cells) (err error) {
		if err := p.convert(cells.Centres); err != nil {
			return err
		}
		if empty = false; p.conversion.movesPlan() {
			if steps == nil {
				if steps, err = p.stepsAtMiddle(grid); err != nil {
					return fmt.Errorf("at the raster's middle: %w", err)
				}
			}
			cells.Across = orb.Point{steps[1].X - steps[0].X, steps[1].Y - steps[0].Y}
			cells.Down = orb.Point{steps[2].X - steps[0].X, steps[2].Y - steps[0].Y}
		}
		return p.sink.Cells(cells)
	})
	if err != nil {
		return err
	}
	if p.notes, p.empty = append(p.notes, whole.Notes...), empty; empty {
		p.note("No cell has data.")
	}
	return nil
}

// stepsAtMiddle converts the centre of the middle cell, and those that follow it
// across and down.
func (r *reading) stepsAtMiddle(grid raster.Grid) ([]source.Point, error) {
	column, row := (grid.Columns-1)/2, (grid.Rows-1)/2
	var points []source.Point
	for _, centre := range []orb.Point{grid.Centre(column, row), grid.Centre(column+1, row), grid.Centre(column, row+1)} {
		points = append(points, source.Point{X: centre[0], Y: centre[1]})
	}
	return points, r.convert(points)
}
