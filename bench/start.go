package main

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/source"
)

// timeStarts times the whole command on a file and on one ten times the size,
// with the same questions, in turn with --help. It reports the medians.
func (r *run) timeStarts(what, verb string, files [2]string, question func(round int) []string) error {
	program, err := r.binary()
	if err != nil {
		return err
	}
	const rounds = 101
	var times [3][]time.Duration
	for round := range rounds {
		flags := question(round)
		for i, args := range [][]string{{"--help"}, append([]string{verb, files[0]}, flags...), append([]string{verb, files[1]}, flags...)} {
			start := time.Now()
			if _, err := r.command(program, args...); err != nil {
				return err
			}
			times[i] = append(times[i], time.Since(start))
		}
	}
	ms := func(i int) float64 { return 1e3 * median(times[i]).Seconds() }
	one, ten := ms(1)-ms(0), ms(2)-ms(0)
	r.target("Start, open, `"+verb+"`, exit: "+what+", and at ten times the size", "at most 10 ms over `--help`",
		fmt.Sprintf("%.1f and %.1f ms over its %.1f", one, ten, ms(0)), max(one, ten) <= 10)
	return nil
}

func pointFlag(p orb.Point) string { return fmt.Sprint(p[0], ",", p[1]) }

func (r *run) terrainStarts(points []source.Point, queries []orb.Point) error {
	const metresApart = 400
	var copies []source.Point
	for k := range 10 {
		for _, p := range points {
			copies = append(copies, source.Point{X: p.X + float64(k%5*metresApart), Y: p.Y + float64(k/5*metresApart), Z: p.Z})
		}
	}
	files := [2]string{r.temporary("fields.tinq"), r.temporary("fields10.tinq")}
	if _, err := engine.BuildTerrain(r.ctx, files[1], source.Points(source.Info{}, copies), engine.TerrainOptions{}); err != nil {
		return err
	}
	at := func(round int) []string { return []string{"--at", pointFlag(queries[round])} }
	// A profile runs between two random points, and stops short at a length.
	upTo := func(metres float64) func(int) []string {
		return func(round int) []string {
			from, to := queries[2*round], queries[2*round+1]
			share := min(metres/planar.Distance(from, to), 1)
			to = orb.Point{from[0] + share*(to[0]-from[0]), from[1] + share*(to[1]-from[1])}
			return []string{"--from", pointFlag(from), "--to", pointFlag(to)}
		}
	}
	return errors.Join(
		r.timeStarts("`fields`", "elevation", files, at),
		r.timeStarts("`fields`", "trickle", files, at),
		r.timeStarts("30 m of `fields`", "profile", files, upTo(30)),
		r.timeStarts("between random points of `fields`", "profile", files, upTo(math.Inf(1))))
}
