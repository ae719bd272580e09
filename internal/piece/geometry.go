package piece

import (
	"math/bits"

	"github.com/tinquery/tinquery/internal/geom"
)

// geometry codes the vertices after the first, in the order of the front.
type geometry struct {
	slopes []slope
	noises []noises
}

// noises are those of the residuals near a vertex.
type noises struct{ plan, height noise }

func (g *geometry) prepare(vertices int) {
	resize(&g.slopes, vertices)[0] = slope{}
	resize(&g.noises, vertices)[0] = noises{startNoise, startNoise}
}

func (g *geometry) between(from anchors) noises {
	a, b := g.noises[from.a], g.noises[from.b]
	return noises{(a.plan + b.plan) / 2, (a.height + b.height) / 2}
}

func (g *geometry) encode(w *symbolWriter, m model, vertices []geom.Vertex, from []anchors) {
	for v := 1; v < len(vertices); v++ {
		vertex, n := &vertices[v], g.between(from[v])
		expected := m.position(&vertices[from[v].a], &vertices[from[v].b], &vertices[from[v].opposite])
		x, y := zigzag(vertex.X-expected.X), zigzag(vertex.Y-expected.Y)
		class, shift := n.plan.class()
		w.number(plans+class, shift, x)
		w.number(plans+class, shift, y)
		g.noises[v] = noises{n.plan.after((x + y) / 2), w.residual(heights, n.height, zigzag(g.heightResidual(m, vertices, v, from[v])))}
	}
}

// heightResidual returns how far a height is from its prediction, and learns.
func (g *geometry) heightResidual(m model, vertices []geom.Vertex, v int, from anchors) int64 {
	z, ground, perStep := m.guess(&vertices[from.a], &vertices[from.b], g.slopes[from.a], g.slopes[from.b], vertices[v].Point)
	g.slopes[v] = ground.learn(perStep, vertices[v].Z-z)
	return vertices[v].Z - z
}

func (g *geometry) decode(r *symbolReader, m model, vertices []geom.Vertex, from []anchors) {
	// Each residual waits for the one before, and each height for its anchors.
	// In loops of their own, the processor overlaps much more of that.
	for v := 1; v < len(vertices); v++ {
		n := g.between(from[v])
		class, shift := n.plan.class()
		x, y := r.number(plans+class, shift), r.number(plans+class, shift)
		class, shift = n.height.class()
		z := r.number(heights+class, shift)
		vertex := &vertices[v]
		vertex.X, vertex.Y, vertex.Z = unzigzag(x), unzigzag(y), unzigzag(z)
		g.noises[v] = noises{n.plan.after((x + y) / 2), n.height.after(z)}
	}
	slopes := g.slopes
	for v := 1; v < len(vertices); v++ {
		vertex, from := &vertices[v], from[v]
		a, b := &vertices[from.a], &vertices[from.b]
		p := m.position(a, b, &vertices[from.opposite])
		p.X, p.Y = p.X+vertex.X, p.Y+vertex.Y
		z, ground, perStep := m.guess(a, b, slopes[from.a], slopes[from.b], p)
		slopes[v] = ground.learn(perStep, vertex.Z)
		vertex.X, vertex.Y, vertex.Z = p.X, p.Y, z+vertex.Z
	}
}

// fit picks, from a few models, the one with the shortest residuals on a part
// of the vertices.
func (g *geometry) fit(vertices []geom.Vertex, from []anchors) model {
	const sample = 256
	var best model
	least := -1
	for _, m := range []model{{mirror: 16}, {mirror: 10, normal: 4}, {mirror: 2, normal: 9}} {
		cost := 0
		for v := 1; v < len(vertices); v += 1 + len(vertices)/sample {
			expected := m.position(&vertices[from[v].a], &vertices[from[v].b], &vertices[from[v].opposite])
			cost += bits.Len64(zigzag(vertices[v].X-expected.X)) + bits.Len64(zigzag(vertices[v].Y-expected.Y))
		}
		if least < 0 || cost < least {
			best, least = m, cost
		}
	}
	least = -1
	for _, rate := range []uint8{1, 5, 12} {
		m, cost := model{best.mirror, best.normal, rate}, 0
		for v := 1; v < min(len(vertices), sample); v++ {
			cost += bits.Len64(zigzag(g.heightResidual(m, vertices, v, from[v])))
		}
		if least < 0 || cost < least {
			best, least = m, cost
		}
	}
	return best
}
