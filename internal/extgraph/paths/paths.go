// Package paths finds the shortest paths from one node of a directed graph of
// any size.
//
// It follows Arge, Brodal and Toma, "On External-Memory MST, SSSP and Multi-way
// Planar Graph Separation", Theorem 3, and Zeh, "I/O-Efficient Algorithms for
// Shortest Path Related Problems", Theorem 10.2. It cuts the graph into pieces,
// replaces each by shortcuts between its gates, searches the graph of the
// gates, and then searches each piece from its gates.
//
// The pieces are the clusters of package cluster, so any graph will do. All but
// the middle search takes O(sort(E)) block transfers where clusters shrink the
// graph. That search takes O(1) for each gate and each arc between pieces, and a
// scan of the shortcuts; caches bring it close to the scan alone on roads.
package paths

import (
	"iter"
	"math"

	"github.com/tinquery/tinquery/internal/extgraph"
	"github.com/tinquery/tinquery/internal/extmem"
)

// A Tree holds shortest paths. Of equal ones it has that of the fewest arcs,
// and then that with the least parent, so it does not depend on the pieces.
type Tree struct {
	// Arcs lead from each node that is reached, in order, to its parent, and have
	// the cost of the whole path. The source is its own parent.
	Arcs *extmem.Stream[extgraph.Arc]
	// MaxCost is the greatest cost, or 2^63 if that is beyond 63 bits.
	MaxCost uint64
	// Gates counts the nodes of the separator graph, and is 0 if none was needed.
	Gates int64
}

// The disk that is asked for before the work starts.
const diskPerArc, diskPerNode = 64, 40

// From returns the paths from a source. With unit, every arc costs 1.
func From(g *extgraph.Graph, source extgraph.Node, unit bool) Tree {
	s := g.Space
	t := Tree{Arcs: extmem.NewStream[extgraph.Arc](s)}
	reached := func(add func(extgraph.Arc)) func(uint32, label) {
		return func(node uint32, way label) {
			if node == source {
				way.parent = source
			}
			if way.cost != unreached {
				add(extgraph.Arc{From: node, To: way.parent, Cost: way.cost})
				t.MaxCost = max(t.MaxCost, way.cost)
			}
		}
	}
	if arcs := g.Arcs.Len(); arcs <= math.MaxUint32 && g.Nodes*regionNodeBytes+arcs*regionArcBytes <= s.Memory()*3/4 {
		inMemory(g, source, unit, reached(t.Arcs.Append))
		return t
	}
	g.Reserve(diskPerArc, diskPerNode)
	d := divide(g, unit, source)
	gates, steps := d.separatorGraph()
	t.Gates = gates.Len()
	d.searchGates(gates, steps)
	sorter := extmem.NewSorter(s, s.Memory()/2, byFrom)
	d.finish(gates, reached(sorter.Add))
	sorted, parent := sorter.Sorted(), uint32(none)
	for a := range extgraph.Watch(g, "listing paths", sorted, sorter.Len()) {
		// Each stand-in of a hub has found a parent of its own.
		parent = min(parent, a.To)
		if next := sorted.Peek(); next == nil || next.From != a.From {
			a.To, parent = parent, none
			t.Arcs.Append(a)
		}
	}
	return t
}

func inMemory(g *extgraph.Graph, source extgraph.Node, unit bool, yield func(node uint32, way label)) {
	g.Space.Trim()
	var r region
	r.fill(int(g.Nodes), int(g.Arcs.Len()), arcsOf(g, "listing arcs", unit))
	r.seed(source, label{parent: none})
	var settled int64
	r.settle(func(v uint32) uint32 {
		if settled++; settled%(1<<16) == 0 {
			g.Space.Check()
			g.Phase("searching", settled, g.Nodes)
		}
		return v
	})
	for v, way := range r.labels {
		yield(uint32(v), way)
	}
}

// arcsOf yields the arcs of a graph as a phase of the work.
func arcsOf(g *extgraph.Graph, phase string, unit bool) iter.Seq[extgraph.Arc] {
	return func(yield func(extgraph.Arc) bool) {
		for a := range extgraph.Watch(g, phase, g.Arcs.Reader(), g.Arcs.Len()) {
			if unit {
				a.Cost = 1
			}
			if !yield(a) {
				return
			}
		}
	}
}
