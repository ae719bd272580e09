package engine_test

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/graphtest"
	"github.com/tinquery/tinquery/source"
)

// buildVaried builds and opens with options that depend on the seed.
func buildVaried(t *testing.T, src source.Network, seed int) roadFile {
	t.Helper()
	opts := engine.NetworkOptions{Workers: 1 + seed%3, LabelBytes: []int{0, -1, 10, math.MaxInt, 0}[seed%5]}
	f := buildRoads(t, src, opts, engine.CacheBlocks([]int{1000, 1, 4}[seed%3]))
	if err := f.db.Check(t.Context()); err != nil {
		t.Fatal(err)
	}
	return f
}

func TestRandomGraphsAgreeWithDijkstra(t *testing.T) {
	for _, name := range slices.Sorted(maps.Keys(graphtest.Costs(nil))) {
		for seed := range 8 {
			t.Run(fmt.Sprint(name, " ", seed), func(t *testing.T) {
				random := rand.New(rand.NewPCG(uint64(seed), uint64(len(name))))
				sample := graphtest.Town(random, 2+7*seed, 1+7*seed, seed == 5, graphtest.Costs(random)[name])
				// An odd factor scatters the ids over all of int64, and repeats none.
				factor, placed := []int64{1, 3, 0x5851f42d4c957f2d}[(seed+1)%3], seed%2 == 0
				id := func(v int) int64 { return int64(v-5) * factor }
				nodeOf := make(map[int64]graph.NodeID)
				for v := range sample.Positions {
					nodeOf[id(v)] = graph.NodeID(v)
				}
				f, g := buildVaried(t, sampleGraph(sample, placed, id), seed+len(name)), sample.Graph()
				for range 40 {
					from, to := random.IntN(g.Nodes()), random.IntN(g.Nodes())
					want := graphtest.Dijkstra(g, graph.NodeID(from))[to]
					wantErr := map[uint64]error{graphtest.NoRoute: engine.ErrUnreachable, graphtest.TooLarge: engine.ErrCostOverflow}[want]
					route, err := f.RouteNodes(t.Context(), id(from), id(to))
					if !errors.Is(err, wantErr) {
						t.Fatalf("%d to %d: got %v, want %v", from, to, err, wantErr)
					} else if err != nil {
						continue
					}
					var path []graph.NodeID
					for i, node := range route.Nodes {
						if path = append(path, nodeOf[node]); placed && route.Path[i] != sample.Positions[path[i]] {
							t.Fatalf("node %d is at %v", node, route.Path[i])
						}
					}
					if uint64(route.ExactCost) != want || graphtest.PathCost(g, path) != want || int(path[0]) != from || int(path[route.Steps]) != to {
						t.Fatalf("%d to %d: got %d by %v, want %d", from, to, route.ExactCost, path, want)
					}
				}
			})
		}
	}
}

// plainRoads has every segment of some lines as arcs, in nanometres.
type plainRoads struct {
	graphtest.Sample
	nodeAt map[orb.Point]graph.NodeID
}

func (p *plainRoads) add(a, b orb.Point) {
	for _, at := range []orb.Point{a, b} {
		if _, ok := p.nodeAt[at]; !ok {
			p.nodeAt[at], p.Positions = graph.NodeID(len(p.Positions)), append(p.Positions, at)
		}
	}
	p.Arcs = append(p.Arcs, graph.Arc{From: p.nodeAt[a], To: p.nodeAt[b], Cost: int64(1e9 * planar.Distance(a, b))})
}

func (p *plainRoads) gap(arc graph.Arc, to orb.Point) float64 {
	return planar.DistanceFromSegment(p.Positions[arc.From], p.Positions[arc.To], to)
}

// nearest returns the distance from a point to the roads.
func (p *plainRoads) nearest(to orb.Point) float64 {
	least := math.Inf(1)
	for _, arc := range p.Arcs {
		least = min(least, p.gap(arc, to))
	}
	return least
}

// metres returns the length of the route between two points on the roads, or -1.
func (p *plainRoads) metres(from, to orb.Point) float64 {
	cut := plainRoads{graphtest.Sample{Arcs: slices.Clone(p.Arcs), Positions: slices.Clone(p.Positions)}, maps.Clone(p.nodeAt)}
	for _, at := range []orb.Point{from, to} {
		for _, arc := range cut.Arcs {
			if cut.gap(arc, at) < 1e-9 {
				cut.add(cut.Positions[arc.From], at)
				cut.add(at, cut.Positions[arc.To])
			}
		}
	}
	if cost := graphtest.Dijkstra(cut.Graph(), cut.nodeAt[from])[cut.nodeAt[to]]; cost != graphtest.NoRoute {
		return float64(cost) / 1e9
	}
	return -1
}

// randomLines returns winding walks on a bent lattice, with 100 m between its nodes.
func randomLines(random *rand.Rand, side int, oneWays bool) ([]source.Line, *plainRoads) {
	lattice := graphtest.Town(random, side, side, true, func() int64 { return 0 }).Positions
	plain := &plainRoads{nodeAt: make(map[orb.Point]graph.NodeID)}
	lines := make([]source.Line, side*side*2/3)
	for i := range lines {
		line := &lines[i]
		x, y := random.IntN(side), random.IntN(side)
		for range 2 + random.IntN(4) {
			at := orb.Point{100 * lattice[y*side+x][0], 100 * lattice[y*side+x][1]}
			if random.IntN(3) == 0 {
				line.Path = append(line.Path, orb.Point{at[0] + 40*random.Float64(), at[1] - 40*random.Float64()})
			}
			line.Path = append(line.Path, at)
			x, y = min(max(x+random.IntN(3)-1, 0), side-1), min(max(y+random.IntN(3)-1, 0), side-1)
		}
		if oneWays {
			line.Direction = source.Direction(random.IntN(5) % 3 * random.IntN(2))
		}
		for j, b := range line.Path[1:] {
			if a := line.Path[j]; a != b && line.Direction != source.Backward {
				plain.add(a, b)
			}
			if a := line.Path[j]; a != b && line.Direction != source.Forward {
				plain.add(b, a)
			}
		}
	}
	return lines, plain
}

func TestRandomLinesAgreeWithBruteForce(t *testing.T) {
	answered, moved := 0, 0
	for seed := range 15 {
		random := rand.New(rand.NewPCG(uint64(seed), 7))
		side := 3 + 2*seed + seed/14*15
		lines, plain := randomLines(random, side, seed%4 != 0)
		f := buildVaried(t, source.Lines(source.Info{}, lines), seed)
		for i := range 60 {
			from := orb.Point{float64(100*side) * random.Float64(), float64(120*side)*random.Float64() - 100}
			to := orb.Point{from[0] + 50*random.NormFloat64(), from[1] + 50*random.NormFloat64()}
			if i%3 > 0 {
				to = plain.Positions[random.IntN(len(plain.Positions))]
			}
			var snaps [2]engine.Snap
			for end, p := range []orb.Point{from, to} {
				stay, err := f.Route(t.Context(), p, p)
				if snaps[end] = stay.From; err != nil || math.Abs(stay.From.Moved-plain.nearest(p)) > 1e-6 || plain.nearest(stay.From.At) > 1e-9 {
					t.Fatalf("seed %d: %v snaps to %v (%v), and a road is %v m away", seed, p, stay.From, err, plain.nearest(p))
				}
			}
			want := plain.metres(snaps[0].At, snaps[1].At)
			route, err := f.Route(t.Context(), from, to)
			if want < 0 && errors.Is(err, engine.ErrUnreachable) {
				continue
			} else if want < 0 && err == nil {
				moved, want = moved+1, plain.metres(route.From.At, route.To.At)
			}
			if err != nil || math.Abs(route.Metres-want) > 1e-5*want+1e-7 || math.Abs(planar.Length(route.Path)-want) > 1e-5*want+1e-7 {
				t.Fatalf("seed %d, %v to %v: got %v m along %v (%v), want %v", seed, from, to, route.Metres, route.Path, err, want)
			}
			for _, p := range route.Path[1 : len(route.Path)-1] {
				if _, ok := plain.nodeAt[p]; !ok {
					t.Fatalf("seed %d: %v is not a vertex of the source", seed, p)
				}
			}
			answered++
		}
	}
	if answered < 600 || moved < 20 {
		t.Errorf("only %d routes were compared, %d of them after leaving a tiny piece", answered, moved)
	}
}
