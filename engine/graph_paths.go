package engine

import (
	"context"
	"fmt"
	"iter"
	"math"

	"github.com/tinquery/tinquery/internal/extgraph"
	"github.com/tinquery/tinquery/internal/extgraph/paths"
	"github.com/tinquery/tinquery/internal/extmem"
)

// PathTree holds the shortest paths from one node of a graph to all that it reaches.
type PathTree struct {
	// Reached counts those nodes, the source included. MaxCost is the cost of the
	// farthest.
	Reached, MaxCost int64

	graph *Graph
	arcs  *extmem.Stream[extgraph.Arc]
}

// ReachedNode is a node of a [PathTree]. The source is its own parent.
type ReachedNode struct{ Node, Cost, Parent int64 }

// ShortestPaths follows the arcs from the node that has an id. Costs are scaled as
// [GraphInfo.Decimals] says. Of equal paths it takes that with the fewest arcs, and then
// that with the least parent. It fails with [ErrUnknownNode], or with [ErrCostOverflow]
// if a cost is beyond 63 bits.
func (g *Graph) ShortestPaths(ctx context.Context, from int64) (*PathTree, error) {
	return g.pathTree(ctx, from, false)
}

// BreadthFirst is [Graph.ShortestPaths] where every arc costs 1, so that a node's cost
// is its depth.
func (g *Graph) BreadthFirst(ctx context.Context, from int64) (*PathTree, error) {
	return g.pathTree(ctx, from, true)
}

func (g *Graph) pathTree(ctx context.Context, from int64, unit bool) (t *PathTree, err error) {
	err = g.run(ctx, func() {
		source, ok := g.graph.Find(from)
		if !ok {
			extmem.Fail(g.unknownNode(from))
		}
		tree := paths.From(g.graph, source, unit)
		if tree.MaxCost > math.MaxInt64 {
			tree.Arcs.Free()
			extmem.Fail(fmt.Errorf("from node %d: %w", from, ErrCostOverflow))
		}
		t = &PathTree{tree.Arcs.Len(), int64(tree.MaxCost), g, tree.Arcs}
	})
	return t, err
}

func (g *Graph) unknownNode(id int64) error {
	if g.graph.Nodes == 0 {
		return fmt.Errorf("node %d: %w, since it is empty", id, ErrUnknownNode)
	}
	return fmt.Errorf("node %d: %w; its ids lie from %d to %d", id, ErrUnknownNode, g.graph.ID(0), g.graph.ID(extgraph.Node(g.graph.Nodes-1)))
}

// Nodes streams the nodes that are reached, in order. An error comes last.
func (t *PathTree) Nodes(ctx context.Context) iter.Seq2[ReachedNode, error] {
	return graphRows(ctx, t.graph, func(yield func(ReachedNode) bool) {
		for a := range t.graph.graph.Named(t.arcs.Reader()) {
			if !yield(ReachedNode{a.From, a.Cost, a.To}) {
				return
			}
		}
	})
}
