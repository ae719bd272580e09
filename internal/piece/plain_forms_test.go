package piece

import (
	"slices"

	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/wire"
)

type plainAnchors struct{ a, b, o, kind int }

func (p *plain) spiral(r *wire.Reader, origin geom.Point, triangles int) {
	p.vertices[0] = geom.Vertex{Point: geom.Point{X: r.Varint(), Y: r.Varint()}, Z: r.Varint()}
	weights := [2][2]int64{{int64(r.Uvarint()), int64(r.Uvarint())}, {int64(r.Uvarint()), int64(r.Uvarint())}}
	p.rate = float64(r.Uvarint())
	noises := [][2]int{{16 * int(r.Uvarint()), 16 * int(r.Uvarint())}}
	p.open(r)
	f := plainFront{plain: p, degrees: map[int]int{}}
	for len(p.triangles) < triangles {
		for f.start(); len(f.edges) > 0; {
			f.operate()
		}
	}
	var columns, rows []int64
	if p.form == 1 {
		columns, rows = p.axis(origin.X), p.axis(origin.Y)
	} else {
		p.vertices[0].X += origin.X
		p.vertices[0].Y += origin.Y
	}
	for v := 1; v < len(p.vertices); v++ {
		from, c := f.anchors[v], &p.vertices[v]
		noises = append(noises, [2]int{
			p.residuals(20, (noises[from.a][0]+noises[from.o][0])/2, &c.X, &c.Y),
			p.residuals(30, (noises[from.a][1]+noises[from.o][1])/2, &c.Z),
		})
		a, b, o, mirror, normal := p.vertices[from.a], p.vertices[from.b], p.vertices[from.o], weights[from.kind][0], weights[from.kind][1]
		c.X += (16*(a.X+b.X) + mirror*(a.X+b.X-2*o.X) + 2*normal*(b.Y-a.Y) + 16) >> 5
		c.Y += (16*(a.Y+b.Y) + mirror*(a.Y+b.Y-2*o.Y) + 2*normal*(a.X-b.X) + 16) >> 5
		p.follow(v, from.a, from.b, c.Z)
	}
	for v := 0; p.form == 1 && v < len(p.vertices); v++ {
		p.vertices[v].Point = geom.Point{X: columns[p.vertices[v].X], Y: rows[p.vertices[v].Y]}
	}
}

// plainFront keeps the gate first among its edges.
type plainFront struct {
	*plain
	edges   []arrow
	anchors []plainAnchors
	degrees map[int]int
}

func (f *plainFront) count(a, b, c int) {
	f.add(a, b, c)
	f.degrees[a]++
	f.degrees[b]++
	f.degrees[c]++
}

func (f *plainFront) start() {
	var c [3]int
	for i := range c {
		if c[i] = f.number(7) - 1; c[i] < 0 {
			c[i] = len(f.anchors)
			f.anchors = append(f.anchors, plainAnchors{c[i] - 1, c[i] - 1, c[i] - 1, 0})
		}
	}
	f.count(c[0], c[1], c[2])
	f.edges = []arrow{{c[0], c[1]}, {c[1], c[2]}, {c[2], c[0]}}
}

func (f *plainFront) operate() {
	token := f.token(12 + min((f.degrees[f.edges[0].from]-1)%256, 7))
	for range token%6 + token/24*6 {
		f.anchors = append(f.anchors, plainAnchors{f.edges[0].from, f.edges[0].to, f.third[f.edges[0]], 0})
		f.grow(len(f.anchors) - 1)
	}
	n := len(f.edges)
	switch before := f.edges[n-1].from; token / 6 {
	case 0:
		if last := &f.anchors[len(f.anchors)-1]; token > 0 {
			*last = plainAnchors{before, last.b, last.a, 1}
		}
		f.grow(before)
	case 1:
		f.grow(f.edges[1%n].to)
	case 2:
		f.grow(before + int(signed(f.number(7))))
	case 3:
		f.offer(f.edges[0])
		f.edges[0] = f.edges[n-1]
		f.edges = f.edges[:n-1]
	}
}

func (f *plainFront) grow(c int) {
	gate := f.edges[0]
	f.count(gate.to, gate.from, c)
	f.join(gate)
	f.edges = slices.Replace(f.edges, 0, 1, arrow{gate.from, c}, arrow{c, gate.to})
	f.zip(1)
	f.zip(len(f.edges) - 1)
}

func (f *plainFront) zip(i int) {
	for n := len(f.edges); n > 0 && f.edges[(i+1)%n] == f.edges[i].reverse(); n = len(f.edges) {
		f.join(f.edges[i])
		if i == n-1 {
			f.edges = f.edges[1:i]
		} else {
			f.edges = slices.Delete(f.edges, i, i+2)
		}
		if i == 0 || i == n-1 {
			i = len(f.edges)
		}
		i--
	}
}

// plainGrid has the vertex of each cell that has one.
type plainGrid struct {
	*plain
	cells map[geom.Point]int
}

// at returns -1 for a cell with no vertex.
func (g plainGrid) at(cell geom.Point, x, y int64) int {
	if v, ok := g.cells[geom.Point{X: cell.X + x, Y: cell.Y + y}]; ok {
		return v
	}
	return -1
}

func (p *plain) grid(r *wire.Reader, origin geom.Point, triangles int) {
	p.vertices[0].Z, p.rate = r.Varint(), float64(r.Uvarint())
	aspect := int64(r.Uvarint())
	var weights [10]int64
	for i := range 9 {
		weights[i+1] = r.Varint()
	}
	p.open(r)
	g, columns, rows := plainGrid{p, map[geom.Point]int{}}, p.axis(origin.X), p.axis(origin.Y)
	var all []geom.Point
	for i, set := range p.runs(2, len(columns)*len(rows)) {
		if all = append(all, geom.Point{X: int64(i % len(columns)), Y: int64(i / len(columns))}); set {
			v := len(g.cells)
			p.vertices[v].Point, g.cells[all[i]] = all[i], v
		}
	}
	g.squares(all)
	g.others(triangles, aspect)
	g.heights(weights)
	for v := range p.vertices {
		if c := &p.vertices[v]; v < len(g.cells) {
			c.X, c.Y = columns[c.X], rows[c.Y]
		} else {
			last := p.vertices[v-1]
			c.X, c.Y, c.Z = last.X+signed(p.number(6)), last.Y+signed(p.number(6)), last.Z+signed(p.number(6))
		}
	}
}

func (g plainGrid) squares(all []geom.Point) {
	taken := g.number(8)
	for _, cell := range all {
		a, b, c, d := g.at(cell, 0, 0), g.at(cell, 1, 0), g.at(cell, 1, 1), g.at(cell, 0, 1)
		there := slices.DeleteFunc([]int{a, b, c, d}, func(v int) bool { return v < 0 })
		switch {
		case len(there) < 3:
		case taken == 0:
			taken = g.number(8) + 1
		case len(there) == 4:
			g.add(a, b, d)
			g.add(d, b, c)
		default:
			g.add(there[0], there[1], there[2])
		}
		if len(there) >= 3 {
			taken--
		}
		for _, e := range []arrow{{a, c}, {c, a}, {b, d}, {d, b}, {a, b}, {b, a}, {a, d}, {d, a}} {
			if _, ok := g.third[e]; ok {
				g.offer(e)
			}
		}
	}
}

func (g plainGrid) others(triangles int, aspect int64) {
	for i, token := 0, 0; i < len(g.loose) || len(g.triangles) < triangles; i++ {
		if i == len(g.loose) {
			a, b, c := g.number(7), g.number(7), g.number(7)
			g.add(a, b, c)
			g.offer(arrow{a, b})
			g.offer(arrow{b, c})
			g.offer(arrow{c, a})
		}
		if g.neighbours[g.loose[i]] {
			continue
		}
		a, b := g.loose[i].to, g.loose[i].from
		var c int
		switch token = g.token(9 + min(token, 2)); token {
		case 0:
			continue
		case 1:
			c = max(a, b) + int(signed(g.number(7)))
		default:
			c = g.apexes(g.vertices[a].Point, g.vertices[b].Point, aspect)[token-2]
		}
		g.add(a, b, c)
		g.join(arrow{a, b})
		g.offer(arrow{b, c})
		g.offer(arrow{c, a})
	}
}

func (g plainGrid) apexes(a, b geom.Point, aspect int64) (found []int) {
	for y := min(a.Y, b.Y) - 4; y <= max(a.Y, b.Y)+4; y++ {
		for x := min(a.X, b.X) - 4; x <= max(a.X, b.X)+4; x++ {
			if v, ok := g.cells[geom.Point{X: x, Y: y}]; ok && geom.Orient(a, b, g.vertices[v].Point) > 0 {
				found = append(found, v)
			}
		}
	}
	ground := func(p geom.Point) geom.Point { return geom.Point{X: 16 * p.X, Y: aspect * p.Y} }
	slices.SortFunc(found, func(v, w int) int {
		if geom.InCircle(ground(a), ground(b), ground(g.vertices[w].Point), ground(g.vertices[v].Point)) {
			return -1
		}
		return 1
	})
	return found
}

func (g plainGrid) heights(weights [10]int64) {
	noises := []int{64}
	for v := 1; v < len(g.cells); v++ {
		c := &g.vertices[v]
		var near []int
		for _, step := range [][2]int64{{0, -1}, {-1, 0}, {-1, -1}, {1, -1}, {0, -2}, {1, -2}, {-2, -1}, {2, -1}, {-1, -2}, {-2, 0}} {
			near = append(near, g.at(c.Point, step[0], step[1]))
		}
		if slices.Contains(near, -1) {
			a, b := g.nearest(v)
			noises = append(noises, g.residuals(40, (noises[a]+noises[b])/2, &c.Z))
			g.follow(v, a, b, c.Z)
			continue
		}
		noises = append(noises, g.residuals(30, (3*noises[near[0]]+3*noises[near[3]]+2*noises[near[9]])/8, &c.Z))
		z, sum := g.vertices[near[0]].Z, int64(128)
		for i, u := range near {
			sum += weights[i] * (g.vertices[u].Z - z)
		}
		c.Z += z + sum>>8
		g.slopes[v] = [2]float64{float64(c.Z - g.vertices[near[1]].Z), float64(c.Z - z)}
	}
}

func (g plainGrid) nearest(v int) (a, b int) {
	var found []int
	for _, step := range [][2]int64{
		{1, 0}, {0, 1}, {1, 1}, {2, 0}, {0, 2}, {2, 1}, {1, 2}, {2, 2}, {3, 0}, {0, 3}, {3, 1},
		{1, 3}, {3, 2}, {2, 3}, {4, 0}, {0, 4}, {4, 1}, {1, 4}, {3, 3}, {4, 2}, {2, 4},
	} {
		found = append(found, g.at(g.vertices[v].Point, -step[0], -step[1]))
		if step[0]*step[1] != 0 {
			found = append(found, g.at(g.vertices[v].Point, step[0], -step[1]))
		}
	}
	if found = slices.DeleteFunc(found, func(u int) bool { return u < 0 }); len(found) == 0 {
		return v - 1, v - 1
	}
	return found[0], found[min(1, len(found)-1)]
}
