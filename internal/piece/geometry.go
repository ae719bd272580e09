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
		guess := m.height(g.vertices, g.slopes, g.anchors[v], vertex.Point)
		w.residual(&height, vertex.Z-guess.z)
		g.slopes[v] = m.learn(guess, vertex.Z)
	}
}

func (g *geometry) decode(m model, r *bitReader) {
	plan, height := startScale, startScale
	for v := 1; v < len(g.vertices); v++ {
		p := g.position(m, v)
		p.X += r.residual(&plan)
		p.Y += r.residual(&plan)
		guess := m.height(g.vertices, g.slopes, g.anchors[v], p)
		z := guess.z + r.residual(&height)
		g.vertices[v], g.slopes[v] = geom.Vertex{Point: p, Z: z}, m.learn(guess, z)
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
			guess := m.height(g.vertices, g.slopes, g.anchors[v], g.vertices[v].Point)
			cost += length(g.vertices[v].Z - guess.z)
			g.slopes[v] = m.learn(guess, g.vertices[v].Z)
		}
		if least < 0 || cost < least {
			best, least = m, cost
		}
	}
	return best
}
