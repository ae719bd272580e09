package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/engine"
	importer "github.com/tinquery/tinquery/import"
	"github.com/tinquery/tinquery/source"
)

const (
	fieldsFile   = "data/terrain/lidar/fields.ground.csv.gz"
	mountainFile = "data/terrain/lidar/mountain.ground.csv.gz"
	repeats      = 5
	// wholeTerrain is a cache that holds every block of the terrains that are timed warm.
	wholeTerrain = 2 << 30
)

func (r *run) readPoints(name string) (points []source.Point, err error) {
	src, err := importer.Terrain([]string{r.input(name)}, importer.Options{})
	if err != nil {
		return nil, err
	}
	_, err = src.ReadTerrain(r.ctx, source.TerrainSink{
		Points:   func(batch []source.Point) error { points = append(points, batch...); return nil },
		Progress: func(_, _ int64) {},
	})
	return points, err
}

// terrainFile is a terrain that has been built and opened.
type terrainFile struct {
	*engine.DB
	*engine.Terrain
}

func (r *run) buildTerrain(name string, points []source.Point, blockSize int) (f terrainFile, err error) {
	path := r.temporary(name)
	if _, err = engine.BuildTerrain(r.ctx, path, source.Points(source.Info{}, points), engine.TerrainOptions{BlockSize: blockSize}); err != nil {
		return f, err
	}
	if f.DB, err = engine.Open(path, engine.CacheBytes(wholeTerrain)); err != nil {
		return f, err
	}
	f.Terrain, err = f.DB.Terrain()
	return f, err
}

// randomInside returns uniform points of the terrain.
func (r *run) randomInside(f terrainFile, n int) (points []orb.Point, err error) {
	random, b := rand.New(rand.NewPCG(1, 2)), f.Info().Bounds
	for len(points) < n {
		p := orb.Point{b[0] + random.Float64()*(b[2]-b[0]), b[1] + random.Float64()*(b[3]-b[1])}
		if _, err := f.Elevation(r.ctx, p); err == nil {
			points = append(points, p)
		} else if !errors.Is(err, engine.ErrOutside) {
			return nil, err
		}
	}
	return points, nil
}

func measureTerrain(r *run) error {
	points, err := r.readPoints(fieldsFile)
	if err != nil {
		return err
	}
	fields, err := r.buildTerrain("fields.tinq", points, 0)
	if err != nil {
		return err
	}
	defer func() { _ = fields.Close() }()
	queries, err := r.randomInside(fields, 500)
	if err != nil {
		return err
	}
	return errors.Join(r.terrainCounts(fields), r.terrainLoads(fields, points, queries), r.terrainStarts(points, queries))
}

func (r *run) terrainCounts(fields terrainFile) error {
	points, err := r.readPoints(mountainFile)
	if err != nil {
		return err
	}
	mountain, err := r.buildTerrain("mountain.tinq", points, 0)
	if err != nil {
		return err
	}
	a, b := fields.Info().Triangles, mountain.Info().Triangles
	r.target("Triangles of `fields` and `mountain`", "1365824 and 70598", fmt.Sprint(a, " and ", b), a == 1365824 && b == 70598)
	return mountain.Close()
}

func (r *run) terrainLoads(fields terrainFile, points []source.Point, ends []orb.Point) error {
	var steps, loads int
	for i := 0; i < 400; i += 2 {
		fields.EmptyCache()
		p, err := fields.Profile(r.ctx, ends[i:i+2], engine.SummaryOnly())
		if err != nil {
			return err
		}
		if p.Length > 100 {
			steps, loads = steps+p.Steps, loads+p.BlockLoads
		}
	}
	r.target("Block loads of profiles over 100 m on `fields`, empty cache", "at most 1 for 25 steps",
		fmt.Sprintf("1 for %d steps", steps/loads), steps >= 25*loads)

	var worst, guaranteed, sizes []string
	met := true
	for size := 1 << 10; size <= 64<<10; size *= 2 {
		f, err := r.buildTerrain("sized.tinq", points, size)
		if err != nil {
			return err
		}
		most := 0
		for _, p := range ends[:500] {
			f.EmptyCache()
			e, err := f.Elevation(r.ctx, p)
			if err != nil {
				return err
			}
			most = max(most, e.BlockLoads)
		}
		info := f.Info()
		met = met && most <= info.LocateLoads && info.LocateLoads <= 8
		worst, guaranteed = append(worst, fmt.Sprint(info.LocateLoads)), append(guaranteed, fmt.Sprint(info.StepsPerLoad))
		sizes = append(sizes, fmt.Sprintf("%.2f", float64(f.Size())/float64(info.Points)))
		if err := f.Close(); err != nil {
			return err
		}
	}
	r.target("Block loads to locate a point on `fields`, worst case, at 1, 2, 4 … 64 KiB", "at most 8", strings.Join(worst, ", "), met)
	r.figure("`steps_per_load` at those sizes", strings.Join(guaranteed, ", "))
	r.figure("Bytes a point at those sizes", strings.Join(sizes, ", "))
	return nil
}
