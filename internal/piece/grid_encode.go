package piece

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
)

// gridEncoder is what an Encoder needs for the grid form alone.
type gridEncoder struct {
	grid
	// found holds the stored triangles' vertices, in the order of [Encoder.met].
	found []geom.Vertex
	// strays lists those of them that are off the grid.
	strays []int
	// halves has an entry for each cell.
	halves [][2]delaunay.EdgeID
	// places holds the column and row of each vertex, 16 bits each, at one more than its index.
	places []uint32
}

const offGrid = math.MaxUint32

// findGrid gives the vertices cells and indexes, unless too few are on a grid.
func (e *Encoder) findGrid() bool {
	g := &e.grid
	// Whether a vertex is new would be a guess, so each is listed, and a new one kept.
	met, n, indexes, triangles := resize(&e.met, 3*len(e.stored)+1), 0, e.indexes, e.mesh.Triangles
	for _, t := range e.stored {
		for _, v := range &triangles[t].Corners {
			met[n] = v
			n += 1 - int(indexes[v])
			indexes[v] = 1
		}
	}
	e.met, g.strays = met[:n], g.strays[:0]
	e.fetch(&g.found)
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

	g.places = append(g.places[:0], offGrid)
	number := func(i int, p geom.Point) uint16 {
		e.sheet.vertices = append(e.sheet.vertices, geom.Vertex{Point: p, Z: g.found[i].Z})
		indexes[met[i]] = uint16(len(e.sheet.vertices))
		return uint16(len(e.sheet.vertices))
	}
	for row := range int64(g.rows) {
		for column := range int64(g.columns) {
			p := geom.Point{X: column, Y: row}
			if cell := &g.cells[g.cell(p)]; *cell != 0 {
				*cell, g.places = number(int(*cell-1), p), append(g.places, uint32(column<<16|row))
			}
		}
	}
	slices.SortFunc(g.strays, func(i, j int) int { return compare(g.found[i].Point, g.found[j].Point) })
	for _, i := range g.strays {
		number(i, g.found[i].Point)
		g.places = append(g.places, offGrid)
	}
	return true
}

func (e *Encoder) index(side delaunay.EdgeID) uint16 { return e.indexes[e.mesh.Origin(side)] - 1 }

// findHalves notes the stored triangles that are half of a square, each under the
// cell at the square's lower left, by its side from its least corner. The first of
// a square has its lower side, and the second its upper.
func (e *Encoder) findHalves() {
	g := &e.grid
	halves := resize(&g.halves, len(g.cells))
	for i := range halves {
		halves[i] = [2]delaunay.EdgeID{delaunay.Hull, delaunay.Hull}
	}
	const right, up = 1 << 16, 1
	indexes, triangles, places := e.indexes, e.mesh.Triangles, g.places
	for _, t := range e.stored {
		corners := &triangles[t].Corners
		a, b, c := places[indexes[corners[0]]], places[indexes[corners[1]]], places[indexes[corners[2]]]
		if max(a, b, c) == offGrid {
			continue
		}
		// What follows has no branch on the corner that comes first, or on the half.
		least := min(a, b, c)
		isB, isC := isZero(int64(b-least)), isZero(int64(c-least))
		sum, last := a+b+c-3*least, max(a, b, c)-least
		at, first := int(least>>16)+margin+(int(least%right)+margin)*g.stride, t.Edge(isB+2*isC)
		if upper := isZero(int64(sum - (2*right - up))); last == right && upper|isZero(int64(sum-(right+up))) != 0 {
			halves[at-upper*g.stride][upper] = first
		} else if last == right+up && sum == 2*right+up && g.cells[at+g.stride] == 0 {
			halves[at][0] = first
		} else if last == right+up && sum == right+2*up && g.cells[at+1] == 0 {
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
	g.squares(s, len(e.stored)+2, 0, func(at int, c [4]uint16) (bool, uint64) {
		halves := &g.halves[at]
		wanted := halves[:]
		if c[0] == noFace || c[1] == noFace {
			wanted = halves[1:]
		} else if c[2] == noFace || c[3] == noFace {
			wanted = halves[:1]
		}
		if slices.Contains(wanted, delaunay.Hull) {
			w.number(squareRuns, run)
			run = 0
			return false, 0
		}
		for _, first := range wanted {
			e.wrote(first)
		}
		run++
		return true, 0
	})
	w.number(squareRuns, run)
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
			w.number(far, zigzag(difference))
		}
	}
	body = binary.AppendUvarint(append(binary.AppendVarint(body, vertices[0].Z), byte(g.rate)), uint64(g.order.aspect))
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
				w.number(named, uint64(c))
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
		if !e.waiting(twin.Triangle()) {
			token = fillBorder
			w.token(c, token)
			continue
		}
		a, b, apex := s.to(loose), s.from(loose), e.index(twin.Previous())
		token = e.grid.rankOf(s, a, b, apex)
		if w.token(c, token); token == fillNamed {
			w.number(named, zigzag(int64(apex)-int64(max(a, b))))
		}
		s.attach(loose, apex)
		e.wrote(twin)
	}
}
