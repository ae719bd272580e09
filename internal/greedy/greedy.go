// Package greedy finds few triangles that keep every vertex of a terrain within
// a given height.
//
// It starts from a mesh whose vertices and fixed edges must stay. It then inserts a
// worst point of the worst triangle until none is too far, and keeps the mesh
// constrained Delaunay. Last it removes the new vertices that later ones have made
// needless, and moves others to points nearby, so that more become so.
//
// Errors that agree to a few per cent count as equal, and a hash of the points
// chooses among them. Otherwise a row of ever smaller spikes would be inserted
// from one end, and each would have all the others measured again.
//
// Whether a point is too far is decided exactly. The ranking rounds every
// product by itself, so it is the same on all machines.
package greedy

import (
	"context"
	"math"

	"github.com/tinquery/tinquery/internal/delaunay"
)

// Surface is a part of a terrain on the lattice.
type Surface struct {
	// Mesh is constrained Delaunay. Those of its points that are no corners are loose:
	// they lie within it, and may be in the place of a corner.
	Mesh delaunay.Mesh
	// Heights has an entry for each point.
	Heights []int64
	// Fixed are lines to keep, each an edge of the mesh or a straight chain of its edges.
	Fixed [][2]delaunay.VertexID
}

// Refine makes corners of loose points until the mesh is within tolerance of all
// points, and returns those in order. It adds none only if it is within already. It
// uses up the mesh's triangles.
func (surface *Surface) Refine(ctx context.Context, tolerance float64) (added []delaunay.VertexID, err error) {
	s, err := start(ctx, surface, tolerance)
	if surface.Mesh.Triangles = nil; err != nil || len(s.queue) == 0 {
		return nil, err
	}
	worst := s.queue[0].point
	if err := s.refine(ctx); err != nil {
		return nil, err
	}
	if err := s.prune(ctx); err != nil {
		return nil, err
	}
	for v, e := range s.leaving {
		if e != none && !s.corner[v] {
			added = append(added, delaunay.VertexID(v))
		}
	}
	if added == nil {
		// Flipping an edge that was neither fixed nor Delaunay has been enough.
		added = append(added, worst)
	}
	return added, nil
}

// none ends a list of points, and is the leaving edge of a point that is no vertex.
const none = math.MaxUint32

// simplifier holds the small mesh.
type simplifier struct {
	delaunay.Mesh
	heights   []int64
	tolerance float64
	faces     []face
	// next links the points that lie in one triangle and are not its corners.
	next []delaunay.VertexID
	// leaving holds an edge that starts at each vertex.
	leaving []delaunay.EdgeID
	// corner marks the vertices that must stay.
	corner []bool
	queue  queue
	// free holds the ids of removed triangles.
	free []delaunay.TriangleID
	// measured counts the points that insertion has measured.
	measured int
	// Scratch space.
	spokes, suspects []delaunay.EdgeID
	loose            []delaunay.VertexID
	hole             hole
}

// face is what the simplifier knows of a triangle.
type face struct {
	// first starts the list of its points, and worst is the one to insert, or none.
	first, worst delaunay.VertexID
	rank         uint32
	fixed        [3]bool
}

func (s *simplifier) isFixed(e delaunay.EdgeID) bool { return s.faces[e.Triangle()].fixed[e.Side()] }

// side is an edge as the triangle on its left has it.
type side struct {
	from  delaunay.VertexID
	twin  delaunay.EdgeID
	fixed bool
}

func (s *simplifier) side(e delaunay.EdgeID) side { return side{s.Origin(e), s.Twin(e), s.isFixed(e)} }

// set gives a triangle its sides, and links its neighbours to it. It leaves the
// list of points alone.
func (s *simplifier) set(t delaunay.TriangleID, sides [3]side) {
	for i, side := range sides {
		s.Triangles[t].Corners[i], s.faces[t].fixed[i], s.leaving[side.from] = side.from, side.fixed, t.Edge(i)
		s.join(t.Edge(i), side.twin)
	}
}

func (s *simplifier) join(e, twin delaunay.EdgeID) {
	if s.Triangles[e.Triangle()].Twins[e.Side()] = twin; twin != delaunay.Hull {
		s.Triangles[twin.Triangle()].Twins[twin.Side()] = e
	}
}

// add puts a point on the list of a triangle.
func (s *simplifier) add(t delaunay.TriangleID, p delaunay.VertexID) {
	s.next[p], s.faces[t].first = s.faces[t].first, p
}

// around appends the edges out of a vertex, counter-clockwise. On the hull they
// start with the hull's own, and each is a side of one of the vertex's triangles.
func around(m *delaunay.Mesh, leaving delaunay.EdgeID, spokes []delaunay.EdgeID) []delaunay.EdgeID {
	first := leaving
	for m.Twin(first) != delaunay.Hull {
		if first = m.Twin(first).Next(); first == leaving {
			break
		}
	}
	for e := first; ; {
		spokes = append(spokes, e)
		if e = m.Twin(e.Previous()); e == delaunay.Hull || e == first {
			return spokes
		}
	}
}
