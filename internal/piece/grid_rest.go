package piece

import (
	"slices"

	"github.com/tinquery/tinquery/internal/geom"
)

// The triangles that lie in no square are grown from the loose edges, in their order.
// Each gets a token, whose context is the token before it.
const (
	fillBorder = iota // the edge has no triangle beyond it
	fillNamed         // the index of the third corner follows
	// fillRanked and the tokens above it count the vertices that come before the third
	// corner in the edge's apexOrder.
	fillRanked
	maxRank      = 8
	fillContexts = 3
)

func fillContext(previous uint8) context { return fills + context(min(previous, fillRanked)) }

// longest is the most columns or rows that an edge with an apexOrder spans.
const longest = 8

// apexOrder lists the cells to the left of an edge in the order in which a circle
// through its ends meets them as it swells. In a Delaunay triangulation, the first
// of them that has a vertex is the third corner.
type apexOrder struct {
	// aspect is the height of a cell on the ground, in sixteenths of its width.
	aspect uint8
	// cells is made as it is needed, and serves all blocks with that aspect.
	cells [2*longest + 1][2*longest + 1][][2]int8
}

func (o *apexOrder) use(aspect uint8) {
	if aspect != o.aspect {
		*o = apexOrder{aspect: aspect}
	}
}

// apexes returns the order for the edge from a to b, as columns and rows from a.
func (g *grid) apexes(s *sheet, a, b uint16) [][2]int8 {
	x, y := s.vertices[b].X-s.vertices[a].X, s.vertices[b].Y-s.vertices[a].Y
	if int(max(a, b)) >= g.onGrid || uint64(x+longest) > 2*longest || uint64(y+longest) > 2*longest {
		return nil
	}
	cells := &g.order.cells[x+longest][y+longest]
	if *cells == nil {
		*cells = g.order.sort(int8(x), int8(y))
	}
	return *cells
}

func (o *apexOrder) sort(x, y int8) (cells [][2]int8) {
	ground := func(cell [2]int8) geom.Point {
		return geom.Point{X: 16 * int64(cell[0]), Y: int64(o.aspect) * int64(cell[1])}
	}
	cells = make([][2]int8, 0, (int(max(x, -x))+2*margin+1)*(int(max(y, -y))+2*margin+1))
	for row := min(y, 0) - margin; row <= max(y, 0)+margin; row++ {
		for column := min(x, 0) - margin; column <= max(x, 0)+margin; column++ {
			if int(x)*int(row) > int(y)*int(column) {
				cells = append(cells, [2]int8{column, row})
			}
		}
	}
	end := ground([2]int8{x, y})
	slices.SortFunc(cells, func(p, q [2]int8) int {
		if p == q {
			return 0
		} else if geom.InCircle(geom.Point{}, end, ground(q), ground(p)) {
			return -1
		}
		return 1
	})
	return cells
}

// attach adds a triangle beyond a loose edge.
func (s *sheet) attach(loose edge, c uint16) {
	e := s.add(s.to(loose), s.from(loose), c)
	s.join(e, loose)
	s.offer(e + 1)
	s.offer(e + 2)
}

// isolated adds a triangle that is beyond no loose edge.
func (s *sheet) isolated(c [3]uint16) {
	e := s.add(c[0], c[1], c[2])
	s.offer(e)
	s.offer(e + 1)
	s.offer(e + 2)
}

// rankOf returns the token for the triangle a, b, c.
func (g *grid) rankOf(s *sheet, a, b, c uint16) uint8 {
	rank, at := uint8(0), g.cell(s.vertices[a].Point)
	for _, step := range g.apexes(s, a, b) {
		if v := g.cells[at+int(step[0])+int(step[1])*g.stride]; v == c+1 {
			return fillRanked + rank
		} else if v != 0 {
			if rank++; rank == maxRank {
				break
			}
		}
	}
	return fillNamed
}

// ranked is the inverse of rankOf. It returns noFace if there is no such vertex.
func (g *grid) ranked(s *sheet, a, b uint16, token uint8) uint16 {
	at := g.cell(s.vertices[a].Point)
	for _, step := range g.apexes(s, a, b) {
		if v := g.cells[at+int(step[0])+int(step[1])*g.stride]; v != 0 {
			if token--; token < fillRanked {
				return v - 1
			}
		}
	}
	return noFace
}

// decodeRest adds triangles until there are so many, and no loose edge is untried.
func (g *grid) decodeRest(r *symbolReader, s *sheet, faces int) bool {
	vertices, token := uint64(len(s.vertices)), uint8(fillBorder)
	for i := 0; i < len(s.loose) || len(s.faces) < faces; i++ {
		if i == len(s.loose) {
			a, b, c := r.number(named), r.number(named), r.number(named)
			if max(a, b, c) >= vertices || a == b || b == c || c == a {
				return false
			}
			s.isolated([3]uint16{uint16(a), uint16(b), uint16(c)})
			i--
			continue
		}
		e := s.loose[i]
		if *s.across(e) != noFace {
			continue
		}
		if token = r.token(fillContext(token)); token == fillBorder {
			continue
		}
		a, b := s.to(e), s.from(e)
		var c uint64
		if token == fillNamed {
			c = uint64(int64(max(a, b)) + unzigzag(r.number(named)))
		} else {
			c = uint64(g.ranked(s, a, b, token))
		}
		if c >= vertices || c == uint64(a) || c == uint64(b) || len(s.faces) == faces {
			return false
		}
		s.attach(e, uint16(c))
	}
	return true
}
