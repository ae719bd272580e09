package partition

import (
	"math/rand/v2"
	"slices"
	"testing"

	importer "github.com/tinquery/tinquery/import"
	"github.com/tinquery/tinquery/internal/extgraph"
	"github.com/tinquery/tinquery/internal/extgraph/testgraphs"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/testenv"
)

func newYork(t *testing.T) testgraphs.Sample {
	src, err := importer.Graph([]string{testenv.Path(t, "data/roads/USA-road-d.NY.gr.gz")}, importer.Options{})
	if err != nil {
		t.Fatal(err)
	}
	space := extmem.NewSpace(t.Context(), t.TempDir(), 256<<20)
	defer space.Close()
	g, _ := extgraph.Load(t.Context(), space, src, nil)
	return testgraphs.Sample{Nodes: int(g.Nodes), Arcs: slices.Collect(g.Arcs.Reader().All())}
}

func TestNewYorkKeepsTheBounds(t *testing.T) {
	keeps(t, newYork(t).Shuffled(rand.New(rand.NewPCG(5, 7))), bounds{1.7, 0.8, 3, 0.1}, 1000)
}
