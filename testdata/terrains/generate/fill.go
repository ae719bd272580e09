package main

import (
	"slices"

	"github.com/paulmach/orb"
)

// fillPits raises points until water from each one runs to the border or into
// the lake. It floods along the edges of the Gabriel graph, which are edges of
// every Delaunay triangulation.
func fillPits(points []point) {
	const leastSlope = 0.01
	var pending queue[int]
	reached := make([]bool, len(points))
	reach := func(i int) {
		reached[i] = true
		pending.push(i, points[i].z)
	}
	bottom := -1
	for i, p := range points {
		if min(p.at[0], p.at[1], extent-p.at[0], extent-p.at[1]) == 0 {
			reach(i)
		}
		if distance(p.at, lake) < lakeRadius/2 && (bottom < 0 || p.z < points[bottom].z) {
			bottom = i
		}
	}
	reach(bottom)
	for len(pending) > 0 {
		from, _ := pending.pop()
		for _, i := range gabrielNeighbours(points, from) {
			if !reached[i] {
				points[i].z = max(points[i].z, points[from].z+leastSlope*distance(points[i].at, points[from].at))
				reach(i)
			}
		}
	}
}

// gabrielNeighbours returns the points that span an empty circle with the given
// one, with a margin for the rounding of their coordinates.
func gabrielNeighbours(points []point, of int) []int {
	const farthest, margin = 45, 0.02
	p := points[of].at
	var near []int
	for i, q := range points {
		if dx, dy := q.at[0]-p[0], q.at[1]-p[1]; i != of && dx*dx+dy*dy < farthest*farthest {
			near = append(near, i)
		}
	}
	return slices.DeleteFunc(slices.Clone(near), func(i int) bool {
		q := points[i].at
		middle := orb.Point{(p[0] + q[0]) / 2, (p[1] + q[1]) / 2}
		return slices.ContainsFunc(near, func(j int) bool {
			return j != i && distance(points[j].at, middle) < distance(p, q)/2+margin
		})
	})
}
