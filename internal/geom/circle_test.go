package geom

import (
	"math/rand/v2"
	"testing"
)

// Corners are taken from the twelve lattice points of a circle of radius 5, at any scale.
func TestACircleTouchesItsBoxExactly(t *testing.T) {
	ring := []Point{{5, 0}, {4, 3}, {3, 4}, {0, 5}, {-3, 4}, {-4, 3}, {-5, 0}, {-4, -3}, {-3, -4}, {0, -5}, {3, -4}, {4, -3}}
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		scale, x, y := 1+random.Int64N(1<<random.IntN(57)), random.Int64N(1<<58), -random.Int64N(1<<58)
		at := func(i int) Point { return Point{x + scale*ring[i%12].X, y + scale*ring[i%12].Y} }
		i := random.IntN(12)
		j := i + 1 + random.IntN(5)
		circle := Circumcircle(at(i), at(j), at(j+1+random.IntN(5)))
		box := Box{Point{at(6).X, at(9).Y}, Point{at(0).X, at(3).Y}}
		if !circle.Within(box) {
			t.Fatalf("%v is not within %v", circle, box)
		}
		*[]*int64{&box.Min.X, &box.Min.Y, &box.Max.X, &box.Max.Y}[i%4] += int64(1 - i%4/2*2)
		if circle.Within(box) {
			t.Fatalf("%v is within %v", circle, box)
		}
		on := at(random.IntN(12))
		beyond := Point{2*on.X - x, 2*on.Y - y}
		if !circle.MayMeet(&Box{on, on}) || circle.MayMeet(&Box{beyond, beyond}) {
			t.Fatalf("%v must meet %v, and not %v", circle, on, beyond)
		}
	}
}
