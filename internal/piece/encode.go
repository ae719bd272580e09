package piece

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
)

// Encoder encodes pieces of one mesh, on one goroutine. A block depends on the
// triangles' positions alone, and not on their ids or their order.
type Encoder struct {
	mesh     *delaunay.Mesh
	heights  []int64
	keys     []uint32
	collar   int
	stretch  [2]int64
	covering bool

	stored, queue []delaunay.TriangleID
	// marks has an entry for each triangle of the mesh, and indexes for each vertex: one
	// more than its index in the block. Between blocks, all are 0.
	marks   []uint8
	indexes []uint16
	// met lists the vertices that have an index.
	met []delaunay.VertexID
	// done is the mark of a triangle that the form in hand has written.
	done  uint8
	sheet sheet
	// sources holds the mesh's edge for the first side of each face.
	sources  []delaunay.EdgeID
	front    front
	geometry geometry
	axes     axes
	grid     gridEncoder
	symbols  symbolWriter
	body     []byte
}

// Reset turns an encoder, which may be the zero value, to a mesh, and keeps its memory.
// keys has an entry for each triangle, or is nil. Each piece gets a collar of that depth,
// and with cover, the other triangles that meet its cell. stretch multiplies x and y so
// that the mesh is Delaunay, as far as it is.
func (e *Encoder) Reset(mesh *delaunay.Mesh, heights []int64, keys []uint32, collar int, stretch [2]int64, cover bool) {
	e.mesh, e.heights, e.keys, e.collar, e.stretch, e.covering = mesh, heights, keys, collar, stretch, cover
	resize(&e.marks, len(mesh.Triangles))
	resize(&e.indexes, len(mesh.Points))
}

// Draft is a block without its links, which need the ids of all blocks.
type Draft struct {
	body []byte
	// Beyond holds the twin of each border edge.
	Beyond []delaunay.EdgeID
	// Covered says that the block has every triangle that meets its cell.
	Covered bool
	// Entries is the count that must not pass [MaxEntries]. If it is above [MaxSize],
	// the draft may be empty.
	Entries int
}

// form is how a block stores its vertices and faces.
type form uint8

const (
	spiralForm form = iota
	// rankedForm is a spiral whose x and y are indexes into lists of columns and rows.
	rankedForm
	gridForm
)

// Encode drafts the block of a cell and the triangles that it owns:
//
//	cell | vertices | faces | form | its numbers | symbols | keys | links
func (e *Encoder) Encode(owned []delaunay.TriangleID, cell geom.Box) Draft {
	covered := e.gather(owned, cell)
	defer e.unmark()
	best := Draft{Covered: covered, Entries: max(len(e.stored), MaxSize) + 1}
	if len(e.stored) >= MaxSize {
		return best
	}
	e.done = written - 1
	if e.aligned(len(owned)) {
		if e.begin(); e.findGrid() {
			body, rest := e.encodeGrid(e.head(cell, gridForm), originOf(cell))
			e.finish(&best, body, rest/2)
			if 8*rest < len(e.stored) {
				return best
			}
		}
	}
	if e.begin(); e.spiral(cell) {
		e.finish(&best, e.encodeSpiral(cell), 0)
	}
	return best
}

func originOf(cell geom.Box) geom.Point { return geom.Point{X: cell.Min.X / 3, Y: cell.Min.Y / 3} }

// aligned reports whether many sides run along an axis, as those of a grid do. It
// looks at the triangles round those owned, unless they are few.
func (e *Encoder) aligned(owned int) bool {
	const few = 128
	sample, along := e.stored[owned:], 0
	if len(sample) < few {
		sample = e.stored
	}
	for _, t := range sample {
		corners := &e.mesh.Triangles[t].Corners
		a, b, c := &e.mesh.Points[corners[0]], &e.mesh.Points[corners[1]], &e.mesh.Points[corners[2]]
		along += isZero(a.X-b.X) + isZero(b.X-c.X) + isZero(c.X-a.X) + isZero(a.Y-b.Y) + isZero(b.Y-c.Y) + isZero(c.Y-a.Y)
	}
	return 3*along > len(sample)
}

func isZero(v int64) int { return int(uint64((v-1)&^v) >> 63) }

func (e *Encoder) unmark() {
	marks := e.marks
	for _, t := range e.stored {
		marks[t] = absent
	}
	e.forgetVertices()
}

func (e *Encoder) forgetVertices() {
	indexes := e.indexes
	for _, v := range e.met {
		indexes[v] = 0
	}
	e.met = e.met[:0]
}

// begin starts on a form.
func (e *Encoder) begin() {
	e.done++
	e.sources = e.sources[:0]
	e.forgetVertices()
	e.sheet.reset(len(e.stored))
	e.symbols.reset()
}

func (e *Encoder) head(cell geom.Box, f form) []byte {
	body := e.body[:0]
	for _, value := range [4]int64{cell.Min.X, cell.Min.Y, cell.Max.X - cell.Min.X, cell.Max.Y - cell.Min.Y} {
		body = binary.AppendVarint(body, value)
	}
	return append(binary.AppendUvarint(binary.AppendUvarint(body, uint64(len(e.sheet.vertices))), uint64(len(e.stored))), byte(f))
}

// encodeSpiral writes the vertices that the spiral has met. If they may lie on a
// lattice that is coarser than the terrain's, it looks for that.
func (e *Encoder) encodeSpiral(cell geom.Box) []byte {
	vertices, f, origin := e.fetch(&e.sheet.vertices), spiralForm, originOf(cell)
	if !fine(vertices) {
		e.axes.count(vertices)
		if 2*(len(e.axes[0].ranks.used)+len(e.axes[1].ranks.used)) < 3*len(vertices) && e.axes[0].choose(1)+e.axes[1].choose(1) > 4 {
			e.axes.encode(&e.symbols, origin)
			for i := range vertices {
				v := &vertices[i]
				v.X, v.Y = e.axes[0].rank(v.X), e.axes[1].rank(v.Y)
			}
			f, origin = rankedForm, geom.Point{}
		}
	}
	m, body := e.geometry.fit(vertices, e.front.anchors), e.head(cell, f)
	e.geometry.encode(&e.symbols, m, vertices, e.front.anchors)
	for _, value := range [3]int64{vertices[0].X - origin.X, vertices[0].Y - origin.Y, vertices[0].Z} {
		body = binary.AppendVarint(body, value)
	}
	return m.append(body)
}

// fetch returns the vertices that have been met.
func (e *Encoder) fetch(into *[]geom.Vertex) []geom.Vertex {
	vertices, points, heights := resize(into, len(e.met)), e.mesh.Points, e.heights
	for i, v := range e.met {
		to := &vertices[i]
		to.Point, to.Z = points[v], heights[v]
	}
	return vertices
}

// fine reports whether some vertices near the first are just one step apart in x, and
// some in y.
func fine(vertices []geom.Vertex) bool {
	const window = 1 << 12
	var seen [2][window + 2]bool
	var found [2]bool
	for i := 0; i < len(vertices) && found != [2]bool{true, true}; i++ {
		for axis, offset := range [2]int64{vertices[i].X - vertices[0].X, vertices[i].Y - vertices[0].Y} {
			if at := uint64(offset + window/2); at < window {
				seen[axis][at+1], found[axis] = true, found[axis] || seen[axis][at] || seen[axis][at+2]
			}
		}
	}
	return found[0] && found[1]
}

// finish adds what all forms share, and keeps the result if it is the first or the
// shortest. extra is the work of decoding that the faces and borders do not show.
func (e *Encoder) finish(best *Draft, body []byte, extra int) {
	voids := runWriter{w: &e.symbols, first: voidRuns}
	if e.mesh.Void == nil {
		voids.length = uint64(len(e.sources))
	} else {
		for _, source := range e.sources {
			voids.add(e.mesh.Void[source.Triangle()])
		}
	}
	voids.end()
	e.body = e.appendKeys(e.symbols.finish(body))
	if !e.sheet.close() || best.body != nil && len(best.body) <= len(e.body) {
		return
	}
	best.body, best.Beyond = slices.Clone(e.body), make([]delaunay.EdgeID, len(e.sheet.borders))
	for i, border := range e.sheet.borders {
		best.Beyond[i] = e.twin(border)
	}
	best.Entries = max(len(e.stored)+len(best.Beyond)+extra, len(e.sheet.vertices))
}

// twin returns the mesh's twin of an edge of the sheet.
func (e *Encoder) twin(of edge) delaunay.EdgeID {
	first := e.sources[of>>2]
	// The sum of the two sides, modulo 3.
	return e.mesh.Twin(first&^3 | 0b01_00_10_01_00>>(2*(uint32(first&3)+uint32(of&3)))&3)
}

// wrote notes that the sheet's newest face starts with that edge of the mesh.
func (e *Encoder) wrote(first delaunay.EdgeID) {
	e.marks[first.Triangle()] = e.done
	e.sources = append(e.sources, first)
}

func (e *Encoder) written(t delaunay.TriangleID) bool { return e.marks[t] == e.done }

// waiting reports whether a triangle is in the block, and not yet written.
func (e *Encoder) waiting(t delaunay.TriangleID) bool {
	// The hull's triangle is past the last.
	return int(t) < len(e.marks) && e.marks[t] != absent && e.marks[t] != e.done
}

// unwritten lists the triangles that are waiting, by their centroids.
func (e *Encoder) unwritten() []delaunay.TriangleID {
	if len(e.sources) == len(e.stored) {
		return nil
	}
	e.queue = slices.DeleteFunc(append(e.queue[:0], e.stored...), e.written)
	slices.SortFunc(e.queue, func(s, t delaunay.TriangleID) int { return compare(e.mesh.Centroid(s), e.mesh.Centroid(t)) })
	return e.queue
}

func compare(p, q geom.Point) int { return cmp.Or(cmp.Compare(p.X, q.X), cmp.Compare(p.Y, q.Y)) }

// leastEdge returns the side of a triangle that starts at its least corner.
func (e *Encoder) leastEdge(t delaunay.TriangleID) delaunay.EdgeID {
	c := e.mesh.Corners(t)
	return t.Edge(slices.Index(c[:], slices.MinFunc(c[:], compare)))
}

// Len returns the size of the block without its links.
func (d *Draft) Len() int { return len(d.body) }

// Body returns the block without its links, for [Finish].
func (d *Draft) Body() []byte { return d.body }
