package piece

import (
	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
)

// The spiral turns about the start of the gate until that vertex has all its faces.
// So one token holds a run of fresh vertices and the operation that ends it, and its
// context is how many faces the gate's ends have: most vertices end up with six.
const (
	maxRun        = 6
	longRun       = 4 * maxRun // the token of a run that goes on
	pivotContexts = 8
)

func (f *front) context() context {
	gate := &f.links[f.gate]
	return pivots + context(min(f.degrees[gate.from]-1, pivotContexts-1))
}

// spiral runs the front over the stored triangles, and writes the
// operations. It fails if there are too many vertices.
func (e *Encoder) spiral() bool {
	e.front.reset(&e.sheet)
	e.indexes.reset()
	if !e.wind(e.first) {
		return false
	}
	for _, t := range e.unwritten() {
		if !e.written(t) && !e.wind(t) {
			return false
		}
	}
	return true
}

// wind starts a front at a triangle, and runs it until it is empty.
func (e *Encoder) wind(t delaunay.TriangleID) bool {
	f, w := &e.front, &e.symbols
	first := e.leastEdge(t)
	var corners [3]uint16
	for i, side := range [3]delaunay.EdgeID{first, first.Next(), first.Previous()} {
		v := e.mesh.Origin(side)
		index := e.indexes.get(uint32(v))
		if w.number(named, 0, uint64(index)); index == 0 {
			e.meet(v)
			index = int32(f.lone()) + 1
		}
		corners[i] = uint16(index - 1)
	}
	f.start(corners)
	e.wrote(first)
	for run, c := uint8(0), f.context(); f.gate != nowhere; {
		if len(e.sheet.vertices) > MaxSize-3 {
			return false
		}
		op, twin := opBorder, e.twin(f.links[f.gate].edge)
		var index uint16
		if twin != delaunay.Hull && e.waiting(twin.Triangle()) {
			v := e.mesh.Origin(twin.Previous())
			e.wrote(twin)
			switch index = uint16(e.indexes.get(uint32(v)) - 1); index {
			case MaxSize:
				e.meet(v)
				f.fresh()
				if run++; run == maxRun {
					w.token(c, longRun)
					run, c = 0, f.context()
				}
				continue
			case f.before():
				op = opBefore
			case f.after():
				op = opAfter
			default:
				op = opKnown
			}
		}
		if w.token(c, run+maxRun*uint8(op)); op == opKnown {
			w.number(named, 0, zigzag(int64(index)-int64(f.before())))
		}
		if op == opBorder {
			f.border()
		} else {
			f.grow(index)
		}
		if run = 0; f.gate != nowhere {
			c = f.context()
		}
	}
	return true
}

// meet gives a vertex the next index.
func (e *Encoder) meet(v delaunay.VertexID) {
	e.sheet.vertices = append(e.sheet.vertices, geom.Vertex{Point: e.mesh.Points[v], Z: e.heights[v]})
	e.indexes.set(uint32(v), int32(len(e.sheet.vertices)))
}

// replay runs the front through the operations of a block, and reports whether they
// make sense.
func (f *front) replay(r *symbolReader, vertices, faces int) bool {
	for len(f.faces) < faces {
		var c [3]uint16
		for i := range c {
			switch index := r.number(named, 0); {
			case index == 0 && len(f.anchors) < vertices:
				c[i] = f.lone()
			case index-1 < uint64(len(f.anchors)):
				c[i] = uint16(index - 1)
			default:
				return false
			}
		}
		if c[0] == c[1] || c[1] == c[2] || c[2] == c[0] {
			return false
		}
		if f.start(c); !f.unwind(r, vertices, faces) {
			return false
		}
	}
	return len(f.anchors) == vertices && len(f.faces) == faces
}

func (f *front) unwind(r *symbolReader, vertices, faces int) bool {
	for f.gate != nowhere {
		token := r.token(f.context())
		op, run := operation(token/maxRun), int(token%maxRun)
		if op >= opFresh {
			run = maxRun
		}
		if len(f.anchors)+run > vertices || len(f.faces)+run > faces {
			return false
		}
		for range run {
			f.fresh()
		}
		var c uint16
		switch op {
		case opBefore:
			c = f.before()
		case opAfter:
			c = f.after()
		case opKnown:
			index := int64(f.before()) + unzigzag(r.number(named, 0))
			if c = uint16(index); uint64(index) >= uint64(len(f.anchors)) {
				return false
			}
		case opBorder:
			f.border()
			continue
		default:
			continue
		}
		if gate := &f.links[f.gate]; c == gate.from || c == gate.to || len(f.faces) == faces {
			return false
		}
		f.grow(c)
	}
	return true
}
