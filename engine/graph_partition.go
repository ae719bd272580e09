package engine

import (
	"context"
	"fmt"
	"iter"

	"github.com/tinquery/tinquery/internal/budget"
	"github.com/tinquery/tinquery/internal/extgraph/partition"
	"github.com/tinquery/tinquery/internal/extmem"
)

// Partition divides a graph into a separator and parts, so that no arc joins two parts.
// A part need not be connected.
type Partition struct {
	// Parts is their number. Separator counts its nodes, and Largest those of the
	// largest part.
	Parts, Separator, Largest int64

	graph  *Graph
	labels *extmem.Stream[NodeLabel]
}

// PartitionOptions say how to divide a graph.
type PartitionOptions struct {
	// MaxPart is the most nodes in a part. By default there are at most two parts, of at
	// most two thirds of the nodes each.
	MaxPart int64
}

// Partition seeks a small separator, whatever the arcs' directions. On planar and
// road-like graphs of N nodes, parts of up to h nodes number O(N/h) and have O(√h)
// neighbours each, in a separator of O(N/√h) nodes. Those bounds are measured, not proven.
func (g *Graph) Partition(ctx context.Context, opts PartitionOptions) (p *Partition, err error) {
	if opts.MaxPart < 0 {
		return nil, fmt.Errorf("a part cannot be limited to %d nodes", opts.MaxPart)
	}
	err = g.run(ctx, func() {
		space := g.graph.Space
		if err := budget.Need(graphBudget(space.Memory()), graphBudget(partition.Memory(g.graph.Nodes)), "a separator of this graph"); err != nil {
			extmem.Fail(err)
		}
		cut := partition.Cut(g.graph, opts.MaxPart)
		space.Trim()
		byNode := func(l *partition.Label) extmem.Key { return extmem.Key{Lo: uint64(l.Node)} }
		byPart := extmem.NewSorter(space, space.Memory()/3, func(l *NodeLabel) extmem.Key { return extmem.Key{Lo: uint64(l.Label)} })
		ids := g.graph.IDs()
		defer ids.Close()
		for l := range extmem.Sort(cut.Labels.Drain(), space.Memory()/3, byNode).All() {
			byPart.Add(NodeLabel{ids.Of(l.Node), int64(l.Part)})
		}
		p = &Partition{cut.Parts, cut.Separator, cut.Largest, g, byPart.Sorted().Collect()}
	})
	return p, err
}

// Labels streams the separator, whose label is 0, and then the parts, which count from 1.
// The nodes of each are in order. An error comes last.
func (p *Partition) Labels(ctx context.Context) iter.Seq2[NodeLabel, error] {
	return graphRows(ctx, p.graph, func(yield func(NodeLabel) bool) { p.labels.Reader().All()(yield) })
}
