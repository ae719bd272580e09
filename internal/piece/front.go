package piece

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
	opBefore operation = iota // c is where the edge before the gate starts
	opAfter                   // c is where the edge after the gate ends
	opKnown                   // c is some earlier vertex, whose index is listed
	opBorder                  // the gate leaves the front with no new triangle
	opFresh                   // c is the next new vertex
)

// place is an index into the links of a front.
type place int32

const nowhere place = -1

// link is an edge on the front.
type link struct {
	edge         edge
	from, to     uint16
	before, next place
}

// anchors are the vertices from which a new one is predicted: the gate's ends,
// and the third corner of the gate's face. A vertex that closes the ring round the
// gate's start has neighbours on both sides: those are a and b, and that start is
// opposite.
type anchors struct{ a, b, opposite, kind uint16 }

// The kinds of anchors.
const (
	open = iota
	closing
	kinds
)

// front is the state that the encoder and the decoder keep in step.
type front struct {
	*sheet
	links []link
	gate  place
	// anchors and degrees have an entry for each vertex so far. A degree counts the
	// faces at the vertex, modulo 256.
	anchors []anchors
	degrees []uint8
}

// reset makes room for so many vertices and faces. The sheet must have it too.
func (f *front) reset(s *sheet, vertices, faces int) {
	f.sheet, f.gate = s, nowhere
	f.links, f.anchors, f.degrees = resize(&f.links, faces+2)[:0], resize(&f.anchors, vertices)[:0], resize(&f.degrees, vertices)
}

func (f *front) before() uint16 { return f.links[f.links[f.gate].before].from }
func (f *front) after() uint16  { return f.links[f.links[f.gate].next].to }

func (f *front) chain(p, next place) { f.links[p].next, f.links[next].before = next, p }

// lone adds a vertex for a new front. It is predicted from the vertex before.
func (f *front) lone() uint16 {
	v := uint16(len(f.anchors))
	f.anchors, f.degrees[v] = append(f.anchors, anchors{v - 1, v - 1, v - 1, open}), 0
	return v
}

// start begins a new front with one triangle.
func (f *front) start(c [3]uint16) {
	e := f.add(c[0], c[1], c[2])
	f.links, f.gate = append(f.links[:0], link{e, c[0], c[1], 2, 1}, link{e + 1, c[1], c[2], 0, 2}, link{e + 2, c[2], c[0], 1, 0}), 0
	for _, v := range c {
		f.degrees[v]++
	}
}

// split adds a triangle on the gate, with c as its third corner, and puts its other
// two sides in the gate's place. It returns the second of them.
func (f *front) split(c uint16) place {
	gate, second := &f.links[f.gate], place(len(f.links))
	a, b, next := gate.from, gate.to, gate.next
	e := f.add(b, a, c)
	f.join(e, gate.edge)
	f.degrees[a]++
	f.degrees[b]++
	gate.edge, gate.to, gate.next = e+1, c, second
	f.links[next].before = second
	f.links = append(f.links, link{e + 2, c, b, f.gate, next})
	return second
}

// fan does what split does for each of a run of new vertices.
func (f *front) fan(run int) {
	gate := &f.links[f.gate]
	n, c, second := len(f.faces), len(f.anchors), len(f.links)
	faces, from, links, degrees := f.faces[:n+run], f.anchors[:c+run], f.links[:second+run], f.degrees
	f.faces, f.anchors, f.links = faces, from, links
	a, b, e, next := gate.from, gate.to, gate.edge, gate.next
	opposite := f.from(e.preceding())
	for ; c < len(from); n, c, second = n+1, c+1, second+1 {
		face, anchor, l := &faces[n], &from[c], &links[second]
		face.corners[0], face.corners[1], face.corners[2] = b, a, uint16(c)
		face.across[0], face.across[1], face.across[2] = e.face(), noFace, noFace
		faces[e>>2].across[e&3] = uint16(n)
		anchor.a, anchor.b, anchor.opposite, anchor.kind = a, b, opposite, open
		l.edge, l.from, l.to, l.before, l.next = edge(4*n+2), uint16(c), b, f.gate, next
		links[next].before = place(second)
		degrees[b]++
		degrees[c] = 1
		opposite, b, e, next = b, uint16(c), edge(4*n+1), place(second)
	}
	degrees[a] += uint8(run)
	gate.edge, gate.to, gate.next = e, b, next
}

// enclose notes that the newest vertex is about to close the ring round the gate's start.
func (f *front) enclose() {
	last := &f.anchors[len(f.anchors)-1]
	last.a, last.opposite, last.kind = f.before(), last.a, closing
}

// grow adds a triangle with an old vertex, which is neither end of the gate.
func (f *front) grow(c uint16) {
	gate := &f.links[f.gate]
	before := &f.links[gate.before]
	f.degrees[c]++
	// Most such triangles close the ring round the gate's start, and zip no further.
	if a, b := gate.from, gate.to; before.from == c && before.to == a && f.links[gate.next].to != c && f.links[before.before].from != b {
		e := f.add(b, a, c)
		f.join(e, gate.edge)
		f.join(e+1, before.edge)
		f.degrees[a]++
		f.degrees[b]++
		gate.edge, gate.from, gate.before = e+2, c, before.before
		f.links[gate.before].next = f.gate
		return
	}
	if f.zip(f.split(c)); f.gate != nowhere {
		f.zip(f.links[f.gate].before)
	}
}

// zip joins an edge and the one after it if they run between the same two vertices,
// and goes on outwards. A gate that is so joined passes to the edge after.
func (f *front) zip(p place) {
	for {
		first := &f.links[p]
		second := &f.links[first.next]
		if first.from != second.to || first.to != second.from {
			return
		}
		if f.join(first.edge, second.edge); second.next == p {
			f.gate = nowhere
			return
		}
		if f.gate == p || f.gate == first.next {
			f.gate = second.next
		}
		p = first.before
		f.chain(p, second.next)
	}
}

// border takes the gate off the front, and passes on to the edge before it.
func (f *front) border() {
	gate := &f.links[f.gate]
	if f.offer(gate.edge); gate.before == f.gate {
		f.gate = nowhere
		return
	}
	f.gate = gate.before
	f.chain(gate.before, gate.next)
}
