package main

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/internal/tuning"
	"github.com/tinquery/tinquery/pathquery"
	"github.com/tinquery/tinquery/source"
	"github.com/tinquery/tinquery/tin"
)

// walk goes over a terrain, and returns its samples and what it cost.
type walk func(t *engine.Terrain) ([]engine.Sample, engine.Stats, error)

// layouts compares the loads of walks with the collar, without it, and with the triangles
// in the order of the input. The cache holds one block, as in the papers' bound.
func (r *run) layouts(points []source.Point, places []orb.Point) error {
	along := func(line orb.LineString) walk {
		return func(t *engine.Terrain) ([]engine.Sample, engine.Stats, error) {
			p, err := t.Profile(r.ctx, line)
			return p.Samples, p.Stats, err
		}
	}
	var profiles, trickles, wanders []walk
	lines, random := longLines(places), rand.New(rand.NewPCG(3, 4))
	middle := orb.MultiPoint(places).Bound().Center()
	for i, from := range places[:coldRounds] {
		// A random walk starts well inside, since each step off the ground costs a search.
		inside := orb.Point{(from[0] + middle[0]) / 2, (from[1] + middle[1]) / 2}
		profiles, wanders = append(profiles, along(lines[i])), append(wanders, along(wander(random, inside)))
		trickles = append(trickles, func(t *engine.Terrain) ([]engine.Sample, engine.Stats, error) {
			p, err := t.Trickle(r.ctx, from, engine.EscapePits(0.2))
			return p.Samples, p.Stats, err
		})
	}
	collared, bare := r.temporary("collared.tinq"), r.temporary("bare.tinq")
	if err := errors.Join(r.writeTuned(collared, points, tuning.Terrain{}), r.writeTuned(bare, points, tuning.Terrain{NoCollar: true})); err != nil {
		return err
	}
	names := []string{"a profile over 200 m", "a trickle path that escapes pits of 0.2 m", "a random walk"}
	for i, walks := range [][]walk{profiles, trickles, wanders} {
		paths, with, withErr := walkAll(collared, walks)
		_, without, withoutErr := walkAll(bare, walks)
		unsorted, err := r.loadsInInputOrder(bare, points, paths)
		if err = errors.Join(withErr, withoutErr, err); err != nil {
			return err
		}
		each := func(n int) float64 { return float64(n) / float64(len(walks)) }
		r.figure("Loads of "+names[i]+" on `fields`, with a cache of one block: with the collar; without; in input order",
			fmt.Sprintf("%.1f; %.1f; %.1f, for %.0f steps", each(with.BlockLoads), each(without.BlockLoads), each(unsorted), each(with.Steps)))
	}
	return nil
}

// wander returns a line that takes 10,000 steps of up to 0.2 m along each axis.
func wander(random *rand.Rand, from orb.Point) orb.LineString {
	line := orb.LineString{from}
	for range 10_000 {
		from = orb.Point{from[0] + 0.4*random.Float64() - 0.2, from[1] + 0.4*random.Float64() - 0.2}
		line = append(line, from)
	}
	return line
}

func (r *run) writeTuned(path string, points []source.Point, tuned tuning.Terrain) error {
	w, err := blocking.Create(path)
	if err != nil {
		return err
	}
	defer w.Abort()
	survey, err := tin.NewSurvey(r.ctx, 0, r.scratch, nil)
	if err != nil {
		return err
	}
	defer survey.Close()
	if err := survey.Add(points); err != nil {
		return err
	}
	if _, err := tin.Write(r.ctx, w, survey, tin.Options{Workers: 2, Tuning: tuned}); err != nil {
		return err
	}
	_, err = w.Commit()
	return err
}

// walkAll starts each walk with an empty cache of one block, and sums the costs.
func walkAll(path string, walks []walk) (paths [][]engine.Sample, sum engine.Stats, err error) {
	db, err := engine.Open(path, engine.CacheBlocks(1))
	if err != nil {
		return nil, sum, err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	t, err := db.Terrain()
	for i := 0; err == nil && i < len(walks); i++ {
		db.EmptyCache()
		samples, stats, walkErr := walks[i](t)
		paths, err = append(paths, samples), walkErr
		sum.Steps, sum.BlockLoads = sum.Steps+stats.Steps, sum.BlockLoads+stats.BlockLoads
	}
	return paths, sum, err
}

// loadsInInputOrder counts what the paths would load from as many blocks as the file
// has, if each took a run of the input's points, and each triangle lay with its earliest
// corner. Such a file is not written, and finding the start is not counted.
func (r *run) loadsInInputOrder(path string, points []source.Point, paths [][]engine.Sample) (loads int, err error) {
	store, err := blocking.Open(path, blocking.CacheLimit{})
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, store.Close()) }()
	terrain, err := tin.Open(store)
	if err != nil {
		return 0, err
	}
	blockOf := make(map[orb.Point]int, len(points))
	for i, p := range points {
		blockOf[orb.Point{p.X, p.Y}] = i * terrain.Info().Blocks / len(points)
	}
	var q blocking.Query
	if err := store.Begin(&q); err != nil {
		return 0, err
	}
	defer q.End(&err)
	c := terrain.Cursor(r.ctx, &q)
	for _, samples := range paths {
		held := -1
		for i := 1; i < len(samples); i++ {
			a, b := samples[i-1].At, samples[i].At
			if samples[i].First {
				continue
			}
			if _, err := pathquery.Elevation(&c, orb.Point{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2}); err != nil {
				return 0, err
			}
			block := len(points)
			for _, corner := range pathquery.Corners(&c) {
				own, ok := blockOf[corner.At]
				if !ok {
					return 0, fmt.Errorf("the vertex %v is no point of the input", corner.At)
				}
				block = min(block, own)
			}
			if block != held {
				held, loads = block, loads+1
			}
		}
	}
	return loads, nil
}
