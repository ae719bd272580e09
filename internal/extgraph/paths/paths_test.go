package paths

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/extgraph"
	"github.com/tinquery/tinquery/internal/extgraph/testgraphs"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/graphtest"
)

// plainTree takes the costs from Dijkstra's algorithm, and the parents from a
// search by breadth of the arcs that lie on shortest paths.
func plainTree(t *testing.T, s testgraphs.Sample, source uint32, unit bool) (tree []extgraph.Arc, maxCost uint64) {
	arcs := make([]graph.Arc, len(s.Arcs))
	for i, a := range s.Arcs {
		if arcs[i] = (graph.Arc{From: graph.NodeID(a.From), To: graph.NodeID(a.To), Cost: int64(a.Cost)}); unit {
			arcs[i].Cost = 1
		}
	}
	g, err := graph.New(s.Nodes, arcs)
	if err != nil {
		t.Fatal(err)
	}
	costs := graphtest.Dijkstra(g, graph.NodeID(source))
	parents := map[graph.NodeID]graph.NodeID{graph.NodeID(source): graph.NodeID(source)}
	for level := []graph.NodeID{graph.NodeID(source)}; len(level) > 0; {
		var next []graph.NodeID
		for _, v := range level {
			for head, cost := range g.Out(v) {
				if _, seen := parents[head]; !seen && min(costs[v]+uint64(cost), graphtest.TooLarge) == costs[head] {
					parents[head], next = v, append(next, head)
				}
			}
		}
		slices.Sort(next)
		level = next
	}
	for _, v := range slices.Sorted(maps.Keys(parents)) {
		tree, maxCost = append(tree, extgraph.Arc{From: uint32(v), To: uint32(parents[v]), Cost: costs[v]}), max(maxCost, costs[v])
	}
	return tree, maxCost
}

func TestTreesAreThoseOfDijkstraWithAnyMemory(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 7))
	shapes, costs := testgraphs.Shapes(random, 36), graphtest.Costs(random)
	for _, name := range slices.Sorted(maps.Keys(shapes)) {
		for _, kind := range append(slices.Sorted(maps.Keys(costs)), "depth") {
			s, source, unit := shapes[name], uint32(0), kind == "depth"
			if len(s.Arcs) > 0 {
				source = s.Arcs[random.IntN(len(s.Arcs))].From
			}
			for i := 0; i < len(s.Arcs) && !unit; i++ {
				s.Arcs[i].Cost = uint64(costs[kind]())
			}
			want, maxCost := plainTree(t, s, source, unit)
			for _, memory := range []int64{64 << 10, 4 << 20} {
				tree := From(s.Load(t, memory), source, unit)
				if (tree.Gates == 0) != (memory == 4<<20) {
					t.Errorf("%s has %d gates in %d bytes", name, tree.Gates, memory)
				}
				got := slices.Collect(tree.Arcs.Reader().All())
				if tree.MaxCost != maxCost || maxCost < graphtest.TooLarge && !slices.Equal(got, want) {
					t.Errorf("%s with costs %q in %d bytes: %d nodes up to %d differ from %d up to %d",
						name, kind, memory, len(got), tree.MaxCost, len(want), maxCost)
				}
			}
		}
	}
}

// sorts returns the transfers of a search with random costs, in sorts of the arcs,
// after comparing its tree with that found in memory.
func sorts(t *testing.T, random *rand.Rand, s testgraphs.Sample, memory int64) float64 {
	for i := range s.Arcs {
		s.Arcs[i].Cost = random.Uint64N(1000)
	}
	g := s.Load(t, memory)
	loading := g.Space.Transfers()
	extmem.Sort(g.Arcs.Reader(), memory*3/4, byFrom).Collect().Free()
	sorting := g.Space.Transfers() - loading
	tree := From(g, s.Arcs[0].From, false)
	multiple := float64(g.Space.Transfers()-loading-sorting) / float64(sorting)
	t.Logf("%d nodes, %d gates, %.1f sorts", s.Nodes, tree.Gates, multiple)

	want := From(s.Load(t, 64<<20), s.Arcs[0].From, false)
	if want.Arcs.Len() < int64(s.Nodes/2) || !slices.Equal(slices.Collect(tree.Arcs.Reader().All()), slices.Collect(want.Arcs.Reader().All())) {
		t.Errorf("the tree of %d nodes is small, or differs from that in memory", s.Nodes)
	}
	return multiple
}

func TestTransfersGrowAsThoseOfASort(t *testing.T) {
	var multiples []float64
	for _, side := range []int{140, 443} {
		random := rand.New(rand.NewPCG(5, 7))
		multiples = append(multiples, sorts(t, random, testgraphs.Roads(random, side).Shuffled(random), 512<<10))
	}
	if multiples[1] > 1.5*multiples[0] || multiples[1] > 20 {
		t.Errorf("the transfers are those of %.1f sorts", multiples)
	}
}

func TestHubsCostFewTransfers(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 7))
	shapes := testgraphs.Shapes(random, 140)
	for name, most := range map[string]float64{"star": 10, "two hubs": 10, "apex": 20} {
		if got := sorts(t, rand.New(rand.NewPCG(7, 7)), shapes[name], 512<<10); got > most {
			t.Errorf("%s takes the transfers of %.1f sorts, want at most %.0f", name, got, most)
		}
	}
}
