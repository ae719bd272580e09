package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/source"
)

func measureBuilds(r *run) error {
	points, err := r.readPoints(fieldsFile)
	if err != nil {
		return err
	}
	return errors.Join(r.wholeBuild("`fields`", points), r.wholeBuild("2 million uniform", uniformPoints(r.scaled(2_000_000))))
}

// wholeBuild times the command, from its start to its exit, beside CGAL's
// triangulation of points that are in memory.
func (r *run) wholeBuild(name string, points []source.Point) error {
	input := r.temporary("build.las")
	if err := writeLAS(input, slices.Values(points)); err != nil {
		return err
	}
	plan := make([]orb.Point, len(points))
	for i, p := range points {
		plan[i] = orb.Point{p.X, p.Y}
	}
	cgal, err := r.timeCGAL(plan, nil, nil)
	if err != nil {
		return err
	}
	var best usage
	var peak int64
	for i := range repeats {
		used, err := r.watched("build", "terrain", input, "--workers", "2", "-o", r.temporary("build.tinq"))
		if err != nil {
			return err
		}
		if peak = max(peak, used.anonymous); i == 0 || used.wall < best.wall {
			best = used
		}
	}
	info, err := r.terrainInfo(r.temporary("build.tinq"))
	if err != nil {
		return err
	}
	// As doubles, a few points on the hull are not quite in line.
	if extra := cgal.triangles - info.Triangles; extra < 0 || extra > 100 {
		return fmt.Errorf("CGAL made %d triangles of %s, and tinquery %d", cgal.triangles, name, info.Triangles)
	}
	ratio, perPoint := best.wall.Seconds()/cgal.build, float64(peak)/float64(len(points))
	r.target("Whole build from LAS to the synced file, two cores: "+name, "at most CGAL's triangulation alone",
		fmt.Sprintf("%.2f times (%d ms, with %d ms of CPU; CGAL %.0f ms)", ratio, best.wall.Milliseconds(), best.cpu.Milliseconds(), cgal.build*1e3), ratio <= 1)
	r.beside(bar{what: "Whole build, " + name, peer: "CGAL's triangulation", lead: 1 / ratio})
	r.target("Peak anonymous memory of that build", "at most 85 bytes a point", fmt.Sprintf("%.0f", perPoint), perPoint <= 85)
	return nil
}
