package piece

import (
	"errors"
	"sync"

	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/wire"
)

// Frame takes steps of the lattice to the units in which a piece is decoded:
// a coordinate is Origin plus the steps times Plan or Height.
type Frame struct {
	Origin       geom.Vertex
	Plan, Height int64
}

var (
	errMalformed = errors.New("it is malformed")
	errFolded    = errors.New("a triangle is folded, or out of range")
)

// scratch is what decoding needs only while it runs.
type scratch struct {
	front    front
	geometry geometry
}

var scratchPool = sync.Pool{New: func() any { return new(scratch) }}

// Decode decodes a block. Whatever the bytes, the result's indexes are in
// range, and its triangles run counter-clockwise.
func Decode(block []byte, frame Frame) (Piece, error) {
	s := scratchPool.Get().(*scratch)
	defer scratchPool.Put(s)
	r := wire.NewReader(block)
	var p Piece
	p.Cell.Min = geom.Point{X: r.Varint(), Y: r.Varint()}
	p.Cell.Max = geom.Point{X: p.Cell.Min.X + r.Varint(), Y: p.Cell.Min.Y + r.Varint()}

	topology, ok := readTopology(r)
	s.front.reset()
	if !ok || topology.levels[0].Len() > 6*MaxSize || !topology.replay(&s.front) {
		return Piece{}, errMalformed
	}
	borders := s.front.borders()
	if n := topology.vertices(); n < 3 || n > MaxSize || len(s.front.edges)/4+len(borders) > MaxSize {
		return Piece{}, errMalformed
	}

	p.Vertices = make([]geom.Vertex, topology.vertices())
	p.Vertices[0] = geom.Vertex{Point: geom.Point{X: p.Cell.Min.X/3 + r.Varint(), Y: p.Cell.Min.Y/3 + r.Varint()}, Z: r.Varint()}
	m := model{uint8(r.Count(16)), uint8(r.Count(16)), uint8(r.Count(16))}
	codes := bitReader{data: r.Bytes()}
	s.geometry.vertices, s.geometry.anchors = p.Vertices, s.front.anchors
	s.geometry.prepare()
	s.geometry.decode(m, &codes)
	s.geometry.vertices = nil
	if p.voids = r.BitVector(); p.voids.Len() == 0 {
		p.voids = nil
	} else if p.voids.Len() != len(s.front.edges)/4 {
		return Piece{}, errMalformed
	}
	if !p.readLinks(r, len(borders)) || codes.overrun() || r.Failed() {
		return Piece{}, errMalformed
	}

	for i, v := range p.Vertices {
		v = frame.apply(v)
		if uint64(v.X+geom.MaxCoordinate)|uint64(v.Y+geom.MaxCoordinate) >= 2*geom.MaxCoordinate {
			return Piece{}, errFolded
		}
		p.Vertices[i] = v
	}
	if !p.makeFaces(&s.front, borders) {
		return Piece{}, errFolded
	}
	p.plantSeeds(frame)
	return p, nil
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

func (p *Piece) makeFaces(f *front, borders []edge) bool {
	p.Faces = make([]Face, len(f.edges)/4)
	for i, border := range borders {
		f.edges[border].twin = edge(len(p.Faces)+i) << 2
	}
	for i := range p.Faces {
		e := edge(4 * i)
		a, b, c := p.Vertices[f.from(e)].Point, p.Vertices[f.from(e+1)].Point, p.Vertices[f.from(e+2)].Point
		if geom.Orient(a, b, c) <= 0 {
			return false
		}
		if b.Less(a) {
			e, a = e+1, b
		}
		if c.Less(a) {
			e = e&^3 + 2
		}
		first, second, third := &f.edges[e], &f.edges[e.following()], &f.edges[e.preceding()]
		p.Faces[i] = Face{
			Corners:    [3]uint16{uint16(first.from), uint16(second.from), uint16(third.from)},
			Neighbours: [3]uint16{uint16(first.twin.face()), uint16(second.twin.face()), uint16(third.twin.face())},
		}
	}
	return true
}
