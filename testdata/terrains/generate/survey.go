package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"
)

const pointCount = 12000

type point struct {
	at orb.Point
	z  float64
}

// surveyor keeps points from crowding.
type surveyor struct {
	points []point
	inCell map[int][]orb.Point
}

func cellOf(p orb.Point) int {
	return int(math.Round(p[1]/spacing))*side + int(math.Round(p[0]/spacing))
}

// add takes a point unless another lies within gap, which is at most two cells.
func (s *surveyor) add(p orb.Point, z, gap float64) {
	cell := cellOf(p)
	for i := range 25 {
		near, ok := neighbour(cell, [2]int{i%5 - 2, i/5 - 2})
		if ok && slices.ContainsFunc(s.inCell[near], func(q orb.Point) bool { return distance(p, q) < gap }) {
			return
		}
	}
	s.points, s.inCell[cell] = append(s.points, point{p, z}), append(s.inCell[cell], p)
}

// survey samples the land as a surveyor would: the border, then the beds of the
// river and the streams, so that water can follow them, then all the rest.
func survey(l *land, random *rand.Rand) []point {
	s := surveyor{inCell: map[int][]orb.Point{}}
	for x := 0.0; x <= extent; x += 8 {
		s.add(orb.Point{x, riverY(x)}, riverZ(x)-0.5, 1)
	}
	for along := 0.0; along < extent; along += 14 + 10*random.Float64() {
		for _, p := range []orb.Point{{along, 0}, {extent, along}, {extent - along, extent}, {0, extent - along}} {
			s.add(p, l.at(p), 6)
		}
	}
	inside := func(p orb.Point) bool { return min(p[0], p[1], extent-p[0], extent-p[1]) > 7 }
	for cell, drained := range l.drained {
		if p := centre(cell); drained > 45 && inside(p) && floorWidths(p) > 1 && distance(p, lake) > lakeRadius {
			s.add(orb.Point{p[0] + 4*random.Float64() - 2, p[1] + 4*random.Float64() - 2}, l.height[cell], 6)
		}
	}
	for len(s.points) < pointCount {
		if p := (orb.Point{extent * random.Float64(), extent * random.Float64()}); inside(p) {
			s.add(p, l.at(p), 13.5)
		}
	}
	fillPits(s.points)
	// In strips, as an aircraft would fly them.
	slices.SortStableFunc(s.points, func(a, b point) int {
		return cmp.Or(int(a.at[1]/50)-int(b.at[1]/50), cmp.Compare(a.at[0], b.at[0]))
	})
	return s.points
}

func formatPoints(points []point) []byte {
	out := []byte("x,y,z\n")
	for _, p := range points {
		out = fmt.Appendf(out, "%.2f,%.2f,%.2f\n", p.at[0], p.at[1], p.z)
	}
	return out
}
