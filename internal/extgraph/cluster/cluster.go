// Package cluster numbers the nodes of a graph so that near nodes get near
// numbers, from its edges alone, out of core.
//
// It builds a hierarchy of contractions, after chapter 8 of Zeh,
// "I/O-Efficient Algorithms for Shortest Path Related Problems", and lists the
// nodes so that each cluster of each level is a run of consecutive positions.
// A contracted graph of any coarseness is then one scan away, and a cluster is
// one read. A level costs a constant number of sorts. On planar and road-like
// graphs each level is less than half the size of the one below, so that all
// cost O(sort(E)). The numbering does not depend on the memory.
package cluster

import (
	"iter"
	"math"

	"github.com/tinquery/tinquery/internal/extgraph"
	"github.com/tinquery/tinquery/internal/extmem"
)

// A Mark tells how much a position is set off from the one before it: the
// higher, the larger the smallest cluster that holds both.
type Mark uint8

// Apart is the mark between nodes that no cluster joins.
const Apart Mark = math.MaxUint8

// maxLevels keeps marks, of which a level has two, below Apart.
const maxLevels = 100

// A Slot is the position of a node, or of the first node of a cluster.
type Slot struct {
	Node, Position uint32
	Mark           Mark
}

// An Edge is one direction of an edge of a contracted graph.
type Edge struct {
	From, To uint32
	weight   uint32 // the edges of the graph that it stands for
	size     uint32 // the nodes of the graph that To stands for
}

// A Level describes the clusters of one contracted graph that have neighbours.
type Level struct {
	// Size is the mean number of nodes in a cluster, and Cut that of the edges
	// that leave it.
	Size, Cut float64
}

// SorterBytes is the memory of a sorter that is filled while another is read.
func SorterBytes(s *extmem.Space) int64 { return s.Memory() * 3 / 8 }

// sortedEdges returns both directions of each arc but the loops, once, in order of
// From and To, and the most that leave one node.
func sortedEdges(g *extgraph.Graph) (edges *extmem.Stream[Edge], maxDegree uint32) {
	s := g.Space
	sorter := extmem.NewSorter(s, 2*SorterBytes(s), func(e *uint64) extmem.Key { return extmem.Key{Hi: *e >> 32, Lo: *e & math.MaxUint32} })
	var last uint64
	for a := range extgraph.Watch(g, "sorting arcs", g.Arcs.Reader(), g.Arcs.Len()) {
		// Road files list an arc and its reverse in a row.
		if pair := uint64(min(a.From, a.To))<<32 | uint64(max(a.From, a.To)); a.From != a.To && pair != last {
			sorter.Add(pair)
			sorter.Add(pair<<32 | pair>>32)
			last = pair
		}
	}
	edges, last = extmem.NewStream[Edge](s), 0
	var degree uint32
	for e := range extgraph.Watch(g, "listing edges", sorter.Sorted(), sorter.Len()) {
		if e>>32 != last>>32 {
			degree = 0
		}
		if e != last {
			edges.Append(Edge{From: uint32(e >> 32), To: uint32(e), weight: 1, size: 1})
			degree++
		}
		last, maxDegree = e, max(maxDegree, degree)
	}
	return edges, maxDegree
}

// A Numbering is the positions of a graph's nodes.
type Numbering struct {
	// Slots are in order of the nodes.
	Slots *extmem.Stream[Slot]
	// Levels go from the graph itself upwards.
	Levels []Level
	// Hubs are nodes, in order. Their positions are in the same order.
	Hubs []uint32
	// Edges has both directions of each arc but the loops, once, in order of From
	// and To. It is nil unless it was asked for.
	Edges *extmem.Stream[Edge]
}

// Number numbers the nodes. A hub joins no cluster.
func Number(g *extgraph.Graph, keepEdges bool) (n Numbering) {
	s := g.Space
	h := &hierarchy{graph: g, space: s}
	all, maxDegree := sortedEdges(g)
	if keepEdges {
		n.Edges = all
	}
	free := func(edges *extmem.Stream[Edge]) {
		if edges != n.Edges {
			edges.Free()
		}
	}
	edges, hubs := h.withoutHubs(all, maxDegree)
	if n.Hubs = hubs; edges != all {
		free(all)
	}
	sizes := extmem.NewStream[uint32](s)
	for range g.Nodes {
		sizes.Append(1)
	}
	// Where clusters have ever more neighbours, the graph has no locality.
	crowded := 32 + 8*edges.Len()/max(g.Nodes, 1)
	for level := 0; sizes.Len() > 0; level++ {
		h.expect(sizes.Len(), edges.Len())
		hopeless := level == maxLevels || edges.Len() > crowded*sizes.Len()
		choices := h.choose(edges, sizes, hopeless)
		var renamed *extmem.Stream[assignment]
		renamed, sizes = h.gather(choices)
		coarse := extmem.NewStream[Edge](s)
		if !hopeless {
			coarse = h.contract(edges, edges == n.Edges, renamed)
		}
		renamed.Free()
		free(edges)
		edges = coarse
	}
	n.Slots, n.Levels = h.unfold(), h.levels
	return n
}

// expect estimates the work that is left at the start of a level. The level passes
// over its nodes three times and its edges twice, and all later ones do as much again.
// Unfolding passes over the nodes of every level.
func (h *hierarchy) expect(nodes, edges int64) {
	h.total = h.done + 2*(3*nodes+2*edges) + 2*h.graph.Nodes
}

// watch yields so many records of a reader as progress.
func watch[T any](h *hierarchy, r *extmem.Reader[T], records int64) iter.Seq[T] {
	h.done += records
	return extgraph.WatchFrom(h.graph, "clustering", r, h.done-records, max(h.total, h.done))
}

// A hierarchy holds what is needed to undo each contraction.
type hierarchy struct {
	graph *extgraph.Graph
	space *extmem.Space
	// done counts the records that have been passed, of about total.
	done, total int64
	levels      []Level
	// members lists the nodes of each level cluster by cluster. roots has the
	// slots of those that join no cluster, which fill the positions up to placed.
	members []*extmem.Stream[member]
	roots   []*extmem.Stream[Slot]
	placed  uint32
}

// unfold hands the position of each cluster down to its members.
func (h *hierarchy) unfold() *extmem.Stream[Slot] {
	above := extmem.NewStream[Slot](h.space).Drain()
	for level := len(h.members) - 1; level >= 0; level-- {
		sorter := extmem.NewSorter(h.space, SorterBytes(h.space), func(s *Slot) extmem.Key { return extmem.Key{Lo: uint64(s.Node)} })
		for root := range h.roots[level].Drain().All() {
			sorter.Add(root)
		}
		var slot Slot
		for m := range watch(h, h.members[level].Drain(), h.members[level].Len()) {
			switch m.role {
			case firstCentre:
				slot, _ = above.Next()
			case secondCentre:
				slot.Mark = Mark(2*level + 1)
			default:
				slot.Mark = Mark(2 * level)
			}
			slot.Node = m.node
			sorter.Add(slot)
			slot.Position += m.size
		}
		above.Close()
		above = sorter.Sorted()
	}
	return above.Collect()
}

// ByPosition returns the slots in order of position.
func ByPosition(slots *extmem.Reader[Slot], memory int64) *extmem.Reader[Slot] {
	return extmem.Sort(slots, memory, func(s *Slot) extmem.Key { return extmem.Key{Lo: uint64(s.Position)} })
}

// Seek returns the position of a node. The slots are in order of the nodes, and
// the nodes asked for do not descend.
func Seek(slots *extmem.Reader[Slot], node uint32) uint32 {
	for {
		if slot := slots.Peek(); slot.Node == node {
			return slot.Position
		}
		slots.Skip()
	}
}
