package tin

import (
	"iter"
	"math"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/inside"
	"github.com/tinquery/tinquery/internal/thinning"
	"github.com/tinquery/tinquery/internal/tiling"
)

// thin removes the vertices that the bound on the error lets go. Rounding has used
// up some of that bound already.
func (s *shaper) thin() error {
	if s.opts.MaxError == nil {
		return nil
	}
	// Staying a hair within the bound keeps it for those who check in floats.
	bound, r := *s.opts.MaxError, &s.rules
	tolerance := max(bound-s.survey.heightLoss, 0) * (1 - 1e-8) * math.Pow10(s.header.Height.Decimals) / float64(s.header.Height.Step)
	frame, borders := thinning.NewFrame(s.space), tiling.NewSink[inside.Border](s.space)
	err := s.pass("framing", func(t *tiling.Tile, keys []uint32) error {
		s.frame(t, keys, frame, borders)
		return nil
	})
	if err != nil {
		return err
	}
	s.segments.Free()
	s.cloud.ClearSegments()
	if r.keyed = r.keys != nil; r.keyed || r.hasVoids() {
		r.bound(tiling.NewOutline(s.space, borders.Drain().All()))
	}
	if r.keyed {
		r.keys.dropUnused()
	}
	kept, err := thinning.Thin(s.ctx, s.space, s.cloud, frame, tolerance, s.tilingOptions())
	if err != nil {
		return err
	}
	s.cloud.Free()
	s.cloud = kept
	return nil
}

// frame passes on what must stay of a tile, and the borders of its voids and keys.
func (s *shaper) frame(t *tiling.Tile, keys []uint32, frame *thinning.Frame, borders *tiling.Sink[inside.Border]) {
	mesh := t.Mesh
	label := func(e delaunay.EdgeID) uint32 {
		if e == delaunay.Hull || mesh.Void != nil && mesh.Void[e.Triangle()] {
			return 0
		} else if keys == nil {
			return 1
		}
		return 1 + keys[e.Triangle()]
	}
	for i, ends := range t.Ends {
		// The triangles along a segment may belong to tiles that it does not meet.
		for j, v := range ends {
			if t.Segments[i].Role&breakline != 0 && int(v) < t.Own {
				frame.AddSpoke(Vertex{Point: t.At[v], Z: t.Heights[v]}, t.At[ends[1-j]], thinning.Line)
			}
		}
	}
	for e := range ownedEdges(t) {
		a, b, twin := origin(t, e), origin(t, e.Next()), mesh.Twin(e)
		left, right := label(e), label(twin)
		var why thinning.Reason
		if left != right {
			borders.Add(inside.Border{A: a.Point, B: b.Point, Flip: left ^ right})
			if why = thinning.Line; min(left, right) == 0 {
				why = thinning.Shore
			}
		}
		switch {
		case twin == delaunay.Hull:
			why |= thinning.Hull
		case t.Constrained() && s.header.forced(mesh, e):
			why |= thinning.Line
		case *s.opts.MaxError == 0 && min(left, right) > 0 && !geom.Coplanar(a, b, origin(t, e.Previous()), origin(t, twin.Previous())):
			// With every crease kept, the surface stays the same between the points too.
			why |= thinning.Line
		}
		if why != 0 {
			frame.AddSpoke(a, b.Point, why)
			frame.AddSpoke(b, a.Point, why)
		}
	}
	for _, id := range t.Owned {
		for side := 0; side < 3 && label(id.Edge(0)) == 0; side++ {
			frame.AddVoid(origin(t, id.Edge(side)))
		}
	}
}

func origin(t *tiling.Tile, e delaunay.EdgeID) Vertex {
	v := t.Mesh.Origin(e)
	return Vertex{Point: t.At[v], Z: t.Heights[v]}
}

// ownedEdges yields edges of a tile so that all tiles together yield each once.
func ownedEdges(t *tiling.Tile) iter.Seq[delaunay.EdgeID] {
	return func(yield func(delaunay.EdgeID) bool) {
		mesh := t.Mesh
		for _, id := range t.Owned {
			for side, twin := range &mesh.Triangles[id].Twins {
				e := id.Edge(side)
				if (twin == delaunay.Hull || t.At[mesh.Origin(e)].Less(t.At[mesh.Origin(twin)])) && !yield(e) {
					return
				}
			}
		}
	}
}

// forced reports whether an edge is not Delaunay.
func (h *header) forced(mesh *delaunay.Mesh, e delaunay.EdgeID) bool {
	at := func(e delaunay.EdgeID) geom.Point { return h.stretched(mesh.Points[mesh.Origin(e)]) }
	return mesh.Twin(e) != delaunay.Hull && geom.InCircle(at(e), at(e.Next()), at(e.Previous()), at(mesh.Twin(e).Previous()))
}
