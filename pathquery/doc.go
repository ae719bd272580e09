// Package pathquery answers questions about a terrain by walking on it.
//
// Each query is one walk of a [tin.Cursor], so K steps load O(K/lg B) blocks
// after the start is located: §5 of Dillabaugh, He, Maheshwari and Zeh,
// "I/O-Efficient Path Traversal in Planar Graphs". Which triangle comes next is
// decided on integers, so a walk along an edge or through a vertex is no hazard.
//
// Positions and heights are in the units of the source. Package engine adds
// lengths and areas on the ground.
package pathquery

import (
	"errors"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/tin"
)

// ErrOutside is returned for a point or a line that misses the terrain.
var ErrOutside = errors.New("outside the terrain")

// Spot is a point of the ground.
type Spot struct {
	At orb.Point
	Z  float64
}

func spotAt(t *tin.Terrain, v tin.Vertex) Spot {
	return Spot{orb.Point{t.Coordinate(float64(v.X)), t.Coordinate(float64(v.Y))}, t.Height(float64(v.Z))}
}

// spotOn returns the point a share of the way from one vertex to another.
func spotOn(t *tin.Terrain, from, to tin.Vertex, share float64) Spot {
	at := orb.Point{t.Coordinate(mix(from.X, to.X, share)), t.Coordinate(mix(from.Y, to.Y, share))}
	return Spot{at, t.Height(mix(from.Z, to.Z, share))}
}

// mix interpolates. Here and below, converting a product keeps the compiler
// from fusing it with a sum, so that all machines give the same answers.
func mix(from, to int64, share float64) float64 {
	return float64(from) + float64(share*float64(to-from))
}

// next and previous count round a triangle.
func next(i int) int     { return 0b00_10_01 >> (uint(i) * 2 & 7) & 3 }
func previous(i int) int { return 0b01_00_10 >> (uint(i) * 2 & 7) & 3 }
