package pathquery

import (
	"slices"

	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/tin"
)

// polygon makes a valid polygon of the rings of a region. A ring that comes back
// to a vertex is cut there into simple loops. The region is connected, so one
// loop runs counter-clockwise. Each starts at its least vertex, and holes are in
// order of those, so the result does not depend on where the walk began.
func polygon(t *tin.Terrain, rings [][]tin.Vertex) [][]Spot {
	var loops [][]tin.Vertex
	for _, ring := range rings {
		loops = appendLoops(loops, ring)
	}
	isHole := func(loop []tin.Vertex) bool {
		return geom.Orient(loop[len(loop)-1].Point, loop[0].Point, loop[1].Point) < 0
	}
	slices.SortFunc(loops, func(a, b []tin.Vertex) int {
		switch {
		case isHole(a) == isHole(b):
			return slices.CompareFunc(a, b, compareVertices)
		case isHole(a):
			return 1
		}
		return -1
	})
	result := make([][]Spot, len(loops))
	for i, loop := range loops {
		result[i] = make([]Spot, 0, len(loop)+1)
		for _, v := range loop {
			result[i] = append(result[i], spotAt(t, v))
		}
		result[i] = append(result[i], result[i][0])
	}
	return result
}

func compareVertices(a, b tin.Vertex) int {
	switch {
	case a.Less(b.Point):
		return -1
	case b.Less(a.Point):
		return 1
	}
	return 0
}

func appendLoops(loops [][]tin.Vertex, ring []tin.Vertex) [][]tin.Vertex {
	// open is the path so far, less the loops cut from it.
	open, places := make([]tin.Vertex, 0, len(ring)), make(map[tin.Point]int, len(ring))
	for _, v := range append(ring, ring[0]) {
		start, seen := places[v.Point]
		if !seen {
			places[v.Point], open = len(open), append(open, v)
			continue
		}
		loop := open[start:]
		for _, passed := range loop[1:] {
			delete(places, passed.Point)
		}
		if len(loop) >= 3 {
			least := slices.Index(loop, slices.MinFunc(loop, compareVertices))
			loops = append(loops, slices.Concat(loop[least:], loop[:least]))
		}
		open = open[:start+1]
	}
	return loops
}
