package engine_test

import (
	"encoding/csv"
	"os"
	"strconv"
	"testing"

	"github.com/tinquery/tinquery/engine"
	importer "github.com/tinquery/tinquery/import"
	"github.com/tinquery/tinquery/internal/testenv"
)

// New York is searched out of core, and Monaco has one-way streets and unreachable nodes.
func TestGraphPathsCostWhatTheRealAnswersDo(t *testing.T) {
	for name, count := range map[string]int{"USA-road-d.NY": 1, "monaco-directed": 50} {
		src, err := importer.Graph([]string{testenv.Path(t, "data/roads/"+name+".gr.gz")}, importer.Options{})
		if err != nil {
			t.Fatal(err)
		}
		graph, err := engine.LoadGraph(t.Context(), src, engine.GraphOptions{Memory: 32 << 20, TempDir: t.TempDir()})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(graph.Close)
		file, err := os.Open(testenv.Path(t, "data/roads/"+name+".answers.csv"))
		if err != nil {
			t.Fatal(err)
		}
		answers, err := csv.NewReader(file).ReadAll()
		if _ = file.Close(); err != nil {
			t.Fatal(err)
		}
		for _, row := range answers[1 : 1+count] {
			if got := graphCost(t, graph, row[0], row[1]); got != row[2] {
				t.Errorf("%s, from %s to %s: got %q, want %q", name, row[0], row[1], got, row[2])
			}
		}
	}
}

// graphCost returns the cost of the shortest path, or nothing if there is none.
func graphCost(t *testing.T, graph *engine.Graph, from, to string) string {
	source, _ := strconv.ParseInt(from, 10, 64)
	target, _ := strconv.ParseInt(to, 10, 64)
	tree, err := graph.ShortestPaths(t.Context(), source)
	if err != nil {
		t.Fatal(err)
	}
	for n, err := range tree.Nodes(t.Context()) {
		if err != nil {
			t.Fatal(err)
		}
		if n.Node == target {
			return strconv.FormatInt(n.Cost, 10)
		}
	}
	return ""
}
