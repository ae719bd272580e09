package greedy

import (
	"cmp"
	"context"
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
)

// Span gives a surface that has only distinct points its first triangles. Their
// corners are the pins, the ends of the fixed lines, and the corners of the
// hull. It returns those, or [delaunay.ErrCollinear].
func (surface *Surface) Span(ctx context.Context, pins []delaunay.VertexID) (corners []delaunay.VertexID, err error) {
	all := surface.Mesh.Points
	corners = append(hull(all), pins...)
	for _, ends := range surface.Fixed {
		corners = append(corners, ends[0], ends[1])
	}
	slices.Sort(corners)
	corners = slices.Compact(corners)
	if len(corners) < 3 {
		return nil, delaunay.ErrCollinear
	}
	points, ids := make([]geom.Point, len(corners)), make([]delaunay.VertexID, len(all))
	for i, v := range corners {
		points[i], ids[v] = all[v], delaunay.VertexID(i)
	}
	lines := make([][2]delaunay.VertexID, len(surface.Fixed))
	for i, ends := range surface.Fixed {
		lines[i] = [2]delaunay.VertexID{ids[ends[0]], ids[ends[1]]}
	}
	var w delaunay.Workspace
	mesh, err := w.Triangulate(ctx, points, func(int64, int64) {})
	if err == nil {
		err = w.Constrain(ctx, mesh, lines)
	}
	if err != nil {
		return nil, err
	}
	for t := range mesh.Triangles {
		for i, v := range mesh.Triangles[t].Corners {
			mesh.Triangles[t].Corners[i] = corners[v]
		}
	}
	surface.Mesh.Triangles = mesh.Triangles
	return corners, nil
}

// hull returns the corners of the convex hull, by Andrew's two chains.
func hull(points []geom.Point) (corners []delaunay.VertexID) {
	order := make([]delaunay.VertexID, len(points))
	for i := range order {
		order[i] = delaunay.VertexID(i)
	}
	slices.SortFunc(order, func(a, b delaunay.VertexID) int {
		return cmp.Or(cmp.Compare(points[a].X, points[b].X), cmp.Compare(points[a].Y, points[b].Y))
	})
	for range 2 {
		base := len(corners)
		for _, v := range order {
			for n := len(corners); n >= base+2 && geom.Orient(points[corners[n-2]], points[corners[n-1]], points[v]) <= 0; n-- {
				corners = corners[:n-1]
			}
			corners = append(corners, v)
		}
		slices.Reverse(order)
	}
	return corners
}

// start lists each loose point with the triangle that holds it, and queues the worst.
func start(ctx context.Context, surface *Surface, tolerance float64) (*simplifier, error) {
	n := len(surface.Mesh.Points)
	s := &simplifier{
		Mesh: surface.Mesh, heights: surface.Heights, tolerance: tolerance,
		next: make([]delaunay.VertexID, n), leaving: slices.Repeat([]delaunay.EdgeID{none}, n), corner: make([]bool, n),
		faces: slices.Repeat([]face{{first: none, worst: none}}, len(surface.Mesh.Triangles)),
	}
	for t := range delaunay.TriangleID(len(s.Triangles)) {
		for i, v := range s.Triangles[t].Corners {
			s.leaving[v], s.corner[v], s.faces[t].fixed[i] = t.Edge(i), true, s.Triangles[t].Twins[i] == delaunay.Hull
		}
	}
	s.Trace(surface.Fixed, func(_ int, e delaunay.EdgeID, _ bool) { s.faces[e.Triangle()].fixed[e.Side()] = true })
	var t delaunay.TriangleID
	for v, p := range s.Points {
		if v%(1<<12) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if s.corner[v] {
			continue
		}
		t, _ = locate(&s.Mesh, t, p)
		if c := s.Corners(t); p != c[0] && p != c[1] && p != c[2] {
			s.add(t, delaunay.VertexID(v))
		}
	}
	for t := range delaunay.TriangleID(len(s.faces)) {
		s.rank(t)
	}
	return s, nil
}
