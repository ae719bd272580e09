package roads

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/linework"
	"github.com/tinquery/tinquery/internal/spill"
)

// frame is what all metrics of a network share: its nodes, edges and turns.
type frame struct {
	pool *spill.Pool
	// nodes counts the copies too.
	nodes int
	edges []link
	// rows holds the number of edges in each block, once they are in stored order.
	rows []int

	// next links each node and its copies in a ring. It is nil without copies.
	next []graph.NodeID
	// rules holds each move that is barred, or that leads to a copy, by dart and then
	// by node.
	rules []move
}

// link is an edge of a frame. Its ends are never copies.
type link struct {
	ends [2]graph.NodeID
	// metres is 0 without positions.
	metres float64
	// open says whether the source lets each end be left for the other.
	open [2]bool

	// Only a build has the fields below.

	// reversed says that the edge runs against its line.
	reversed bool
	// The vertices between its ends are the inner ones from start on, in its line's order.
	inner uint8
	start linework.Place
	line  uint32
	// number is its place among the edges before they are arranged.
	number uint32
}

// dart is an edge together with the end by which it is entered.
type dart int

func dartOf(edge, end int) dart { return dart(2*edge + end) }
func (d dart) edge() int        { return int(d >> 1) }
func (d dart) end() int         { return int(d & 1) }
func (d dart) back() dart       { return d ^ 1 }

// move is a way out of a node, or out of one of its copies, and where it leads.
type move struct {
	way      dart
	from, to graph.NodeID
}

// newRules returns a sorter for a frame's rules.
func newRules(p *spill.Pool) *spill.Sorter[move] {
	return spill.NewSorter(p, func(m *move) extmem.Key { return extmem.Key{Hi: uint64(m.way), Lo: uint64(m.from)} })
}

// barred is where a move leads that a route must not take.
const barred = ^graph.NodeID(0)

// moves yields each move that is allowed. With costs, it leaves out the directions
// that they close.
func (f *frame) moves(costs [][2]int64) iter.Seq[move] {
	return func(yield func(move) bool) {
		rules := f.rules
		for way := range dart(2 * len(f.edges)) {
			f.pool.Step(int(way))
			e, end, count := &f.edges[way.edge()], way.end(), 0
			for count < len(rules) && rules[count].way == way {
				count++
			}
			own := rules[:count]
			if rules = rules[count:]; !e.open[end] || costs != nil && costs[way.edge()][end] == closed {
				continue
			}
			for from := e.ends[end]; ; {
				to := e.ends[1-end]
				if count > 0 {
					if i, ruled := slices.BinarySearchFunc(own, from, func(m move, v graph.NodeID) int { return cmp.Compare(m.from, v) }); ruled {
						to = own[i].to
					}
				}
				if to != barred && !yield(move{way, from, to}) {
					return
				}
				if f.next != nil {
					from = f.next[from]
				}
				if from == e.ends[end] {
					break
				}
			}
		}
	}
}

// graph returns the graph that routes search. Without costs, it has every arc
// that a metric can have, at no cost.
func (f *frame) graph(costs [][2]int64) (*graph.Graph, error) {
	return graph.Collect(f.nodes, func(yield func(graph.Arc) bool) {
		for m := range f.moves(costs) {
			arc := graph.Arc{From: m.from, To: m.to}
			if costs != nil {
				arc.Cost = costs[m.way.edge()][m.way.end()]
			}
			if !yield(arc) {
				return
			}
		}
	})
}

// readFrame returns the frame of the file, in which a node's number is its rank.
// Its edges have no lengths yet.
func (t *trip) readFrame(ctx context.Context) (*frame, error) {
	f := &frame{pool: spill.In(ctx), nodes: t.Ranks, rows: make([]int, t.edges.Len())}
	edges := spill.NewList[link](f.pool)
	err := t.allEdges(ctx, func(e edge) error {
		edges.Add(link{ends: [2]graph.NodeID{graph.NodeID(e.ends[0]), graph.NodeID(e.ends[1])}, open: e.open})
		f.rows[e.block]++
		return nil
	})
	if f.edges = edges.Seal(); err == nil && t.hasCopies() {
		err = t.readTurns(f)
	}
	return f, err
}

// measureFrame sets the lengths of the edges of the file's frame.
func (t *trip) measureFrame(ctx context.Context, f *frame) error {
	if !t.Placed {
		return nil
	}
	edges := spill.NewList[link](f.pool)
	err := t.allEdges(ctx, func(e edge) error {
		line, err := t.vertices(&e)
		if err == nil {
			measured := f.edges[edges.Len()]
			measured.metres = length(&t.CRS, line)
			edges.Add(measured)
		}
		return err
	})
	spill.Free(f.pool, &f.edges)
	f.edges = edges.Seal()
	return err
}

// firstRows returns the number of the first edge of each block.
func (f *frame) firstRows() []int {
	first := make([]int, len(f.rows)+1)
	for block, rows := range f.rows {
		first[block+1] = first[block] + rows
	}
	return first
}

// allEdges visits the edges in stored order.
func (t *trip) allEdges(ctx context.Context, visit func(edge) error) error {
	for id := range blocking.BlockID(t.edges.Len()) {
		if err := ctx.Err(); err != nil {
			return err
		}
		rows, err := t.edgeRows(id)
		if err != nil {
			return err
		}
		if err := t.eachEdge(&treeEntry{edgeID: edgeID{block: id}, edges: rows.rise.Len()}, visit); err != nil {
			return err
		}
	}
	return nil
}
