// Package inside finds which of many points lie in a polygon, in a circle or
// along a segment.
//
// A point is in a polygon if a ray from it towards greater x crosses the rings an odd
// number of times. The points lie in a tree of boxes, and each box passes on
// only the edges that meet it. So a polygon costs about its edges times the
// depth of the tree, plus the points that it holds.
//
// A point on an outline counts as lying just right of it, or just above a level
// edge. So of polygons that tile the plane, exactly one holds each point.
package inside

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
)

const leafSize = 16

// Index holds points. It serves one goroutine.
type Index struct {
	points []geom.Point
	order  []delaunay.VertexID
	// Node i has the children 2i and 2i+1. The leaves come last.
	nodes []node

	edges   []edge
	toggles []toggle
	found   func(point int, sum uint32)
	// Exclusive makes [Index.Find] pass over boxes that an earlier polygon covered.
	Exclusive bool
}

type node struct {
	box geom.Box
	// done marks a box that is empty, or covered.
	done bool
}

// edge runs upwards.
type edge struct {
	low, high geom.Point
	flip      uint32
}

// toggle flips the sums of the points from a y up.
type toggle struct {
	y    int64
	flip uint32
}

// New returns an index of the points, which it keeps.
func New(points []geom.Point) *Index {
	return NewExtended(points, func(i int) geom.Box { return geom.Box{Min: points[i], Max: points[i]} })
}

// NewExtended is [New] for points that stand for shapes, for [Index.Along].
func NewExtended(points []geom.Point, extent func(point int) geom.Box) *Index {
	x := &Index{points: points, order: delaunay.HilbertOrder(points), nodes: make([]node, nodeCount(len(points)))}
	return x.build(extent)
}

func nodeCount(points int) int { return 2 << bits.Len(uint(points/leafSize)) }

func (x *Index) build(extent func(point int) geom.Box) *Index {
	leaves := len(x.nodes) / 2
	for i := 2*leaves - 1; i > 0; i-- {
		n := &x.nodes[i]
		if i < leaves {
			if *n = x.nodes[2*i]; !x.nodes[2*i+1].done {
				n.include(x.nodes[2*i+1].box)
			}
			continue
		}
		n.done = true
		for _, id := range x.leaf(i) {
			n.include(extent(int(id)))
		}
	}
	return x
}

func (n *node) include(box geom.Box) {
	if n.done {
		*n = node{box: box}
	}
	n.box = n.box.Extend(box.Min).Extend(box.Max)
}

func (x *Index) leaf(i int) []delaunay.VertexID {
	start := (i - len(x.nodes)/2) * leafSize
	return x.order[min(start, len(x.order)):min(start+leafSize, len(x.order))]
}

// Find calls found with the index of each point within the rings, which may be
// open or closed, and run either way round.
func (x *Index) Find(rings [][]geom.Point, found func(point int)) {
	x.FindWithin(func(yield func(p, q geom.Point) bool) {
		for _, ring := range rings {
			for i, p := range ring {
				if !yield(p, ring[(i+1)%len(ring)]) {
					return
				}
			}
		}
	}, found)
}

// FindWithin is [Index.Find] for the edges of the rings, in any order.
func (x *Index) FindWithin(outline iter.Seq2[geom.Point, geom.Point], found func(point int)) {
	x.edges, x.toggles, x.found = x.edges[:0], x.toggles[:0], func(point int, _ uint32) { found(point) }
	var sum uint32
	for p, q := range outline {
		sum ^= x.admit(Border{p, q, 1})
	}
	x.visit(1, 0, 0, sum)
}

// Border is an edge between two regions. Flip is the exclusive or of their labels.
type Border struct {
	A, B geom.Point
	Flip uint32
}

// Label flips the label of each point by those of the borders that its ray
// crosses. From 0, that gives the label of its region, if the outside has 0. It
// holds few borders at a time.
func (x *Index) Label(borders iter.Seq[Border], labels []uint32) {
	const most = 1 << 15
	x.edges, x.toggles, x.found = x.edges[:0], x.toggles[:0], func(point int, sum uint32) { labels[point] ^= sum }
	var sum uint32
	for b := range borders {
		if sum ^= x.admit(b); len(x.edges)+len(x.toggles) >= most {
			x.visit(1, 0, 0, sum)
			x.edges, x.toggles, sum = x.edges[:0], x.toggles[:0], 0
		}
	}
	x.visit(1, 0, 0, sum)
}

// admit takes a border as far as it matters to the root, and returns its flip of
// all points.
func (x *Index) admit(b Border) uint32 {
	if b.B.Y < b.A.Y {
		b.A, b.B = b.B, b.A
	} else if b.A.Y == b.B.Y {
		return 0
	}
	return x.pass(edge{b.A, b.B, b.Flip}, &x.nodes[1].box)
}

// pass hands an edge to a box, and returns its flip of the whole box. An edge to the
// right of a box flips the sum at the y of each of its ends: these are toggles.
func (x *Index) pass(e edge, box *geom.Box) uint32 {
	switch e.side(*box) {
	case 0:
		x.edges = append(x.edges, e)
	case 1:
		return x.passToggle(toggle{e.low.Y, e.flip}, box) ^ x.passToggle(toggle{e.high.Y, e.flip}, box)
	}
	return 0
}

func (x *Index) passToggle(t toggle, box *geom.Box) uint32 {
	if t.y <= box.Min.Y {
		return t.flip
	} else if t.y <= box.Max.Y {
		x.toggles = append(x.toggles, t)
	}
	return 0
}

// visit takes the edges and toggles from those places on. Along a chain of edges
// the toggles cancel, and those below the box are folded into the sum.
func (x *Index) visit(i, firstEdge, firstToggle int, sum uint32) {
	n := &x.nodes[i]
	if n.done {
		return
	}
	endEdge, endToggle := len(x.edges), len(x.toggles)
	for _, t := range x.toggles[firstToggle:] {
		sum ^= x.passToggle(t, &n.box)
	}
	for _, e := range x.edges[firstEdge:] {
		sum ^= x.pass(e, &n.box)
	}
	x.toggles = x.toggles[:endToggle+cancel(x.toggles[endToggle:])]
	switch uniform := len(x.edges) == endEdge && len(x.toggles) == endToggle; {
	case uniform && sum == 0:
	case 2*i < len(x.nodes):
		x.visit(2*i, endEdge, endToggle, sum)
		x.visit(2*i+1, endEdge, endToggle, sum)
		n.done = x.nodes[2*i].done && x.nodes[2*i+1].done
	default:
		for _, id := range x.leaf(i) {
			if own := sum ^ crosses(x.points[id], x.edges[endEdge:], x.toggles[endToggle:]); own != 0 {
				x.found(int(id), own)
			}
		}
		n.done = uniform && x.Exclusive
	}
	x.edges, x.toggles = x.edges[:endEdge], x.toggles[:endToggle]
}

// side is 1 if the edge lies right of a box, -1 if no ray from the box meets it,
// and otherwise 0.
func (e edge) side(box geom.Box) int {
	switch {
	case e.high.Y <= box.Min.Y || e.low.Y > box.Max.Y || max(e.low.X, e.high.X) <= box.Min.X:
		return -1
	case min(e.low.X, e.high.X) > box.Max.X:
		return 1
	}
	leftmost, rightmost := box.Min, box.Max
	if e.high.X > e.low.X {
		leftmost.Y, rightmost.Y = box.Max.Y, box.Min.Y
	}
	if geom.Orient(e.low, e.high, rightmost) > 0 {
		return 1
	} else if geom.Orient(e.low, e.high, leftmost) <= 0 {
		return -1
	}
	return 0
}

// cancel merges the toggles at one y, and returns how many are left.
func cancel(toggles []toggle) (n int) {
	slices.SortFunc(toggles, func(a, b toggle) int { return cmp.Compare(a.y, b.y) })
	for _, t := range toggles {
		if n > 0 && toggles[n-1].y == t.y {
			n--
			t.flip ^= toggles[n].flip
		}
		if t.flip != 0 {
			toggles[n] = t
			n++
		}
	}
	return n
}

func crosses(p geom.Point, edges []edge, toggles []toggle) (sum uint32) {
	for _, t := range toggles {
		if t.y <= p.Y {
			sum ^= t.flip
		}
	}
	for _, e := range edges {
		if e.low.Y <= p.Y && p.Y < e.high.Y && geom.Orient(e.low, e.high, p) > 0 {
			sum ^= e.flip
		}
	}
	return sum
}
