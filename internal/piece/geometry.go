package piece

import "github.com/tinquery/tinquery/internal/geom"

// geometry codes the vertices after the first, in the order of the front.
type geometry struct {
	slopes []slope
	noises []noises
	// residuals is for the encoder.
	residuals []uint64
}

// noises are those of the residuals near a vertex.
type noises struct{ plan, height noise }

func (g *geometry) prepare(vertices int, first noises) {
	resize(&g.slopes, vertices)[0] = slope{}
	resize(&g.noises, vertices)[0] = first
}

func (a noises) mean(b noises) noises {
	return noises{(a.plan + b.plan) / 2, (a.height + b.height) / 2}
}

func (g *geometry) encode(w *symbolWriter, m model, vertices []geom.Vertex, from []anchors) {
	g.prepare(len(vertices), m.noises())
	residuals := resize(&g.residuals, len(vertices))
	g.heightResiduals(m.rate, vertices, from, residuals)
	noises := g.noises[:len(vertices)]
	for v := 1; v < len(vertices); v++ {
		vertex, from := &vertices[v], &from[v]
		n := noises[from.a].mean(noises[from.opposite])
		expected := m.plan[from.kind%kinds].position(&vertices[from.a], &vertices[from.b], &vertices[from.opposite])
		x, y, z := zigzag(vertex.X-expected.X), zigzag(vertex.Y-expected.Y), residuals[v]
		class, shift := n.plan.class()
		noises[v].plan = n.plan.after(w.shifted(plans+class, shift, x)+w.shifted(plans+class, shift, y), shift)
		noises[v].height = w.residual(heights, n.height, z)
	}
}

// heightResiduals sets how far each height is from its prediction, zigzagged.
func (g *geometry) heightResiduals(r rate, vertices []geom.Vertex, from []anchors, residuals []uint64) {
	slopes := g.slopes
	for v := 1; v < len(residuals); v++ {
		vertex, a, b := &vertices[v], from[v].a, from[v].b
		z, ground, perStep := r.guess(&vertices[a], &vertices[b], slopes[a], slopes[b], vertex.Point)
		slopes[v], residuals[v] = ground.learn(perStep, vertex.Z-z), zigzag(vertex.Z-z)
	}
}

// decode has two loops, since each residual waits for the one before, and each height
// for its anchors. Apart, the processor overlaps much more of that.
func (g *geometry) decode(r *symbolReader, m model, vertices []geom.Vertex, from []anchors) {
	g.prepare(len(vertices), m.noises())
	g.readResiduals(r, vertices, from)
	slopes := g.slopes
	for v := 1; v < len(vertices); v++ {
		vertex, from := &vertices[v], &from[v]
		a, b := &vertices[from.a], &vertices[from.b]
		p := m.plan[from.kind%kinds].position(a, b, &vertices[from.opposite])
		vertex.X, vertex.Y = p.X+vertex.X, p.Y+vertex.Y
		z, ground, perStep := m.rate.guess(a, b, slopes[from.a], slopes[from.b], vertex.Point)
		slopes[v] = ground.learn(perStep, vertex.Z)
		vertex.Z += z
	}
}

// readResiduals reads three numbers into each vertex, as [symbolReader.number] would.
func (g *geometry) readResiduals(r *symbolReader, vertices []geom.Vertex, from []anchors) {
	noises, block := g.noises, r.block
	for v := 1; v < len(vertices); v++ {
		n := noises[from[v].a].mean(noises[from[v].opposite])
		class, shift := n.plan.class()
		table := r.tables[(plans+class)%maxContexts]
		sx, first := table.pop(r.state)
		sy, second := table.pop(r.other)
		first, words := block.refill(first, r.words)
		r.state, words = block.refill(second, words)
		x, raw := block.value(sx, shift, r.raw)
		y, raw := block.value(sy, shift, raw)
		vertex, after := &vertices[v], &noises[v]
		vertex.X, vertex.Y, after.plan = unzigzag(x), unzigzag(y), n.plan.after(sx.token+sy.token, shift)

		class, shift = n.height.class()
		sz, first := r.tables[(heights+class)%maxContexts].pop(first)
		r.other, r.words = block.refill(first, words)
		z, raw := block.value(sz, shift, raw)
		vertex.Z, after.height, r.raw = unzigzag(z), n.height.after(2*sz.token, shift), raw
	}
}
