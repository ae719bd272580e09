package engine_test

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/source"
)

// longPath is a graph that does not stay in the least memory. It ends with an error
// when it has reported a tiny part of its progress, if it has one.
type longPath struct{ err error }

const longPathArcs = 200_000

func (p longPath) ReadGraph(_ context.Context, sink source.GraphSink) (source.Info, error) {
	for id := range int64(longPathArcs) {
		if err := sink.Arcs([]source.Arc{{From: 3 * id, To: 3*id + 3, Cost: 2}}); err != nil {
			return source.Info{}, err
		}
	}
	sink.Progress(1, 1e10)
	return source.Info{}, p.err
}

func TestGraphOutlastsACancelledAlgorithm(t *testing.T) {
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	graph, err := engine.LoadGraph(ctx, longPath{}, engine.GraphOptions{Memory: 32 << 20, TempDir: dir, Progress: func(p engine.Progress) {
		if p.Phase == "joining" {
			cancel()
		}
	}})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := graph.SpanningForest(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
	forest, err := graph.SpanningForest(t.Context())
	if err != nil || forest.Cost.Int64() != 2*longPathArcs || graph.Info().Transfers == 0 {
		t.Fatalf("got %+v, %v, with %+v", forest, err, graph.Info())
	}
	for edge, err := range forest.Edges(t.Context()) {
		if err != nil || edge != (source.Arc{From: 0, To: 3, Cost: 2}) {
			t.Errorf("the first edge is %v, %v", edge, err)
		}
		break
	}
	for _, err = range forest.Edges(t.Context()) {
		graph.Close()
	}
	if err == nil {
		t.Error("the edges of a closed graph go on")
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("%s is left behind", left[0].Name())
	}
}

func TestGraphThatDoesNotFitSaysWhatItNeeds(t *testing.T) {
	_, err := engine.LoadGraph(t.Context(), longPath{}, engine.GraphOptions{Memory: 1 << 20})
	if !errors.Is(err, engine.ErrMemory) || !strings.Contains(err.Error(), "needs 32MiB") {
		t.Errorf("got %v for a small budget", err)
	}
	_, err = engine.LoadGraph(t.Context(), longPath{engine.ErrNoRoom}, engine.GraphOptions{TempDir: t.TempDir()})
	if !errors.Is(err, engine.ErrNoRoom) || !strings.Contains(err.Error(), "needs about 224.0 PB") {
		t.Errorf("got %v for a full disk", err)
	}
}

func TestGraphRefusesANegativeCost(t *testing.T) {
	_, err := engine.LoadGraph(t.Context(), source.Arcs(source.Info{}, []source.Arc{{From: 1, To: 2, Cost: -1}}), engine.GraphOptions{})
	if err == nil || !strings.Contains(err.Error(), "from 1 to 2 is negative") {
		t.Errorf("got %v", err)
	}
}

// loneNodes is a graph of so many nodes, and no arcs.
type loneNodes int64

func (n loneNodes) ReadGraph(_ context.Context, sink source.GraphSink) (source.Info, error) {
	return source.Info{}, sink.Numbered(int64(n))
}

func TestVastGraphSaysWhatBudgetItNeeds(t *testing.T) {
	_, err := engine.LoadGraph(t.Context(), loneNodes(4e9), engine.GraphOptions{Memory: 32 << 20})
	if !errors.Is(err, engine.ErrMemory) || !strings.Contains(err.Error(), "needs 92MiB") {
		t.Errorf("got %v for 4 billion nodes", err)
	}
	graph, err := engine.LoadGraph(t.Context(), loneNodes(1e8), engine.GraphOptions{Memory: 32 << 20})
	if err != nil {
		t.Fatal(err)
	}
	defer graph.Close()
	if _, err := graph.Partition(t.Context(), engine.PartitionOptions{}); !errors.Is(err, engine.ErrMemory) || !strings.Contains(err.Error(), "needs 67MiB") {
		t.Errorf("got %v for the separator of 100 million nodes", err)
	}
}
