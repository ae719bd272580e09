package tiling

import (
	"context"
	"errors"
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
)

// bounds is the box of a tile, for the test of its triangles.
type bounds struct {
	box  geom.Box
	x, y float64 // the stretch
}

func newBounds(box geom.Box, stretch [2]int64) bounds {
	return bounds{box, float64(stretch[0]), float64(stretch[1])}
}

// final reports whether a triangle's circle is sure to lie within the box. To say no is
// always safe, but a triangle must get the same answer in every mesh and on every
// machine: so the sums start from its least corner, and no operation is fused.
func (b *bounds) final(mesh *delaunay.Mesh, t delaunay.TriangleID) bool {
	c := mesh.Corners(t)
	p, q, r := c[0], c[1], c[2]
	if q.Less(p) && q.Less(r) {
		p, q, r = q, r, p
	} else if r.Less(p) {
		p, q, r = r, p, q
	}
	qx, qy := float64(float64(q.X-p.X)*b.x), float64(float64(q.Y-p.Y)*b.y)
	rx, ry := float64(float64(r.X-p.X)*b.x), float64(float64(r.Y-p.Y)*b.y)
	qq, rr := float64(qx*qx)+float64(qy*qy), float64(rx*rx)+float64(ry*ry)
	area := float64(qx*ry) - float64(qy*rx)
	// In a triangle that is no thinner than this, the centre is right to a billionth
	// of the radius.
	const thin, margin = 1e-6, 1 + 1e-6
	if area < thin*(qq+rr) {
		return false
	}
	x, y := (float64(ry*qq)-float64(qy*rr))/(2*area), (float64(qx*rr)-float64(rx*qq))/(2*area)
	room := min(
		float64(float64(p.X-b.box.Min.X)*b.x)+x, float64(float64(b.box.Max.X-1-p.X)*b.x)-x,
		float64(float64(p.Y-b.box.Min.Y)*b.y)+y, float64(float64(b.box.Max.Y-1-p.Y)*b.y)-y)
	return room > 0 && room*room > margin*(float64(x*x)+float64(y*y))
}

// band is the triangles of a tile's own mesh that are not final or lie on its hull,
// and those within some steps of them.
type band struct {
	triangles []delaunay.TriangleID
	// holds has an entry for each triangle, and touches for each point.
	holds, touches []bool
}

func reset(flags []bool, n, room int) []bool {
	flags = slices.Grow(flags[:0], max(n, room))[:n]
	clear(flags)
	return flags
}

func (b *band) add(t delaunay.TriangleID) { b.holds[t], b.triangles = true, append(b.triangles, t) }

func (b *band) find(mesh *delaunay.Mesh, within bounds, depth int) {
	b.triangles, b.holds = b.triangles[:0], reset(b.holds, len(mesh.Triangles), cap(mesh.Triangles))
	for t := range delaunay.TriangleID(len(mesh.Triangles)) {
		if twins := &mesh.Triangles[t].Twins; max(twins[0], twins[1], twins[2]) == delaunay.Hull || !within.final(mesh, t) {
			b.add(t)
		}
	}
	for done := 0; depth > 0; depth-- {
		ring := b.triangles[done:]
		done = len(b.triangles)
		for _, t := range ring {
			for _, twin := range &mesh.Triangles[t].Twins {
				if twin != delaunay.Hull && !b.holds[twin.Triangle()] {
					b.add(twin.Triangle())
				}
			}
		}
	}
	b.touches = reset(b.touches, len(mesh.Points), cap(mesh.Points))
	for _, t := range b.triangles {
		for _, v := range &mesh.Triangles[t].Corners {
			b.touches[v] = true
		}
	}
}

// seam returns what a tile gives to the seams: the corners of its band, and the edges
// that the seams must have. The job has only the tile's own points. It is a pure
// function of the job and the depth.
//
// With constrained, the edges include the band's inner rim, behind which the seams
// lack segments.
func (w *worker) seam(ctx context.Context, job *Job, depth int, constrained bool) (points []Record, edges []Segment, err error) {
	points, b := w.records[:0], &w.band
	defer func() { w.records = points }()
	mesh, err := w.triangulate(ctx, job)
	switch {
	case errors.Is(err, delaunay.ErrCollinear):
		b.triangles, b.touches = b.triangles[:0], slices.Repeat([]bool{true}, len(job.At))
	case err != nil:
		return nil, nil, err
	default:
		b.find(mesh, newBounds(job.Box, job.Stretch), depth)
	}
	for i, touched := range b.touches[:job.Own] {
		if touched {
			points = append(points, NewRecord(geom.Vertex{Point: job.At[i], Z: job.Heights[i]}, job.Tags[i]))
		}
	}
	if !constrained {
		return points, nil, nil
	}
	for _, s := range job.Segments {
		if from, to := w.ids[s.A], w.ids[s.B]; int(from) < job.Own && b.touches[from] && b.touches[to] {
			edges = append(edges, s)
		}
	}
	for _, t := range b.triangles {
		for side, twin := range &mesh.Triangles[t].Twins {
			if twin != delaunay.Hull && !b.holds[twin.Triangle()] {
				edges = append(edges, Segment{A: job.At[mesh.Origin(t.Edge(side))], B: job.At[mesh.Origin(twin)]})
			}
		}
	}
	return points, edges, nil
}
