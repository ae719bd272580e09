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
	// box is stretched, and has its outline.
	box     geom.Box
	stretch [2]int64
}

func stretched(p geom.Point, by [2]int64) geom.Point {
	return geom.Point{X: p.X * by[0], Y: p.Y * by[1]}
}

func newBounds(box geom.Box, stretch [2]int64) bounds {
	return bounds{geom.Box{Min: stretched(box.Min, stretch), Max: stretched(geom.Point{X: box.Max.X - 1, Y: box.Max.Y - 1}, stretch)}, stretch}
}

// final reports whether a triangle's circle lies within the box.
func (b *bounds) final(mesh *delaunay.Mesh, t delaunay.TriangleID) bool {
	c := mesh.Corners(t)
	circle := geom.Circumcircle(stretched(c[0], b.stretch), stretched(c[1], b.stretch), stretched(c[2], b.stretch))
	return circle.Within(b.box)
}

// band is the triangles of a tile's own mesh that are not final or lie on its hull,
// and those within some steps of them.
type band struct {
	mesh      *delaunay.Mesh
	triangles []delaunay.TriangleID
	// holds has an entry for each triangle, and touches for each point.
	holds, touches []bool
	lazy           delaunay.Lazy
}

func reset(flags []bool, n, room int) []bool {
	flags = slices.Grow(flags[:0], max(n, room))[:n]
	clear(flags)
	return flags
}

func (b *band) add(t delaunay.TriangleID) {
	if !b.holds[t] {
		b.holds[t], b.triangles = true, append(b.triangles, t)
	}
}

// find takes the band from a whole mesh.
func (b *band) find(mesh *delaunay.Mesh, within bounds, depth int) {
	b.mesh, b.triangles, b.holds = mesh, b.triangles[:0], reset(b.holds, len(mesh.Triangles), cap(mesh.Triangles))
	for t := range delaunay.TriangleID(len(mesh.Triangles)) {
		if twins := &mesh.Triangles[t].Twins; max(twins[0], twins[1], twins[2]) == delaunay.Hull || !within.final(mesh, t) {
			b.add(t)
		}
	}
	b.widen(mesh.Twin, depth)
}

// explore finds the same band where there are no segments, and triangulates little else.
// A triangle that is not final has in its circle some place beyond the hull, and so have
// all on the straight way there.
func (b *band) explore(w *delaunay.Workspace, job *Job, depth int) error {
	defer stretch(job.At, job.Stretch)()
	hull, err := b.lazy.Start(w, job.At, b.triangles[:0])
	if err != nil {
		return err
	}
	b.mesh, b.triangles, b.holds = &b.lazy.Mesh, hull[:0], reset(b.holds, 2*len(job.At), cap(w.Triangles))
	for _, t := range hull {
		b.add(t)
	}
	within := bounds{newBounds(job.Box, job.Stretch).box, [2]int64{1, 1}}
	for i := 0; i < len(b.triangles); i++ {
		for side := range 3 {
			if twin := b.lazy.Across(b.triangles[i].Edge(side)); twin != delaunay.Hull && !b.holds[twin.Triangle()] && !within.final(b.mesh, twin.Triangle()) {
				b.add(twin.Triangle())
			}
		}
	}
	b.widen(b.lazy.Across, depth)
	return nil
}

// widen adds the triangles within some steps, and notes the corners of all.
func (b *band) widen(across func(delaunay.EdgeID) delaunay.EdgeID, depth int) {
	for done := 0; depth > 0; depth-- {
		ring := b.triangles[done:]
		done = len(b.triangles)
		for _, t := range ring {
			for side := range 3 {
				if twin := across(t.Edge(side)); twin != delaunay.Hull {
					b.add(twin.Triangle())
				}
			}
		}
	}
	b.touches = reset(b.touches, len(b.mesh.Points), cap(b.mesh.Points))
	for _, t := range b.triangles {
		for _, v := range &b.mesh.Triangles[t].Corners {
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
	var mesh *delaunay.Mesh
	if !constrained {
		err = b.explore(&w.workspace, job, depth)
	} else if mesh, err = w.triangulate(ctx, job); err == nil {
		b.find(mesh, newBounds(job.Box, job.Stretch), depth)
	}
	if errors.Is(err, delaunay.ErrCollinear) {
		b.triangles, b.touches = b.triangles[:0], slices.Repeat([]bool{true}, len(job.At))
	} else if err != nil {
		return nil, nil, err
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
