package tin

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/lattice"
)

// ErrOverlap is returned by [Write] for given triangles that cover the same ground.
var ErrOverlap = errors.New("the given triangles overlap in plan")

// maxStretch is the greater of the two factors that make circles round.
const maxStretch = 1 << 12

// stretch returns whole numbers in about the ratio of the two units.
func stretch(unitX, unitY float64) [2]int64 {
	factor := func(unit float64) int64 { return max(int64(math.Round(unit/max(unitX, unitY)*maxStretch)), 1) }
	x, y := factor(unitX), factor(unitY)
	return [2]int64{x / lattice.GCD(x, y), y / lattice.GCD(x, y)}
}

// mixed reports whether cells or triangles come with something else.
func (s *Survey) mixed() bool {
	return s.cellCount > 0 && s.cellCount < s.count+len(s.lines) || len(s.triangles) > 0 && 3*len(s.triangles) < s.count+len(s.lines)
}

// surface is a terrain while it is built.
type surface struct {
	vertices
	ctx    context.Context
	header *header
	opts   *Options
	// mesh is nil while the vertices or the segments have changed.
	mesh *delaunay.Mesh
	// segments are the edges that the mesh must have, in order.
	segments []segment
	// bounded says that the ground is just what the rim segments enclose.
	bounded bool
	// kinds says what each vertex is, if the survey is mixed.
	kinds     []kind
	conflicts map[geom.Point][2]int64
	labels
	summary Summary
}

// shape makes the mesh of a survey, with its holes and keys.
func (s *surface) shape(survey *Survey) error {
	if err := s.layGround(survey); err != nil {
		return err
	}
	if err := s.addBreaklines(s.breaklines, false); err != nil {
		return err
	}
	if err := s.removeLong(); err != nil {
		return err
	}
	if err := s.addBreaklines(s.drape(), true); err != nil {
		return err
	}
	s.summary.Conflicts = s.reportConflicts()
	if s.summary.FullPoints = int64(len(s.points)); survey.hasLines() {
		reduce(s.points, s.heights, s.header, 0, 0)
	}
	var err error
	if s.labels, err = s.label(); err != nil {
		return err
	}
	if err := s.thin(survey.heightLoss); err != nil {
		return err
	}
	s.describe(len(survey.triangles) > 0)
	return nil
}

// round runs work while the points are stretched, so that circles are round.
func (s *surface) round(points []geom.Point, work func() error) error {
	if s.header.Stretch == [2]int64{1, 1} {
		return work()
	}
	for i, p := range points {
		points[i] = s.header.stretched(p)
	}
	defer s.unstretch(points)
	return work()
}

func (s *surface) unstretch(points []geom.Point) {
	for i, p := range points {
		points[i] = geom.Point{X: p.X / s.header.Stretch[0], Y: p.Y / s.header.Stretch[1]}
	}
}

func (s *surface) delaunay(points []geom.Point) (mesh *delaunay.Mesh, err error) {
	err = s.round(points, func() (err error) {
		mesh, err = delaunay.Triangulate(s.ctx, points, func(done, total int64) { s.opts.Progress("triangulating", done, total) })
		return err
	})
	return mesh, err
}

// triangulate makes the mesh of the vertices and segments, if there is none.
func (s *surface) triangulate() (err error) {
	if s.mesh != nil {
		return nil
	} else if len(s.points) < 3 {
		return tooFew(len(s.points), " with different x and y")
	}
	if s.mesh, err = s.delaunay(s.points); errors.Is(err, delaunay.ErrCollinear) {
		return errCollinear
	} else if err != nil || len(s.segments) == 0 {
		return err
	}
	return s.round(s.points, func() error { return s.mesh.Constrain(s.ctx, s.edges(^role(0))) })
}

// keep gives the mesh the sides of the given triangles, and ground only on those.
func (s *surface) keep(sides []edge) error {
	err := s.round(s.points, func() (err error) {
		s.mesh.Void, err = s.mesh.Keep(s.ctx, sides)
		return err
	})
	if overlap, ok := errors.AsType[delaunay.OverlapError](err); ok {
		cause := ""
		if s.opts.PlanStep > 0 {
			cause = fmt.Sprintf(", perhaps only because their corners are rounded to %v", s.opts.PlanStep)
		}
		return fmt.Errorf("%w%s: the edge from %s to %s runs into another triangle",
			ErrOverlap, cause, s.header.text(s.points[overlap.From]), s.header.text(s.points[overlap.To]))
	}
	return err
}

// describe counts the finished mesh in the header.
func (s *surface) describe(given bool) {
	h, mesh := s.header, s.mesh
	h.Points, h.Triangles = int64(len(mesh.Points)), int64(len(mesh.Triangles))
	h.Keys, h.KeyField, h.MaxError = int64(len(s.texts)), s.opts.KeyField, s.opts.MaxError
	for _, void := range mesh.Void {
		if void {
			h.Voids++
		}
	}
	if s.keys != nil {
		s.summary.Unkeyed = -h.Voids
	}
	for _, key := range s.keys {
		if key == 0 {
			s.summary.Unkeyed++
		}
	}
	h.Area = groundArea(mesh, h, s.opts.Area)
	if !given && len(s.segments) == 0 && h.MaxError == nil {
		return
	}
	for e := range s.inner() {
		if s.forced(e) {
			h.Forced++
		}
	}
}

// groundArea adds up the triangles from one vertex to each edge of the ground's
// outline. It keeps twelve digits, on which all machines can be expected to agree.
func groundArea(mesh *delaunay.Mesh, h *header, area func(orb.Ring) float64) (sum float64) {
	apex := h.point(mesh.Points[0])
	for e := range outline(mesh) {
		sum += area(orb.Ring{apex, h.point(mesh.Points[e[0]]), h.point(mesh.Points[e[1]]), apex})
	}
	return roundArea(sum)
}
