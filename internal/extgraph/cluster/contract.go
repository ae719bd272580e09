package cluster

import (
	"math"

	"github.com/tinquery/tinquery/internal/extmem"
)

// A choice names the neighbour that a node would best be joined with.
type choice struct {
	node, target uint32
	size         uint32 // of node
	rating       uint32
}

// Two nodes that choose each other are the centres of a cluster, and those that
// choose a centre follow it. Any other node is a cluster by itself.
const (
	firstCentre = iota
	firstFollower
	secondCentre
	secondFollower
)

// A member is a node of a cluster, which is named by its first centre.
type member struct {
	centre, role uint32
	node, size   uint32
}

// An assignment gives a node's cluster in the next level, and the cluster's size.
type assignment struct{ node, cluster, size uint32 }

// rate is high for many edges between small clusters, which keeps clusters round
// and of like size. Both directions of an edge get the same rating. Noise breaks
// up long chains of rising ratings, along which nothing would be joined.
func rate(e Edge, fromSize uint32) uint32 {
	hash := (uint64(min(e.From, e.To))<<32 | uint64(max(e.From, e.To))) * 0x9e3779b97f4a7c15
	hash = (hash ^ hash>>32) * 0xd6e8feb86659fd93
	noise := 1<<23 + (hash^hash>>32)&(1<<20-1)
	weight := float64(e.weight)
	return math.Float32bits(float32(weight * weight * float64(noise) / float64(uint64(fromSize)*uint64(e.size))))
}

// choose starts a level, and returns the choices in order of the nodes. A node
// without neighbours becomes a root, and so do all nodes of the last level.
func (h *hierarchy) choose(edges *extmem.Stream[Edge], sizes *extmem.Stream[uint32], last bool) *extmem.Stream[choice] {
	choices, roots := extmem.NewStream[choice](h.space), extmem.NewStream[Slot](h.space)
	var node uint32
	var cut int64
	r := edges.Reader()
	defer r.Close()
	for size := range watch(h, sizes.Drain(), sizes.Len()) {
		best := choice{node: node, size: size}
		for e := r.Peek(); !last && e != nil && e.From == node; e = r.Peek() {
			if rating := rate(*e, size); rating > best.rating {
				best.target, best.rating = e.To, rating
			}
			cut += int64(e.weight)
			r.Skip()
		}
		if best.rating > 0 {
			choices.Append(best)
		} else {
			roots.Append(Slot{node, h.placed, Apart})
			h.placed += size
		}
		node++
	}
	roots.Flush()
	h.roots = append(h.roots, roots)
	if n := float64(choices.Len()); n > 0 {
		h.levels = append(h.levels, Level{Size: float64(h.graph.Nodes-int64(h.placed)) / n, Cut: float64(cut) / n})
	}
	return choices
}

// join returns the members, cluster by cluster.
func (h *hierarchy) join(choices *extmem.Stream[choice]) *extmem.Reader[member] {
	memory := SorterBytes(h.space)
	// A node's own choice is its best edge. So if that is returned, it comes first.
	chosen := extmem.Sort(choices.Reader(), memory, func(c *choice) extmem.Key {
		return extmem.Key{Hi: uint64(c.target), Lo: uint64(^c.rating)}
	})
	defer chosen.Close()
	members := extmem.NewSorter(h.space, memory, func(m *member) extmem.Key {
		return extmem.Key{Lo: uint64(m.centre)<<2 | uint64(m.role)}
	})
	for own := range watch(h, choices.Drain(), choices.Len()) {
		c := chosen.Peek()
		mutual := c != nil && c.target == own.node && c.node == own.target
		centre, role := own.node, uint32(firstCentre)
		if mutual {
			if own.target < own.node {
				centre, role = own.target, secondCentre
			}
			members.Add(member{centre, role, own.node, own.size})
			chosen.Skip()
		}
		for c = chosen.Peek(); c != nil && c.target == own.node; c = chosen.Peek() {
			if mutual {
				members.Add(member{centre, role + 1, c.node, c.size})
			} else {
				members.Add(member{c.node, firstCentre, c.node, c.size})
			}
			chosen.Skip()
		}
	}
	return members.Sorted()
}

// gather makes the clusters of a level. It returns the assignments in order of
// the nodes, and the size of each cluster.
func (h *hierarchy) gather(choices *extmem.Stream[choice]) (*extmem.Stream[assignment], *extmem.Stream[uint32]) {
	members, sizes := extmem.NewStream[member](h.space), extmem.NewStream[uint32](h.space)
	var size uint32
	for m := range h.join(choices).All() {
		if m.role == firstCentre && size > 0 {
			sizes.Append(size)
			size = 0
		}
		size += m.size
		members.Append(m)
	}
	if size > 0 {
		sizes.Append(size)
	}
	members.Flush()
	h.members = append(h.members, members)

	sorter := extmem.NewSorter(h.space, 2*SorterBytes(h.space), func(a *assignment) extmem.Key { return extmem.Key{Lo: uint64(a.node)} })
	var clusters uint32
	r := sizes.Reader()
	defer r.Close()
	for m := range watch(h, members.Reader(), members.Len()) {
		if m.role == firstCentre {
			size, _ = r.Next()
			clusters++
		}
		sorter.Add(assignment{m.node, clusters - 1, size})
	}
	return sorter.Sorted().Collect(), sizes
}

func seek(r *extmem.Reader[assignment], node uint32) *assignment {
	for {
		if a := r.Peek(); a.node == node {
			return a
		}
		r.Skip()
	}
}

// contract returns the edges between clusters. It renames From and turns each
// edge round, which leaves the set of edges as it was, and renames From again.
func (h *hierarchy) contract(edges *extmem.Stream[Edge], keep bool, renamed *extmem.Stream[assignment]) *extmem.Stream[Edge] {
	s, read := h.space, edges.Drain
	if keep {
		read = edges.Reader
	}
	turned := extmem.NewSorter(s, SorterBytes(s), func(e *Edge) extmem.Key { return extmem.Key{Lo: uint64(e.From)} })
	r := renamed.Reader()
	for e := range watch(h, read(), edges.Len()) {
		a := seek(r, e.From)
		turned.Add(Edge{e.To, a.cluster, e.weight, a.size})
	}
	r.Close()

	sorter := extmem.NewSorter(s, SorterBytes(s), func(e *Edge) extmem.Key { return extmem.Key{Hi: uint64(e.From), Lo: uint64(e.To)} })
	r = renamed.Reader()
	for e := range watch(h, turned.Sorted(), turned.Len()) {
		if e.From = seek(r, e.From).cluster; e.From != e.To {
			sorter.Add(e)
		}
	}
	r.Close()

	coarse, sorted := extmem.NewStream[Edge](s), sorter.Sorted()
	for e, ok := sorted.Next(); ok; e, ok = sorted.Next() {
		for twin := sorted.Peek(); twin != nil && twin.From == e.From && twin.To == e.To; twin = sorted.Peek() {
			e.weight += min(twin.weight, math.MaxUint32-e.weight)
			sorted.Skip()
		}
		coarse.Append(e)
	}
	return coarse
}
