package sssp

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/graphtest"
	"github.com/tinquery/tinquery/internal/spill"
)

func TestKeysAgreeWithTheirTwin(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 2))
		costs := graphtest.Costs(random)[[]string{"ordinary", "zeros", "free", "30 bits"}[seed%4]]
		sample := graphtest.Town(random, 1+int(seed), 16, seed%3 == 0, costs)
		h := contract(t, sample)
		got, total, _ := h.weigh(spill.In(t.Context()), sample.Graph())
		want, _, _ := h.weigh(spill.In(t.Context()), sample.Graph())
		keys, fit := keysFor(got, total)
		if !fit || keys.solve(t.Context()) != nil || want.solve(t.Context()) != nil {
			t.Fatalf("seed %d was not solved", seed)
		}
		if !slices.Equal(got.kept, want.kept) || got.symmetric != want.symmetric || got.freeCycles != want.freeCycles {
			t.Fatalf("seed %d: the kept arcs or the flags differ", seed)
		}
		for i := range want.kept {
			for s, kept := range want.kept[i] {
				if kept && (got.cost[i][s] != want.cost[i][s] || got.middle[i][s] != want.middle[i][s]) {
					t.Fatalf("seed %d: arc %d differs", seed, i)
				}
			}
		}
	}
}

func TestRestoreGivesTheContractedHierarchy(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 3))
		sample := graphtest.Town(random, 1+int(seed), 20, false, graphtest.Costs(random)["ordinary"])
		want := contract(t, sample)
		for i, arc := range sample.Arcs {
			sample.Arcs[i].From, sample.Arcs[i].To = graph.NodeID(want.Rank(arc.From)), graph.NodeID(want.Rank(arc.To))
		}
		got, err := Restore(t.Context(), sample.Graph())
		if err != nil || !slices.Equal(got.size, want.size) || !slices.Equal(got.depth, want.depth) ||
			!slices.Equal(got.first, want.first) || !slices.Equal(got.heads, want.heads) {
			t.Fatalf("seed %d: the hierarchies differ (%v)", seed, err)
		}

		// With arcs missing, the ranks are no postorder of the elimination tree.
		sample.Arcs = slices.DeleteFunc(sample.Arcs, func(graph.Arc) bool { return random.IntN(3) == 0 })
		g := sample.Graph()
		if got, err = Restore(t.Context(), g); err != nil {
			t.Fatal(err)
		}
		agree(t, random, got, g, write(t, got, noLimit, stored{g, 0})[0])
	}
}
