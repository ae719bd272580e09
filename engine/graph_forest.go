package engine

import (
	"context"
	"iter"
	"math/big"

	"github.com/tinquery/tinquery/internal/extgraph"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/source"
)

// SpanningForest is a minimum spanning tree of each component of a graph.
type SpanningForest struct {
	// Size counts the edges. Cost is their sum, scaled as [GraphInfo.Decimals] says.
	Size int64
	Cost *big.Int

	graph *Graph
	edges *extmem.Stream[extgraph.Arc]
}

// SpanningForest finds the minimum spanning forest, whatever the arcs' directions. Of
// edges that cost the same, those with the lesser ids come first, so it is unique.
func (g *Graph) SpanningForest(ctx context.Context) (f *SpanningForest, err error) {
	err = g.run(ctx, func() {
		edges, cost := g.graph.SpanningForest()
		f = &SpanningForest{edges.Len(), cost, g, edges}
	})
	return f, err
}

// Edges streams the edges, each from its lesser id, in the order of their ids. An error
// comes last.
func (f *SpanningForest) Edges(ctx context.Context) iter.Seq2[source.Arc, error] {
	g := f.graph.graph
	return graphRows(ctx, f.graph, func(yield func(source.Arc) bool) { g.Named(g.ByEnds(f.edges))(yield) })
}

// NodeLabel is a number that an algorithm gives a node.
type NodeLabel struct{ Node, Label int64 }

// GraphComponents are the parts of a graph that no arc joins, whatever its direction.
type GraphComponents struct {
	// Count is their number, and Largest the most nodes that one has.
	Count, Largest int64

	graph *Graph
	found *extgraph.Components
}

// Components finds the connected components.
func (g *Graph) Components(ctx context.Context) (c *GraphComponents, err error) {
	err = g.run(ctx, func() {
		found := g.graph.Components()
		c = &GraphComponents{found.Count, found.Largest, g, found}
	})
	return c, err
}

// Labels streams the nodes in order, each with the least id in its component. An error
// comes last.
func (c *GraphComponents) Labels(ctx context.Context) iter.Seq2[NodeLabel, error] {
	return graphRows(ctx, c.graph, func(yield func(NodeLabel) bool) {
		for a := range c.graph.graph.Named(c.found.Labels()) {
			if !yield(NodeLabel{a.From, a.To}) {
				return
			}
		}
	})
}
