package extgraph

import (
	"iter"
	"slices"

	"github.com/tinquery/tinquery/internal/extmem"
)

// Components are the parts of a graph that no arc joins, whatever its direction.
type Components struct {
	// Count is their number, and Largest the most nodes that one has.
	Count, Largest int64

	graph *Graph
	// groups describes the nodes of the latest contracted graph. It is nil before the
	// first step, when each stands for itself.
	groups *extmem.Stream[group]
	steps  []step
}

// A group is the set of nodes that one node of a contracted graph stands for.
type group struct {
	merger
	least Node
	size  uint32
}

// A step holds what undoes one contraction.
type step struct {
	// mergers are sorted by into.
	mergers *extmem.Stream[merger]
	// whole has the nodes that were whole components, each with its least node.
	whole *extmem.Stream[merger]
}

// Components finds the components, by contraction.
func (g *Graph) Components() *Components {
	g.Reserve(64, 48)
	found := &Components{graph: g}
	var s sets
	if g.fits(g.Nodes) {
		s = g.newSets(g.Nodes)
		for a := range Watch(g, "joining", g.Arcs.Reader(), g.Arcs.Len()) {
			s.join(a.From, a.To)
		}
	} else {
		c := contraction{Graph: g, merged: found.merge}
		l := c.shrink(g.unweighted())
		s = g.newSets(l.nodes)
		for e := range Watch(g, "joining", l.edges.Drain(), l.edges.Len()) {
			s.join(e.a, e.b)
		}
	}
	mergers := extmem.NewStream[merger](g.Space)
	for v := range Node(len(s)) {
		mergers.Append(merger{v, s.find(v)})
	}
	found.merge(mergers)
	mergers.Free()
	found.merge(mergers) // with none, all that is left is whole
	return found
}

// unweighted returns the graph with its edges weighted by their ends.
func (g *Graph) unweighted() level {
	l := level{g.Nodes, extmem.NewStream[edge](g.Space)}
	var last pair
	for a := range g.Arcs.Reader().All() {
		if p := pairOf(min(a.From, a.To), max(a.From, a.To)); a.From != a.To && p != last {
			l.edges.Append(edge{a.From, a.To, uint64(p)})
			last = p
		}
	}
	return l
}

// drainGroups yields the groups by node.
func (c *Components) drainGroups() iter.Seq[group] {
	if c.groups != nil {
		return c.groups.Drain().All()
	}
	return func(yield func(group) bool) {
		for v := Node(0); int64(v) < c.graph.Nodes && yield(group{merger{node: v}, v, 1}); {
			v++
		}
	}
}

// merge follows one step of the contraction.
func (c *Components) merge(mergers *extmem.Stream[merger]) {
	g := c.graph
	s := step{extmem.NewStream[merger](g.Space), extmem.NewStream[merger](g.Space)}
	byInto := extmem.NewSorter(g.Space, g.share(1), func(p *group) extmem.Key { return nodeKey(p.into) })
	r := mergers.Reader()
	defer r.Close()
	for p := range c.drainGroups() {
		var merged bool
		if p.into, merged = seek(r, p.node); merged {
			byInto.Add(p)
			continue
		}
		s.whole.Append(merger{p.node, p.least})
		c.Count, c.Largest = c.Count+1, max(c.Largest, int64(p.size))
	}
	c.groups = extmem.NewStream[group](g.Space)
	sorted, sum := byInto.Sorted(), group{least: blocked}
	for p := range Watch(g, "counting", sorted, byInto.Len()) {
		s.mergers.Append(p.merger)
		sum.node, sum.least, sum.size = p.into, min(sum.least, p.least), sum.size+p.size
		if next := sorted.Peek(); next == nil || next.into != p.into {
			c.groups.Append(sum)
			sum = group{least: blocked}
		}
	}
	s.mergers.Flush()
	s.whole.Flush()
	c.steps = append(c.steps, s)
}

// Labels undoes the contraction. It returns an arc from each node, in order, to the
// least node of its component.
func (c *Components) Labels() *extmem.Reader[Arc] {
	g := c.graph
	labels := extmem.NewStream[Arc](g.Space).Reader()
	for _, s := range slices.Backward(c.steps) {
		byNode := extmem.NewSorter(g.Space, g.share(3), func(a *Arc) extmem.Key { return nodeKey(a.From) })
		for m := range s.whole.Reader().All() {
			byNode.Add(Arc{From: m.node, To: m.into})
		}
		for m := range Watch(g, "labelling", s.mergers.Reader(), s.mergers.Len()) {
			for labels.Peek().From < m.into {
				labels.Skip()
			}
			byNode.Add(Arc{From: m.node, To: labels.Peek().To})
		}
		labels.Close()
		labels = byNode.Sorted()
	}
	return labels
}
