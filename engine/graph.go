package engine

import (
	"context"
	"errors"
	"iter"

	"github.com/tinquery/tinquery/internal/budget"
	"github.com/tinquery/tinquery/internal/extgraph"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/source"
)

// Graph is a directed graph of any size, held in a temporary file. Its algorithms
// keep to a budget of memory, which never changes a result. It and its results are
// for one goroutine, and last until Close.
type Graph struct {
	graph  *extgraph.Graph
	source source.Info
	closed bool
}

// GraphOptions say what a [Graph] may use. The zero value is ready to use.
type GraphOptions struct {
	// Memory is the budget of the whole process in bytes, at least 32 MiB. By default
	// it is three quarters of what is free.
	Memory int64
	// TempDir is the folder of the temporary file, by default the system's. A small
	// graph needs none.
	TempDir string
	// Progress, if set, is called now and then by the loading and by each algorithm.
	Progress func(Progress)
}

// GraphInfo describes a graph, and the work done on it so far.
type GraphInfo struct {
	Nodes, Arcs int64
	// Decimals says how many of the last digits of each cost follow the decimal point.
	Decimals int
	// Notes tell what the reader chose or skipped.
	Notes []string

	// Transfers counts the blocks, of BlockSize bytes, that have been read from the
	// temporary file or written to it. Disk is the file's size.
	Transfers, BlockSize, Disk int64
}

const (
	leastGraphMemory = 32 << 20
	// graphOverhead is for the runtime and the readers.
	graphOverhead = 12 << 20
)

var errGraphClosed = errors.New("the graph is closed")

// LoadGraph reads a source. It and the graph's algorithms fail with [ErrMemory] or
// [ErrNoRoom] where the work does not fit.
func LoadGraph(ctx context.Context, src source.Graph, opts GraphOptions) (g *Graph, err error) {
	if src == nil {
		return nil, errors.New("the graph has no source")
	}
	memory := budget.Resolve(opts.Memory)
	if err := budget.Need(memory, leastGraphMemory, "a graph"); err != nil {
		return nil, err
	}
	// A fifth is left for garbage.
	space := extmem.NewSpace(ctx, opts.TempDir, (memory-graphOverhead)/5*4)
	defer func() {
		if err != nil {
			space.Close()
		}
	}()
	defer extmem.Catch(&err)
	progress := reporter{callback: opts.Progress}
	loaded, info := extgraph.Load(ctx, space, src, progress.report)
	if err := budget.Need(memory, graphBudget(loaded.LeastMemory()), "a graph of this size"); err != nil {
		return nil, err
	}
	return &Graph{graph: loaded, source: info}, nil
}

// graphBudget returns the budget that leaves a graph's streams so much memory.
func graphBudget(space int64) int64 { return (space+3)/4*5 + graphOverhead }

// Close removes the temporary file.
func (g *Graph) Close() {
	g.closed = true
	g.graph.Space.Close()
}

// Info describes the graph.
func (g *Graph) Info() GraphInfo {
	space := g.graph.Space
	info := GraphInfo{
		Nodes: g.graph.Nodes, Arcs: g.graph.Arcs.Len(), Notes: g.source.Notes,
		Transfers: space.Transfers(), BlockSize: int64(space.BlockSize()), Disk: space.Disk(),
	}
	if len(g.source.Decimals) > 0 {
		info.Decimals = g.source.Decimals[0]
	}
	return info
}

// run does work on the graph's streams, and returns the failure that ends it.
func (g *Graph) run(ctx context.Context, work func()) (err error) {
	if g.closed {
		return errGraphClosed
	}
	defer extmem.Catch(&err)
	g.graph.Space.Bind(ctx)
	g.graph.Space.Check()
	work()
	return nil
}

// graphRows runs a sequence that works on a graph's streams. An error comes last.
func graphRows[T any](ctx context.Context, g *Graph, rows iter.Seq[T]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		stopped := false
		err := g.run(ctx, func() {
			rows(func(row T) bool {
				stopped = !yield(row, nil)
				if g.graph.Space.Bind(ctx); g.closed && !stopped { // the caller may have used the graph
					extmem.Fail(errGraphClosed)
				}
				return !stopped
			})
		})
		if err != nil && !stopped {
			var none T
			yield(none, err)
		}
	}
}

// Graph returns the network's nodes and arcs under a metric, by default its first, as
// a source for [LoadGraph]. Turn restrictions and barriers do not carry over.
func (n *Network) Graph(metric string) (source.Graph, error) {
	under, err := n.roads.Under(metric)
	if err != nil {
		return nil, err
	}
	return under, nil
}
