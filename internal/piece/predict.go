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

// plane is where a vertex's height is expected: the ground's slope, and the way
// to the vertex from the middle of its gate, which is half above the gate's start.
type plane struct {
	slope
	way
}

type way struct{ dx, dy, half float64 }

// plane returns the plane at the gate from a to b, whose slopes are sa and sb.
// Every product here is converted, which forbids the compiler to fuse it with a
// sum: all machines must round alike.
func (m model) plane(a, b *geom.Vertex, sa, sb slope, p geom.Point) plane {
	half := func(twice float64) float64 { return float64(twice * 0.5) }
	dz := float64(b.Z - a.Z)
	return plane{
		m.correct(slope{half(sa.x + sb.x), half(sa.y + sb.y)}, float64(b.X-a.X), float64(b.Y-a.Y), dz),
		way{half(float64(2*p.X - a.X - b.X)), half(float64(2*p.Y - a.Y - b.Y)), half(dz)},
	}
}

// rise returns the expected height above the gate's start. A plane that has run
// out of range starts again from level.
func (p *plane) rise() int64 {
	rise := p.half + float64(p.x*p.dx) + float64(p.y*p.dy)
	if !(math.Abs(rise) < MaxStep) {
		p.slope = slope{}
		return 0
	}
	return int64(math.Floor(rise + 0.5))
}

// learn returns the slope at the vertex, once its true rise is known.
func (m model) learn(p *plane, rise int64) slope {
	return m.correct(p.slope, p.dx, p.dy, float64(rise)-p.half)
}

// correct moves a slope towards one that rises by dz over dx, dy. The division
// does not wait for the slope.
func (m model) correct(g slope, dx, dy, dz float64) slope {
	step := (dz - float64(g.x*dx) - float64(g.y*dy)) * (float64(m.rate) / float64(16*(float64(dx*dx)+float64(dy*dy)+1)))
	return slope{g.x + float64(step*dx), g.y + float64(step*dy)}
}
