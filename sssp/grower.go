package sssp

import (
	"slices"

	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/heap"
)

// adjacency is a graph by ranks, with its arcs pointing away from the hubs: turned
// round on the rising side.
type adjacency struct {
	first []int
	heads []Rank
	costs []uint64
}

func (h *Hierarchy) adjacency(g *graph.Graph, s side) *adjacency {
	away := func(from, to Rank) (Rank, Rank) {
		if s == rising {
			return to, from
		}
		return from, to
	}
	a := &adjacency{costs: make([]uint64, g.Arcs())}
	a.first, a.heads = groupArcs(g, h.rank, away)
	next := slices.Clone(a.first)
	for arc := range g.All() {
		tail, _ := away(h.rank[arc.From], h.rank[arc.To])
		a.costs[next[tail]] = uint64(arc.Cost)
		next[tail]++
	}
	return a
}

// grower is the memory of Dijkstra's algorithm.
type grower struct {
	costs []uint64
	heap  heap.Heap[uint64, heap.NoTie, Rank]
}

// appendTree appends the parent of each rank from start to hub, counted from start,
// in the tree of cheapest paths that stay among those ranks. The hub has -1, and so
// has a node that it does not reach.
func (g *grower) appendTree(all []int32, arcs *adjacency, start, hub Rank) []int32 {
	n := int(hub-start) + 1
	all, g.costs = slices.Grow(all, n)[:len(all)+n], slices.Grow(g.costs[:0], n)[:n]
	parents, costs := all[len(all)-n:], g.costs
	for v := range costs {
		parents[v], costs[v] = -1, noPath
	}
	costs[n-1] = 0
	for g.heap.Push(0, 0, hub-start); len(g.heap) > 0; {
		at := g.heap.Pop()
		if at.Key > costs[at.Value] {
			continue
		}
		for i, end := arcs.first[start+at.Value], arcs.first[start+at.Value+1]; i < end; i++ {
			if head := arcs.heads[i] - start; int(head) < len(costs) {
				if cost := extend(at.Key, arcs.costs[i]); cost < costs[head] {
					costs[head], parents[head] = cost, int32(at.Value)
					g.heap.Push(cost, 0, head)
				}
			}
		}
	}
	return all
}
