package greedy

import (
	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
)

// Gauge measures points against a surface, fastest if each is near the last.
type Gauge struct {
	surface   *Surface
	tolerance float64
	// at is where the last walk ended, and planed the triangle of the plane.
	at, planed delaunay.TriangleID
	plane      plane
}

// Gauge returns a gauge, which lasts while the triangles stay as they are.
func (surface *Surface) Gauge(tolerance float64) *Gauge {
	return &Gauge{surface: surface, tolerance: tolerance, planed: none}
}

// Locate returns a marked triangle that holds a point elsewhere than at a corner, if
// there is one.
func (g *Gauge) Locate(p geom.Point, marked []bool) (t delaunay.TriangleID, ok bool) {
	mesh := &g.surface.Mesh
	if g.at, ok = locate(mesh, g.at, p); !ok {
		return 0, false
	}
	c := mesh.Corners(g.at)
	if p == c[0] || p == c[1] || p == c[2] {
		return 0, false
	} else if marked[g.at] {
		return g.at, true
	}
	for i, twin := range &mesh.Triangles[g.at].Twins {
		if twin != delaunay.Hull && marked[twin.Triangle()] && geom.Orient(c[i], c[(i+1)%3], p) == 0 {
			return twin.Triangle(), true
		}
	}
	return 0, false
}

// Miss returns about how far a triangle is from a vertex that it holds, and whether that
// is beyond the tolerance.
func (g *Gauge) Miss(t delaunay.TriangleID, v geom.Vertex) (height float64, beyond bool) {
	if s := g.surface; g.planed != t {
		var c [3]geom.Vertex
		for i, id := range &s.Mesh.Triangles[t].Corners {
			c[i] = geom.Vertex{Point: s.Mesh.Points[id], Z: s.Heights[id]}
		}
		g.plane, g.planed = newPlane(c[0], c[1], c[2], g.tolerance), t
	}
	scaled, beyond := g.plane.measure(v)
	return scaled / g.plane.area, beyond
}

// locate walks to a triangle that holds p, or else to the hull. It tries the sides in a
// changing order, or it could go round in a circle where the mesh is not Delaunay.
func locate(m *delaunay.Mesh, t delaunay.TriangleID, p geom.Point) (_ delaunay.TriangleID, holds bool) {
walk:
	for dice := uint64(0); ; {
		dice = dice*6364136223846793005 + 1442695040888963407
		corners := m.Corners(t)
		for k := range 3 {
			if i := (int(dice>>48) + k) % 3; geom.Orient(corners[i], corners[(i+1)%3], p) < 0 {
				if m.Triangles[t].Twins[i] == delaunay.Hull {
					return t, false
				}
				t = m.Triangles[t].Twins[i].Triangle()
				continue walk
			}
		}
		return t, true
	}
}
