package engine_test

import (
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/engine"
)

func BenchmarkFields(b *testing.B) {
	ctx, path := b.Context(), filepath.Join(b.TempDir(), "fields.tinq")
	if _, err := engine.BuildTerrain(ctx, path, realGround(b, "lidar/fields.laz"), engine.TerrainOptions{}); err != nil {
		b.Fatal(err)
	}
	db, err := engine.Open(path)
	if err != nil {
		b.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	terrain, err := db.Terrain()
	if err != nil {
		b.Fatal(err)
	}
	var points []orb.Point
	for random, box := rand.New(rand.NewPCG(1, 2)), terrain.Info().Bounds; len(points) < 200_000; {
		p := orb.Point{box[0] + random.Float64()*(box[2]-box[0]), box[1] + random.Float64()*(box[3]-box[1])}
		if _, err := terrain.Elevation(ctx, p); err == nil {
			points = append(points, p)
		}
	}
	b.Run("elevation", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			if _, err := terrain.Elevation(ctx, points[i%len(points)]); err != nil {
				b.Fatal(err)
			}
		}
	})
	// A few lines stay in the processor's cache, which shows the cost of computing alone.
	for name, lines := range map[string]int{"profile": len(points) / 2, "same profiles": 4} {
		b.Run(name, func(b *testing.B) {
			steps := 0
			for i := 0; b.Loop(); i++ {
				p, err := terrain.Profile(ctx, points[i%lines*2:][:2])
				if err != nil {
					b.Fatal(err)
				}
				steps += p.Steps
			}
			b.ReportMetric(float64(b.Elapsed())/float64(steps), "ns/step")
		})
	}
}
