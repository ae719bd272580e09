// Package testpoints makes the point sets that trouble triangulators, for tests.
package testpoints

import (
	"math"
	"math/rand/v2"

	"github.com/tinquery/tinquery/internal/geom"
)

// Kinds names the sets that [Make] makes.
var Kinds = []string{"uniform", "grid", "rotated grid", "thinned grid", "lines", "clusters", "wheel", "ring"}

// Make returns up to n distinct points that span an area, with coordinates of
// at most 22 bits.
func Make(kind string, n int, seed uint64) []geom.Point {
	random := rand.New(rand.NewPCG(seed, 0))
	side := int64(math.Sqrt(float64(n)))
	polar := func(radius, turns float64) (x, y int64) {
		return int64(radius * math.Cos(2*math.Pi*turns)), int64(radius * math.Sin(2*math.Pi*turns))
	}
	var points []geom.Point
	seen := map[geom.Point]bool{}
	for i := range int64(n) {
		var x, y int64
		switch kind {
		case "uniform":
			x, y = random.Int64N(100*side), random.Int64N(100*side)
		case "grid":
			x, y = i%side, i/side
		case "rotated grid":
			x, y = 4*(i%side)-3*(i/side), 3*(i%side)+4*(i/side)
		case "thinned grid":
			x, y = random.Int64N(side+2), random.Int64N(side+2)
		case "lines":
			x, y = random.Int64N(int64(4*n)), i%3*int64(n)
		case "clusters":
			x, y = polar(random.ExpFloat64()*float64(side), random.Float64())
			x, y = x+i%5*300*side, y+i%5*(i%5)%3*500*side
		case "wheel":
			// The hub has an edge to most other points.
			x, y = polar(float64(min(i, 1))*2e6, float64(i)/float64(n))
		case "ring":
			x, y = polar(float64(side)*(90+10*random.Float64()), random.Float64())
		default:
			panic("testpoints: no such kind: " + kind)
		}
		if p := (geom.Point{X: x, Y: y}); !seen[p] {
			seen[p], points = true, append(points, p)
		}
	}
	return points
}
