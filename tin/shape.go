package tin

import (
	"errors"
	"sync"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/lattice"
	"github.com/tinquery/tinquery/internal/locator"
	"github.com/tinquery/tinquery/internal/tiling"
	"github.com/tinquery/tinquery/source"
)

// shaper brings a survey's cloud to its last vertices and segments, and finds the rules
// for its triangles. It holds no mesh: each step that needs one makes a pass over the tiles.
type shaper struct {
	*builder
	survey *Survey
	pl     *placement
	cloud  *tiling.Cloud
	// segments are the edges that the mesh must have, each once and from its lesser end.
	segments  *extmem.Stream[tiling.Segment]
	rules     rules
	conflicts *extmem.Stream[conflict]
}

// shape does all that comes before the blocks.
func (s *shaper) shape() (err error) {
	survey, opts := s.survey, s.opts
	s.rules = rules{distance: opts.Distance, area: opts.Area}
	if survey.gapCount() > 0 && (survey.mixed() || survey.cellCount+survey.triangleCount == 0) {
		if s.rules.gaps, err = s.indexGaps(survey, s.pl); err != nil {
			return err
		}
	}
	if err := s.deal(); err != nil {
		return err
	}
	if err := s.layGround(); err != nil {
		return err
	}
	if err := s.addBreaklines(); err != nil {
		return err
	}
	s.rules.maxEdge = opts.MaxEdge
	if err := s.drape(); err != nil {
		return err
	}
	s.reportConflicts()
	s.summary.FullPoints, s.rules.keys = s.cloud.Count(), newKeyer(&s.rules.header, opts)
	if err := s.thin(); err != nil {
		return err
	}
	// Lines may have been clipped, and thinning may have left a coarser lattice.
	if s.cloud.Count() > 0 {
		s.rules.back = s.reduce(s.cloud, 0, 0)
	}
	return nil
}

// deal makes the cloud of the survey's points, and sets the steps that all shaping is in.
func (s *shaper) deal() (err error) {
	survey, pl, opts := s.survey, s.pl, s.tilingOptions()
	src := survey.source(pl)
	if survey.hasTriangles() {
		corners := s.mergeCorners()
		defer corners.Free()
		src = tiling.Add(tiling.Source{}, corners, func(_ int64, r tiling.Record) (tiling.Record, bool) { return r, true })
	}
	points := src.Batches
	for _, ends := range survey.withHeights() {
		src = tiling.Add(src, ends, func(_ int64, p source.Point) (tiling.Record, bool) { return tiling.NewRecord(pl.vertex(p), 0), true })
	}
	src.Guides = src.Batches - points
	if s.cloud, err = tiling.Deal(s.ctx, s.space, src, opts); err != nil {
		return err
	}
	s.summary.Duplicates += s.cloud.Merged()
	var plan, height int64
	if survey.hasSegments() {
		// New vertices come between the points, so these do not set the steps.
		plan, height = max(lattice.Units(s.opts.PlanStep, pl.planScale), 1), max(lattice.Units(s.opts.HeightStep, pl.heightScale), 1)
	}
	s.reduce(s.cloud, plan, height)
	s.rules.header, s.rules.back = *s.header, tiling.Frame{Plan: 1, Height: 1}
	return nil
}

// vertex returns a point of the survey in steps.
func (s *shaper) vertex(p source.Point) Vertex {
	v, h := s.pl.vertex(p), s.header
	return Vertex{Point: Point{X: (v.X - h.Origin[0]) / h.Plan.Step, Y: (v.Y - h.Origin[1]) / h.Plan.Step}, Z: (v.Z - h.Origin[2]) / h.Height.Step}
}

// layGround decides where there is ground, from all but the breaklines.
func (s *shaper) layGround() (err error) {
	survey, r := s.survey, &s.rules
	var rasters *tiling.Outline
	if survey.mixed() {
		if rasters, err = s.rasterOutline(); err != nil {
			return err
		}
	}
	if survey.hasTriangles() {
		if err := s.addGiven(); err != nil {
			return err
		}
	}
	if err := s.addLines(s.takeLines(survey.lines), contour, nil, false); err != nil {
		return err
	}
	switch {
	case survey.mixed():
		r.mix = &mix{rasters, s.outline(s.segments)}
	case survey.cellCount > 0:
		r.rasters = newRulers(survey.cells, s.header, s.opts.PlanStep)
	case survey.hasTriangles():
		r.ground = s.outline(s.segments)
	}
	return nil
}

// setSegments gives the cloud new segments.
func (s *shaper) setSegments(segments *extmem.Stream[tiling.Segment]) {
	s.segments.Free()
	s.segments = segments
	s.cloud.ClearSegments()
	for e := range segments.Reader().All() {
		s.cloud.AddSegment(e)
	}
}

// pass shows visit each tile with its voids marked, and its keys. It fails if there is no
// ground.
func (s *shaper) pass(phase string, visit func(t *tiling.Tile, keys []uint32) error) error {
	var mu sync.Mutex
	var all tally
	dressers := make([]dresser, s.cloud.Workers())
	_, err := s.triangulate(s.cloud, phase, 1, func(worker int, t *tiling.Tile) error {
		keys, counts := dressers[worker].dress(&s.rules, t)
		mu.Lock()
		all.add(counts)
		mu.Unlock()
		return visit(t, keys)
	})
	if s.cloud.Rest(); err != nil {
		return err
	}
	return s.accept(&s.rules, all)
}

// triangulate is [tiling.Cloud.Triangulate], with errors for the user.
func (b *builder) triangulate(cloud *tiling.Cloud, phase string, depth int, visit func(worker int, t *tiling.Tile) error) (locator.Plan, error) {
	if n := cloud.Count(); n < 3 {
		return nil, tooFew(int(n), " with different x and y")
	}
	cells, err := cloud.Triangulate(b.ctx, phase, depth, visit)
	if errors.Is(err, delaunay.ErrCollinear) {
		return nil, errCollinear
	}
	return cells, err
}

// accept takes the counts of all tiles, unless the rules have left no ground.
func (b *builder) accept(r *rules, all tally) error {
	switch {
	case all.Voids < all.Triangles:
		b.summary.Long += all.Long
		return nil
	case all.Long > 0:
		return allTooLong(r.maxEdge, all.Shortest)
	case r.rounded:
		return errors.New("there is no ground: it is narrower than the step to which crossings of lines are rounded")
	}
	return noGround(r.gaps != nil)
}
