package piece

import (
	"math/bits"

	"github.com/tinquery/tinquery/internal/geom"
)

// geometry codes the vertices after the first, in the order of the front.
type geometry struct {
	vertices []geom.Vertex
	anchors  []anchors
	slopes   []slope
}

// startScale is where the scales of plan and height begin in each block.
const startScale scale = 4 << 8

func (g *geometry) prepare() {
	g.slopes = append(g.slopes[:0], make([]slope, len(g.vertices))...)
}

func (g *geometry) position(m model, v int) geom.Point {
	from := g.anchors[v]
	return m.position(g.vertices[from.a].Point, g.vertices[from.b].Point, g.vertices[from.opposite].Point)
}

func (g *geometry) encode(m model, w *bitWriter) {
	plan, height := startScale, startScale
	for v := 1; v < len(g.vertices); v++ {
		vertex, expected := g.vertices[v], g.position(m, v)
		w.residual(&plan, vertex.X-expected.X)
		w.residual(&plan, vertex.Y-expected.Y)
		w.residual(&height, g.heightResidual(m, v))
	}
}

// heightResidual returns how far a height is from its prediction, and learns.
func (g *geometry) heightResidual(m model, v int) int64 {
	from, vertex := g.anchors[v], &g.vertices[v]
	ground := m.plane(&g.vertices[from.a], &g.vertices[from.b], g.slopes[from.a], g.slopes[from.b], vertex.Point)
	rise := vertex.Z - g.vertices[from.a].Z
	residual := rise - ground.rise()
	g.slopes[v] = m.learn(&ground, rise)
	return residual
}

func (g *geometry) decode(m model, r *bitReader) {
	plan, height := startScale, startScale
	vertices, slopes := g.vertices, g.slopes
	// Each residual waits for the one before, and each height for its anchors.
	// In loops of their own, the processor overlaps much more of that.
	for v := 1; v < len(vertices); v++ {
		vertex := &vertices[v]
		vertex.X, vertex.Y, vertex.Z = r.residual(&plan), r.residual(&plan), r.residual(&height)
	}
	for v := 1; v < len(vertices); v++ {
		from, vertex := g.anchors[v], &vertices[v]
		a, b := &vertices[from.a], &vertices[from.b]
		p := m.position(a.Point, b.Point, vertices[from.opposite].Point)
		p.X, p.Y = p.X+vertex.X, p.Y+vertex.Y
		ground := m.plane(a, b, slopes[from.a], slopes[from.b], p)
		rise := ground.rise() + vertex.Z
		vertex.Point, vertex.Z, slopes[v] = p, a.Z+rise, m.learn(&ground, rise)
	}
}

// fit picks, from a few models, the one with the shortest residuals on a part
// of the vertices.
func (g *geometry) fit() model {
	const sample = 256
	length := func(residual int64) int { return bits.Len64(uint64(residual<<1 ^ residual>>63)) }
	var best model
	least := -1
	for _, m := range []model{{mirror: 16}, {mirror: 10, normal: 4}, {mirror: 2, normal: 9}} {
		cost := 0
		for v := 1; v < len(g.vertices); v += 1 + len(g.vertices)/sample {
			expected := g.position(m, v)
			cost += length(g.vertices[v].X-expected.X) + length(g.vertices[v].Y-expected.Y)
		}
		if least < 0 || cost < least {
			best, least = m, cost
		}
	}
	least = -1
	for _, rate := range []uint8{1, 5, 12} {
		m, cost := model{best.mirror, best.normal, rate}, 0
		for v := 1; v < min(len(g.vertices), sample); v++ {
			cost += length(g.heightResidual(m, v))
		}
		if least < 0 || cost < least {
			best, least = m, cost
		}
	}
	return best
}
