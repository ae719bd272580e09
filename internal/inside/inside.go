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
	toggles []int64
	found   func(int)
	// Exclusive makes [Index.Find] pass over boxes that an earlier polygon covered.
	Exclusive bool
}

type node struct {
	box geom.Box
	// done marks a box that is empty, or covered.
	done bool
}

// edge runs upwards.
type edge struct{ low, high geom.Point }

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
	x.edges, x.toggles, x.found = x.edges[:0], x.toggles[:0], found
	for p, q := range outline {
		if p.Y < q.Y {
			x.edges = append(x.edges, edge{p, q})
		} else if q.Y < p.Y {
			x.edges = append(x.edges, edge{q, p})
		}
	}
	x.visit(1, 0, 0, false)
}

// visit takes the edges and toggles from those places on. An edge to the right
// of a box flips the parity at the y of each of its ends: these are toggles.
// Along a chain of edges they cancel, and those below the box are folded into odd.
func (x *Index) visit(i, firstEdge, firstToggle int, odd bool) {
	n := &x.nodes[i]
	if n.done {
		return
	}
	box, endEdge, endToggle := n.box, len(x.edges), len(x.toggles)
	toggle := func(y int64) {
		if y <= box.Min.Y {
			odd = !odd
		} else if y <= box.Max.Y {
			x.toggles = append(x.toggles, y)
		}
	}
	for _, y := range x.toggles[firstToggle:] {
		toggle(y)
	}
	for _, e := range x.edges[firstEdge:] {
		switch e.side(box) {
		case 0:
			x.edges = append(x.edges, e)
		case 1:
			toggle(e.low.Y)
			toggle(e.high.Y)
		}
	}
	x.toggles = x.toggles[:endToggle+cancel(x.toggles[endToggle:])]
	switch uniform := len(x.edges) == endEdge && len(x.toggles) == endToggle; {
	case uniform && !odd:
	case 2*i < len(x.nodes):
		x.visit(2*i, endEdge, endToggle, odd)
		x.visit(2*i+1, endEdge, endToggle, odd)
		n.done = x.nodes[2*i].done && x.nodes[2*i+1].done
	default:
		for _, id := range x.leaf(i) {
			if odd != crosses(x.points[id], x.edges[endEdge:], x.toggles[endToggle:]) {
				x.found(int(id))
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

// cancel removes pairs of equal values, and returns how many values are left.
func cancel(values []int64) (n int) {
	slices.Sort(values)
	for _, y := range values {
		if n > 0 && values[n-1] == y {
			n--
		} else {
			values[n] = y
			n++
		}
	}
	return n
}

func crosses(p geom.Point, edges []edge, toggles []int64) (odd bool) {
	for _, y := range toggles {
		odd = odd != (y <= p.Y)
	}
	for _, e := range edges {
		odd = odd != (e.low.Y <= p.Y && p.Y < e.high.Y && geom.Orient(e.low, e.high, p) > 0)
	}
	return odd
}
