package geom_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/tinquery/tinquery/internal/geom"
)

func product(a, b int64) *big.Int { return new(big.Int).Mul(big.NewInt(a), big.NewInt(b)) }

func area(a, b, c geom.Point) *big.Int {
	return new(big.Int).Sub(product(b.X-a.X, c.Y-a.Y), product(b.Y-a.Y, c.X-a.X))
}

func TestOrientAndCrossAreExactNearALine(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 20000 {
		size := int64(1) << random.IntN(60)
		number := func(limit int64) int64 { return random.Int64N(2*limit+1) - limit }
		a, dx, dy := geom.Point{X: number(size), Y: number(size)}, number(size), number(size)
		b, c := geom.Point{X: a.X + dx, Y: a.Y + dy}, geom.Point{X: a.X - 2*dx + number(1), Y: a.Y - 2*dy + number(1)}
		if random.IntN(4) == 0 {
			c = geom.Point{X: number(geom.MaxCoordinate), Y: number(geom.MaxCoordinate)}
		}
		want, _ := area(a, b, c).Float64()
		orient, got := geom.Orient(a, b, c), geom.Cross(a, b, c)
		if (orient > 0) != (want > 0) || (orient < 0) != (want < 0) || math.Abs(got-want) > math.Abs(want)*0x1p-51 || geom.Cross(b, a, c) != -got {
			t.Fatalf("%v %v %v: Orient %d, Cross %v, want %v", a, b, c, orient, got, want)
		}
	}
}

// The corners of a rectangle lie on one circle, so moving the last by one unit
// decides the test, at every size.
func TestInCircleSeesOneUnitAndBreaksTiesOneWay(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for bits := 3; bits <= 58; bits++ {
		for range 100 {
			u, v := 3+random.Int64N(1<<bits), 3+random.Int64N(1<<bits)
			a, b, c, d := geom.Point{X: -u, Y: -v}, geom.Point{X: u, Y: -v}, geom.Point{X: u, Y: v}, geom.Point{X: -u, Y: v}
			if !geom.InCircle(a, b, c, geom.Point{X: d.X + 1, Y: d.Y}) || geom.InCircle(a, b, c, geom.Point{X: d.X, Y: d.Y + 1}) {
				t.Fatalf("wrong for a rectangle of %d by %d", 2*u, 2*v)
			}
			// Exactly one diagonal is kept, and both its triangles agree.
			flip := geom.InCircle(a, b, c, d)
			if geom.InCircle(c, d, a, b) != flip || geom.InCircle(b, c, d, a) == flip || geom.InCircle(d, a, b, c) == flip {
				t.Fatalf("the tie is not consistent for a rectangle of %d by %d", 2*u, 2*v)
			}
		}
	}
}

func TestBoxMeetsATriangleIfTheyShareAPoint(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	// Sides meet at multiples of 1/60, so at this scale they do so on the lattice.
	point := func() geom.Point { return geom.Point{X: 60 * random.Int64N(6), Y: 60 * random.Int64N(6)} }
	for range 300 {
		triangle, corner := [3]geom.Point{point(), point(), point()}, point()
		if area(triangle[0], triangle[1], triangle[2]).Sign() <= 0 {
			continue
		}
		box, want := geom.Box{Min: corner, Max: corner}.Extend(point()), false
		for x := box.Min.X; x <= box.Max.X; x++ {
			for y := box.Min.Y; y <= box.Max.Y; y++ {
				p := geom.Point{X: x, Y: y}
				want = want || min(geom.Orient(triangle[0], triangle[1], p), geom.Orient(triangle[1], triangle[2], p), geom.Orient(triangle[2], triangle[0], p)) >= 0
			}
		}
		if box.Meets(triangle) != want {
			t.Fatalf("%v and %v: want %v", box, triangle, want)
		}
	}
}
