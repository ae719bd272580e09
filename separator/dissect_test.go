package separator

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/graphtest"
)

// treeHeight returns the height of the elimination tree of an order.
func treeHeight(g *graph.Graph, order []graph.NodeID) (height int) {
	p := wholePiece(g)
	top, heights := filled(nil, g.Nodes(), -1), make([]int, g.Nodes())
	for _, node := range order {
		v := local(node)
		top[v], heights[v] = v, 1
		for _, u := range p.around(v) {
			for top[u] >= 0 && u != v {
				heights[v] = max(heights[v], heights[u]+1)
				top[u], u = v, top[u]
			}
		}
		height = max(height, heights[v])
	}
	return height
}

func TestDissectGivesShallowOrders(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	nodes := func(n int) graphtest.Sample { return graphtest.Sample{Positions: graphtest.Grid(n, 1).Positions} }
	star, clique, tree, islands := nodes(20000), nodes(60), nodes(20000), graphtest.Grid(60, 60)
	for v := 1; v < 20000; v++ {
		star.Join(0, v, 1)
		tree.Join(max(v-1-random.IntN(5), 0), v, 1)
	}
	for v := range 60 * 60 {
		clique.Join(v/60, v%60, 1)
	}
	islands.Arcs = slices.DeleteFunc(islands.Arcs, func(a graph.Arc) bool { return a.From/600 != a.To/600 })
	heap := graphtest.Grid(50, 50)
	clear(heap.Positions)
	shuffled := graphtest.Grid(50, 50)
	for v := range shuffled.Positions {
		shuffled.Positions[v] = orb.Point{random.Float64(), random.Float64()}
	}

	for _, c := range []struct {
		name   string
		sample graphtest.Sample
		height int
	}{
		{"empty", graphtest.Sample{}, 0},
		{"no arcs", nodes(100), 1},
		{"path", graphtest.Grid(50000, 1), 22},
		{"ladder", graphtest.Grid(10000, 2), 45},
		{"star", star, 2},
		{"tree", tree, 30},
		{"clique", clique, 60},
		{"grid", graphtest.Grid(100, 100), 300},
		{"islands", islands, 55},
		{"one position", heap, 300},
		{"random positions", shuffled, 200},
		{"town", graphtest.Town(random, 80, 80, false, func() int64 { return 1 }), 240},
	} {
		for _, positions := range [][]orb.Point{c.sample.Positions, nil} {
			g, done := c.sample.Graph(), int64(0)
			order, err := Dissect(t.Context(), g, DissectOptions{Positions: positions})
			again, againErr := Dissect(t.Context(), g, DissectOptions{Positions: positions, Workers: 5, Progress: func(now, total int64) {
				if now < done || now > total {
					t.Errorf("%s: progress went from %d to %d of %d", c.name, done, now, total)
				}
				done = now
			}})
			if err != nil || againErr != nil || !slices.Equal(order, again) {
				t.Fatalf("%s: five workers give another order than one (%v, %v)", c.name, err, againErr)
			}
			if slices.Sort(again); len(slices.Compact(again)) != g.Nodes() {
				t.Fatalf("%s: the order misses nodes", c.name)
			}
			if height := treeHeight(g, order); height > c.height {
				t.Errorf("%s, positions %t: height %d, want at most %d", c.name, positions != nil, height, c.height)
			}
		}
	}
}

// separates reports whether every path from sources to sinks meets the cut. All
// three are sets of nodes, a bit each.
func separates(p *piece, sources, sinks, cut uint) bool {
	reached := sources &^ cut
	for range p.size() {
		for v := range local(p.size()) {
			for _, w := range p.around(v) {
				reached |= (reached >> v & 1) << w &^ cut
			}
		}
	}
	return reached&sinks == 0
}

func TestFlowFindsAMinimumCut(t *testing.T) {
	set := func(nodes []local) (set uint) {
		for _, v := range nodes {
			set |= 1 << v
		}
		return set
	}
	const n = 12
	var f flow
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 2))
		sample := graphtest.Sample{Positions: make([]orb.Point, n)}
		for range 8 + random.IntN(20) {
			sample.Join(random.IntN(n), random.IntN(n), 1)
		}
		p, nodes := wholePiece(sample.Graph()), []local{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}
		f.reset(p)
		for ends := 1; ends <= 5; ends += 2 {
			f.setEnds(nodes[:ends], nodes[n-ends:])
			for f.augment() {
				continue
			}
			sources, sinks, cut := set(nodes[:ends]), set(nodes[n-ends:]), f.appendCut(nil)
			if len(cut) != f.value || !separates(p, sources, sinks, set(cut)) {
				t.Fatalf("seed %d: %v is no cut of %d paths", seed, cut, f.value)
			}
			for smaller := range uint(1 << n) {
				if bits.OnesCount(smaller) == len(cut)-1 && separates(p, sources, sinks, smaller) {
					t.Fatalf("seed %d: the cut %b is smaller than %v", seed, smaller, cut)
				}
			}
		}
	}
}

func TestDissectStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := Dissect(ctx, graphtest.Grid(100, 100).Graph(), DissectOptions{Workers: 2, Progress: func(_, _ int64) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestDissectRefusesBadPositions(t *testing.T) {
	for _, positions := range [][]orb.Point{{{0, 0}}, {{0, 0}, {math.NaN(), 0}}} {
		if _, err := Dissect(t.Context(), graphtest.Grid(2, 1).Graph(), DissectOptions{Positions: positions}); err == nil {
			t.Errorf("%v was accepted", positions)
		}
	}
}
