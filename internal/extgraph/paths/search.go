package paths

import (
	"iter"
	"math"
	"slices"

	"github.com/tinquery/tinquery/internal/extgraph"
)

// A step leads to a node at a cost, over so many arcs. Steps are ordered by cost
// and then by hops. So every arc makes a path longer, even if it costs nothing,
// and parents cannot form a cycle.
type step struct {
	cost       uint64
	hops, node uint32
}

const (
	// tooCostly stands for every cost beyond 63 bits.
	tooCostly = 1 << 63
	unreached = math.MaxUint64
	// none is no node.
	none = math.MaxUint32
)

func (s step) less(o step) bool { return s.cost < o.cost || s.cost == o.cost && s.hops < o.hops }

// then returns s followed by next.
func (s step) then(next step) step {
	return step{s.cost + min(next.cost, tooCostly-s.cost), s.hops + next.hops, next.node}
}

// A label is the best way to a node so far.
type label struct {
	cost         uint64
	hops, parent uint32
}

var noWay = label{cost: unreached, parent: none}

// offer takes a way if it is shorter, and reports so. Of equal ways it keeps the
// least parent, whatever their order.
func (l *label) offer(way step, parent uint32) bool {
	if way.less(step{cost: l.cost, hops: l.hops}) {
		*l = label{way.cost, way.hops, parent}
		return true
	}
	if way.cost == l.cost && way.hops == l.hops {
		l.parent = min(l.parent, parent)
	}
	return false
}

// A region is a graph in memory: a piece, or the whole graph.
type region struct {
	// The steps out of v are those from first[v] up to first[v+1].
	first  []uint32
	steps  []step
	labels []label
	heap   heap
}

// The most that a region holds for a node and for an arc.
const regionNodeBytes, regionArcBytes = 4 + 16 + 16 + 4, 16

// fill makes a region of arcs, which it reads twice.
func (r *region) fill(nodes, count int, arcs iter.Seq[extgraph.Arc]) {
	first := resized(r.first, nodes+2)
	clear(first)
	for a := range arcs {
		first[a.From+2]++
	}
	for v := range nodes {
		first[v+2] += first[v+1]
	}
	r.first, r.steps = first[:nodes+1], resized(r.steps, count)
	for a := range arcs {
		r.steps[first[a.From+1]] = step{a.Cost, 1, a.To}
		first[a.From+1]++
	}
	r.labels = resized(r.labels, nodes)
	r.heap.places, r.heap.steps = resized(r.heap.places, nodes), resized(r.heap.steps, nodes)
	r.reset()
}

func (r *region) out(v uint32) []step { return r.steps[r.first[v]:r.first[v+1]] }

func (r *region) reset() {
	for v := range r.labels {
		r.labels[v] = noWay
	}
	r.heap.steps = r.heap.steps[:0]
}

// seed starts the search at a node.
func (r *region) seed(v uint32, l label) {
	r.labels[v] = l
	r.heap.put(step{l.cost, l.hops, v}, true)
}

// settle is Dijkstra's algorithm. It asks once for the name of each node that it
// settles, which is how parents are given.
func (r *region) settle(name func(uint32) uint32) {
	for len(r.heap.steps) > 0 {
		here := r.heap.pop()
		parent := name(here.node)
		for _, next := range r.out(here.node) {
			l, way := &r.labels[next.node], here.then(next)
			if fresh := l.cost == unreached; l.offer(way, parent) {
				r.heap.put(way, fresh)
			}
		}
	}
}

// shortcuts yields a step from one gate to each other, unless a shortest way
// within the region passes a third gate, and so is made of other shortcuts.
func (r *region) shortcuts(from uint32, isGate func(uint32) bool, yield func(step)) {
	// Hops count double here. The low bit is set on a way that has passed no
	// gate, so that it loses a tie. The search ends with the last such way.
	r.reset()
	r.seed(from, label{hops: 1})
	for direct := uint32(1); direct > 0; {
		here := r.heap.pop()
		direct -= here.hops & 1
		if here.hops&1 == 1 && here.node != from && isGate(here.node) {
			yield(step{here.cost, here.hops / 2, here.node})
			here.hops--
		}
		for _, next := range r.out(here.node) {
			next.hops *= 2
			l, way := &r.labels[next.node], here.then(next)
			if way.less(step{cost: l.cost, hops: l.hops}) {
				direct += way.hops&1 - l.hops&1
				r.heap.put(way, l.cost == unreached)
				l.cost, l.hops = way.cost, way.hops
			}
		}
	}
}

// resized returns n records of any value, in buffer if they fit.
func resized[T any](buffer []T, n int) []T {
	return slices.Grow(buffer[:0], n)[:n]
}
