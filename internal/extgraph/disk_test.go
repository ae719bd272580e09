package extgraph_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tinquery/tinquery/internal/extgraph"
	"github.com/tinquery/tinquery/internal/extgraph/partition"
	"github.com/tinquery/tinquery/internal/extgraph/paths"
	"github.com/tinquery/tinquery/internal/extgraph/testgraphs"
)

func TestTheDiskThatIsAskedForIsEnough(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 7))
	works := map[string]func(*extgraph.Graph){
		"paths":           func(g *extgraph.Graph) { paths.From(g, 0, false) },
		"partition":       func(g *extgraph.Graph) { partition.Cut(g, 0) },
		"forest":          func(g *extgraph.Graph) { g.SpanningForest() },
		"components":      func(g *extgraph.Graph) { g.Components().Labels().Close() },
		"colour":          func(g *extgraph.Graph) { g.Colour() },
		"matching":        func(g *extgraph.Graph) { g.Matching() },
	}
	for shape, s := range testgraphs.Shapes(random, 150) {
	for _, oneway := range []bool{false,true} {
		if oneway {
		s.Arcs = slices.DeleteFunc(s.Arcs, func(a extgraph.Arc) bool { return a.From > a.To })
		}
		for i := range s.Arcs { s.Arcs[i].Cost = random.Uint64N(1000) }
		for name, work := range works {
			g := s.Load(t, 64<<10)
			work(g)
			t.Logf("%-10s %-14s %v deg %.1f: %.0f an arc, %.0f a node, asked/used %.2f", name, shape, oneway, float64(len(s.Arcs))/float64(s.Nodes), float64(g.Space.Disk())/float64(len(s.Arcs)), float64(g.Space.Disk())/float64(s.Nodes), float64(g.Space.Asked())/float64(g.Space.Disk()))
		}
	}}
}
