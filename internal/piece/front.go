package piece

import "slices"

// A block's triangles are grown one at a time, in a spiral, much as in
// the Edgebreaker code. The front is the loop of edges that may still get a
// triangle on their far side, and the gate is the one whose turn it is. With
// the gate from a to b, an operation adds the triangle b, a, c, or none.
//
// Edgebreaker needs a disc. Here the loop is never split: it may touch itself,
// and edges that it fails to join are joined by their vertices. So any set of
// triangles can be stored, with holes, pinches and several parts.
type operation uint8

const (
	opFresh  operation = iota // c is the next new vertex
	opBefore                  // c is where the edge before the gate starts
	opKnown                   // c is some earlier vertex, whose index is listed
	opBorder                  // the gate leaves the front with no new triangle
)

// edge is side i of face f, as 4f + i.
type edge int32

const noEdge edge = -1

func (e edge) face() int32     { return int32(e >> 2) }
func (e edge) following() edge { return e&^3 | 0b00_10_01>>(e&3*2)&3 }
func (e edge) preceding() edge { return e&^3 | 0b01_00_10>>(e&3*2)&3 }

// halfEdge is what the front knows of an edge.
type halfEdge struct {
	from         int32
	twin         edge
	before, next edge
}

// anchors are the vertices from which a new one is predicted: the gate's ends,
// and the third corner of the gate's face.
type anchors struct{ a, b, opposite int32 }

// front is the state that the encoder and the decoder keep in step.
type front struct {
	edges []halfEdge
	gate  edge
	// anchors has an entry for each vertex so far.
	anchors []anchors
	// left lists the edges that left the front, and loose those of them that
	// have no twin yet, by their ends.
	left  []edge
	loose map[uint64]edge
}

func (f *front) reset() {
	f.edges, f.anchors, f.left, f.gate = f.edges[:0], f.anchors[:0], f.left[:0], noEdge
	if f.loose == nil {
		f.loose = map[uint64]edge{}
	}
	clear(f.loose)
}

func (f *front) from(e edge) int32 { return f.edges[e].from }
func (f *front) to(e edge) int32   { return f.edges[e.following()].from }

// before returns where the edge before the gate starts, or -1 with no gate.
func (f *front) before() int32 {
	if f.gate == noEdge {
		return -1
	}
	return f.from(f.edges[f.gate].before)
}

// fresh adds a vertex. With no gate, it is predicted from the vertex before.
func (f *front) fresh() int32 {
	v := int32(len(f.anchors))
	if f.gate == noEdge {
		f.anchors = append(f.anchors, anchors{v - 1, v - 1, v - 1})
	} else {
		f.anchors = append(f.anchors, anchors{f.from(f.gate), f.to(f.gate), f.from(f.gate.preceding())})
	}
	return v
}

func (f *front) addFace(p, q, r int32) edge {
	n := len(f.edges)
	f.edges = slices.Grow(f.edges, 4)[:n+4]
	face := (*[4]halfEdge)(f.edges[n:])
	face[0].from, face[1].from, face[2].from = p, q, r
	face[0].twin, face[1].twin, face[2].twin = noEdge, noEdge, noEdge
	return edge(n)
}

func (f *front) chain(e, next edge) { f.edges[e].next, f.edges[next].before = next, e }
func (f *front) join(e, twin edge)  { f.edges[e].twin, f.edges[twin].twin = twin, e }

// start begins a new front with one triangle.
func (f *front) start(corners [3]int32) {
	e := f.addFace(corners[0], corners[1], corners[2])
	f.chain(e, e+1)
	f.chain(e+1, e+2)
	f.chain(e+2, e)
	f.gate = e
}

// grow adds a triangle on the gate, with c as its third corner.
func (f *front) grow(c int32) {
	before, next := f.edges[f.gate].before, f.edges[f.gate].next
	e := f.addFace(f.to(f.gate), f.from(f.gate), c)
	f.join(e, f.gate)
	if next == f.gate {
		before, next = e+2, e+1
	}
	f.chain(before, e+1)
	f.chain(e+1, e+2)
	f.chain(e+2, next)
	if f.gate = e + 1; f.to(next) == c {
		f.zip(e + 2)
	}
	if f.gate != noEdge && f.before() == f.to(f.gate) {
		f.zip(f.edges[f.gate].before)
	}
}

// zip joins e and the edge after it if they run between the same two vertices,
// and goes on outwards. A gate that is so joined passes to the edge after.
func (f *front) zip(e edge) {
	for {
		next := f.edges[e].next
		if next == e || f.from(e) != f.to(next) || f.to(e) != f.from(next) {
			return
		}
		f.join(e, next)
		before, after := f.edges[e].before, f.edges[next].next
		if after == e {
			f.gate = noEdge
			return
		}
		f.chain(before, after)
		if f.gate == e || f.gate == next {
			f.gate = after
		}
		e = before
	}
}

// border takes the gate off the front, and passes on to the edge before it.
func (f *front) border() {
	e := f.gate
	from, to := uint64(f.from(e)), uint64(f.to(e))
	if twin, ok := f.loose[to<<32|from]; ok {
		f.join(e, twin)
		delete(f.loose, to<<32|from)
	} else {
		f.loose[from<<32|to], f.left = e, append(f.left, e)
	}
	if f.gate = f.edges[e].before; f.gate == e {
		f.gate = noEdge
		return
	}
	f.chain(f.gate, f.edges[e].next)
}

// borders returns the edges that have no twin, in the order in which they left
// the front.
func (f *front) borders() []edge {
	borders := f.left[:0]
	for _, e := range f.left {
		if f.edges[e].twin == noEdge {
			borders = append(borders, e)
		}
	}
	f.left = borders
	return borders
}
