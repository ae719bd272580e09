// Package delaunay triangulates points of the integer lattice.
//
// Points are inserted in random rounds of growing size, each along a Hilbert
// curve, by the Bowyer-Watson method, in flat arrays. The predicates are exact
// and break ties by the points alone, so the result is unique.
package delaunay

import "github.com/tinquery/tinquery/internal/geom"

// MaxPoints is the most points that the ids of a [Mesh] can serve.
const MaxPoints = 1<<29 - 1

// VertexID is an index into [Mesh.Points].
type VertexID uint32

// TriangleID is an index into [Mesh.Triangles].
type TriangleID uint32

// EdgeID names one side of one triangle. Side i runs from corner i to the next.
type EdgeID uint32

// Hull is the twin of an edge that has no triangle beyond it.
const Hull = ^EdgeID(0)

// Edge returns side i of the triangle.
func (t TriangleID) Edge(i int) EdgeID { return EdgeID(t)<<2 | EdgeID(i) }

// Triangle returns the triangle that the edge belongs to.
func (e EdgeID) Triangle() TriangleID { return TriangleID(e >> 2) }

// Side returns which of its triangle's sides the edge is.
func (e EdgeID) Side() int { return int(e & 3) }

// Next returns the following edge of the same triangle.
func (e EdgeID) Next() EdgeID { return e&^3 | 0b00_10_01>>(e&3*2)&3 }

// Previous returns the preceding edge of the same triangle.
func (e EdgeID) Previous() EdgeID { return e&^3 | 0b01_00_10>>(e&3*2)&3 }

// Triangle has its corners in counter-clockwise order, and for each side the
// same edge as the neighbour has it.
type Triangle struct {
	Corners [3]VertexID
	Twins   [3]EdgeID
}

// Mesh is a triangulation of the convex hull of its points.
type Mesh struct {
	Points    []geom.Point
	Triangles []Triangle
	// Void marks the triangles that only fill a hole or a bay of the terrain.
	// It may be nil.
	Void []bool
}

// Twin returns the edge that runs against e in the neighbour, or [Hull].
func (m *Mesh) Twin(e EdgeID) EdgeID { return m.Triangles[e>>2].Twins[e&3] }

// Origin returns the vertex at which e starts.
func (m *Mesh) Origin(e EdgeID) VertexID { return m.Triangles[e>>2].Corners[e&3] }

// Corners returns the positions of a triangle's corners.
func (m *Mesh) Corners(t TriangleID) [3]geom.Point {
	c := &m.Triangles[t].Corners
	return [3]geom.Point{m.Points[c[0]], m.Points[c[1]], m.Points[c[2]]}
}

// Centroid returns three times the centroid of a triangle.
func (m *Mesh) Centroid(t TriangleID) geom.Point {
	c := &m.Triangles[t].Corners
	p, q, r := &m.Points[c[0]], &m.Points[c[1]], &m.Points[c[2]]
	return geom.Point{X: p.X + q.X + r.X, Y: p.Y + q.Y + r.Y}
}
