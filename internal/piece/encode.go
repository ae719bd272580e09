package piece

import (
	"encoding/binary"
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/wire"
	"github.com/tinquery/tinquery/succinct"
)

// Encoder encodes pieces of one mesh, on one goroutine.
type Encoder struct {
	mesh    *delaunay.Mesh
	heights []int64
	keys    []uint32
	collar  int
	stretch [2]int64

	stored, queue []delaunay.TriangleID
	triangles     marks
	// indexes holds one more than each vertex's index in the block.
	indexes marks
	front   front
	// sources holds the mesh's edge for each edge of the front.
	sources  []delaunay.EdgeID
	geometry geometry
	topology topologyWriter
	codes    []byte
}

// NewEncoder returns an encoder that gives each piece a collar of that depth,
// which is at least 1. keys has an entry for each triangle, or is nil. stretch is
// that of the [Frame].
func NewEncoder(mesh *delaunay.Mesh, heights []int64, keys []uint32, collar int, stretch [2]int64) *Encoder {
	return &Encoder{
		mesh: mesh, heights: heights, keys: keys, collar: collar, stretch: stretch,
		triangles: newMarks(len(mesh.Triangles)), indexes: newMarks(len(mesh.Points)),
	}
}

// Draft is a block without its links, which need the ids of all blocks.
type Draft struct {
	body []byte
	// Beyond holds the twin of each border edge.
	Beyond []delaunay.EdgeID
	// Covered says that the block has every triangle that meets its cell.
	Covered bool
	// Entries is the count that must not pass [MaxEntries].
	Entries int
}

// Encode drafts the block of a cell and the triangles that it owns:
//
//	cell | operations | known vertices | first vertex | model | residuals | voids | keys | links
func (e *Encoder) Encode(owned []delaunay.TriangleID, cell geom.Box) Draft {
	draft := Draft{Covered: e.gather(owned, cell)}
	e.spiral()
	for _, border := range e.front.borders() {
		draft.Beyond = append(draft.Beyond, e.mesh.Twin(e.sources[border]))
	}
	draft.Entries = max(len(e.stored)+len(draft.Beyond), len(e.geometry.vertices))

	e.geometry.anchors = e.front.anchors
	e.geometry.prepare()
	m, codes := e.geometry.fit(), bitWriter{data: e.codes[:0]}
	e.geometry.encode(m, &codes)
	e.codes = codes.bytes()

	body := make([]byte, 0, len(e.codes)+len(e.stored)/3+len(draft.Beyond)+128)
	for _, value := range []int64{cell.Min.X, cell.Min.Y, cell.Max.X - cell.Min.X, cell.Max.Y - cell.Min.Y} {
		body = binary.AppendVarint(body, value)
	}
	body = e.topology.finish(body)
	first := e.geometry.vertices[0]
	for _, value := range []int64{first.X - cell.Min.X/3, first.Y - cell.Min.Y/3, first.Z} {
		body = binary.AppendVarint(body, value)
	}
	body = append(body, m.mirror, m.normal, m.rate)
	draft.body = e.appendKeys(e.voids().Append(wire.AppendBytes(body, e.codes)))
	return draft
}

// voids returns a bit for each face, or no bits if none is void.
func (e *Encoder) voids() *succinct.BitVector {
	var bits succinct.BitBuilder
	if e.mesh.Void != nil && slices.ContainsFunc(e.stored, func(t delaunay.TriangleID) bool { return e.mesh.Void[t] }) {
		for i := 0; i < len(e.sources); i += 4 {
			bits.Add(e.mesh.Void[e.sources[i].Triangle()])
		}
	}
	return bits.Build()
}

// spiral runs the front over the stored triangles, and notes the operations.
func (e *Encoder) spiral() {
	f := &e.front
	f.reset()
	e.indexes.reset()
	e.sources, e.geometry.vertices = e.sources[:0], e.geometry.vertices[:0]
	for _, t := range e.stored {
		if e.triangles.get(uint32(t)) == written {
			continue
		}
		var corners [3]int32
		for i, v := range e.mesh.Triangles[t].Corners {
			corners[i] = e.vertex(v)
		}
		f.start(corners)
		e.wrote(t.Edge(0))
		for f.gate != noEdge {
			twin := e.mesh.Twin(e.sources[f.gate])
			mark := int32(absent)
			if twin != delaunay.Hull {
				mark = e.triangles.get(uint32(twin.Triangle()))
			}
			if mark == absent || mark == written {
				e.topology.add(opBorder)
				f.border()
				continue
			}
			f.grow(e.vertex(e.mesh.Origin(twin.Previous())))
			e.wrote(twin)
		}
	}
}

// vertex notes the operation that names v, and returns its index in the block.
func (e *Encoder) vertex(v delaunay.VertexID) int32 {
	index := e.indexes.get(uint32(v)) - 1
	switch {
	case index < 0:
		e.topology.add(opFresh)
		index = e.front.fresh()
		e.indexes.set(uint32(v), index+1)
		e.geometry.vertices = append(e.geometry.vertices, geom.Vertex{Point: e.mesh.Points[v], Z: e.heights[v]})
	case index == e.front.before():
		e.topology.add(opBefore)
	default:
		e.topology.add(opKnown)
		e.topology.known.residual(&e.topology.scale, int64(index-e.front.before()))
	}
	return index
}

// wrote notes that the front's newest face starts with that edge of the mesh.
func (e *Encoder) wrote(first delaunay.EdgeID) {
	e.triangles.set(uint32(first.Triangle()), written)
	e.sources = append(e.sources, first, first.Next(), first.Previous(), 0)
}

// Len returns the size of the block without its links.
func (d *Draft) Len() int { return len(d.body) }

// Finish returns the block, given a link for each entry of Beyond:
//
//	run starts, a bit a border edge | distinct links | each run's index in those
func (d *Draft) Finish(links []Link) []byte {
	var starts succinct.BitBuilder
	var runs []uint64
	for i, link := range links {
		start := i == 0 || link != links[i-1]
		if starts.Add(start); start {
			runs = append(runs, uint64(link))
		}
	}
	distinct := rankAll(runs)
	return succinct.Pack(runs).Append(succinct.NewEliasFano(distinct).Append(starts.Build().Append(d.body)))
}
