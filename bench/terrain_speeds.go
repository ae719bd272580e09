package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/source"
)

const profileEnds, elevationQueries = 4000, 500_000

// uniformPoints returns points to the centimetre, two to a square metre, on low hills.
func uniformPoints(n int) []source.Point {
	random, side := rand.New(rand.NewPCG(5, 6)), int(100*math.Sqrt(float64(n)/2))
	points := make([]source.Point, n)
	for i := range points {
		x, y := float64(random.IntN(side))/100, float64(random.IntN(side))/100
		points[i] = source.Point{X: x, Y: y, Z: math.Round(10000+900*math.Sin(x/70)*math.Cos(y/50)+6*random.Float64()) / 100}
	}
	return points
}

// triangulate does what CGAL's insert does: from doubles in the source's order,
// through sorting, to a mesh with its neighbours.
func (r *run) triangulate(points []orb.Point) error {
	lattice := make([]geom.Point, len(points))
	for i, p := range points {
		lattice[i] = geom.Point{X: int64(math.RoundToEven(p[0] * 100)), Y: int64(math.RoundToEven(p[1] * 100))}
	}
	sorted := make([]geom.Point, len(points))
	for i, v := range delaunay.HilbertOrder(lattice) {
		sorted[i] = lattice[v]
	}
	_, err := delaunay.Triangulate(r.ctx, sorted, func(_, _ int64) {})
	return err
}

// queryTimes are the seconds of a profile's step and of an elevation, warm.
type queryTimes struct {
	step, elevation float64
	// summed is a step of a profile that returns no samples.
	summed float64
	walked int64
}

func (r *run) timeQueries(f terrainFile, queries []orb.Point) (t queryTimes, err error) {
	err = onOneThread(func() error {
		profiles := func(opts ...engine.WalkOption) (time.Duration, error) {
			return fastest(repeats, func() error {
				t.walked = 0
				for i := 0; i < profileEnds; i += 2 {
					p, err := f.Profile(r.ctx, queries[i:i+2], opts...)
					if err != nil {
						return err
					}
					t.walked += int64(p.Steps)
				}
				return nil
			})
		}
		walk, walkErr := profiles()
		summed, summedErr := profiles(engine.SummaryOnly())
		t.summed = summed.Seconds() / float64(t.walked)
		locate, err := fastest(repeats, func() error {
			for _, p := range queries {
				if _, err := f.Elevation(r.ctx, p); err != nil {
					return err
				}
			}
			return nil
		})
		t.step, t.elevation = walk.Seconds()/float64(t.walked), locate.Seconds()/float64(len(queries))
		return errors.Join(walkErr, summedErr, err)
	})
	return t, err
}

// terrainSpeeds times one set of points beside CGAL.
func (r *run) terrainSpeeds(name string, points []source.Point) (ours queryTimes, err error) {
	f, err := r.buildTerrain("timed.tinq", points, 0)
	if err != nil {
		return ours, err
	}
	defer func() { _ = f.Close() }()
	queries, err := r.randomInside(f, elevationQueries)
	if err != nil {
		return ours, err
	}
	plan := make([]orb.Point, len(points))
	for i, p := range points {
		plan[i] = orb.Point{p.X, p.Y}
	}
	cgal, err := r.timeCGAL(plan, queries[:profileEnds], queries)
	if err != nil {
		return ours, err
	}
	if ours, err = r.timeQueries(f, queries); err != nil {
		return ours, err
	}
	if math.Abs(float64(ours.walked-cgal.walked)) > float64(ours.walked)/1000 || cgal.inside != int64(len(queries)) {
		return ours, fmt.Errorf("CGAL did other work: it walked %d triangles against %d, and found %d of %d points",
			cgal.walked, ours.walked, cgal.inside, len(queries))
	}
	return ours, onOneThread(func() error {
		build, err := fastest(repeats, func() error { return r.triangulate(plan) })
		ratio := build.Seconds() / cgal.build
		r.target("Triangulation, one thread: "+name, "at most 0.6 times CGAL's time",
			fmt.Sprintf("%.2f times (%.0f ms; CGAL %.0f ms)", ratio, build.Seconds()*1e3, cgal.build*1e3), ratio <= 0.6)
		r.beside(bar{what: "Triangulation, " + name, peer: "CGAL", lead: 1 / ratio})
		against := func(what, peer string, target, ours, theirs float64) {
			r.target(what+", warm: "+name, fmt.Sprintf("%v times CGAL's %s", target, peer),
				fmt.Sprintf("%.2f times (%.0f ns; CGAL %.0f ns)", theirs/ours, ours*1e9, theirs*1e9), theirs >= target*ours)
			r.beside(bar{what: what + ", " + name, peer: "CGAL", lead: theirs / ours})
		}
		against("Profile, per triangle", "`line_walk`", 4, ours.step, cgal.walk/float64(cgal.walked))
		r.figure("The same with `SummaryOnly`", fmt.Sprintf("%.2f times (%.0f ns)", cgal.walk/float64(cgal.walked)/ours.summed, ours.summed*1e9))
		against("Elevation", "hierarchy", 3, ours.elevation, cgal.locate/float64(len(queries)))
		return err
	})
}

// terrainGrowth times the queries on ten times the points.
func (r *run) terrainGrowth(small queryTimes, points int) error {
	f, err := r.buildTerrain("timed.tinq", uniformPoints(r.scaled(10*points)), 0)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	queries, err := r.randomInside(f, elevationQueries)
	if err != nil {
		return err
	}
	large, err := r.timeQueries(f, queries)
	r.figure("A profile's step and an elevation on ten times the uniform points",
		fmt.Sprintf("%.2f and %.2f times as long", large.step/small.step, large.elevation/small.elevation))
	return err
}

func measureSpeeds(r *run) error {
	points, err := r.readPoints(fieldsFile)
	if err != nil {
		return err
	}
	if _, err := r.terrainSpeeds("`fields`", points); err != nil {
		return err
	}
	const uniform = 2_000_000
	times, err := r.terrainSpeeds("2 million uniform", uniformPoints(r.scaled(uniform)))
	if err != nil {
		return err
	}
	return r.terrainGrowth(times, uniform)
}
