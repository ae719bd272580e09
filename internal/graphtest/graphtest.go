// Package graphtest makes graphs for tests, and solves them the plain way.
package graphtest

import (
	"math"
	"math/rand/v2"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/graph"
)

// Sample is a graph with a position for each node.
type Sample struct {
	Arcs      []graph.Arc
	Positions []orb.Point
}

// Graph returns the sample's graph.
func (s Sample) Graph() *graph.Graph {
	g, err := graph.New(len(s.Positions), s.Arcs)
	if err != nil {
		panic(err)
	}
	return g
}

// Join adds an arc in each direction.
func (s *Sample) Join(a, b int, cost int64) {
	from, to := graph.NodeID(a), graph.NodeID(b)
	s.Arcs = append(s.Arcs, graph.Arc{From: from, To: to, Cost: cost}, graph.Arc{From: to, To: from, Cost: cost})
}

// Grid returns a lattice of two-way edges that cost 1.
func Grid(width, height int) Sample {
	var s Sample
	for v := range width * height {
		s.Positions = append(s.Positions, orb.Point{float64(v % width), float64(v / width)})
		if v%width > 0 {
			s.Join(v-1, v, 1)
		}
		if v >= width {
			s.Join(v-width, v, 1)
		}
	}
	return s
}

// Town returns a lattice with roads missing, and with bridges, parallel arcs and
// loops. Unless it is twoWay, some roads are one-way, or cost more in one direction.
func Town(random *rand.Rand, width, height int, twoWay bool, cost func() int64) Sample {
	grid := Grid(width, height)
	s := Sample{Positions: grid.Positions}
	for v := range s.Positions {
		s.Positions[v][0] += random.Float64() / 2
		s.Positions[v][1] += random.Float64() / 2
	}
	road := func(a, b graph.NodeID) {
		s.Join(int(a), int(b), cost())
		switch last := len(s.Arcs) - 1; {
		case twoWay:
		case random.IntN(3) == 0:
			s.Arcs = s.Arcs[:last]
		case random.IntN(3) == 0:
			s.Arcs[last].Cost = cost()
		}
	}
	keep := 0.3 + 0.4*random.Float64()
	for _, arc := range grid.Arcs {
		if random.Float64() < keep {
			road(arc.From, arc.To)
		}
	}
	n := uint32(len(s.Positions))
	for range 1 + n/100 {
		road(graph.NodeID(random.Uint32N(n)), graph.NodeID(random.Uint32N(n)))
	}
	loop := graph.NodeID(random.Uint32N(n))
	road(loop, loop)
	return s
}

// Costs returns ways to draw a cost, by name: with many zeros and ties, and with
// sums beyond 32, 53 and 63 bits.
func Costs(random *rand.Rand) map[string]func() int64 {
	return map[string]func() int64{
		"ordinary": func() int64 { return 1 + random.Int64N(1000) },
		"zeros":    func() int64 { return max(random.Int64N(5)-2, 0) },
		"free":     func() int64 { return 0 },
		"30 bits":  func() int64 { return random.Int64N(1 << (22 + random.IntN(7))) },
		"55 bits":  func() int64 { return random.Int64N(1 << 55) },
		"63 bits":  func() int64 { return math.MaxInt64 >> random.IntN(12) },
	}
}

// What [Dijkstra] gives for a cost beyond 63 bits, and for no route.
const (
	TooLarge uint64 = 1 << 63
	NoRoute  uint64 = math.MaxUint64
)

// Dijkstra returns the cost from one node to each.
func Dijkstra(g *graph.Graph, from graph.NodeID) []uint64 {
	costs := make([]uint64, g.Nodes())
	for v := range costs {
		costs[v] = NoRoute
	}
	costs[from] = 0
	for open := []graph.NodeID{from}; len(open) > 0; {
		best := 0
		for i, v := range open {
			if costs[v] < costs[open[best]] {
				best = i
			}
		}
		v := open[best]
		open[best], open = open[len(open)-1], open[:len(open)-1]
		for head, cost := range g.Out(v) {
			if costs[head] == NoRoute {
				open = append(open, head)
			}
			costs[head] = min(costs[head], costs[v]+uint64(cost), TooLarge)
		}
	}
	return costs
}

// PathCost returns the cost of a path by its cheapest arcs. It returns NoRoute if
// an arc is missing, or a node comes twice.
func PathCost(g *graph.Graph, path []graph.NodeID) (total uint64) {
	seen := map[graph.NodeID]bool{path[0]: true}
	for i, v := range path[1:] {
		best := NoRoute
		for head, cost := range g.Out(path[i]) {
			if head == v {
				best = min(best, uint64(cost))
			}
		}
		if best == NoRoute || seen[v] {
			return NoRoute
		}
		seen[v], total = true, min(total+best, TooLarge)
	}
	return total
}
