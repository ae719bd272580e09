// Package testgraphs makes graphs for the tests of cuts and paths out of core.
package testgraphs

import (
	"math/rand/v2"
	"testing"

	"github.com/tinquery/tinquery/internal/extgraph"
	"github.com/tinquery/tinquery/internal/extmem"
)

// A Sample is a graph in memory.
type Sample struct {
	Nodes int
	Arcs  []extgraph.Arc
}

// Load puts the sample in a space of so many bytes.
func (s Sample) Load(tb testing.TB, memory int64) *extgraph.Graph {
	space := extmem.NewSpace(tb.Context(), tb.TempDir(), memory)
	tb.Cleanup(space.Close)
	g := &extgraph.Graph{Space: space, Nodes: int64(s.Nodes), Arcs: extmem.NewStream[extgraph.Arc](space)}
	g.Arcs.AppendAll(s.Arcs)
	return g
}

// Join adds an arc in each direction, at a cost of 1.
func (s *Sample) Join(a, b int) {
	s.Nodes = max(s.Nodes, a+1, b+1)
	s.Arcs = append(s.Arcs, extgraph.Arc{From: uint32(a), To: uint32(b), Cost: 1}, extgraph.Arc{From: uint32(b), To: uint32(a), Cost: 1})
}

// Shuffled returns the sample with its nodes and its arcs in a random order.
func (s Sample) Shuffled(random *rand.Rand) Sample {
	names, arcs := random.Perm(s.Nodes), make([]extgraph.Arc, len(s.Arcs))
	for i, at := range random.Perm(len(arcs)) {
		a := s.Arcs[i]
		arcs[at] = extgraph.Arc{From: uint32(names[a.From]), To: uint32(names[a.To]), Cost: a.Cost}
	}
	return Sample{s.Nodes, arcs}
}

// Grid returns a square lattice.
func Grid(side int) (s Sample) {
	for v := range side * side {
		if v%side > 0 {
			s.Join(v-1, v)
		}
		if v >= side {
			s.Join(v-side, v)
		}
	}
	return s
}

// Triangulation returns a lattice with a random diagonal in each square.
func Triangulation(random *rand.Rand, side int) Sample {
	s := Grid(side)
	for v := side; v < side*side; v++ {
		if v%side > 0 {
			turn := random.IntN(2)
			s.Join(v-turn, v-side-1+turn)
		}
	}
	return s
}

// Roads returns a lattice that lacks a third of its edges, with some bridges and
// one-way streets.
func Roads(random *rand.Rand, side int) Sample {
	s := Sample{Nodes: side * side}
	for _, a := range Grid(side).Arcs {
		if a.From > a.To || random.IntN(3) == 0 {
			continue
		}
		s.Join(int(a.From), int(a.To))
		switch far := int(a.To) + 2*side + 1; {
		case random.IntN(10) == 0:
			s.Arcs[len(s.Arcs)-1-random.IntN(2)] = s.Arcs[len(s.Arcs)-1]
			s.Arcs = s.Arcs[:len(s.Arcs)-1]
		case random.IntN(200) == 0 && far < s.Nodes:
			s.Join(int(a.From), far)
		}
	}
	return s
}

// Shapes returns graphs of about side² nodes by name, among them all that are
// hard on contraction. Nodes and arcs are shuffled.
func Shapes(random *rand.Rand, side int) map[string]Sample {
	n := side * side
	joined := func(s Sample, count int, ends func(i int) (a, b int)) Sample {
		s.Nodes = max(s.Nodes, n)
		for i := range count {
			s.Join(ends(i))
		}
		return s.Shuffled(random)
	}
	anyEnds := func(int) (_, _ int) { return random.IntN(n), random.IntN(n) }
	return map[string]Sample{
		"grid":          Grid(side).Shuffled(random),
		"triangulation": Triangulation(random, side).Shuffled(random),
		"roads":         Roads(random, side).Shuffled(random),
		"lone nodes":    {Nodes: n},
		"path":          joined(Sample{}, n-1, func(i int) (_, _ int) { return i, i + 1 }),
		"tree":          joined(Sample{}, n-1, func(i int) (_, _ int) { return random.IntN(i + 1), i + 1 }),
		"star":          joined(Sample{}, n-1, func(i int) (_, _ int) { return 0, i + 1 }),
		"star of stars": joined(Sample{}, n-1, func(i int) (_, _ int) { return i / side, i + 1 }),
		"two hubs":      joined(Sample{}, 2*(n-2), func(i int) (_, _ int) { return i % 2, 2 + i/2 }),
		"apex":          joined(Grid(side), n, func(i int) (_, _ int) { return n, i }),
		"many hubs":     joined(Sample{}, 6*n, func(i int) (_, _ int) { return i % (2 * side), random.IntN(n) }),
		"dust":          joined(Sample{}, n/2, anyEnds),
		"expander":      joined(Sample{}, 3*n, anyEnds),
		"parallels":     joined(Sample{}, 6*n, func(i int) (_, _ int) { return i % (n / 8), i%(n/8) + random.IntN(3) }),
		"clique":        joined(Sample{}, 4*n, func(i int) (_, _ int) { return i / (2 * side), i % (2 * side) }),
	}
}
