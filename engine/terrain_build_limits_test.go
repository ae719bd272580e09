package engine_test

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/source"
)

// spilling has more points than the least budget keeps off the disk. Most are duplicates,
// which saves time.
func spilling(end func(source.TerrainSink) error) feed {
	return func(sink source.TerrainSink) error {
		random, points := rand.New(rand.NewPCG(1, 1)), make([]source.Point, 250_000)
		for i := range points {
			points[i] = source.Point{X: float64(random.IntN(280)), Y: float64(random.IntN(280)), Z: float64(random.IntN(99))}
		}
		if err := sink.Points(points); err != nil {
			return err
		}
		return end(sink)
	}
}

func TestABuildKeepsToItsLimitsAndLeavesNothingBehind(t *testing.T) {
	const least = 64 << 20
	out, temp := t.TempDir(), t.TempDir()
	path, whole := filepath.Join(out, "ground.tinq"), spilling(func(source.TerrainSink) error { return nil })
	fails := func(ctx context.Context, src source.Terrain, opts engine.TerrainOptions, want error, text string) {
		t.Helper()
		if _, err := engine.BuildTerrain(ctx, path, src, opts); !errors.Is(err, want) || !strings.Contains(err.Error(), text) {
			t.Errorf("got %v, want %q", err, text)
		}
		for _, folder := range []string{out, temp} {
			if left, _ := os.ReadDir(folder); len(left) > 0 {
				t.Errorf("%s is left after %q", left[0].Name(), text)
			}
		}
	}
	small := engine.TerrainOptions{Memory: least, TempDir: temp}
	fails(t.Context(), whole, engine.TerrainOptions{Memory: least - 1}, engine.ErrMemory, "a terrain needs 64MiB")
	fails(t.Context(), whole, engine.TerrainOptions{Memory: least, MaxError: new(0.5)}, engine.ErrMemory, "a thinned terrain needs 96MiB")
	fails(t.Context(), whole, engine.TerrainOptions{Memory: least, TempDir: filepath.Join(temp, "none")}, os.ErrNotExist, "none")
	fails(t.Context(), spilling(func(sink source.TerrainSink) error {
		sink.Progress(1, 100)
		return engine.ErrNoRoom
	}), small, engine.ErrNoRoom, "needs about 901 MB for temporary files")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	interrupted := small
	interrupted.Progress = func(p engine.Progress) {
		if p.Phase == "finding seams" {
			cancel()
		}
	}
	fails(ctx, whole, interrupted, context.Canceled, "canceled")

	var files [2][]byte
	for i, opts := range []engine.TerrainOptions{small, {Memory: 1 << 30, Workers: 3}} {
		if _, err := engine.BuildTerrain(t.Context(), path, whole, opts); err != nil {
			t.Fatal(err)
		}
		files[i], _ = os.ReadFile(path)
	}
	if len(files[0]) == 0 || !bytes.Equal(files[0], files[1]) {
		t.Error("the file depends on the budget")
	}
}
