package engine_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/internal/roadtest"
	"github.com/tinquery/tinquery/source"
)

func wantEmptyFolder(t *testing.T, dir string) {
	t.Helper()
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

// sameInLeastBudget has write refuse a tiny budget, and then write the same bytes in the
// one that it asks for as in a large one.
func sameInLeastBudget(t *testing.T, write func(path, tempDir string, memory int64, workers int) error) {
	t.Helper()
	dir, tempDir := t.TempDir(), t.TempDir()
	path := filepath.Join(dir, "roads.tinq")
	err := write(path, tempDir, 1<<20, 3)
	_, figure, _ := strings.Cut(fmt.Sprint(err), " needs ")
	var least int64
	if _, scanErr := fmt.Sscanf(figure, "%dMiB", &least); scanErr != nil || !errors.Is(err, engine.ErrMemory) {
		t.Fatalf("1 MiB gave %v", err)
	}
	wantEmptyFolder(t, dir)
	tightErr := write(path, tempDir, least<<20, 3)
	tight, _ := os.ReadFile(path)
	looseErr := write(path, "", 1<<30, 1)
	loose, err := os.ReadFile(path)
	if err := errors.Join(tightErr, looseErr, err); err != nil || !bytes.Equal(tight, loose) {
		t.Errorf("%d bytes in %d MiB differ from %d: %v", len(tight), least, len(loose), err)
	}
	wantEmptyFolder(t, tempDir)
}

func TestABudgetNeverChangesANetwork(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	var crossing []source.Line
	for i := range 70 {
		at := 10 * float64(i)
		crossing = append(crossing, street(at, -5, at+random.Float64(), 700), street(-5, at, 700, at+random.Float64()))
	}
	for name, c := range map[string]struct {
		src  source.Network
		opts engine.NetworkOptions
	}{
		"graph":          {src: townGraph(90)},
		"turns":          {src: roadtest.Random(random, 50)},
		"noding, draped": {source.Lines(source.Info{}, crossing), engine.NetworkOptions{NodeCrossings: true, Terrain: ridges(t, -50, 0, 333, 40, 800, 5).Terrain}},
		"oracle":         {townGraph(40), engine.NetworkOptions{Oracle: true}},
	} {
		t.Run(name, func(t *testing.T) {
			sameInLeastBudget(t, func(path, tempDir string, memory int64, workers int) error {
				c.opts.TempDir, c.opts.Memory, c.opts.Workers = tempDir, memory, workers
				_, err := engine.BuildNetwork(t.Context(), path, c.src, c.opts)
				return err
			})
		})
	}
}

func TestABudgetNeverChangesAMetric(t *testing.T) {
	old := buildRoads(t, townGraph(90), engine.NetworkOptions{})
	sameInLeastBudget(t, func(path, tempDir string, memory int64, workers int) error {
		_, err := engine.WriteMetric(t.Context(), old.path, path, engine.MetricOptions{
			Name: "toll", TempDir: tempDir, Memory: memory, Workers: workers,
			Cost: func(road engine.PricedRoad) float64 { return road.Cost + float64(road.From%7)/2 },
		})
		return err
	})
}

// announcement is a source that only tells its size.
type announcement source.NetworkSize

func (a announcement) ReadNetwork(_ context.Context, sink source.NetworkSink) (source.Info, error) {
	return source.Info{}, sink.Announce(source.NetworkSize(a))
}

func TestANetworkThatCannotFitIsRefusedBeforeItIsRead(t *testing.T) {
	dir := t.TempDir()
	for size, want := range map[announcement]error{{Nodes: 1e9, Arcs: 2e9}: engine.ErrMemory, {Lines: 1e12, Points: 1e14}: engine.ErrNoRoom} {
		_, err := engine.BuildNetwork(t.Context(), filepath.Join(dir, "x.tinq"), size, engine.NetworkOptions{Memory: 1 << 30})
		if !errors.Is(err, want) || !strings.Contains(err.Error(), " needs ") {
			t.Errorf("%+v gave %v", size, err)
		}
	}
	wantEmptyFolder(t, dir)
}

func TestEachPhaseOfANetworkHasATotalAndCanBeInterrupted(t *testing.T) {
	src := roadtest.Random(rand.New(rand.NewPCG(7, 8)), 12)
	var phases []string
	buildRoads(t, src, engine.NetworkOptions{Progress: func(p engine.Progress) {
		if p.Done > p.Total || p.Total == 0 {
			t.Errorf("progress of %+v", p)
		}
		if !slices.Contains(phases, p.Phase) {
			phases = append(phases, p.Phase)
		}
	}})
	if len(phases) < 8 {
		t.Errorf("the phases are %q", phases)
	}
	dir := t.TempDir()
	for _, phase := range phases {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := engine.BuildNetwork(ctx, filepath.Join(dir, "x.tinq"), src, engine.NetworkOptions{Progress: func(p engine.Progress) {
			if p.Phase == phase {
				cancel()
			}
		}})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled while %s: %v", phase, err)
		}
		wantEmptyFolder(t, dir)
	}
}
