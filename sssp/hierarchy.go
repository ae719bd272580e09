package sssp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/spill"
)

// Hierarchy is a graph after contraction, without costs. It never changes.
type Hierarchy struct {
	rank []Rank

	// By rank: the number of nodes in the subtree, and of proper ancestors.
	size, depth []uint32

	// The arcs from v to higher ranks are those from first[v] up to first[v+1],
	// sorted by head.
	first []int
	heads []Rank
}

// checkEvery is the number of nodes between two looks at the context.
const checkEvery = 64

// Contract eliminates the nodes of g in the given order, such as
// separator.Dissect returns. It fails with [ErrTooDense] if the result would be
// out of all proportion to g.
func Contract(ctx context.Context, g *graph.Graph, order []graph.NodeID) (_ *Hierarchy, err error) {
	defer extmem.Catch(&err)
	const unset = math.MaxUint32
	place := slices.Repeat([]Rank{unset}, g.Nodes())
	for i, v := range order {
		if int(v) < len(place) {
			place[v] = Rank(i)
		}
	}
	if len(order) != len(place) || slices.Contains(place, unset) {
		return nil, errors.New("the order does not list every node once")
	}
	h := new(Hierarchy)
	pool := spill.In(ctx)
	parent := eliminationTree(pool, g, place)
	pool.Check()
	postorder := h.numberTree(parent)
	pool.Check()
	for v := range place {
		place[v] = postorder[place[v]]
	}
	h.rank = place
	if err := h.fill(ctx, g, nil); err != nil {
		return nil, err
	}
	return h, nil
}

// Restore returns the hierarchy in which each node of g is its own rank. If g is
// a contracted graph with its nodes renumbered by [Hierarchy.Rank], that is the
// hierarchy which [Contract] made, and it is had without a dissection.
func Restore(ctx context.Context, g *graph.Graph) (_ *Hierarchy, err error) {
	defer extmem.Catch(&err)
	n := g.Nodes()
	h := &Hierarchy{rank: make([]Rank, n), size: make([]uint32, n), depth: make([]uint32, n)}
	for v := range Rank(n) {
		h.rank[v], h.size[v] = v, 1
	}
	for arc := range g.All() {
		low, high := min(arc.From, arc.To), max(arc.From, arc.To)
		h.size[high] = max(h.size[high], uint32(high-low)+1)
	}
	// A node takes in the subtrees before it, back to that of its lowest neighbour.
	// Where g lacks some of the contracted arcs, not all of those touch it.
	parent := slices.Clone(h.rank)
	for v := range Rank(n) {
		size := uint32(1)
		for ; size < h.size[v]; size += h.size[v-Rank(size)] {
			parent[v-Rank(size)] = v
		}
		h.size[v] = size
	}
	for v, p := range slices.Backward(parent) {
		if p != Rank(v) {
			h.depth[v] = h.depth[p] + 1
		}
	}
	if err := h.fill(ctx, g, parent); err != nil {
		return nil, err
	}
	return h, nil
}

// Rank returns the rank of a node of the contracted graph.
func (h *Hierarchy) Rank(v graph.NodeID) Rank { return h.rank[v] }

// Links returns the number of pairs of nodes that an arc or a shortcut joins.
func (h *Hierarchy) Links() int { return len(h.heads) }

func (h *Hierarchy) nodes() Rank { return Rank(len(h.rank)) }

// arc returns the arc from low to high, if there is one.
func (h *Hierarchy) arc(low, high Rank) (int, bool) {
	i := slices.Index(h.heads[h.first[low]:h.first[low+1]], high)
	return h.first[low] + i, i >= 0
}

// arcFrom returns the first arc from i on that leads to head. There must be one.
func (h *Hierarchy) arcFrom(i int, head Rank) int {
	for h.heads[i] != head {
		i++
	}
	return i
}

// groupArcs lists the arcs of g under one of their ends, which pick chooses.
func groupArcs(g *graph.Graph, place []Rank, pick func(a, b Rank) (end, other Rank)) (first []int, others []Rank) {
	first, others = make([]int, len(place)+2), make([]Rank, g.Arcs())
	for arc := range g.All() {
		end, _ := pick(place[arc.From], place[arc.To])
		first[end+2]++
	}
	for v := range place {
		first[v+2] += first[v+1]
	}
	for arc := range g.All() {
		end, other := pick(place[arc.From], place[arc.To])
		others[first[end+1]] = other
		first[end+1]++
	}
	return first, others
}

// eliminationTree returns the parent of each place in the order, as in Liu, "The
// Role of Elimination Trees in Sparse Factorization". A root is its own parent.
func eliminationTree(pool *spill.Pool, g *graph.Graph, place []Rank) []Rank {
	first, lower := groupArcs(g, place, func(a, b Rank) (Rank, Rank) { return max(a, b), min(a, b) })
	parent, top := make([]Rank, len(place)), make([]Rank, len(place))
	for v := range Rank(len(place)) {
		pool.Step(int(v))
		parent[v], top[v] = v, v
		for _, u := range lower[first[v]:first[v+1]] {
			for u != v {
				next := top[u]
				if top[u] = v; next == u {
					parent[u] = v
					break
				}
				u = next
			}
		}
	}
	return parent
}

// numberTree returns the postorder of a forest in which parents follow their
// children, and sets size and depth. The largest child comes first, so a path to
// the root has at most lg n nodes whose subtree starts later than their parent's.
func (h *Hierarchy) numberTree(parent []Rank) []Rank {
	n := len(parent)
	size, largest := make([]Rank, n), make([]Rank, n)
	for v, p := range parent {
		if size[v]++; p != Rank(v) {
			size[p], largest[p] = size[p]+size[v], max(largest[p], size[v])
		}
	}
	rank, free, firstTaken := make([]Rank, n), make([]Rank, n), make([]bool, n)
	h.size, h.depth = make([]uint32, n), make([]uint32, n)
	var freeAtTop Rank
	for v, p := range slices.Backward(parent) {
		var start Rank
		switch {
		case p == Rank(v):
			start, freeAtTop = freeAtTop, freeAtTop+size[v]
		case size[v] == largest[p] && !firstTaken[p]:
			start, firstTaken[p] = rank[p]+1-size[p], true
		default:
			start, free[p] = free[p], free[p]+size[v]
		}
		rank[v], free[v] = start+size[v]-1, start+largest[v]
		h.size[rank[v]] = uint32(size[v])
		if p != Rank(v) {
			h.depth[rank[v]] = h.depth[rank[p]] + 1
		}
	}
	return rank
}

// The work that a graph may cause: a fixed part, and a part for each of its
// arcs. A square grid of ten million nodes stays within both limits.
const (
	fixedShortcuts, shortcutsPerArc = 1 << 25, 32
	fixedTriangles, trianglesPerArc = 2e10, 2e4
)

// fill finds each node's higher neighbours: its own, and those of its children.
// parent is needed only if the tree is not the elimination tree of g.
func (h *Hierarchy) fill(ctx context.Context, g *graph.Graph, parent []Rank) error {
	first, higher := groupArcs(g, h.rank, func(a, b Rank) (Rank, Rank) { return min(a, b), max(a, b) })
	pool := spill.In(ctx)
	// Roads have a little over two arcs here for each of their own.
	h.first, h.heads = make([]int, 1, h.nodes()+1), spill.Make[Rank](pool, 5*g.Arcs()/2)[:0]
	seenFrom := make([]Rank, h.nodes())
	maxArcs := min(fixedShortcuts+shortcutsPerArc*g.Arcs(), math.MaxInt32)
	triangles := 0
	for v := range h.nodes() {
		if v%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		// A node's higher neighbours are among its ancestors.
		if room := len(h.heads) + int(h.depth[v]); room > cap(h.heads) {
			old := h.heads
			h.heads = append(spill.Make[Rank](pool, room+room/2)[:0], old...)
			spill.Free(pool, &old)
		}
		seenFrom[v] = v + 1
		collect := func(heads []Rank) {
			for _, head := range heads {
				if seenFrom[head] != v+1 {
					seenFrom[head], h.heads = v+1, append(h.heads, head)
				}
			}
		}
		if parent != nil {
			collect(parent[v : v+1])
		}
		for behind := Rank(1); behind < Rank(h.size[v]); behind += Rank(h.size[v-behind]) {
			collect(h.heads[h.first[v-behind]:h.first[v-behind+1]])
		}
		collect(higher[first[v]:first[v+1]])
		own := h.heads[h.first[v]:]
		slices.Sort(own)
		h.first = append(h.first, len(h.heads))
		triangles += len(own) * (len(own) - 1) / 2
		if len(h.heads) > maxArcs || triangles > fixedTriangles+trianglesPerArc*g.Arcs() {
			return fmt.Errorf("%w: its %d arcs would need more than %d shortcuts, with %d at one node; "+
				"only graphs that are nearly planar, like roads, can be indexed", ErrTooDense, g.Arcs(), len(h.heads), len(own))
		}
	}
	return nil
}
