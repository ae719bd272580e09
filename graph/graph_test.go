package graph_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/graphtest"
)

func TestNewRefusesBadArcs(t *testing.T) {
	for _, arc := range []graph.Arc{{From: 2}, {To: 2}, {To: 1, Cost: -1}} {
		if _, err := graph.New(2, []graph.Arc{arc}); err == nil {
			t.Errorf("%v was accepted", arc)
		}
	}
	if _, err := graph.New(-1, nil); err == nil {
		t.Error("-1 nodes were accepted")
	}
}

func TestAllKeepsTheOrderAtEachNode(t *testing.T) {
	arcs := graphtest.Town(rand.New(rand.NewPCG(1, 1)), 9, 9, false, func() int64 { return 1 }).Arcs
	g, err := graph.New(81, arcs)
	if err != nil {
		t.Fatal(err)
	}
	slices.SortStableFunc(arcs, func(a, b graph.Arc) int { return int(a.From) - int(b.From) })
	if !slices.Equal(slices.Collect(g.All()), arcs) || g.Arcs() != len(arcs) {
		t.Error("the arcs differ")
	}
}

func TestComponentsAgreeWithReachability(t *testing.T) {
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 2))
		sample := graphtest.Town(random, 1+random.IntN(9), 1+random.IntN(9), false, func() int64 { return 1 })
		directed := sample.Graph()
		for arc := range directed.All() {
			sample.Join(int(arc.From), int(arc.To), 1)
		}
		weak, weakCount := directed.Components()
		strong, strongCount := directed.StrongComponents()
		if int(slices.Max(weak)) != weakCount-1 || int(slices.Max(strong)) != strongCount-1 {
			t.Fatalf("seed %d: the counts are wrong", seed)
		}
		var reach [][]uint64
		for v := range graph.NodeID(directed.Nodes()) {
			reach = append(reach, graphtest.Dijkstra(directed, v))
		}
		for v := range reach {
			for w, cost := range graphtest.Dijkstra(sample.Graph(), graph.NodeID(v)) {
				there, back := reach[v][w] != graphtest.NoRoute, reach[w][v] != graphtest.NoRoute
				if (weak[v] == weak[w]) != (cost != graphtest.NoRoute) || (strong[v] == strong[w]) != (there && back) ||
					there && strong[w] > strong[v] {
					t.Fatalf("seed %d: nodes %d and %d", seed, v, w)
				}
			}
		}
	}
}

func ExampleGraph_StrongComponents() {
	g, err := graph.New(3, []graph.Arc{{From: 0, To: 1}, {From: 1, To: 0}, {From: 1, To: 2}})
	if err != nil {
		panic(err)
	}
	fmt.Println(g.StrongComponents())
	// Output: [1 1 0] 2
}
