package piece

import (
	"math"

	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/hugepage"
	"github.com/tinquery/tinquery/internal/prefetch"
)

// A walk would wait for each line of memory in turn. What follows has the processor
// fetch many at once, and changes no result.

// Settle asks for huge pages under a piece that will be kept.
func (p *Piece) Settle() {
	hugepage.Note(p.Faces)
	hugepage.Note(p.Offsets)
}

// WarmPoint fetches the memory that [Piece.Find] will need.
func (p *Piece) WarmPoint(at geom.Point) {
	g := &p.seeds
	column, row := g.place(at)
	prefetch.Slice(g.faces[g.number(column, row):][:1])
	spans := make([]span, 0, 4)
	for tile := max(column-1, 0) &^ 3; tile <= min(column+1, g.columns-1); tile += 4 {
		spans = g.appendRows(spans, tile, row-1, row+1)
	}
	p.warm(spans)
}

// WarmLine fetches the memory that a straight walk from one point to another will need.
func (p *Piece) WarmLine(from, to geom.Point) {
	g := &p.seeds
	prefetch.Slice(g.faces[g.square(from):][:1])
	prefetch.Slice(g.strips)
	prefetch.Slice(p.links)
	p.warm(g.appendLine(make([]span, 0, 64), from, to))
}

// appendLine adds the strips along a segment, in its order.
func (g *seedGrid) appendLine(spans []span, from, to geom.Point) []span {
	x, y := float64(from.X-g.origin.X)*g.perUnit, float64(from.Y-g.origin.Y)*g.perUnit
	dx, dy := float64(to.X-from.X)*g.perUnit, float64(to.Y-from.Y)*g.perUnit
	// The triangles on the way have most of their corners within so many squares of it.
	const margin = 1.1
	// An upright line counts as a very steep one.
	ahead, length := math.Copysign(1, dx), max(math.Abs(dx), 1e-9)
	step, slope, rows := 4*int(ahead), dy/length, float64(g.rows)
	for tile := int(min(max(x-ahead*margin, 0), float64(g.columns-1))) &^ 3; tile >= 0 && tile < g.columns; tile += step {
		// way leads along x to the middle of this column of tiles.
		way := (float64(tile+2) - x) * ahead
		low, high := y+slope*max(way-2-margin, 0), y+slope*min(way+2+margin, length)
		if slope < 0 {
			low, high = high, low
		}
		if way-2-margin > length || high < -margin || low > rows+margin {
			break
		}
		spans = g.appendRows(spans, tile, int(max(low-margin, 0)), int(min(high+margin, rows)))
	}
	return spans
}

// span is a run of strips. All are looked up before any is fetched, so that the waits
// for the strips overlap too.
type span struct{ from, to strip }

// appendRows adds the rows from first to last of the tiles that start at a column.
func (g *seedGrid) appendRows(spans []span, column, first, last int) []span {
	for first, last = max(first, 0), min(last, g.rows-1); first <= last; first = first | 3 + 1 {
		spans = append(spans, span{g.strips[g.number(column, first)/4], g.strips[g.number(column, min(first|3, last))/4+1]})
	}
	return spans
}

func (p *Piece) warm(spans []span) {
	for i := 0; p.Offsets != nil && i < len(spans); i++ {
		prefetch.Slice(p.Faces[spans[i].from.face:spans[i].to.face])
		prefetch.Slice(p.Offsets[spans[i].from.vertex:spans[i].to.vertex])
	}
}
