package piece

import (
	"math"

	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/wire"
)

// MaxStep bounds the magnitude of a coordinate or height, in steps of its
// lattice. It keeps every prediction and code within 64 bits.
const MaxStep = 1 << 48

// model holds a block's weights of prediction, in sixteenths.
type model struct {
	// plan has the weights for each kind of [anchors].
	plan [kinds]weights
	rate rate
	// The levels of noise at the first vertex.
	planLevel, heightLevel uint8
}

func (m *model) noises() noises { return noises{16 * noise(m.planLevel), 16 * noise(m.heightLevel)} }

// A vertex is expected midway between its anchors a and b, plus mirror times the way
// from the opposite one to there, plus normal times the way from a to b turned
// right. Mirror 1 is the parallelogram rule, which suits scan lines.
type weights struct{ mirror, normal uint8 }

// A height is expected on a plane through the middle of its anchors. rate is how fast
// the plane's slope follows the errors: slowly on noise, fast on cliffs.
type rate uint8

const maxSixteenths = 16

func (m *model) append(dst []byte) []byte {
	for _, w := range m.plan {
		dst = append(dst, w.mirror, w.normal)
	}
	return append(dst, byte(m.rate), m.planLevel, m.heightLevel)
}

func readModel(r *wire.Reader) (m model) {
	for i := range m.plan {
		m.plan[i] = weights{uint8(r.Count(maxSixteenths)), uint8(r.Count(maxSixteenths))}
	}
	m.rate = rate(r.Count(maxSixteenths))
	m.planLevel, m.heightLevel = uint8(r.Count(maxTokens-1)), uint8(r.Count(maxTokens-1))
	return m
}

func (w weights) position(a, b, o *geom.Vertex) geom.Point {
	mirror, normal := int64(w.mirror), int64(w.normal)
	x, y := a.X+b.X, a.Y+b.Y
	return geom.Point{
		X: (16*x + mirror*(x-2*o.X) + 2*normal*(b.Y-a.Y) + 16) >> 5,
		Y: (16*y + mirror*(y-2*o.Y) + 2*normal*(a.X-b.X) + 16) >> 5,
	}
}

// slope is the estimate of the ground's gradient at a vertex.
type slope struct{ x, y float64 }

// guess continues the ground from a and b, whose slopes are sa and sb, to p. It
// returns the height there, the slope, and what each step of error adds to that.
//
// Every product here is converted, which forbids the compiler to fuse it with a
// sum: all machines must round alike. No division waits for a slope or a height.
func (r rate) guess(a, b *geom.Vertex, sa, sb slope, p geom.Point) (z int64, g, perStep slope) {
	rate := float64(float64(r) * 0.0625)
	ex, ey, ez := float64(b.X-a.X), float64(b.Y-a.Y), float64(b.Z-a.Z)
	dx, dy := float64(float64(2*p.X-a.X-b.X)*0.5), float64(float64(2*p.Y-a.Y-b.Y)*0.5)
	along, out := rate/(float64(ex*ex)+float64(ey*ey)+0.25), rate/(float64(dx*dx)+float64(dy*dy)+0.25)

	g = slope{float64((sa.x + sb.x) * 0.5), float64((sa.y + sb.y) * 0.5)}
	miss := ez - (float64(g.x*ex) + float64(g.y*ey))
	g = slope{g.x + float64(miss*float64(along*ex)), g.y + float64(miss*float64(along*ey))}
	rise := float64(g.x*dx) + float64(g.y*dy) + float64(ez*0.5)
	if !(rise*rise < MaxStep*MaxStep) {
		// A plane that has run out of range starts again from level.
		g, rise = slope{}, 0
	}
	return a.Z + round(rise), g, slope{float64(out * dx), float64(out * dy)}
}

// round rounds a number below 2⁵¹ to the nearest integer, and a half to the even one.
func round(v float64) int64 {
	const shift = 3 << 51
	return int64(math.Float64bits(v+shift) - math.Float64bits(shift))
}

// learn returns the slope at a vertex, once its residual is known.
func (g slope) learn(perStep slope, residual int64) slope {
	return slope{g.x + float64(float64(residual)*perStep.x), g.y + float64(float64(residual)*perStep.y)}
}
