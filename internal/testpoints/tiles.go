package testpoints

import (
	"math"
	"math/rand/v2"

	"github.com/tinquery/tinquery/internal/geom"
)

// TileKinds are the kinds of [ForTiles].
var TileKinds = []string{"uniform", "clusters", "grid", "turned grid", "straight hull", "circle", "lakes", "outliers", "fan", "rails", "parabola"}

// ForTiles returns about n distinct points, of a kind that makes triangles reach
// across many tiles, or ties lie on their seams.
func ForTiles(kind string, n int, seed uint64) (points []geom.Point) {
	random, seen, side := rand.New(rand.NewPCG(seed, 7)), map[geom.Point]bool{}, int(math.Sqrt(float64(n)))
	add := func(x, y float64) {
		if p := (geom.Point{X: int64(x), Y: int64(y)}); !seen[p] {
			seen[p], points = true, append(points, p)
		}
	}
	for i := range n {
		x, y, column, row := 1e5*random.Float64(), 1e5*random.Float64(), float64(i%side), float64(i/side)
		switch kind {
		case "uniform":
			add(x, y)
		case "clusters":
			c := float64(i % 7)
			add(1e5*math.Sin(c*c)+random.NormFloat64()*30*math.Pow(3, c), 1e5*math.Cos(3*c)+random.NormFloat64()*30*math.Pow(3, c))
		case "grid":
			add(30*column, 30*row)
		case "turned grid":
			add(3*column+4*row, 4*column-3*row)
		case "straight hull":
			at := [][2]float64{{x, 0}, {0, y}, {math.Floor(x), 1e5 - math.Floor(x)}, {x / 2, y / 2}, {x / 2, y / 2}}[i%5]
			add(at[0], at[1])
		case "circle":
			add(1e7*math.Cos(x), 1e7*math.Sin(x))
		case "lakes":
			if math.Hypot(x-4e4, y-5e4) > 2.5e4 && math.Hypot(x-1e5, y-3e4) > 3e4 || math.Hypot(x-4e4, y-5e4) < 4e3 {
				add(x, y)
			}
		case "outliers":
			if i < 3 {
				x, y = 1e4*(x-5e4), 1e4*(y-5e4)
			}
			add(x, y)
		case "fan":
			add(float64(i), float64(max(1-i, 0)*n))
		case "rails":
			add(float64(i+i%2*3*n), float64(i%2*n))
		case "parabola":
			add(float64(i), float64(i*i))
		}
	}
	return points
}
