package piece

import (
	"math"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
)

// The spiral turns about the start of the gate until that vertex has all its faces.
// So one token holds a run of fresh vertices and the operation that ends it, and its
// context is how many faces the gate's ends have: most vertices end up with six.
const (
	maxRun        = 6
	pivotContexts = 8
)

func (f *front) context() context {
	gate := &f.links[f.gate]
	return pivots + context(min(f.degrees[gate.from]-1, pivotContexts-1))
}

// spiral runs the front over the stored triangles, and writes the
// operations. It fails if there are too many vertices.
func (e *Encoder) spiral(cell geom.Box) bool {
	e.front.reset(&e.sheet, min(3*len(e.stored), MaxSize), len(e.stored))
	if !e.wind(e.middle(cell)) {
		return false
	}
	for _, t := range e.unwritten() {
		if !e.written(t) && !e.wind(t) {
			return false
		}
	}
	return true
}

// middle returns the stored triangle at the middle of a cell, or else the one whose
// centroid is nearest. A walk mostly finds it, and otherwise all are tried.
func (e *Encoder) middle(cell geom.Box) delaunay.TriangleID {
	at, t := geom.Point{X: (cell.Min.X + cell.Max.X) / 6, Y: (cell.Min.Y + cell.Max.Y) / 6}, e.stored[0]
	for steps := 0; steps < len(e.stored)/4 && e.waiting(t); steps++ {
		side, beyond := e.towards(t, at)
		if !beyond {
			return t
		}
		t = e.mesh.Twin(side).Triangle()
	}
	least := int64(math.MaxInt64)
	for _, other := range e.stored {
		if _, beyond := e.towards(other, at); !beyond {
			return other
		}
		centroid := e.mesh.Centroid(other)
		x, y := centroid.X-3*at.X, centroid.Y-3*at.Y
		if distance := max(x, -x) + max(y, -y); distance < least || distance == least && centroid.Less(e.mesh.Centroid(t)) {
			t, least = other, distance
		}
	}
	return t
}

// towards returns a side of a triangle that has a point beyond it. The point counts as
// a little above its place and less to the left, so that it is in one triangle at most.
func (e *Encoder) towards(t delaunay.TriangleID, at geom.Point) (side delaunay.EdgeID, beyond bool) {
	corners := e.mesh.Corners(t)
	for i, from := range corners {
		to := corners[(i+1)%3]
		if turn := geom.Orient(from, to, at); turn < 0 || turn == 0 && to.Less(from) {
			return t.Edge(i), true
		}
	}
	return 0, false
}

// wind starts a front at a triangle, and runs it until it is empty.
func (e *Encoder) wind(t delaunay.TriangleID) bool {
	f, w := &e.front, &e.symbols
	if len(e.met) > MaxSize-3 {
		return false
	}
	first := e.leastEdge(t)
	var corners [3]uint16
	for i, side := range [3]delaunay.EdgeID{first, first.Next(), first.Previous()} {
		v := e.mesh.Origin(side)
		if w.number(named, uint64(e.indexes[v])); e.indexes[v] == 0 {
			e.meet(v)
			f.lone()
		}
		corners[i] = e.indexes[v] - 1
	}
	f.start(corners)
	e.wrote(first)
	for triangles := e.mesh.Triangles; f.gate != nowhere; {
		if len(e.met) > MaxSize-maxRun {
			return false
		}
		c, run, op, index := f.context(), 0, opBorder, uint16(0)
		for twin := e.twin(f.links[f.gate].edge); e.waiting(twin.Triangle()); {
			e.wrote(twin)
			t := &triangles[twin.Triangle()]
			v := t.Corners[twin.Previous().Side()]
			if index = e.indexes[v]; index != 0 {
				op, index = opKnown, index-1
				break
			}
			e.meet(v)
			if run, twin = run+1, t.Twins[twin.Next().Side()]; run == maxRun {
				op = opFresh
				break
			}
		}
		if run > 0 {
			f.fan(run)
		}
		if op == opKnown && index == f.before() {
			if op = opBefore; run > 0 {
				f.enclose()
			}
		} else if op == opKnown && index == f.after() {
			op = opAfter
		}
		w.token(c, uint8(run%maxRun)+maxRun*uint8(op))
		switch op {
		case opFresh:
		case opBorder:
			f.border()
		case opKnown:
			w.number(named, zigzag(int64(index)-int64(f.before())))
			fallthrough
		default:
			f.grow(index)
		}
	}
	return true
}

// meet gives a vertex the next index.
func (e *Encoder) meet(v delaunay.VertexID) {
	e.met = append(e.met, v)
	e.indexes[v] = uint16(len(e.met))
}

// replay runs the front through the operations of a block, and reports whether they
// make sense.
func (f *front) replay(r *symbolReader, vertices, faces int) bool {
	for len(f.faces) < faces {
		var c [3]uint16
		for i := range c {
			switch index := r.number(named); {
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
		if run > 0 {
			if f.fan(run); op == opBefore {
				f.enclose()
			}
		}
		var c uint16
		switch op {
		case opBefore:
			c = f.before()
		case opAfter:
			c = f.after()
		case opKnown:
			index := int64(f.before()) + unzigzag(r.number(named))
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
