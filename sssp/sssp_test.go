package sssp

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/graphtest"
	"github.com/tinquery/tinquery/separator"
)

func contract(t *testing.T, sample graphtest.Sample) *Hierarchy {
	t.Helper()
	g := sample.Graph()
	order, err := separator.Dissect(t.Context(), g, separator.DissectOptions{Positions: sample.Positions})
	if err != nil {
		t.Fatal(err)
	}
	h, err := Contract(t.Context(), g, order)
	if err != nil {
		t.Fatal(err)
	}
	return h
}

var noLimit blocking.CacheLimit

// stored is a metric to write, and its budget for labels.
type stored struct {
	g      *graph.Graph
	budget int
}

// asOracle is a budget that stands for an oracle with the smallest blocks.
const asOracle = -2

func payload(v graph.NodeID, fields []uint64) { fields[0], fields[1] = uint64(v), 1000-uint64(v) }

func (m stored) options() Options {
	return Options{LabelBytes: m.budget, Oracle: m.budget == asOracle, BlockEntries: leastEntries, Fields: 2, Payload: payload, Workers: 2}
}

// write stores the metrics in one file, and opens them.
func write(t *testing.T, h *Hierarchy, limit blocking.CacheLimit, metrics ...stored) (indexes []*Index) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "index.tinq")
	w, err := blocking.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	defer w.Abort()
	for i, m := range metrics {
		if _, err := h.Write(t.Context(), w, fmt.Sprint(i), m.g, m.options()); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := w.Commit(); err != nil {
		t.Fatal(err)
	}
	store, err := blocking.Open(path, limit)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = store.Close() })
	for i := range metrics {
		x, err := Open(store, fmt.Sprint(i))
		if err != nil {
			t.Fatal(err)
		}
		indexes = append(indexes, x)
	}
	return indexes
}

// agree compares routes from some nodes with Dijkstra's.
func agree(t *testing.T, random *rand.Rand, h *Hierarchy, g *graph.Graph, x *Index) {
	t.Helper()
	var q blocking.Query
	err := x.store.Begin(&q)
	if err != nil {
		t.Fatal(err)
	}
	defer q.End(&err)
	if err := x.Check(t.Context(), &q); err != nil {
		t.Fatal(err)
	}
	nodeAt := make([]graph.NodeID, g.Nodes())
	for v := range graph.NodeID(g.Nodes()) {
		nodeAt[h.Rank(v)] = v
	}
	for range 4 {
		from := Rank(random.IntN(g.Nodes()))
		costs := graphtest.Dijkstra(g, nodeAt[from])
		for i := range 40 {
			// Half of the targets are near in rank, where climbs meet below the labels.
			to := Rank(random.IntN(g.Nodes()))
			if i%2 == 0 {
				to = (from + Rank(i/2)) % Rank(g.Nodes())
			}
			want := costs[nodeAt[to]]
			wantErr := map[uint64]error{graphtest.NoRoute: ErrUnreachable, graphtest.TooLarge: ErrOverflow}[want]
			cost, err := x.Distance(&q, from, to)
			ranks, pathCost, pathErr := x.AppendPath(&q, []Rank{7}, from, to)
			if !errors.Is(err, wantErr) || !errors.Is(pathErr, wantErr) || cost != pathCost || err == nil && uint64(cost) != want {
				t.Fatalf("θ %d, %d to %d: got %d (%v) and %d (%v), want %d", x.theta, from, to, cost, err, pathCost, pathErr, want)
			}
			if a, b := uint64(nodeAt[from]), uint64(nodeAt[to]); x.IsOracle() && !x.wide {
				byKey, keyErr := x.KeyDistance(&q, a, b)
				if cached, ok := x.CachedKeyDistance(a, b); !errors.Is(keyErr, wantErr) || byKey != cost || ok && (cached != cost || err != nil) {
					t.Fatalf("keys %d to %d: got %d (%v) and %d, want %d", a, b, byKey, keyErr, cached, want)
				}
			}
			var path []graph.NodeID
			for _, v := range ranks[1:] {
				path = append(path, nodeAt[v])
			}
			again, fields, _, _ := x.AppendPathFields(&q, []Rank{7}, []uint64{7}, from, to)
			wantFields := []uint64{7}
			for _, v := range path {
				wantFields = append(wantFields, []uint64{uint64(v), 1000 - uint64(v)}[:x.Fields()]...)
			}
			if !slices.Equal(again, ranks) || !slices.Equal(fields, wantFields) {
				t.Fatalf("%d to %d: the path %v has the fields %v", from, to, again, fields)
			}
			if ranks[0] != 7 || err == nil && (ranks[1] != from || ranks[len(path)] != to || graphtest.PathCost(g, path) != want) {
				t.Fatalf("θ %d, %d to %d: %v is not a simple path of cost %d", x.theta, from, to, ranks, want)
			}
		}
	}
}

func TestRoutesAgreeWithDijkstra(t *testing.T) {
	widths := make(map[bool]int)
	for _, name := range slices.Sorted(maps.Keys(graphtest.Costs(nil))) {
		for seed := range uint64(16) {
			t.Run(fmt.Sprint(name, " ", seed), func(t *testing.T) {
				random := rand.New(rand.NewPCG(seed, uint64(len(name))))
				side := 1 + 3*int(seed)
				sample := graphtest.Town(random, side, 1+random.IntN(side), seed%3 == 0, graphtest.Costs(random)[name])
				h, g := contract(t, sample), sample.Graph()
				limit := blocking.CacheLimit{Blocks: []int{0, 1, 5, 0}[seed%4]}
				for _, x := range write(t, h, limit, stored{g, -1}, stored{g, 8}, stored{g, 0}, stored{g, math.MaxInt}, stored{g, asOracle}) {
					widths[x.wide]++
					agree(t, random, h, g, x)
				}
			})
		}
	}
	if widths[false] < 100 || widths[true] < 100 {
		t.Errorf("files by whether they are wide: %v", widths)
	}
}

func TestAnyOrderGivesRightRoutes(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		g := graphtest.Town(random, 18, 1+random.IntN(18), false, graphtest.Costs(random)["zeros"]).Graph()
		var order []graph.NodeID
		for _, v := range random.Perm(g.Nodes()) {
			order = append(order, graph.NodeID(v))
		}
		h, err := Contract(t.Context(), g, order)
		if err != nil {
			t.Fatal(err)
		}
		// Such an order makes labels that are longer than a block.
		agree(t, random, h, g, write(t, h, noLimit, stored{g, []int{0, asOracle}[seed%2]})[0])
	}
}

func TestOneHierarchyServesSeveralMetrics(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	sample := graphtest.Grid(25, 25)
	h, metrics := contract(t, sample), []stored{{g: sample.Graph()}}
	sample.Arcs = slices.DeleteFunc(sample.Arcs, func(graph.Arc) bool { return random.IntN(4) == 0 })
	for i := range sample.Arcs {
		sample.Arcs[i].Cost = random.Int64N(100)
	}
	metrics = append(metrics, stored{g: sample.Graph()})
	for i, x := range write(t, h, blocking.CacheLimit{}, metrics...) {
		if x.symmetric != (i == 0) {
			t.Errorf("metric %d: symmetric is %t", i, x.symmetric)
		}
		agree(t, random, h, metrics[i].g, x)
	}
	sample.Join(0, 25*25-1, 1)
	if _, err := h.customise(t.Context(), sample.Graph(), nil); err == nil {
		t.Error("a metric with a new arc was accepted")
	}
}

func TestLabelsKeepToTheirBudget(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	sample := graphtest.Town(random, 60, 60, true, graphtest.Costs(random)["ordinary"])
	h, g := contract(t, sample), sample.Graph()
	budgets := []stored{{g, -1}, {g, 16}, {g, 64}, {g, math.MaxInt}}
	indexes := write(t, h, blocking.CacheLimit{}, budgets...)
	for i, x := range indexes[1:3] {
		// Whole labels leave the end of each block unused.
		bytes, budget := x.labels[rising].Len()*labelBlockSize, budgets[i+1].budget*g.Nodes()
		if bytes < budget/2 || bytes > budget*5/4+labelBlockSize {
			t.Errorf("%d bytes of labels for a budget of %d", bytes, budget)
		}
	}
	if indexes[0].labels[rising].Len() != 0 || indexes[3].theta != 0 {
		t.Error("the extreme budgets do not give no labels and all")
	}
}

func TestContractRefuses(t *testing.T) {
	g := graphtest.Grid(3, 1).Graph()
	for _, order := range [][]graph.NodeID{{0, 1}, {0, 1, 1}, {0, 1, 3}, {0, 1, 2, 2}} {
		if _, err := Contract(t.Context(), g, order); err == nil {
			t.Errorf("the order %v was accepted", order)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Contract(ctx, g, []graph.NodeID{0, 1, 2}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}

	// A star whose centre goes first leaves a clique.
	star, order := graphtest.Sample{Positions: graphtest.Grid(50000, 1).Positions}, make([]graph.NodeID, 50000)
	for v := range order {
		star.Join(0, v, 1)
		order[v] = graph.NodeID(v)
	}
	if _, err := Contract(t.Context(), star.Graph(), order); !errors.Is(err, ErrTooDense) {
		t.Errorf("a clique of 50,000 nodes: %v", err)
	}
}

func TestADistanceKeepsItsBoundOnLoads(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	sample := graphtest.Town(random, 70, 70, false, graphtest.Costs(random)["ordinary"])
	g := sample.Graph()
	for _, x := range write(t, contract(t, sample), noLimit, stored{g, 16}, stored{g, 0}, stored{g, math.MaxInt}) {
		var work search
		for range 300 {
			var q blocking.Query
			x.store.EmptyCache()
			if _, err := x.meet(&q, &work, Rank(random.IntN(x.nodes)), Rank(random.IntN(x.nodes))); err != nil && !errors.Is(err, ErrUnreachable) {
				t.Fatal(err)
			}
			cells := 1 + (int(x.theta)+cellNodes-1)/cellNodes
			if bound := 2*cells + len(work.climbs[rising].ahead) + len(work.climbs[falling].ahead); q.Loads() < 2 || q.Loads() > bound {
				t.Fatalf("θ %d: %d loads, want at most %d", x.theta, q.Loads(), bound)
			}
		}
	}
}
