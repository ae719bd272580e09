package piece

import (
	"errors"
	"slices"
	"sync"

	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/wire"
)

// Frame takes steps of the lattice to the units in which a piece is decoded:
// a coordinate is Origin plus the steps times Plan or Height.
type Frame struct {
	Origin       geom.Vertex
	Plan, Height int64
	// Stretch multiplies x and y so that the mesh is Delaunay, as far as it is.
	Stretch [2]int64
	// Keys is the greatest key. If it is 0, blocks hold none.
	Keys uint32
}

var (
	errMalformed = errors.New("it is malformed")
	errRange     = errors.New("a vertex is out of range")
)

// scratch is what decoding needs only while it runs.
type scratch struct {
	front    front
	geometry geometry
	layout   layout
}

var scratchPool = sync.Pool{New: func() any { return new(scratch) }}

// Decode decodes a block. Whatever the bytes, the result's indexes and
// coordinates are in range.
func Decode(block []byte, frame Frame) (Piece, error) {
	s := scratchPool.Get().(*scratch)
	defer scratchPool.Put(s)
	r := wire.NewReader(block)
	var p Piece
	p.Cell.Min = geom.Point{X: r.Varint(), Y: r.Varint()}
	p.Cell.Max = geom.Point{X: p.Cell.Min.X + r.Varint(), Y: p.Cell.Min.Y + r.Varint()}

	topology, ok := readTopology(r)
	s.front.reset()
	if !ok || topology.levels[0].Len() > 6*MaxSize {
		return Piece{}, errMalformed
	}
	s.front.edges = slices.Grow(s.front.edges, 4*topology.levels[0].Len())
	s.front.anchors = slices.Grow(s.front.anchors, topology.vertices())
	if !topology.replay(&s.front) {
		return Piece{}, errMalformed
	}
	borders := s.front.borders()
	if n := topology.vertices(); n < 3 || n > MaxSize || len(s.front.edges)/4+len(borders) > MaxSize {
		return Piece{}, errMalformed
	}

	vertices := resize(&s.geometry.vertices, topology.vertices())
	vertices[0] = geom.Vertex{Point: geom.Point{X: p.Cell.Min.X/3 + r.Varint(), Y: p.Cell.Min.Y/3 + r.Varint()}, Z: r.Varint()}
	m := model{uint8(r.Count(16)), uint8(r.Count(16)), uint8(r.Count(16))}
	codes := bitReader{data: r.Bytes()}
	s.geometry.anchors = s.front.anchors
	s.geometry.prepare()
	s.geometry.decode(m, &codes)
	voids := r.BitVector()
	if voids.Len() != 0 && voids.Len() != len(s.front.edges)/4 || !p.readKeys(r, len(s.front.edges)/4, frame.Keys, &s.layout.keyOf) ||
		!p.readLinks(r, len(borders)) || codes.overrun() || r.Failed() {
		return Piece{}, errMalformed
	}

	first, spread := vertices[0], uint64(0)
	p.Base, p.Plan, p.Height = frame.apply(first), frame.Plan, frame.Height
	offsets := resize(&s.layout.offsets, len(vertices))
	for i, v := range vertices {
		x, y, z := v.X-first.X, v.Y-first.Y, v.Z-first.Z
		offsets[i], spread = Offset{int32(x), int32(y), int32(z)}, spread|uint64(max(x, -x)|max(y, -y)|max(z, -z))
		v = frame.apply(v)
		if uint64(v.X+geom.MaxCoordinate)|uint64(v.Y+geom.MaxCoordinate) >= 2*geom.MaxCoordinate {
			return Piece{}, errRange
		}
		vertices[i] = v
	}
	if spread >= maxOffset {
		s.layout.offsets = offsets[:0]
	}
	p.seeds = newSeedGrid(p.Cell, frame, len(vertices))
	s.layout.arrange(&p, vertices, &s.front, borders, voids)
	return p, nil
}

// resize gives a scratch slice a length, and leaves its content to chance.
func resize[S ~[]E, E geom.Vertex | Offset | uint16 | int32](s *S, n int) S {
	*s = slices.Grow((*s)[:0], n)[:n]
	return *s
}

func (f Frame) apply(v geom.Vertex) geom.Vertex {
	return geom.Vertex{Point: geom.Point{X: f.Origin.X + v.X*f.Plan, Y: f.Origin.Y + v.Y*f.Plan}, Z: f.Origin.Z + v.Z*f.Height}
}

func (p *Piece) readLinks(r *wire.Reader, borders int) bool {
	p.runStarts = r.BitVector()
	distinct, runs := r.EliasFano(), r.Packed()
	if borders == 0 || p.runStarts.Len() != borders || !p.runStarts.Get(0) || runs.Len() != p.runStarts.Ones() {
		return false
	}
	p.runs = make([]Link, runs.Len())
	for i := range p.runs {
		index := runs.Get(i)
		if index >= uint64(distinct.Len()) {
			return false
		}
		p.runs[i] = Link(distinct.Get(int(index)))
	}
	return true
}
