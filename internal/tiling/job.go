package tiling

import (
	"context"
	"errors"
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
)

// Job is all that the mesh of one cell depends on. It is plain data, so that it can
// be sent to another machine.
type Job struct {
	// Index numbers the jobs in the order of their cells. Home is the tile that the
	// cell is, or is a part of, and Box the place of that tile's points.
	Index, Home int
	Box         geom.Box
	// Cell is in thirds of a step. It owns the triangles whose centroids it holds.
	Cell geom.Box
	// Points are the Own points of the tile, and then far ones.
	Points
	Own int
	// Segments are those that meet the tile, split at the cloud's points. Forced
	// are further edges, which keep far triangles as they are without the segments that
	// shaped them.
	Segments, Forced []Segment
	Stretch          [2]int64
	// Crowded says that too many slivers cross the cell to bring their corners. Then
	// Centroids lists those of the owned triangles that are not final, at least.
	Crowded   bool
	Centroids []geom.Point
	// Anchor is a point, in thirds, of a triangle that meets the cell and that the
	// mesh has with all its neighbourhood.
	Anchor geom.Point
}

// Constrained reports whether the job's mesh may have edges that are not Delaunay.
func (j *Job) Constrained() bool { return len(j.Segments)+len(j.Forced) > 0 }

// Tile is the mesh of a job. It has each triangle of the whole triangulation that the
// cell owns or, unless the job is crowded, meets; and those within the depth that was
// asked for. Further out its triangles are false.
type Tile struct {
	*Job
	// Mesh has the job's points.
	Mesh  *delaunay.Mesh
	Owned []delaunay.TriangleID
	// Ends has the ends of each of the job's segments, which is an edge of the mesh.
	Ends [][2]delaunay.VertexID
}

// Mesher makes the meshes of jobs on one goroutine. Each ends the life of the last.
type Mesher struct {
	workspace delaunay.Workspace
	owned     []delaunay.TriangleID
	ends      [][2]delaunay.VertexID
	ids       map[geom.Point]delaunay.VertexID
}

func (w *worker) reserve(points int) {
	w.job.Reset(points)
	w.workspace = delaunay.Workspace{Triangles: make([]delaunay.Triangle, 2*points), Order: make([]delaunay.VertexID, points)}
}

// Mesh returns the mesh of a job. It adds the far ends of segments to the job's points.
func (m *Mesher) Mesh(ctx context.Context, job *Job) (*Tile, error) {
	mesh, err := m.triangulate(ctx, job)
	if err != nil {
		return nil, err
	}
	var sure map[geom.Point]bool
	if job.Crowded {
		sure = make(map[geom.Point]bool, len(job.Centroids))
		for _, centroid := range job.Centroids {
			sure[centroid] = true
		}
	}
	owned, bounds := slices.Grow(m.owned[:0], cap(mesh.Triangles)), newBounds(job.Box, job.Stretch)
	for t := range delaunay.TriangleID(len(mesh.Triangles)) {
		// A false triangle can lie only where a sliver is missing.
		if centroid := mesh.Centroid(t); job.Cell.Holds(centroid) && (!job.Crowded || sure[centroid] || bounds.final(mesh, t)) {
			owned = append(owned, t)
		}
	}
	m.owned = owned
	return &Tile{job, mesh, owned, m.ends[:len(job.Segments)]}, nil
}

// triangulate returns the constrained Delaunay triangulation of a job's points.
func (m *Mesher) triangulate(ctx context.Context, job *Job) (*delaunay.Mesh, error) {
	m.ends = m.edges(job, m.ends[:0])
	return triangulate(ctx, &m.workspace, job.At, m.ends, job.Stretch, func(_, _ int64) {})
}

// stretch prepares points for the in-circle test.
func stretch(points []geom.Point, by [2]int64) (undo func()) {
	if by == [2]int64{1, 1} {
		points = nil
	}
	for i, p := range points {
		points[i] = stretched(p, by)
	}
	return func() {
		for i, p := range points {
			points[i] = geom.Point{X: steps(p.X, by[0]), Y: steps(p.Y, by[1])}
		}
	}
}

func triangulate(ctx context.Context, w *delaunay.Workspace, points []geom.Point, edges [][2]delaunay.VertexID,
	by [2]int64, progress func(done, total int64)) (*delaunay.Mesh, error) {
	undo := stretch(points, by)
	mesh, err := w.Triangulate(ctx, points, progress)
	if err == nil && len(edges) > 0 {
		err = w.Constrain(ctx, mesh, edges)
	}
	undo()
	if overlap, ok := errors.AsType[delaunay.OverlapError](err); ok {
		return nil, CrossingError{points[overlap.From], points[overlap.To]}
	}
	return mesh, err
}

// Sure reports whether a triangle is owned, or meets a cell that is not crowded. Those are true.
func (t *Tile) Sure(id delaunay.TriangleID) bool {
	_, owned := slices.BinarySearch(t.Owned, id)
	return owned || !t.Crowded && t.Cell.Meets(thirds(t.Mesh.Corners(id)))
}

// Anchored returns the triangle at the job's anchor, for a cell that owns none.
func (t *Tile) Anchored() delaunay.TriangleID {
	for id := range delaunay.TriangleID(len(t.Mesh.Triangles)) {
		if (geom.Box{Min: t.Anchor, Max: t.Anchor}).Meets(thirds(t.Mesh.Corners(id))) {
			return id
		}
	}
	return 0
}

func thirds(corners [3]geom.Point) [3]geom.Point {
	for i, p := range corners {
		corners[i] = geom.Point{X: 3 * p.X, Y: 3 * p.Y}
	}
	return corners
}
