package separator

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/graph"
)

// DissectOptions are the options of [Dissect]. The zero value is valid.
type DissectOptions struct {
	// Positions holds a point for each node, in a plane whose axes have about
	// the same scale. It may be nil.
	Positions []orb.Point

	// Workers is the number of goroutines, at least 1. It never changes the
	// result.
	Workers int

	// Progress is told how many nodes have their place, one call at a time.
	Progress func(done, total int64)
}

// Dissect orders the nodes of g by nested dissection: a small set of nodes that
// cuts a piece comes after all the parts that it leaves. Directions and costs
// are ignored.
//
// A cut is a minimum vertex cut between the two ends of a piece along some axis,
// as in the inertial flow of Schild and Sommer, "On Balanced Separators in Road
// Networks". Unlike theirs, it is the best of several sizes of those ends, by its
// size over that of its smaller side.
// Without positions, or where they give a poor cut, an axis is the difference of
// the hop counts from two distant nodes. Dead ends and chains are put first,
// before any cut.
func Dissect(ctx context.Context, g *graph.Graph, opts DissectOptions) ([]graph.NodeID, error) {
	if opts.Positions != nil && len(opts.Positions) != g.Nodes() {
		return nil, fmt.Errorf("there are %d positions for %d nodes", len(opts.Positions), g.Nodes())
	}
	for v, at := range opts.Positions {
		if sum := math.Abs(at[0]) + math.Abs(at[1]); math.IsNaN(sum) || math.IsInf(sum, 0) {
			return nil, fmt.Errorf("the position of node %d is not finite", v)
		}
	}
	order := make([]graph.NodeID, g.Nodes())
	core := peel(wholePiece(g), order)
	if opts.Positions != nil {
		core.sortAlongAxes(opts.Positions, opts.Workers > 1)
	}
	d := &dissection{order: order, progress: opts.Progress, done: core.start}
	d.changed.L = &d.mu
	d.waiting = new(cutter).split(core, nil, order)

	var workers sync.WaitGroup
	for range max(opts.Workers, 1) {
		workers.Go(func() { d.work(ctx) })
	}
	workers.Wait()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return order, nil
}

// sharedPiece is the size from which a piece is offered to other workers.
const sharedPiece = 1024

// A worker gives up its buffers after a piece of more than largePiece nodes. So all
// buffers together follow the size of the graph, however many workers there are.
const largePiece = 4096

// dissection is the state that the workers share. Each piece owns a range of
// the order, so the result does not depend on who takes it, or when.
type dissection struct {
	order    []graph.NodeID
	progress func(done, total int64)

	mu      sync.Mutex
	changed sync.Cond
	waiting []*piece
	busy    int
	done    int
}

func (d *dissection) work(ctx context.Context) {
	var c cutter
	for p := d.take(); p != nil; p = d.take() {
		var shared []*piece
		placed, large := p.size(), p.size() > largePiece
		for own := []*piece{p}; len(own) > 0 && ctx.Err() == nil; {
			p, own = own[len(own)-1], own[:len(own)-1]
			for _, part := range c.split(p, c.cut(ctx, p), d.order) {
				if part.size() < sharedPiece {
					own = append(own, part)
				} else {
					shared, placed = append(shared, part), placed-part.size()
				}
			}
		}
		if large {
			c = cutter{}
		}
		d.finish(shared, placed)
	}
}

// take returns the next piece, or nil when no more can come.
func (d *dissection) take() *piece {
	d.mu.Lock()
	defer d.mu.Unlock()
	for len(d.waiting) == 0 {
		if d.busy == 0 {
			return nil
		}
		d.changed.Wait()
	}
	last := len(d.waiting) - 1
	p := d.waiting[last]
	d.waiting[last], d.waiting = nil, d.waiting[:last]
	d.busy++
	return p
}

func (d *dissection) finish(parts []*piece, placed int) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.waiting = append(d.waiting, parts...)
	d.busy--
	d.changed.Broadcast()
	if d.progress == nil {
		return
	}
	// Pieces too small to cut are placed without being counted.
	if d.done += placed; d.busy == 0 && len(d.waiting) == 0 {
		d.done = len(d.order)
	}
	d.progress(int64(d.done), int64(len(d.order)))
}
