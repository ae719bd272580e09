// Package graph holds a directed graph with integer costs in flat arrays, and
// finds its components.
package graph

import (
	"fmt"
	"iter"
	"slices"
)

// NodeID is a node of a [Graph], counted from 0.
type NodeID uint32

// MaxNodes is the number of nodes that a [Graph] can hold.
const MaxNodes = 1<<31 - 1

// Arc leads from one node to another, at a cost that is not negative.
type Arc struct {
	From, To NodeID
	Cost     int64
}

// Graph is a directed graph. It may have loops and parallel arcs. It never
// changes, so it is safe for many goroutines.
type Graph struct {
	// The arcs out of v are those from first[v] up to first[v+1].
	first []int
	heads []NodeID
	// costs is nil if all are 0.
	costs []int64
}

// New returns the graph with the given number of nodes and a copy of the arcs.
func New(nodes int, arcs []Arc) (*Graph, error) { return Collect(nodes, slices.Values(arcs)) }

// Collect is [New] for arcs that are not in memory. It ranges over them twice, and
// they must be the same both times.
func Collect(nodes int, arcs iter.Seq[Arc]) (*Graph, error) {
	if nodes < 0 || nodes > MaxNodes {
		return nil, fmt.Errorf("a graph holds from 0 to %d nodes, not %d", MaxNodes, nodes)
	}
	first := make([]int, nodes+2)
	count, free := 0, true
	for arc := range arcs {
		if end := max(arc.From, arc.To); int(end) >= nodes {
			return nil, fmt.Errorf("arc %d names node %d, but the graph has %d nodes", count, end, nodes)
		}
		if arc.Cost < 0 {
			return nil, fmt.Errorf("arc %d has the negative cost %d", count, arc.Cost)
		}
		first[arc.From+2]++
		count, free = count+1, free && arc.Cost == 0
	}
	for v := range nodes {
		first[v+2] += first[v+1]
	}
	g := &Graph{first: first[:nodes+1], heads: make([]NodeID, count)}
	if !free {
		g.costs = make([]int64, count)
	}
	for arc := range arcs {
		at := first[arc.From+1]
		first[arc.From+1]++
		if g.heads[at] = arc.To; !free {
			g.costs[at] = arc.Cost
		}
	}
	return g, nil
}

func (g *Graph) cost(arc int) int64 {
	if g.costs == nil {
		return 0
	}
	return g.costs[arc]
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return len(g.first) - 1 }

// Arcs returns the number of arcs.
func (g *Graph) Arcs() int { return len(g.heads) }

// Out yields the head and the cost of each arc out of v, in the order given to
// [New].
func (g *Graph) Out(v NodeID) iter.Seq2[NodeID, int64] {
	return func(yield func(NodeID, int64) bool) {
		for i := g.first[v]; i < g.first[v+1]; i++ {
			if !yield(g.heads[i], g.cost(i)) {
				return
			}
		}
	}
}

// All yields every arc, in the order of their tails.
func (g *Graph) All() iter.Seq[Arc] {
	return func(yield func(Arc) bool) {
		for v := range NodeID(g.Nodes()) {
			for i := g.first[v]; i < g.first[v+1]; i++ {
				if !yield(Arc{v, g.heads[i], g.cost(i)}) {
					return
				}
			}
		}
	}
}
