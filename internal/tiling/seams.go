package tiling

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/locator"
)

// run is a part of a stream or a slice.
type run struct{ from, to int64 }

func (r *run) extend(at int64, n int) {
	if r.from == r.to {
		r.from = at
	}
	r.to = at + int64(n)
}

func readRun[T any](s *extmem.Stream[T], r run, into []T) []T {
	into = slices.Grow(into[:0], int(r.to-r.from))[:r.to-r.from]
	s.ReadAt(into, r.from)
	return into
}

// part is a tile that has points, with the place of those that have none.
type part struct {
	tile int
	box  geom.Box
	// segments is a run of seams.segments, and vertices one of the seams' points.
	segments, vertices run
	// load is the memory that a job needs for those segments.
	load int64
}

// seams is the triangulation of the bands of all tiles. Inside the bands it is false.
type seams struct {
	cloud *Cloud
	depth int
	// workers is how many jobs fit at once.
	workers int
	// plan leads to the parts, in steps.
	plan     locator.Plan
	parts    []part
	segments *extmem.Stream[Segment]
	Points
	mesh  *delaunay.Mesh
	frees []func()
}

func held[T any](s *seams, n int) []T {
	items, free := Slice[T](s.cloud.space, n)
	s.frees = append(s.frees, free)
	return items
}

func (s *seams) free() {
	s.segments.Free()
	for _, free := range s.frees {
		free()
	}
}

// Triangulate passes visit the meshes of cells that together own each triangle of the
// cloud's constrained Delaunay triangulation once, in parallel, as a phase of the
// progress. Each is true for depth steps round its cell. It returns the tree of the
// cells, in thirds, whose leaves have the indexes of the jobs.
//
// It fails with [delaunay.ErrCollinear] if the points span no area. The cloud must not
// change meanwhile.
func (c *Cloud) Triangulate(ctx context.Context, phase string, depth int, visit func(worker int, t *Tile) error) (_ locator.Plan, err error) {
	defer extmem.Catch(&err)
	s := &seams{cloud: c, depth: depth, workers: len(c.workers), plan: locator.Plan{{}}, segments: extmem.NewStream[Segment](c.space.Space)}
	defer s.free()
	if c.Count() == 0 {
		return nil, delaunay.ErrCollinear
	}
	s.prune()
	if err := s.dealSegments(ctx); err != nil {
		return nil, err
	}
	if len(s.parts) > 1 {
		if err := s.triangulate(ctx); err != nil {
			return nil, err
		}
	}
	plan, cells := s.cells()
	for i := 0; i < s.workers && s.mesh != nil; i++ {
		w := &c.workers[i]
		w.found, w.seen, w.listed = w.found[:0], s.newBitSet(len(s.mesh.Triangles)), s.newBitSet(len(s.At))
	}
	return plan, s.each(ctx, phase, len(cells), func(worker, i int) error {
		w := &c.workers[worker]
		s.load(&w.job, cells[i].part)
		if w.job.Index, w.job.Cell = i, cells[i].box; s.mesh != nil {
			w.gather(s, &w.job, &cells[i])
		}
		t, err := w.Mesh(ctx, &w.job)
		if err != nil {
			return err
		}
		return visit(worker, t)
	})
}

func (s *seams) each(ctx context.Context, phase string, n int, work func(worker, i int) error) error {
	return Parallel(ctx, s.workers, n, Counted(s.cloud.opts.Progress, phase, n, work))
}

// prune copies the cloud's tree without the lines that have no point on one side.
func (s *seams) prune() {
	c := s.cloud
	used := make([]bool, len(c.plan))
	// Children come after their parents.
	for i, n := range slices.Backward(c.plan) {
		if below := n.Below(); below == 0 {
			used[i] = c.tiles[n.Value].count > 0
		} else {
			used[i] = used[below] || used[below+1]
		}
	}
	var copyNode func(from, to int, box geom.Box)
	copyNode = func(from, to int, box geom.Box) {
		switch n := c.plan[from]; {
		case n.Below() == 0:
			s.plan[to].Value = int64(len(s.parts))
			s.parts = append(s.parts, part{tile: int(n.Value), box: box})
		case !used[n.Below()]:
			copyNode(n.Below()+1, to, box)
		case !used[n.Below()+1]:
			copyNode(n.Below(), to, box)
		default:
			below, above := locator.Halves(box, n.Line())
			to = s.plan.Split(to, n.Line())
			copyNode(n.Below(), to, below)
			copyNode(n.Below()+1, to+1, above)
		}
	}
	all := c.span().box
	box := geom.Box{Min: c.frame.point(all.Min), Max: c.frame.point(all.Max)}
	box.Max.X, box.Max.Y = box.Max.X+1, box.Max.Y+1
	copyNode(0, 0, box)
}

// load starts a job with the points and segments of a part.
func (s *seams) load(job *Job, part int) {
	p := &s.parts[part]
	*job = Job{
		Home: p.tile, Box: p.box, Stretch: s.cloud.opts.Stretch, Points: job.Points,
		Segments: readRun(s.segments, p.segments, job.Segments), Forced: job.Forced[:0], Centroids: job.Centroids[:0],
	}
	s.cloud.Load(p.tile, &job.Points)
	job.Own = len(job.At)
}

// triangulate finds the bands, and joins them.
func (s *seams) triangulate(ctx context.Context) error {
	c := s.cloud
	var mu sync.Mutex
	records, edges := extmem.NewStream[Record](c.space.Space), extmem.NewStream[Segment](c.space.Space)
	defer records.Free()
	defer edges.Free()
	err := s.each(ctx, "finding seams", len(s.parts), func(worker, i int) error {
		w := &c.workers[worker]
		s.load(&w.job, i)
		points, forced, err := w.seam(ctx, &w.job, s.depth, s.segments.Len() > 0)
		mu.Lock()
		defer mu.Unlock()
		s.parts[i].vertices.extend(records.Len(), len(points))
		records.AppendAll(points)
		edges.AppendAll(forced)
		return err
	})
	if err != nil {
		return err
	}
	n := int(records.Len())
	if n > delaunay.MaxPoints {
		return fmt.Errorf("the seams between tiles have %d points, and the limit is %d; build the terrain in parts", n, delaunay.MaxPoints)
	}
	s.Points = Points{held[geom.Point](s, n)[:0], held[int64](s, n)[:0], held[uint8](s, n)[:0]}
	for i := range s.parts {
		stored := s.parts[i].vertices
		from := len(s.At)
		for r := range records.Range(stored.from, stored.to).All() {
			s.Add(r.Point, r.height(), r.tag())
		}
		s.parts[i].vertices = run{int64(from), int64(len(s.At))}
	}
	records.Free()
	forced, err := s.resolve(edges)
	if err != nil {
		return err
	}
	w := delaunay.Workspace{Triangles: held[delaunay.Triangle](s, 2*n), Order: held[delaunay.VertexID](s, n)}
	if len(forced) > 0 {
		w.Leaving, w.Marks = held[delaunay.EdgeID](s, n), held[uint8](s, 9*n)
	}
	if n > 2*largeTile {
		// The tip of a fan is joined to all points at once.
		w.Stack, w.Cavity, w.Rim = held[delaunay.EdgeID](s, n), held[delaunay.TriangleID](s, n), held[delaunay.RimEdge](s, n)
	}
	s.mesh, err = triangulate(ctx, &w, s.At, forced, c.opts.Stretch, func(done, total int64) { c.opts.Progress("joining seams", done, total) })
	return err
}

// resolve returns the ids of the ends of edges, in an order that does not depend on
// the workers.
func (s *seams) resolve(edges *extmem.Stream[Segment]) ([][2]delaunay.VertexID, error) {
	if edges.Len() == 0 {
		return nil, nil
	}
	sorted, free := Slice[delaunay.VertexID](s.cloud.space, len(s.At))
	defer free()
	for i := range sorted {
		sorted[i] = delaunay.VertexID(i)
	}
	for _, p := range s.parts {
		slices.SortFunc(sorted[p.vertices.from:p.vertices.to], func(a, b delaunay.VertexID) int { return comparePoints(s.At[a], s.At[b]) })
	}
	ids := held[[2]delaunay.VertexID](s, int(edges.Len()))[:0]
	for e := range edges.Reader().All() {
		var ends [2]delaunay.VertexID
		for i, end := range [2]geom.Point{e.A, e.B} {
			own := s.parts[s.plan.Find(end)].vertices
			at, ok := slices.BinarySearchFunc(sorted[own.from:own.to], end, func(v delaunay.VertexID, p geom.Point) int { return comparePoints(s.At[v], p) })
			if !ok {
				return nil, errors.New("a segment between tiles ends at no point")
			}
			ends[i] = sorted[int(own.from)+at]
		}
		ids = append(ids, ends)
	}
	slices.SortFunc(ids, func(a, b [2]delaunay.VertexID) int { return slices.Compare(a[:], b[:]) })
	return ids, nil
}
