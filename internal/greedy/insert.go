package greedy

import (
	"context"
	"math"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
)

// refine inserts points until all are within the tolerance.
func (s *simplifier) refine(ctx context.Context) error {
	for checked := 0; len(s.queue) > 0; {
		if s.insertNext() {
			s.measured += len(s.loose) + 1
		}
		if s.measured-checked >= checkEvery {
			if checked = s.measured; ctx.Err() != nil {
				break
			}
		}
	}
	return ctx.Err()
}

// insertNext inserts the first candidate, unless its triangle has changed since.
func (s *simplifier) insertNext() bool {
	c := s.queue.pop()
	if f := &s.faces[c.triangle]; f.worst != c.point || f.rank != c.rank {
		return false
	}
	s.insert(c.triangle, c.point)
	return true
}

// checkEvery is how many points are measured between two looks at the context.
const checkEvery = 1 << 16

// rankOf orders errors by their first bits, and then by a hash of the point.
func rankOf(height float64, p geom.Point) uint32 {
	const hashBits = 18
	hash := (uint64(p.X)*0x9E3779B97F4A7C15 ^ uint64(p.Y)) * 0xD6E8FEB86659FD93
	hash = (hash ^ hash>>32) * 0xD6E8FEB86659FD93
	return math.Float32bits(float32(height))>>hashBits<<hashBits | uint32(hash>>(64-hashBits))
}

// rank queues the worst point of a triangle, if it is beyond the tolerance.
func (s *simplifier) rank(t delaunay.TriangleID) {
	f := &s.faces[t]
	if f.worst, f.rank = none, 0; f.first == none {
		return
	}
	plane := s.plane(s.Triangles[t].Corners)
	for v := f.first; v != none; v = s.next[v] {
		if scaled, beyond := plane.measure(s.vertex(v)); beyond {
			if rank := rankOf(scaled/plane.area, s.Points[v]); rank >= f.rank {
				f.worst, f.rank = v, rank
			}
		}
	}
	if f.worst != none {
		s.queue.push(candidate{f.rank, f.worst, t})
	}
}

// insert makes a vertex of a point of a triangle.
func (s *simplifier) insert(t delaunay.TriangleID, v delaunay.VertexID) {
	s.split(t, v)
	p := s.Points[v]
	for len(s.suspects) > 0 {
		e := s.suspects[len(s.suspects)-1]
		s.suspects = s.suspects[:len(s.suspects)-1]
		if !s.isFixed(e) && geom.InCircle(s.at(e), s.at(e.Next()), p, s.at(s.Twin(e).Previous())) {
			s.flip(e)
		}
	}

	// Every triangle that changed is now at v, and still has its old points.
	s.spokes, s.loose = around(&s.Mesh, s.leaving[v], s.spokes[:0]), s.loose[:0]
	for _, e := range s.spokes {
		f := &s.faces[e.Triangle()]
		for ; f.first != none; f.first = s.next[f.first] {
			if f.first != v {
				s.loose = append(s.loose, f.first)
			}
		}
	}
	e := s.spokes[0]
	for _, w := range s.loose {
		for q := s.Points[w]; ; {
			if geom.Orient(p, s.at(e.Next()), q) < 0 {
				e = s.Twin(e).Next()
			} else if geom.Orient(p, s.at(e.Previous()), q) > 0 {
				e = s.Twin(e.Previous())
			} else {
				break
			}
		}
		s.add(e.Triangle(), w)
	}
	for _, e := range s.spokes {
		s.rank(e.Triangle())
	}
}

func (s *simplifier) at(e delaunay.EdgeID) geom.Point { return s.Points[s.Origin(e)] }

// split joins v to the corners of its triangle, or of both if it is on an edge.
// The sides that face it become suspects.
func (s *simplifier) split(t delaunay.TriangleID, v delaunay.VertexID) {
	// A wedge is a new triangle: its outer side, where that ends, and whether the
	// edge from v to its start is fixed.
	type wedge struct {
		outer side
		to    delaunay.VertexID
		id    delaunay.TriangleID
		fixed bool
	}
	wedges := make([]wedge, 0, 4)
	add := func(e delaunay.EdgeID, id delaunay.TriangleID, fixed bool) {
		wedges = append(wedges, wedge{s.side(e), s.Origin(e.Next()), id, fixed})
	}
	fresh := func() delaunay.TriangleID {
		if n := len(s.free) - 1; n >= 0 {
			t := s.free[n]
			s.free = s.free[:n]
			return t
		}
		s.Triangles, s.faces = append(s.Triangles, delaunay.Triangle{}), append(s.faces, face{first: none, worst: none})
		return delaunay.TriangleID(len(s.faces) - 1)
	}
	on := delaunay.Hull
	for i := range 3 {
		if e := t.Edge(i); geom.Orient(s.at(e), s.at(e.Next()), s.Points[v]) == 0 {
			on = e
		}
	}
	if on == delaunay.Hull {
		add(t.Edge(0), t, false)
		add(t.Edge(1), fresh(), false)
		add(t.Edge(2), fresh(), false)
	} else {
		for _, e := range [2]delaunay.EdgeID{on, s.Twin(on)} {
			if e != delaunay.Hull {
				add(e.Next(), e.Triangle(), s.isFixed(e))
				add(e.Previous(), fresh(), false)
			}
		}
	}
	for i, w := range wedges {
		before, after := wedges[(i+len(wedges)-1)%len(wedges)], wedges[(i+1)%len(wedges)]
		in, out := side{w.to, after.id.Edge(2), after.fixed}, side{v, before.id.Edge(1), w.fixed}
		if after.outer.from != w.to {
			in.twin = delaunay.Hull
		}
		if before.to != w.outer.from {
			out.twin = delaunay.Hull
		}
		s.set(w.id, [3]side{w.outer, in, out})
		s.suspects = append(s.suspects, w.id.Edge(0))
	}
}

// flip replaces an edge that faces the new vertex by the other diagonal.
func (s *simplifier) flip(e delaunay.EdgeID) {
	twin := s.Twin(e)
	t, u := e.Triangle(), twin.Triangle()
	out, right, left, in := s.side(e.Previous()), s.side(twin.Next()), s.side(twin.Previous()), s.side(e.Next())
	s.set(t, [3]side{right, {from: left.from, twin: u.Edge(2)}, out})
	s.set(u, [3]side{left, in, {from: out.from, twin: t.Edge(1)}})
	s.suspects = append(s.suspects, t.Edge(0), u.Edge(0))
}
