package extgraph

import (
	"math/big"
	"math/bits"

	"github.com/tinquery/tinquery/internal/extmem"
)

// SpanningForest returns the edges of the minimum spanning forest, lightest first, and
// their total cost. An edge runs from its lesser end. Ties go to the lesser ends, so
// the forest is unique.
func (g *Graph) SpanningForest() (edges *extmem.Stream[Arc], cost *big.Int) {
	g.Reserve(80, 40)
	edges = extmem.NewStream[Arc](g.Space)
	var hi, lo uint64
	take := func(a Arc) {
		var carry uint64
		lo, carry = bits.Add64(lo, a.Cost, 0)
		hi += carry
		edges.Append(a)
	}
	if ranked := g.byCost(); g.fits(g.Nodes) {
		sets := g.newSets(g.Nodes)
		for a := range Watch(g, "joining", ranked.Drain(), ranked.Len()) {
			if sets.join(a.From, a.To) {
				take(a)
			}
		}
	} else {
		ranks := extmem.Sort(g.forestRanks(ranked).Drain(), g.share(1), func(rank *uint64) extmem.Key { return extmem.Key{Lo: *rank} })
		var rank uint64
		for a := range Watch(g, "collecting", ranked.Drain(), ranked.Len()) {
			chosen := false
			for next := ranks.Peek(); next != nil && *next == rank; next = ranks.Peek() {
				chosen = true
				ranks.Skip()
			}
			if rank++; chosen {
				take(a)
			}
		}
		ranks.Close()
	}
	cost = new(big.Int).SetUint64(hi)
	return edges, cost.Add(cost.Lsh(cost, 64), new(big.Int).SetUint64(lo))
}

// byCost returns the distinct edges, lightest first.
func (g *Graph) byCost() *extmem.Stream[Arc] {
	sorter := extmem.NewSorter(g.Space, g.share(1), func(a *Arc) extmem.Key {
		return extmem.Key{Hi: a.Cost, Lo: uint64(pairOf(a.From, a.To))}
	})
	var last Arc
	for a := range Watch(g, "sorting edges", g.Arcs.Reader(), g.Arcs.Len()) {
		// An arc is often followed by its opposite.
		if a.From, a.To = min(a.From, a.To), max(a.From, a.To); a.From != a.To && a != last {
			sorter.Add(a)
			last = a
		}
	}
	ranked := extmem.NewStream[Arc](g.Space)
	last = Arc{}
	for a := range Watch(g, "ranking edges", sorter.Sorted(), sorter.Len()) {
		if a != last {
			ranked.Append(a)
			last = a
		}
	}
	return ranked
}

// forestRanks returns the places of the forest's edges among those that are ranked, in
// no order, and some twice.
func (g *Graph) forestRanks(ranked *extmem.Stream[Arc]) *extmem.Stream[uint64] {
	ranks := extmem.NewStream[uint64](g.Space)
	l := level{g.Nodes, extmem.NewStream[edge](g.Space)}
	for a := range ranked.Reader().All() {
		l.edges.Append(edge{a.From, a.To, uint64(l.edges.Len())})
	}
	c := contraction{Graph: g, chosen: ranks.Append}
	l = c.shrink(l)
	sorted := extmem.Sort(l.edges.Drain(), g.share(1), func(e *edge) extmem.Key { return extmem.Key{Lo: e.weight} }).Collect()
	sets := g.newSets(l.nodes)
	for e := range Watch(g, "joining", sorted.Drain(), sorted.Len()) {
		if sets.join(e.a, e.b) {
			ranks.Append(e.weight)
		}
	}
	return ranks
}

// ByEnds returns arcs in the order that [Graph.Named] takes.
func (g *Graph) ByEnds(arcs *extmem.Stream[Arc]) *extmem.Reader[Arc] {
	return extmem.Sort(arcs.Reader(), g.share(3), func(a *Arc) extmem.Key { return extmem.Key{Hi: uint64(a.From), Lo: uint64(a.To)} })
}

// sets is a union-find structure. A root holds minus the size of its set.
type sets []int32

func (g *Graph) newSets(nodes int64) sets {
	g.Space.Trim()
	s := make(sets, nodes)
	for v := range s {
		s[v] = -1
	}
	return s
}

func (s sets) find(v Node) Node {
	for s[v] >= 0 {
		if above := s[s[v]]; above >= 0 {
			s[v] = above
		}
		v = Node(s[v])
	}
	return v
}

// join unites the sets of two nodes, and reports whether those differed.
func (s sets) join(a, b Node) bool {
	if a, b = s.find(a), s.find(b); a == b {
		return false
	}
	if s[a] > s[b] {
		a, b = b, a
	}
	s[a], s[b] = s[a]+s[b], int32(a)
	return true
}
