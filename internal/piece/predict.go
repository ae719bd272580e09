package piece

import (
	"math"

	"github.com/tinquery/tinquery/internal/geom"
)

// MaxStep bounds the magnitude of a coordinate or height, in steps of its
// lattice. It keeps every prediction and code within 64 bits.
const MaxStep = 1 << 48

// model holds a block's weights of prediction, in sixteenths.
type model struct {
	// A vertex is expected at the middle of its gate, plus mirror times the way
	// from the opposite corner to there, plus normal times the gate turned
	// right. Mirror 1 is the parallelogram rule, which suits scan lines.
	mirror, normal uint8
	// A height is expected on a plane through the middle of the gate. rate is
	// how fast its slope follows the errors: slowly on noise, fast on cliffs.
	rate uint8
}

func (m model) position(a, b, o geom.Point) geom.Point {
	mirror, normal := int64(m.mirror), int64(m.normal)
	return geom.Point{
		X: (8*(a.X+b.X) + mirror*(a.X+b.X-2*o.X)/2 + normal*(b.Y-a.Y) + 8) >> 4,
		Y: (8*(a.Y+b.Y) + mirror*(a.Y+b.Y-2*o.Y)/2 + normal*(a.X-b.X) + 8) >> 4,
	}
}

// slope is the estimate of the ground's gradient at a vertex.
type slope struct{ x, y float64 }

// heightGuess is a predicted height, and what learning from its error needs.
type heightGuess struct {
	z      int64
	exact  float64
	slope  slope
	dx, dy float64
}

// height predicts the height at p. Every product is converted, which forbids
// the compiler to fuse it with a sum: all machines must round alike.
func (m model) height(vertices []geom.Vertex, slopes []slope, from anchors, p geom.Point) heightGuess {
	a, b := &vertices[from.a], &vertices[from.b]
	g := slope{float64((slopes[from.a].x + slopes[from.b].x) * 0.5), float64((slopes[from.a].y + slopes[from.b].y) * 0.5)}
	g = m.correct(g, float64(b.X-a.X), float64(b.Y-a.Y), float64(b.Z-a.Z))

	// From the middle of the gate.
	half := func(twice int64) float64 { return float64(float64(twice) * 0.5) }
	dx, dy, base := half(2*p.X-a.X-b.X), half(2*p.Y-a.Y-b.Y), half(b.Z-a.Z)
	rise := base + float64(g.x*dx) + float64(g.y*dy)
	if !(math.Abs(rise) < MaxStep) {
		g, rise = slope{}, 0
	}
	return heightGuess{a.Z + int64(math.Floor(rise+0.5)), float64(a.Z) + base, g, dx, dy}
}

// learn returns the slope at the vertex, once its height is known.
func (m model) learn(guess heightGuess, z int64) slope {
	return m.correct(guess.slope, guess.dx, guess.dy, float64(z)-guess.exact)
}

// correct moves a slope towards one that rises by dz over dx, dy.
func (m model) correct(g slope, dx, dy, dz float64) slope {
	miss := dz - float64(g.x*dx) - float64(g.y*dy)
	step := float64(miss*float64(m.rate)) / float64(16*(float64(dx*dx)+float64(dy*dy)+1))
	return slope{g.x + float64(step*dx), g.y + float64(step*dy)}
}
