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
		"paths":      func(g *extgraph.Graph) { paths.From(g, 0, false) },
		"partition":  func(g *extgraph.Graph) { partition.Cut(g, 0) },
		"forest":     func(g *extgraph.Graph) { g.SpanningForest() },
		"components": func(g *extgraph.Graph) { g.Components().Labels().Close() },
		"colour":     func(g *extgraph.Graph) { g.Colour() },
		"matching":   func(g *extgraph.Graph) { g.Matching() },
	}
	shapes := testgraphs.Shapes(random, 115)
	for _, shape := range []string{"lone nodes", "dust", "star", "apex", "expander", "clique"} {
		// An arc that has no opposite takes the most room.
		s := shapes[shape]
		s.Arcs = slices.DeleteFunc(s.Arcs, func(a extgraph.Arc) bool { return a.From > a.To })
		for i := range s.Arcs {
			s.Arcs[i].Cost = random.Uint64N(1000)
		}
		for name, work := range works {
			g := s.Load(t, 64<<10)
			if work(g); g.Space.Disk() > g.Space.Asked() {
				t.Errorf("%s of %s: asked for %d bytes, and took %d", name, shape, g.Space.Asked(), g.Space.Disk())
			}
		}
	}
}
