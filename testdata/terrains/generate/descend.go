package main

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// headings are the steps that a road may take, in order round the compass.
var headings = [...][2]int{
	{2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}, {-1, 2}, {-1, 1}, {-2, 1},
	{-2, 0}, {-2, -1}, {-1, -1}, {-1, -2}, {0, -2}, {1, -2}, {1, -1}, {2, -1},
}

// leg is a way to arrive at a cell.
type leg struct {
	cell, heading int
	previous      *leg
}

// descend finds the cheapest road between a point and any of the roads. Steep
// grades cost much and bends a little, so it winds and makes hairpins.
func (l *land) descend(from orb.Point, roads []road) orb.LineString {
	junctions := map[int]orb.Point{}
	for _, r := range roads {
		for _, p := range r.path {
			for i := range 9 {
				if cell, ok := neighbour(cellOf(p), [2]int{i%3 - 1, i/3 - 1}); ok {
					if old, taken := junctions[cell]; !taken || distance(p, centre(cell)) < distance(old, centre(cell)) {
						junctions[cell] = p
					}
				}
			}
		}
	}
	var pending queue[*leg]
	for heading := range headings {
		pending.push(&leg{cell: cellOf(from), heading: heading}, 0)
	}
	settled := make([][len(headings)]bool, side*side)
	for {
		at, spent := pending.pop()
		if junction, ok := junctions[at.cell]; ok {
			path := orb.LineString{junction}
			for at = at.previous; at != nil; at = at.previous {
				path = append(path, centre(at.cell))
			}
			return round(path)
		}
		if settled[at.cell][at.heading] {
			continue
		}
		settled[at.cell][at.heading] = true
		for turn := -5; turn <= 5; turn++ {
			heading := (at.heading + turn + len(headings)) % len(headings)
			if next, ok := neighbour(at.cell, headings[heading]); ok && !settled[next][heading] {
				cost := spent + l.toll(centre(at.cell), centre(next)) + 5*float64(turn*turn)
				pending.push(&leg{next, heading, at}, cost)
			}
		}
	}
}

func (l *land) toll(a, b orb.Point) float64 {
	const easyGrade = 0.09
	middle, length := l.at(orb.Point{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2}), distance(a, b)
	steepness := (math.Abs(l.at(a)-middle) + math.Abs(l.at(b)-middle)) / length / easyGrade
	if distance(b, lake) < 0.8*lakeRadius || min(b[0], b[1], extent-b[0], extent-b[1]) < 20 {
		length *= 100
	}
	return length * (1 + 0.5*steepness*steepness*steepness)
}

// round cuts every corner, as Chaikin does, and keeps both ends.
func round(path orb.LineString) orb.LineString {
	rounded := slices.Clone(path[:1])
	for i, b := range path[1:] {
		a := path[i]
		for _, t := range []float64{0.25, 0.75} {
			rounded = append(rounded, orb.Point{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])})
		}
	}
	return append(rounded, path[len(path)-1])
}
