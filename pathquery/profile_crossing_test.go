package pathquery

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tinquery/tinquery/internal/geom"
)

func TestRulerIsRightHoweverNearTheLine(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 20000 {
		size := int64(1) << random.IntN(50)
		number := func(limit int64) int64 { return random.Int64N(2*limit+1) - limit }
		a, dx, dy := geom.Point{X: number(size), Y: number(size)}, number(size), number(size)
		b, c := geom.Point{X: a.X + 3*dx + number(1), Y: a.Y + 3*dy}, geom.Point{X: a.X + dx, Y: a.Y + dy + number(1)}
		forth, back := newRuler(a, b, 3*size+1), newRuler(b, a, 3*size+1)
		got, want := forth.left(float64(c.X), float64(c.Y)), geom.Cross(a, b, c)
		if !forth.fits || math.Abs(got-want) > math.Abs(want)*0x1p-50 || back.left(float64(c.X), float64(c.Y)) != -got {
			t.Fatalf("%v %v %v: got %v, want %v", a, b, c, got, want)
		}
	}
}
