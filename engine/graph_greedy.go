package engine

import (
	"context"
	"iter"

	"github.com/tinquery/tinquery/internal/extgraph"
	"github.com/tinquery/tinquery/internal/extmem"
)

// Colouring gives neighbours different colours, which count from 1.
type Colouring struct {
	// Size counts the colours. It is at most one more than the greatest degree.
	Size int64

	graph   *Graph
	colours *extmem.Stream[uint32]
}

// Colour gives each node, in the order of the ids, the least colour that no neighbour
// has. Directions and loops do not count.
func (g *Graph) Colour(ctx context.Context) (c *Colouring, err error) {
	err = g.run(ctx, func() {
		colours, used := g.graph.Colour()
		c = &Colouring{int64(used), g, colours}
	})
	return c, err
}

// Labels streams the nodes in order, each with its colour. An error comes last.
func (c *Colouring) Labels(ctx context.Context) iter.Seq2[NodeLabel, error] {
	return graphRows(ctx, c.graph, func(yield func(NodeLabel) bool) {
		ids, v := c.graph.graph.IDs(), extgraph.Node(0)
		defer ids.Close()
		for colour := range c.colours.Reader().All() {
			if !yield(NodeLabel{ids.Of(v), int64(colour)}) {
				return
			}
			v++
		}
	})
}

// IndependentSet is a set of nodes of which no two are neighbours, and to which no
// node can be added. There may be a larger one.
type IndependentSet struct {
	// Size counts the nodes.
	Size int64

	graph *Graph
	nodes *extmem.Stream[extgraph.Node]
}

// IndependentSet takes each node, in the order of the ids, unless it has taken a
// neighbour. Directions and loops do not count.
func (g *Graph) IndependentSet(ctx context.Context) (s *IndependentSet, err error) {
	err = g.run(ctx, func() {
		nodes := g.graph.IndependentSet()
		s = &IndependentSet{nodes.Len(), g, nodes}
	})
	return s, err
}

// Nodes streams the ids in order. An error comes last.
func (s *IndependentSet) Nodes(ctx context.Context) iter.Seq2[int64, error] {
	return graphRows(ctx, s.graph, func(yield func(int64) bool) {
		ids := s.graph.graph.IDs()
		defer ids.Close()
		for v := range s.nodes.Reader().All() {
			if !yield(ids.Of(v)) {
				return
			}
		}
	})
}

// Matching is a set of edges of which no two share a node, and to which no edge can
// be added. The largest has at most twice as many.
type Matching struct {
	// Size counts the edges.
	Size int64

	graph *Graph
	edges *extmem.Stream[extgraph.Arc]
}

// Matching takes each edge, in the order of its lesser and then its greater id, unless
// it has taken one that shares a node. Directions and loops do not count.
func (g *Graph) Matching(ctx context.Context) (m *Matching, err error) {
	err = g.run(ctx, func() {
		edges := g.graph.Matching()
		m = &Matching{edges.Len(), g, edges}
	})
	return m, err
}

// Edges streams the ends of the edges in that order. An error comes last.
func (m *Matching) Edges(ctx context.Context) iter.Seq2[[2]int64, error] {
	return graphRows(ctx, m.graph, func(yield func([2]int64) bool) {
		for a := range m.graph.graph.Named(m.edges.Reader()) {
			if !yield([2]int64{a.From, a.To}) {
				return
			}
		}
	})
}
