package sssp

import (
	"cmp"
	"context"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/extmem"
)

// DefaultLabelBytes is the budget for labels unless [Options] give another.
const DefaultLabelBytes = 64

// Options are the options of [Hierarchy.Write]. None changes the cost of a route.
type Options struct {
	// LabelBytes is the budget for labels, in bytes for each node of the graph.
	// More makes queries faster. Zero means [DefaultLabelBytes], less than zero
	// no labels, and math.MaxInt a label for every node.
	LabelBytes int

	// Labelled is told how far the costs and labels have come.
	Labelled func(done, total int64)

	// Oracle stores Hutchinson's structure instead: a label for every node, and its
	// shortest-path trees. That takes space in proportion to N^1.5 on a planar graph,
	// and Write fails with [blocking.ErrNoRoom] before it starts if the disk lacks it.
	// The options below apply only then.
	Oracle bool
	// BlockEntries is B, a power of two from 128 to 65,536. Zero means 2,048.
	BlockEntries int
	// Payload sets the Fields values that the trees keep with a node, for
	// [Index.AppendPathFields]. There may be up to 63.
	Fields  int
	Payload func(v graph.NodeID, fields []uint64)
	// Workers is the number of trees that are computed at once. It never changes
	// the file.
	Workers int
	// Progress is told how many entries of the trees are written.
	Progress func(done, total int64)
}

func (o *Options) entries() int { return cmp.Or(o.BlockEntries, defaultEntries) }

// Write stores the hierarchy with the costs of g, in sections whose names start
// with name, and returns the number of their blocks. g is the contracted graph, or
// has the same nodes and arcs between some of the same pairs. Several metrics can
// be written to one file.
func (h *Hierarchy) Write(ctx context.Context, w *blocking.Writer, name string, g *graph.Graph, opts Options) (blocks int, err error) {
	defer extmem.Catch(&err)
	if opts.Oracle {
		return h.writeOracle(ctx, w, name, g, opts)
	}
	m, err := h.customise(ctx, g, opts.Labelled)
	if err != nil {
		return 0, err
	}
	defer m.free()
	if opts.LabelBytes == 0 {
		opts.LabelBytes = DefaultLabelBytes
	}
	head := header{nodes: int(h.nodes()), symmetric: m.symmetric, freeCycles: m.freeCycles}
	head.theta = m.threshold(opts.LabelBytes, false)
	if head.wide, err = m.needsWide(ctx, head); err != nil {
		return 0, err
	}
	if head.wide {
		head.theta = m.threshold(opts.LabelBytes, true)
	}
	section := w.Section(name)
	section.SetHeader(head.encode())
	via, err := m.writeShortcuts(ctx, section)
	if err != nil {
		return 0, err
	}
	for _, s := range m.sides() {
		labels, err := m.writeLabels(ctx, w.Section(labelSection(name, s)), s, head, via)
		if err != nil {
			return 0, err
		}
		if err := m.writeCells(ctx, w.Section(cellSection(name, s)), s, labels, via); err != nil {
			return 0, err
		}
		blocks += w.Section(labelSection(name, s)).Len() + w.Section(cellSection(name, s)).Len()
	}
	return blocks + section.Len(), nil
}
