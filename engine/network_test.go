package engine_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/internal/graphtest"
	"github.com/tinquery/tinquery/source"
)

// roadGraph is a source with its own ids and costs.
type roadGraph struct {
	nodes []source.Node
	arcs  []source.Arc
	lines []source.Line
}

func (g roadGraph) ReadNetwork(_ context.Context, sink source.NetworkSink) (source.Info, error) {
	err := errors.Join(sink.Arcs(g.arcs), sink.Nodes(g.nodes))
	for _, line := range g.lines {
		err = errors.Join(err, sink.Line(line))
	}
	return source.Info{Name: "town.gr"}, err
}

// sampleGraph gives node v of a sample the id id(v).
func sampleGraph(s graphtest.Sample, placed bool, id func(v int) int64) (g roadGraph) {
	for v, at := range s.Positions {
		g.nodes = append(g.nodes, source.Node{ID: id(v), At: at, Placed: placed})
	}
	for _, arc := range s.Arcs {
		g.arcs = append(g.arcs, source.Arc{From: id(int(arc.From)), To: id(int(arc.To)), Cost: arc.Cost})
	}
	return g
}

func idFromOne(v int) int64 { return int64(v) + 1 }

func townGraph(side int) roadGraph {
	random := rand.New(rand.NewPCG(3, 3))
	return sampleGraph(graphtest.Town(random, side, side, false, graphtest.Costs(random)["ordinary"]), true, idFromOne)
}

func TestABadNetworkSourceIsNamedAndLeavesTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "old.tinq")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	two := []source.Node{{ID: 1}, {ID: 2}}
	for words, g := range map[string]roadGraph{
		"no lines and no arcs":                          {},
		"arc 2, from node 2 to node 1, has the cost -5": {nodes: two, arcs: []source.Arc{{From: 1, To: 2}, {From: 2, To: 1, Cost: -5}}},
		"arc 1, from node 1 to node 3, has an end":      {nodes: two, arcs: []source.Arc{{From: 1, To: 3}}},
		"node 1 comes twice":                            {nodes: []source.Node{{ID: 1}, {ID: 2}, {ID: 1}}},
		"only one of the nodes 1 and 2":                 {nodes: []source.Node{{ID: 1}, {ID: 2, Placed: true}}},
		"node 1: +Inf,0 is not a position":              {nodes: []source.Node{{ID: 1, At: orb.Point{math.Inf(1)}, Placed: true}}},
		"both lines and a graph":                        {nodes: two, lines: []source.Line{street(0, 0, 1, 1)}},
		"none of its 1 lines":                           {lines: []source.Line{street(1, 1, 1, 1)}},
		"feature 9, vertex 2: NaN,0":                    {lines: []source.Line{{Feature: 9, Path: orb.LineString{{}, {math.NaN()}}}}},
		"the direction 3":                               {lines: []source.Line{road(3, 0, 0, 1, 1)}},
		"longer than":                                   {lines: []source.Line{street(-1e15, -1e15, 1e15, 1e15, 1e15, -1e15)}},
	} {
		_, err := engine.BuildNetwork(t.Context(), path, g, engine.NetworkOptions{})
		if err == nil || !strings.HasPrefix(err.Error(), "town.gr: ") || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
	for _, phase := range []string{"pairing arcs", "dissecting", "contracting", "labelling"} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := engine.BuildNetwork(ctx, path, townGraph(30), engine.NetworkOptions{Progress: func(p engine.Progress) {
			if p.Phase == phase {
				cancel()
			}
		}})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled while %s: %v", phase, err)
		}
	}
	files, _ := os.ReadDir(filepath.Dir(path))
	if content, _ := os.ReadFile(path); string(content) != "old" || len(files) != 1 {
		t.Errorf("%d files, and the old one has %d bytes", len(files), len(content))
	}
}

func TestAGraphKeepsItsIdsAndIntegers(t *testing.T) {
	const low, high = math.MinInt64, math.MaxInt64
	f := buildRoads(t, roadGraph{arcs: []source.Arc{
		{From: low, To: -7, Cost: 1<<53 + 1}, {From: -7, To: high, Cost: 2}, {From: -7, To: high, Cost: 9},
		{From: high, To: 0, Cost: math.MaxInt64}, {From: 0, To: 0, Cost: 1},
	}}, engine.NetworkOptions{})
	if s := f.Info(); s.Nodes != 4 || s.Arcs != 5 || s.Coordinates || s.Metric != "cost" || s.StrongComponents != 4 {
		t.Errorf("%+v", s)
	}
	route, err := f.RouteNodes(t.Context(), low, high)
	if err != nil || route.ExactCost != 1<<53+3 || !slices.Equal(route.Nodes, []int64{low, -7, high}) || route.Path != nil || route.HasMetres {
		t.Errorf("%+v, %v", route, err)
	}
	if route, err = f.RouteNodes(t.Context(), high, 0); err != nil || route.ExactCost != math.MaxInt64 {
		t.Errorf("%+v, %v", route, err)
	}
	for want, ends := range map[error][2]int64{engine.ErrCostOverflow: {-7, 0}, engine.ErrUnreachable: {0, -7}, engine.ErrUnknownNode: {0, 1}} {
		if _, err := f.RouteNodes(t.Context(), ends[0], ends[1]); !errors.Is(err, want) {
			t.Errorf("%v: got %v, want %v", ends, err, want)
		}
	}
	f.wantNoRoute(t, orb.Point{}, orb.Point{}, engine.ErrNoCoordinates, "node ids")
}

func TestPartOfAnArcCostsItsShare(t *testing.T) {
	f := buildRoads(t, roadGraph{
		nodes: []source.Node{{ID: 1, Placed: true}, {ID: 2, At: orb.Point{100, 0}, Placed: true}},
		arcs:  []source.Arc{{From: 1, To: 2, Cost: 10}, {From: 2, To: 1, Cost: 30}},
	}, engine.NetworkOptions{})
	there, thereErr := f.Route(t.Context(), orb.Point{25, 9}, orb.Point{100, 0})
	back, backErr := f.Route(t.Context(), orb.Point{100, 0}, orb.Point{25, 9})
	if thereErr != nil || backErr != nil || there.Cost != 7.5 || back.Cost != 22.5 || there.HasExactCost || back.Metres != 75 {
		t.Errorf("%+v (%v), %+v (%v)", there, thereErr, back, backErr)
	}
	for _, id := range []int64{0, 3, math.MinInt64} {
		if _, err := f.RouteNodes(t.Context(), 1, id); !errors.Is(err, engine.ErrUnknownNode) || !strings.Contains(err.Error(), "from 1 to 2") {
			t.Errorf("node %d: %v", id, err)
		}
	}
}

func TestGoroutinesShareANetwork(t *testing.T) {
	f := buildRoads(t, townGraph(50), engine.NetworkOptions{}, engine.CacheBlocks(6))
	ask := func() (costs []float64) {
		for i := range 200 {
			route, _ := f.Route(t.Context(), orb.Point{float64(i % 50), float64(i % 47)}, orb.Point{float64(i % 13), float64(i % 31)})
			costs = append(costs, route.Cost, float64(len(route.Path)))
		}
		return costs
	}
	want := ask()
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() {
			if !slices.Equal(ask(), want) {
				t.Error("the routes differ")
			}
		})
	}
	all.Wait()

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := f.RouteNodes(ctx, 1, 2); !errors.Is(err, context.Canceled) || slices.Max(want) == 0 {
		t.Errorf("after cancelling: %v", err)
	}
	if err := f.db.Close(); err != nil {
		t.Fatal(err)
	}
	if _, err := f.RouteNodes(t.Context(), 1, 2); !errors.Is(err, engine.ErrClosed) {
		t.Errorf("after closing: %v", err)
	}
}

func TestAWarmDistanceAllocatesNothing(t *testing.T) {
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector empties pools")
	}
	graph := buildRoads(t, sampleGraph(graphtest.Grid(40, 40), true, idFromOne), engine.NetworkOptions{})
	lines := buildLines(t, "", street(0, 0, 1, 1, 2, 0, 9000, 0), street(2, 0, 2, 9000))
	oracle := buildRoads(t, sampleGraph(graphtest.Grid(40, 40), true, idFromOne), engine.NetworkOptions{Oracle: true})
	for _, f := range []roadFile{graph, lines, oracle} {
		ctx, nodes := t.Context(), int64(f.Info().Nodes)
		allocations := testing.AllocsPerRun(10, func() {
			for i := range int64(100) {
				if _, err := f.RouteNodes(ctx, 1+i*37%nodes, 1+i*i%nodes, engine.CostOnly()); err != nil {
					t.Fatal(err)
				}
			}
		})
		if allocations != 0 {
			t.Errorf("%v allocations in 100 queries", allocations)
		}
	}
}
