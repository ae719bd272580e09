package extgraph

import (
	"cmp"
	"context"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/source"
)

// sample is a source with nodes beside those of its arcs.
type sample struct {
	arcs     []source.Arc
	lone     []int64
	numbered int64
}

func (s sample) ReadGraph(_ context.Context, sink source.GraphSink) (source.Info, error) {
	return source.Info{}, cmp.Or(sink.Arcs(s.arcs), sink.Nodes(s.lone), sink.Numbered(s.numbered))
}

func (s sample) ids() []int64 {
	ids := slices.Clone(s.lone)
	for id := range s.numbered {
		ids = append(ids, id+1)
	}
	for _, a := range s.arcs {
		ids = append(ids, a.From, a.To)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func byEnds(a, b source.Arc) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) }

// edges returns the arcs but for loops, from their lesser ends and in their order.
func (s sample) edges() (edges []source.Arc) {
	for _, a := range s.arcs {
		if a.From != a.To {
			edges = append(edges, source.Arc{From: min(a.From, a.To), To: max(a.From, a.To), Cost: a.Cost})
		}
	}
	slices.SortFunc(edges, byEnds)
	return edges
}

func samples() map[string]sample {
	random := rand.New(rand.NewPCG(7, 7))
	arcs := func(count int64, arc func(i int64) (from, to, cost int64)) (arcs []source.Arc) {
		for i := range count {
			from, to, cost := arc(i)
			arcs = append(arcs, source.Arc{From: from, To: to, Cost: cost})
		}
		return arcs
	}
	const n = 1500
	anyNode := func() int64 { return 1 + random.Int64N(n) }
	sparse := func() int64 { return anyNode() * -0x61c8864680b583eb }
	return map[string]sample{
		"empty":        {},
		"lone nodes":   {numbered: n},
		"loops":        {arcs: arcs(n, func(i int64) (_, _, _ int64) { return i, i, i })},
		"rising path":  {arcs: arcs(n, func(i int64) (_, _, _ int64) { return i - 9, i - 8, i })},
		"falling path": {arcs: arcs(n, func(i int64) (_, _, _ int64) { return i + 2, i + 1, n - i })},
		// Each phase only halves it.
		"ruler":     {arcs: arcs(4*n, func(i int64) (_, _, _ int64) { return i + 1, i + 2, (i + 1) & -(i + 1) }), numbered: n},
		"star":      {arcs: arcs(n, func(i int64) (_, _, _ int64) { return n / 2, i + 1, 0 }), numbered: n},
		"dust":      {arcs: arcs(n/2, func(int64) (_, _, _ int64) { return anyNode(), anyNode(), anyNode() }), numbered: n},
		"huge":      {arcs: arcs(3*n, func(int64) (_, _, _ int64) { return anyNode(), anyNode(), math.MaxInt64 - anyNode() }), lone: []int64{0, 1 << 32}},
		"wide ids":  {arcs: arcs(2*n, func(int64) (_, _, _ int64) { return sparse(), sparse(), anyNode() % 3 }), lone: []int64{math.MinInt64, math.MaxInt64, 5, 5}},
		"parallels": {arcs: arcs(20*n, func(i int64) (_, _, _ int64) { return i % n, i%n + anyNode()%3, anyNode() })},
		"dense":     {arcs: arcs(30*n, func(int64) (_, _, _ int64) { return anyNode() % 700, anyNode() % 700, anyNode() % 50 })},
		// Cheap clusters hide the dear edges between them from a sample.
		"clusters": {arcs: arcs(26*n, func(i int64) (_, _, _ int64) {
			if from := anyNode(); i%2000 != 0 {
				size := 2 + from/300*4
				return from, from/size*size + anyNode()%size, anyNode() * size
			}
			return anyNode(), anyNode(), n * anyNode()
		})},
	}
}

// eachGraph loads each sample with almost no memory, a little, and plenty.
func eachGraph(t *testing.T, test func(t *testing.T, s sample, g *Graph)) {
	for name, s := range samples() {
		t.Run(name, func(t *testing.T) {
			for _, memory := range []int64{16, 3 << 10, 16 << 20} {
				space := extmem.NewSpace(t.Context(), t.TempDir(), memory)
				g, _ := Load(t.Context(), space, s, nil)
				if test(t, s, g); t.Failed() {
					t.Fatalf("with %d bytes", memory)
				}
				space.Close()
			}
		})
	}
}

func TestLoadingKeepsEveryNodeAndArc(t *testing.T) {
	eachGraph(t, func(t *testing.T, s sample, g *Graph) {
		ids := s.ids()
		if g.Nodes != int64(len(ids)) {
			t.Fatalf("%d nodes, want %d", g.Nodes, len(ids))
		}
		for v := 0; v < len(ids); v += 97 {
			_, want := slices.BinarySearch(ids, ids[v]-1)
			if got, ok := g.Find(ids[v]); !ok || got != Node(v) {
				t.Errorf("id %d is node %d, %v; want %d", ids[v], got, ok, v)
			} else if _, ok := g.Find(ids[v] - 1); ok != want {
				t.Errorf("id %d is found: %v", ids[v]-1, ok)
			}
		}
		order := func(a, b source.Arc) int { return cmp.Or(byEnds(a, b), cmp.Compare(a.Cost, b.Cost)) }
		if !slices.Equal(slices.SortedFunc(g.Named(g.ByEnds(g.Arcs)), order), slices.SortedFunc(slices.Values(s.arcs), order)) {
			t.Error("the arcs differ")
		}
	})
}

// kruskal returns the forest in the order of its ends, and the least node of each
// node's component.
func kruskal(s sample) (forest []source.Arc, least map[int64]int64) {
	least = map[int64]int64{}
	for _, id := range s.ids() {
		least[id] = id
	}
	find := func(v int64) int64 {
		for ; least[v] != v; v = least[v] {
			least[v] = least[least[v]]
		}
		return v
	}
	edges := s.edges()
	slices.SortStableFunc(edges, func(a, b source.Arc) int { return cmp.Compare(a.Cost, b.Cost) })
	for _, e := range edges {
		if a, b := find(e.From), find(e.To); a != b {
			least[max(a, b)], forest = min(a, b), append(forest, e)
		}
	}
	for id := range least {
		least[id] = find(id)
	}
	slices.SortFunc(forest, byEnds)
	return forest, least
}

func TestForestIsKruskals(t *testing.T) {
	eachGraph(t, func(t *testing.T, s sample, g *Graph) {
		want, _ := kruskal(s)
		edges, cost := g.SpanningForest()
		if !slices.Equal(slices.Collect(g.Named(g.ByEnds(edges))), want) {
			t.Errorf("the forest of %d edges differs from that of %d", edges.Len(), len(want))
		}
		for _, e := range want {
			cost.Sub(cost, big.NewInt(e.Cost))
		}
		if cost.Sign() != 0 {
			t.Errorf("the cost is out by %v", cost)
		}
	})
}

func TestComponentsAreThoseOfUnionFind(t *testing.T) {
	eachGraph(t, func(t *testing.T, s sample, g *Graph) {
		_, least := kruskal(s)
		var want []source.Arc
		var largest int64
		sizes := map[int64]int64{}
		for _, id := range slices.Sorted(maps.Keys(least)) {
			sizes[least[id]]++
			want, largest = append(want, source.Arc{From: id, To: least[id]}), max(largest, sizes[least[id]])
		}
		found := g.Components()
		if found.Count != int64(len(sizes)) || found.Largest != largest {
			t.Errorf("%d components of up to %d nodes, want %d and %d", found.Count, found.Largest, len(sizes), largest)
		}
		if !slices.Equal(slices.Collect(g.Named(found.Labels())), want) {
			t.Error("the labels differ")
		}
	})
}

func TestLabellingsAreTheGreedyOnes(t *testing.T) {
	eachGraph(t, func(t *testing.T, s sample, g *Graph) {
		var matching []source.Arc
		matched, before := map[int64]bool{}, map[int64][]int64{}
		for _, e := range s.edges() {
			if before[e.To] = append(before[e.To], e.From); !matched[e.From] && !matched[e.To] {
				matched[e.From], matched[e.To], matching = true, true, append(matching, source.Arc{From: e.From, To: e.To})
			}
		}
		var colours []uint32
		var set []Node
		var most uint32
		colour := map[int64]uint32{}
		for v, id := range s.ids() {
			c := uint32(1)
			for slices.ContainsFunc(before[id], func(u int64) bool { return colour[u] == c }) {
				c++
			}
			// The first colour is the greedy independent set.
			if colour[id], colours, most = c, append(colours, c), max(most, c); c == 1 {
				set = append(set, Node(v))
			}
		}
		if got, used := g.Colour(); used != most || !slices.Equal(slices.Collect(got.Drain().All()), colours) {
			t.Errorf("the colouring in %d differs from that in %d", used, most)
		}
		if !slices.Equal(slices.Collect(g.IndependentSet().Drain().All()), set) {
			t.Error("the independent set differs")
		}
		if !slices.Equal(slices.Collect(g.Named(g.Matching().Drain())), matching) {
			t.Error("the matching differs")
		}
	})
}
