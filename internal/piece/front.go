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
// and the third corner of the gate's face.
type anchors struct{ a, b, opposite uint16 }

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

func (f *front) reset(s *sheet) {
	f.sheet, f.links, f.anchors, f.degrees, f.gate = s, f.links[:0], f.anchors[:0], f.degrees[:0], nowhere
}

func (f *front) before() uint16 { return f.links[f.links[f.gate].before].from }
func (f *front) after() uint16  { return f.links[f.links[f.gate].next].to }

func (f *front) chain(p, next place) { f.links[p].next, f.links[next].before = next, p }

// lone adds a vertex for a new front. It is predicted from the vertex before.
func (f *front) lone() uint16 {
	v := uint16(len(f.anchors))
	f.anchors, f.degrees = append(f.anchors, anchors{v - 1, v - 1, v - 1}), append(f.degrees, 0)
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

// fresh adds a triangle with a new vertex.
func (f *front) fresh() {
	gate, c := &f.links[f.gate], uint16(len(f.anchors))
	f.anchors, f.degrees = append(f.anchors, anchors{gate.from, gate.to, f.from(gate.edge.preceding())}), append(f.degrees, 1)
	f.split(c)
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

// reserve makes room in an empty front.
func (f *front) reserve(vertices int) {
	f.links, f.anchors, f.degrees = resize(&f.links, vertices)[:0], resize(&f.anchors, vertices)[:0], resize(&f.degrees, vertices)[:0]
}
