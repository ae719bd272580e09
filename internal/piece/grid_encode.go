package piece

import (
	"encoding/binary"
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
)

// gridEncoder is what an Encoder needs for the grid form alone.
type gridEncoder struct {
	grid
	// found holds the stored triangles' vertices in no order, and ids their ids.
	found []geom.Vertex
	ids   []delaunay.VertexID
	// strays lists those of them that are off the grid.
	strays []int
	// halves has an entry for each cell, and cellOf for each vertex on the grid.
	halves [][2]delaunay.EdgeID
	cellOf []int32
}

// findGrid gives the vertices cells and indexes, unless too few are on a grid.
func (e *Encoder) findGrid() bool {
	g := &e.grid
	g.found, g.ids, g.strays = g.found[:0], g.ids[:0], g.strays[:0]
	e.indexes.reset()
	for _, t := range e.stored {
		for _, v := range &e.mesh.Triangles[t].Corners {
			if e.indexes.get(uint32(v)) == 0 {
				e.indexes.set(uint32(v), 1)
				g.found, g.ids = append(g.found, geom.Vertex{Point: e.mesh.Points[v], Z: e.heights[v]}), append(g.ids, v)
			}
		}
	}
	e.axes.count(g.found)
	width, height := float64(e.axes[0].choose(3))*float64(e.stretch[0]), float64(e.axes[1].choose(3))*float64(e.stretch[1])
	if cells := len(e.axes[0].lines) * len(e.axes[1].lines); cells == 0 || cells > maxSparseness*len(g.found) || len(g.found) >= MaxSize {
		return false
	}
	g.reset(&e.axes)
	g.order.use(uint8(round(min(max(16*height/width, 1), 255))))
	for i, v := range g.found {
		if p := (geom.Point{X: e.axes[0].rank(v.X), Y: e.axes[1].rank(v.Y)}); p.X|p.Y >= 0 {
			g.cells[g.cell(p)] = uint16(i + 1)
		} else {
			g.strays = append(g.strays, i)
		}
	}
	if g.onGrid = len(g.found) - len(g.strays); g.onGrid < len(g.strays) {
		return false
	}

	g.cellOf = g.cellOf[:0]
	number := func(i int, p geom.Point) uint16 {
		e.sheet.vertices = append(e.sheet.vertices, geom.Vertex{Point: p, Z: g.found[i].Z})
		e.indexes.set(uint32(g.ids[i]), int32(len(e.sheet.vertices)))
		return uint16(len(e.sheet.vertices))
	}
	for row := range int64(g.rows) {
		for column := range int64(g.columns) {
			p := geom.Point{X: column, Y: row}
			if cell := &g.cells[g.cell(p)]; *cell != 0 {
				*cell, g.cellOf = number(int(*cell-1), p), append(g.cellOf, int32(g.cell(p)))
			}
		}
	}
	slices.SortFunc(g.strays, func(i, j int) int { return compare(g.found[i].Point, g.found[j].Point) })
	for _, i := range g.strays {
		number(i, g.found[i].Point)
	}
	return true
}

func (e *Encoder) index(side delaunay.EdgeID) uint16 {
	return uint16(e.indexes.get(uint32(e.mesh.Origin(side))) - 1)
}

// findHalves notes the stored triangles that are half of a square, each under the
// cell at the square's lower left, by its side from its least corner. The first of
// a square has its lower side, and the second its upper.
func (e *Encoder) findHalves() {
	g := &e.grid
	halves := resize(&g.halves, len(g.cells))
	for i := range halves {
		halves[i] = [2]delaunay.EdgeID{delaunay.Hull, delaunay.Hull}
	}
	stride := int32(g.stride)
	for _, t := range e.stored {
		first := e.leastEdge(t)
		a, b, c := e.index(first), e.index(first.Next()), e.index(first.Previous())
		if int(max(a, b, c)) >= g.onGrid {
			continue
		}
		at := g.cellOf[a]
		switch second, third := g.cellOf[b]-at, g.cellOf[c]-at; {
		case second == 1 && (third == stride || third == stride+1 && g.cells[at+stride] == 0):
			halves[at][0] = first
		case second == 1-stride && third == 1:
			halves[at-stride][1] = first
		case second == stride+1 && third == stride && g.cells[at+1] == 0:
			halves[at][1] = first
		}
	}
}

// encodeGrid writes the vertices and faces that findGrid has numbered. It appends the
// numbers that are no symbols to body, and returns how many faces lie in no square.
func (e *Encoder) encodeGrid(body []byte, origin geom.Point) (_ []byte, rest int) {
	g, s, w := &e.grid, &e.sheet, &e.symbols
	e.axes.encode(w, origin)
	g.encodeCells(w)
	e.findHalves()
	run := uint64(0)
	g.squares(s, len(e.stored)+2, 0, func(c [4]uint16) (bool, uint64) {
		var halves [2]delaunay.EdgeID
		if c[0] != noFace {
			halves = g.halves[g.cellOf[c[0]]]
		} else {
			halves = g.halves[g.cellOf[c[1]]-1]
		}
		wanted := halves[:]
		if c[0] == noFace || c[1] == noFace {
			wanted = halves[1:]
		} else if c[2] == noFace || c[3] == noFace {
			wanted = halves[:1]
		}
		if slices.Contains(wanted, delaunay.Hull) {
			w.number(squareRuns, 0, run)
			run = 0
			return false, 0
		}
		for _, first := range wanted {
			e.wrote(first)
		}
		run++
		return true, 0
	})
	w.number(squareRuns, 0, run)
	rest = len(e.stored) - len(s.faces)
	e.encodeRest()

	vertices := s.vertices[:g.onGrid]
	g.fit(vertices)
	g.rate = 10
	g.heights(w, nil, vertices, &e.geometry)
	last := vertices[len(vertices)-1:]
	e.axes.place(last)
	for v := g.onGrid; v < len(s.vertices); v++ {
		this, last := &s.vertices[v], &s.vertices[v-1]
		for _, difference := range [3]int64{this.X - last.X, this.Y - last.Y, this.Z - last.Z} {
			w.number(far, 0, zigzag(difference))
		}
	}
	body = binary.AppendUvarint(append(binary.AppendVarint(body, vertices[0].Z), g.rate), uint64(g.order.aspect))
	for _, weight := range g.weights {
		body = binary.AppendVarint(body, weight)
	}
	return body, rest
}

// encodeRest writes what [grid.decodeRest] reads.
func (e *Encoder) encodeRest() {
	s, w, token := &e.sheet, &e.symbols, uint8(fillBorder)
	var unreached []delaunay.TriangleID
	for i := 0; i < len(s.loose) || len(s.faces) < len(e.stored); i++ {
		if i == len(s.loose) {
			if unreached == nil {
				unreached = e.unwritten()
			}
			for e.written(unreached[0]) {
				unreached = unreached[1:]
			}
			first := e.leastEdge(unreached[0])
			corners := [3]uint16{e.index(first), e.index(first.Next()), e.index(first.Previous())}
			for _, c := range corners {
				w.number(named, 0, uint64(c))
			}
			s.isolated(corners)
			e.wrote(first)
			i--
			continue
		}
		loose, c := s.loose[i], fillContext(token)
		if *s.across(loose) != noFace {
			continue
		}
		twin := e.twin(loose)
		if twin == delaunay.Hull || !e.waiting(twin.Triangle()) {
			token = fillBorder
			w.token(c, token)
			continue
		}
		a, b, apex := s.to(loose), s.from(loose), e.index(twin.Previous())
		token = e.grid.rankOf(s, a, b, apex)
		if w.token(c, token); token == fillNamed {
			w.number(named, 0, zigzag(int64(apex)-int64(max(a, b))))
		}
		s.attach(loose, apex)
		e.wrote(twin)
	}
}
