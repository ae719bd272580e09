package raster

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"
)

// MaxSide is the most columns or rows that a raster may have.
const MaxSide = math.MaxInt32

// Placement says how many cells a raster has, and where they lie.
type Placement struct {
	Columns, Rows int
	x, y          axis
}

// axis gives one coordinate of a centre, as
// (first + column*across + row*down) / divisor.
type axis struct{ first, across, down, divisor float64 }

// Place returns the placement in which first is the centre of column 0 in row
// 0, and across and down lead to the next column and the next row.
func Place(columns, rows int, first, across, down orb.Point) (Placement, error) {
	p := Placement{columns, rows, axis{first[0], across[0], down[0], 1}, axis{first[1], across[1], down[1], 1}}
	if columns < 1 || rows < 1 || columns > MaxSide || rows > MaxSide {
		return Placement{}, fmt.Errorf("a raster cannot have %d columns and %d rows: %w", columns, rows, ErrDamaged)
	}
	b := p.Bound()
	reach := max(-b.Min[0], -b.Min[1], b.Max[0], b.Max[1])
	area := math.Abs(float64(across[0]*down[1]) - float64(across[1]*down[0]))
	// A cell's lesser height must stand out from the rounding of coordinates.
	thickness := area / max(math.Hypot(across[0], across[1]), math.Hypot(down[0], down[1]))
	if usable := reach < 1e15 && thickness > reach*0x1p-48; !usable {
		return Placement{}, fmt.Errorf("cells cannot start at %v and step by %v and %v: set their place with `gdal_translate -a_ullr`", first, across, down)
	}
	p.x, p.y = p.x.exact(columns, rows), p.y.exact(columns, rows)
	return p, nil
}

// exact recovers the fractions that an origin and a step were rounded from:
// whole millionths, or whole 180ths of an arc-second. A coordinate is then a
// quotient of two exact integers, so every tile that holds a cell gives it the
// same float. No centre moves by more than the tolerance.
func (a axis) exact(columns, rows int) axis {
	const tolerance = 4e-9 // under half a millimetre, even in degrees
	step := math.Abs(a.across) + math.Abs(a.down)
	for _, d := range []float64{1e6, 3600 * 180} {
		whole := axis{math.Round(a.first * d), math.Round(a.across * d), math.Round(a.down * d), d}
		drift := math.Abs(whole.first/d-a.first) +
			float64(math.Abs(whole.across/d-a.across)*float64(columns)) +
			float64(math.Abs(whole.down/d-a.down)*float64(rows))
		if drift <= min(tolerance, step/1e4) {
			return whole
		}
	}
	return a
}

func (a axis) at(column, row float64) float64 {
	return (a.first + float64(column*a.across) + float64(row*a.down)) / a.divisor
}

// Centre returns the centre of a cell. Unless the raster is rotated, x depends
// on the column alone and y on the row alone.
func (p Placement) Centre(column, row int) orb.Point { return p.at(float64(column), float64(row)) }

func (p Placement) at(column, row float64) orb.Point {
	return orb.Point{p.x.at(column, row), p.y.at(column, row)}
}

// Across leads from a centre to that in the next column.
func (p Placement) Across() orb.Point {
	return orb.Point{p.x.across / p.x.divisor, p.y.across / p.y.divisor}
}

// Down leads from a centre to that in the next row.
func (p Placement) Down() orb.Point { return orb.Point{p.x.down / p.x.divisor, p.y.down / p.y.divisor} }

// Bound returns the box round the outer edges of the cells.
func (p Placement) Bound() orb.Bound {
	right, bottom := float64(p.Columns)-0.5, float64(p.Rows)-0.5
	a, b, c, d := p.at(-0.5, -0.5), p.at(right, -0.5), p.at(-0.5, bottom), p.at(right, bottom)
	return orb.Bound{
		Min: orb.Point{min(a[0], b[0], c[0], d[0]), min(a[1], b[1], c[1], d[1])},
		Max: orb.Point{max(a[0], b[0], c[0], d[0]), max(a[1], b[1], c[1], d[1])},
	}
}
