package tin

import (
	"iter"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/inside"
	"github.com/tinquery/tinquery/internal/locator"
	"github.com/tinquery/tinquery/internal/tiling"
)

// layGround decides where there is ground, from all but the breaklines. Where
// that is the convex hull, it leaves the mesh for later.
func (s *surface) layGround(survey *Survey) error {
	var rasters [][2]geom.Point
	if survey.mixed() {
		s.sortKinds(survey)
		var err error
		if rasters, err = s.rasterOutline(survey); err != nil {
			return err
		}
	}
	if len(survey.triangles) > 0 {
		var sides []edge
		sides, s.summary.Upright = survey.given(&s.vertices)
		if err := s.triangulate(); err != nil {
			return err
		}
		if err := s.keep(sides); err != nil {
			return err
		}
		if survey.mixed() || survey.hasLines() {
			for _, e := range sides {
				s.segments = append(s.segments, segment{e, givenSide | rim})
			}
			s.tidySegments()
		}
	}
	if err := s.addLines(s.lines, contour, false); err != nil {
		return err
	}
	if survey.cellCount+len(survey.triangles)+len(s.gaps) == 0 {
		return nil
	}
	if err := s.triangulate(); err != nil {
		return err
	}
	switch {
	case survey.mixed():
		s.joinKinds(rasters)
	case survey.cellCount > 0:
		s.mesh.Void = s.betweenCells(survey, s.mesh)
	case len(survey.triangles) == 0:
		s.mesh.Void = make([]bool, len(s.mesh.Triangles))
		s.openGaps(nil)
	}
	if !slices.Contains(s.mesh.Void, false) {
		return noGround(len(s.gaps) > 0)
	}
	return nil
}

// openGaps voids the triangles that would give way if the gaps were points: those
// with one in their circle. On a grid that is the hole that a raster has. It
// spares those that are covered.
func (s *surface) openGaps(covered []kind) {
	if len(s.gaps) == 0 {
		return
	}
	for i, p := range s.gaps {
		s.gaps[i] = s.header.stretched(p)
	}
	index, round := inside.New(s.gaps), s.header.stretched
	for t := range s.mesh.Void {
		if c := s.mesh.Corners(delaunay.TriangleID(t)); covered == nil || covered[t] == 0 {
			s.mesh.Void[t] = s.mesh.Void[t] || index.AnyInCircle(round(c[0]), round(c[1]), round(c[2]))
		}
	}
}

// removeLong voids the triangles with a side beyond the limit.
func (s *surface) removeLong() error {
	if err := s.triangulate(); err != nil || s.opts.MaxEdge == 0 {
		return err
	}
	limit, shortest := edgeLimit(s.opts.MaxEdge), math.Inf(1)
	void := s.mesh.Void
	if void == nil {
		void = make([]bool, len(s.mesh.Triangles))
	}
	at := make([]orb.Point, len(s.points))
	for i, p := range s.points {
		at[i] = s.header.point(p)
	}
	for t, triangle := range s.mesh.Triangles {
		if void[t] {
			continue
		}
		longest := 0.0
		for i, a := range triangle.Corners {
			b := triangle.Corners[(i+1)%3]
			longest = max(longest, s.opts.Distance(at[min(a, b)], at[max(a, b)]))
		}
		if shortest = min(shortest, longest); longest > limit {
			void[t] = true
			s.summary.Long++
		}
	}
	if s.mesh.Void = void; shortest > limit {
		return allTooLong(s.opts.MaxEdge, shortest)
	}
	return nil
}

// outline yields the edges that have ground on their left only.
func outline(mesh *delaunay.Mesh) iter.Seq[edge] {
	ground := func(t delaunay.TriangleID) bool { return mesh.Void == nil || !mesh.Void[t] }
	return func(yield func(edge) bool) {
		for t := range delaunay.TriangleID(len(mesh.Triangles)) {
			for side, twin := range &mesh.Triangles[t].Twins {
				if e := t.Edge(side); ground(t) && (twin == delaunay.Hull || !ground(twin.Triangle())) &&
					!yield(edge{mesh.Origin(e), mesh.Origin(e.Next())}) {
					return
				}
			}
		}
	}
}

// betweenCells returns which triangles are void: those that span a missing cell
// in each of the rasters.
func (s *surface) betweenCells(survey *Survey, mesh *delaunay.Mesh) []bool {
	rasters, void := newRulers(survey.cells, s.header, s.opts.PlanStep), make([]bool, len(mesh.Triangles))
	for t := range void {
		void[t] = rasters.spanned(mesh.Corners(delaunay.TriangleID(t)))
	}
	return void
}

// whole shapes all of a survey in memory, and encodes it as one tile.
func (b *builder) whole(survey *Survey, pl *placement) (locator.Plan, error) {
	v, err := survey.take(pl, b.opts, b.header)
	if err != nil {
		return nil, err
	}
	s := surface{vertices: v, ctx: b.ctx, header: b.header, opts: b.opts}
	if err := s.shape(survey); err != nil {
		return nil, err
	}
	b.summary, b.texts = s.summary, s.texts
	b.summary.Duplicates = v.merged
	job := tiling.Job{Cell: b.header.rootCell(), Points: tiling.Points{At: s.mesh.Points, Heights: s.heights}}
	t := tiling.Tile{Job: &job, Mesh: s.mesh, Owned: make([]delaunay.TriangleID, len(s.mesh.Triangles))}
	for i := range t.Owned {
		t.Owned[i] = delaunay.TriangleID(i)
	}
	c := cutter{header: b.header}
	d, err := c.run(b.ctx, &t, s.keys)
	if err == nil {
		b.shelf.put(0, d, tally{})
	}
	return locator.Plan{{}}, err
}
