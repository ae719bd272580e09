package piece

import "github.com/tinquery/tinquery/internal/geom"

// grid is the form of a block whose vertices mostly lie in columns and rows. It says
// which cells have a vertex. The triangles within a square of four cells follow from
// that, nearly all others can be guessed, and little is left to store but heights.
//
// The vertices are in rows from the least y, and each row from the least x. While they
// are coded, their x and y are their column and row. Those off the grid come last.
type grid struct {
	columns, rows, stride int
	// cells holds one more than the index of each cell's vertex, or 0. It has a margin
	// of empty cells all round.
	cells []uint16
	// onGrid counts the vertices that have a cell.
	onGrid int
	// tops holds, for each column, the top of the square in the row before.
	tops  []edge
	order apexOrder
	stencil
}

const (
	margin = 4
	// A grid has at most so many cells for each vertex, margins aside.
	maxSparseness = 16
	noEdge        = edge(-1)
)

func (g *grid) reset(a *axes) {
	g.columns, g.rows = len(a[0].lines), len(a[1].lines)
	g.stride = g.columns + 2*margin
	clear(resize(&g.cells, g.stride*(g.rows+2*margin)))
}

func (g *grid) cell(p geom.Point) int { return int(p.Y+margin)*g.stride + int(p.X) + margin }

// encodeCells writes the lengths of the runs of empty and of full cells, in turn.
func (g *grid) encodeCells(w *symbolWriter) {
	runs := runWriter{w: w, first: cellRuns}
	for row := range g.rows {
		for _, v := range g.cells[g.cell(geom.Point{Y: int64(row)}):][:g.columns] {
			runs.add(v != 0)
		}
	}
	runs.end()
}

// decodeCells sets the column and row of each vertex on the grid.
func (g *grid) decodeCells(r *symbolReader, vertices []geom.Vertex) bool {
	g.onGrid = 0
	return readRuns(r, cellRuns, g.columns*g.rows, func(start, n int) bool {
		if g.onGrid+n > len(vertices) {
			return false
		}
		for p := (geom.Point{X: int64(start % g.columns), Y: int64(start / g.columns)}); n > 0; n-- {
			vertices[g.onGrid].Point = p
			g.onGrid++
			g.cells[g.cell(p)] = uint16(g.onGrid)
			if p.X++; p.X == int64(g.columns) {
				p = geom.Point{Y: p.Y + 1}
			}
		}
		return true
	})
}

// squares adds the triangles of each square that has three or four vertices. With
// four, the diagonal runs from the upper left to the lower right, as the rule for
// ties of [geom.InCircle] has it.
//
// A square is left out if wanted says so, which is asked unless skip is above 0 and
// returns the new skip.
func (g *grid) squares(s *sheet, limit int, skip uint64, wanted func(at int, corners [4]uint16) (bool, uint64)) bool {
	tops := resize(&g.tops, g.columns)
	for i := range tops {
		tops[i] = noEdge
	}
	for row := range g.rows {
		at := g.cell(geom.Point{Y: int64(row)})
		lower, upper := g.cells[at:][:g.columns+1], g.cells[at+g.stride:][:g.columns+1]
		previous := noEdge
		for column := range tops {
			// The corners, counter-clockwise from the lower left; one that is missing is noFace.
			a, b, c, d := lower[column]-1, lower[column+1]-1, upper[column+1]-1, upper[column]-1
			missing := (uint(a)+1)>>16 + (uint(b)+1)>>16 + (uint(c)+1)>>16 + (uint(d)+1)>>16
			if missing == 0 && skip > 0 && previous|tops[column] >= 0 && len(s.faces)+2 <= limit {
				previous, tops[column] = s.inner(a, b, c, d, previous, tops[column])
				skip--
				continue
			}
			take := missing <= 1
			if take && skip > 0 {
				skip--
			} else if take {
				take, skip = wanted(at+column, [4]uint16{a, b, c, d})
			}
			bottom, right, top, left := noEdge, noEdge, noEdge, noEdge
			switch {
			case !take:
			case len(s.faces)+2-int(missing) > limit:
				return false
			case missing == 0:
				e, f := s.add(a, b, d), s.add(d, b, c)
				s.join(e+1, f)
				bottom, right, top, left = e, f+1, f+2, e+2
			case a == noFace:
				e := s.add(d, b, c)
				right, top = e+1, e+2
				s.offer(e)
			case b == noFace:
				e := s.add(a, c, d)
				top, left = e+1, e+2
				s.offer(e)
			case c == noFace:
				e := s.add(a, b, d)
				bottom, left = e, e+2
				s.offer(e + 1)
			default:
				e := s.add(a, b, c)
				bottom, right = e, e+1
				s.offer(e + 2)
			}
			if bottom|tops[column]|left|previous >= 0 {
				s.join(bottom, tops[column])
				s.join(left, previous)
			} else if bottom&tops[column]&left&previous != noEdge {
				s.meet(bottom, tops[column])
				s.meet(left, previous)
			}
			tops[column], previous = top, right
		}
	}
	return true
}

// inner is the short way for a whole square that has a neighbour to its left and below.
func (s *sheet) inner(a, b, c, d uint16, left, below edge) (right, top edge) {
	n := len(s.faces)
	faces := s.faces[:n+2]
	s.faces = faces
	lower, upper := &faces[n], &faces[n+1]
	lower.corners[0], lower.corners[1], lower.corners[2] = a, b, d
	lower.across[0], lower.across[1], lower.across[2] = below.face(), uint16(n+1), left.face()
	upper.corners[0], upper.corners[1], upper.corners[2] = d, b, c
	upper.across = [4]uint16{1: noFace, 2: noFace}
	upper.across[0], faces[left>>2].across[left&3], faces[below>>2].across[below&3] = uint16(n), uint16(n), uint16(n)
	return edge(4*n + 5), edge(4*n + 6)
}

// meet joins two edges, or offers the one that exists.
func (s *sheet) meet(e, twin edge) {
	if e|twin >= 0 {
		s.join(e, twin)
	} else if e&twin != noEdge {
		s.offer(max(e, twin))
	}
}

// decode reads the rest of a block that has this form.
func (g *grid) decode(r *symbolReader, s *sheet, a *axes, geo *geometry, origin geom.Vertex, faces int) bool {
	if !a.decode(r, origin.Point, len(s.vertices)) || len(a[0].lines)*len(a[1].lines) > maxSparseness*len(s.vertices) {
		return false
	}
	if g.reset(a); !g.decodeCells(r, s.vertices) || g.onGrid == 0 {
		return false
	}
	if !g.squares(s, faces, r.number(squareRuns), func(int, [4]uint16) (bool, uint64) { return false, r.number(squareRuns) }) ||
		!g.decodeRest(r, s, faces) {
		return false
	}
	s.vertices[0].Z = origin.Z
	g.heights(nil, r, s.vertices[:g.onGrid], geo)
	a.place(s.vertices[:g.onGrid])
	for v := g.onGrid; v < len(s.vertices); v++ {
		this, last := &s.vertices[v], &s.vertices[v-1]
		this.X, this.Y, this.Z = last.X+unzigzag(r.number(far)), last.Y+unzigzag(r.number(far)), last.Z+unzigzag(r.number(far))
	}
	return true
}
