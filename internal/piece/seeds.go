package piece

import (
	"math"

	"github.com/tinquery/tinquery/internal/geom"
)

// seedGrid lies over a piece's cell, and names a face in or near each of its
// squares, where a search starts. Squares are numbered in tiles of four by four.
type seedGrid struct {
	faces []uint16
	// strips says where the faces and the vertices of each row of a tile start, and
	// ends with their counts.
	strips []strip
	// Both are multiples of four.
	columns, rows int
	origin        geom.Point
	// perUnit is the number of squares to a unit of length.
	perUnit float64
}

type strip struct{ face, vertex uint16 }

const verticesPerSquare = 2

func newSeedGrid(cell geom.Box, frame Frame, vertices int) seedGrid {
	width := max(float64(cell.Max.X-cell.Min.X), 1) / 3 * float64(frame.Plan)
	height := max(float64(cell.Max.Y-cell.Min.Y), 1) / 3 * float64(frame.Plan)
	squares := float64(vertices/verticesPerSquare + 1)
	g := seedGrid{perUnit: min(math.Sqrt(squares/(width*height)), squares/max(width, height))}
	// A margin of two squares keeps the collar, which is clamped to the grid, out
	// of the squares of the cell.
	margin := int64(min(2/g.perUnit, geom.MaxCoordinate/2))
	g.origin = frame.apply(geom.Vertex{Point: geom.Point{X: cell.Min.X / 3, Y: cell.Min.Y / 3}}).Point
	g.origin.X, g.origin.Y = g.origin.X-margin, g.origin.Y-margin
	g.columns, g.rows = (int(width*g.perUnit)+8)&^3, (int(height*g.perUnit)+8)&^3
	return g
}

func (g *seedGrid) size() int { return g.columns * g.rows }

func (g *seedGrid) number(column, row int) int {
	return row&^3*g.columns + column&^3*4 + row&3*4 + column&3
}

// place returns the square that is nearest to a point.
func (g *seedGrid) place(p geom.Point) (column, row int) {
	column, row = int(float64(p.X-g.origin.X)*g.perUnit), int(float64(p.Y-g.origin.Y)*g.perUnit)
	return min(max(column, 0), g.columns-1), min(max(row, 0), g.rows-1)
}

func (g *seedGrid) square(p geom.Point) int { return g.number(g.place(p)) }

// divide makes the strips, given where each square's vertices start.
func (g *seedGrid) divide(starts []int32) {
	g.strips = make([]strip, g.size()/4+1)
	for i := range g.strips {
		g.strips[i].vertex = uint16(starts[4*i])
	}
}

// plant sets the seeds, given where each square's faces start. An empty square
// takes the seed of one to its left, where the faces that cover it have their
// least corners, or else that of the next square that has any.
func (g *seedGrid) plant(starts []int32) {
	g.faces = make([]uint16, g.size())
	for i := range g.strips {
		g.strips[i].face = uint16(starts[4*i])
	}
	last := starts[len(starts)-1] - 1
	for row := range g.rows {
		seed := int32(-1)
		for column := range g.columns {
			s := g.number(column, row)
			if starts[s] < starts[s+1] {
				seed = starts[s]
			}
			if g.faces[s] = uint16(seed); seed < 0 {
				g.faces[s] = uint16(min(starts[s], last))
			}
		}
	}
}
