// Package partition cuts a graph of any size into parts by removing few nodes.
//
// It follows the plan of Zeh, "I/O-Efficient Algorithms for Shortest Path
// Related Problems", chapter 8: contract the graph level by level, cut the
// small graph, and undo the contractions. Its cuts are minimum cuts of flows,
// and not those of a planar separator theorem. So it takes any graph and needs
// no embedding, but the size of its separators is measured and not proven.
//
// It cuts in two, again and again. A piece that is larger than the memory
// costs a constant number of scans for each cut, so that a planar graph takes
// O(sort(N) + scan(N) log(N/M)) block transfers. The same steps run on a piece
// in memory, so the memory never changes the answer.
package partition

import (
	"fmt"
	"math"

	"github.com/tinquery/tinquery/internal/extgraph"
	"github.com/tinquery/tinquery/internal/extgraph/cluster"
	"github.com/tinquery/tinquery/internal/extmem"
)

// Separator is the part of a node that belongs to none.
const Separator = 0

// A Label gives the part of a node, counted from 1.
type Label struct{ Node, Part uint32 }

// A Result is a partition. No edge joins two parts, and none is empty.
type Result struct {
	// Labels has every node once, in no set order.
	Labels *extmem.Stream[Label]
	// Separator counts the nodes in no part, and Largest those in the largest.
	Parts, Separator, Largest int64
}

// The disk that is asked for before the work starts.
const diskPerArc, diskPerNode = 88, 40

// boundaryFactor times √h is the most neighbours that a part should have.
const boundaryFactor = 6

// A divider cuts pieces until they are parts.
type divider struct {
	cutter
	graph                *extgraph.Graph
	space                *extmem.Space
	maxPart, maxBoundary int64
	// A piece of up to inMemory bytes is loaded.
	inMemory                    int64
	heldVertices, spareVertices []vertex
	heldLinks, spareLinks       []uint32
	result                      Result
}

// divide cuts p into parts, and frees it.
func (d *divider) divide(p *piece) {
	d.space.Check()
	n := p.size()
	if p.vertices.stream != nil && n*vertexBytes+p.links.len()*linkBytes <= d.inMemory {
		d.heldVertices, d.heldLinks = p.vertices.load(d.heldVertices), p.links.load(d.heldLinks)
	}
	d.open(p)
	switch {
	case n <= d.maxPart:
		if !d.cutBoundary(p) {
			d.finish(p)
			return
		}
	case d.maxPart == 0:
		d.table.spans = append(d.table.spans[:0], span{side: between}, span{link: p.links.len(), start: uint32(n)})
	case p.maxDegree > cluster.HubDegree(n):
		d.cutHubs(p, n-d.maxPart)
	case 5*n <= 9*d.maxPart:
		d.bisect(p, goal{total: n, limit: d.maxPart, last: true})
	default:
		d.bisect(p, goal{total: n, limit: 2 * n / 3})
	}
	for _, half := range d.split(p) {
		d.divide(half)
	}
}

// cutBoundary seeks a cut that shares out the neighbours of a part that has too
// many, and reports whether it found one that helps.
func (d *divider) cutBoundary(p *piece) bool {
	n := p.size()
	if n < 2 || p.outward <= d.maxBoundary || p.outward > math.MaxUint32 {
		return false
	}
	// Beyond what a planar graph allows, both sides would keep most neighbours.
	boundary := d.boundary(p)
	if boundary <= d.maxBoundary || p.outward > 2*(n+boundary) {
		return false
	}
	if p.maxDegree > cluster.HubDegree(n) {
		d.cutHubs(p, n)
		return true
	}
	d.bisect(p, goal{byBoundary: true, total: p.outward, limit: 2 * p.outward / 3})
	sizes := d.sizes()
	return max(sizes[left], sizes[right]) < n && 3*sizes[between] < boundary
}

// boundary counts the nodes of the separator that have a neighbour in p.
func (d *divider) boundary(p *piece) (count int64) {
	sorter := extmem.NewSorter(d.space, d.space.Memory()/16, func(v *uint32) extmem.Key { return extmem.Key{Lo: uint64(*v)} })
	for to := range d.links(0, p.links.len()) {
		if to >= outside {
			sorter.Add(to)
		}
	}
	var last uint32
	for to := range sorter.Sorted().All() {
		if to != last {
			count, last = count+1, to
		}
	}
	return count
}

// finish makes p a part.
func (d *divider) finish(p *piece) {
	r := &d.result
	for v := range d.vertices(0, uint32(p.size())) {
		r.Labels.Append(Label{v.node, uint32(r.Parts + 1)})
	}
	r.Parts, r.Largest = r.Parts+min(p.size(), 1), max(r.Largest, p.size())
	p.free()
	d.graph.Phase("cutting", r.Labels.Len(), d.graph.Nodes)
}

// roomFor returns the most nodes in a view of a graph. It holds the band along
// a cut of some √nodes, and depends on nothing else, since it shapes the answer.
func roomFor(nodes int64) int { return int(max(8*math.Sqrt(float64(nodes)), 28<<10)) }

// roomBytes is what a cutter holds at most for each node of its room.
const roomBytes = 360

// Memory returns the least memory of a space in which a graph can be cut.
func Memory(nodes int64) int64 { return int64(roomFor(nodes)) * roomBytes * 8 / 5 }

// Cut divides a graph into parts of at most maxPart nodes. If that is 0, it
// makes one cut, which leaves no part with more than two thirds of the nodes.
func Cut(g *extgraph.Graph, maxPart int64) Result { return cut(g, maxPart, roomFor(g.Nodes)) }

func cut(g *extgraph.Graph, maxPart int64, room int) Result {
	if g.Nodes >= outside {
		extmem.Fail(fmt.Errorf("the graph has %d nodes, and one that is cut may have %d", g.Nodes, outside-1))
	}
	g.Reserve(diskPerArc, diskPerNode)
	s := g.Space
	d := divider{graph: g, space: s, maxPart: maxPart, maxBoundary: int64(boundaryFactor * math.Sqrt(float64(maxPart)))}
	if maxPart == 0 {
		d.maxPart, d.maxBoundary = 2*g.Nodes/3, math.MaxInt64
	}
	d.room, d.inMemory = room, s.Memory()/12
	numbering := cluster.Number(g, true)
	whole := wholePiece(g, numbering.Edges, numbering.Slots)
	s.Trim()
	d.vertexWindow.buffer = make([]vertex, s.BlockSize()/vertexBytes)
	d.linkWindow.buffer = make([]uint32, s.BlockSize()/linkBytes)
	d.result.Labels = extmem.NewStream[Label](s)
	d.divide(whole)
	return d.result
}
