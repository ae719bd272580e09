package tin

import (
	"errors"
	"iter"
	"math"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/inside"
	"github.com/tinquery/tinquery/internal/snapround"
	"github.com/tinquery/tinquery/internal/tiling"
	"github.com/tinquery/tinquery/source"
)

// line is a straight part of a line of the survey. It runs from its lesser end,
// so that its direction in the source changes nothing.
type line [2]Vertex

func newLine(a, b Vertex) line {
	if b.Less(a.Point) {
		return line{b, a}
	}
	return line{a, b}
}

func (l line) plan() snapround.Segment { return snapround.Segment{l[0].Point, l[1].Point} }

// part returns the point at a fraction of the line's length.
func (l line) part(t float64) Vertex {
	between := func(a, b int64) int64 { return a + int64(math.Round(t*float64(b-a))) }
	return Vertex{Point: Point{X: between(l[0].X, l[1].X), Y: between(l[0].Y, l[1].Y)}, Z: between(l[0].Z, l[1].Z)}
}

// The role of a segment is a set of the reasons for it.
const (
	contour   uint8 = 1 << iota // a line among the ordinary inputs
	breakline                   // draped or not
	givenSide
	// rim has ground on one side only, so two in one place cancel.
	rim
	// faceOnLeft says on which side of a rim a given triangle is, until lines are added.
	faceOnLeft
)

// takeLines empties a stream of the ends of lines into one of lines in steps.
func (s *shaper) takeLines(ends *extmem.Stream[source.Point]) *extmem.Stream[line] {
	lines := extmem.NewStream[line](s.space.Space)
	if ends == nil {
		return lines
	}
	r := ends.Drain()
	for a, ok := r.Next(); ok; a, ok = r.Next() {
		b, _ := r.Next()
		lines.Append(newLine(s.vertex(a), s.vertex(b)))
	}
	return lines
}

// tidy returns the segments from their lesser ends, with those in one place merged.
func (s *shaper) tidy(segments iter.Seq[tiling.Segment]) *extmem.Stream[tiling.Segment] {
	sorted := tiling.Sort(s.space, func(yield func(tiling.Segment) bool) {
		for e := range segments {
			if e.B.Less(e.A) {
				e.A, e.B = e.B, e.A
			}
			if e.A != e.B && !yield(e) {
				return
			}
		}
	}, func(e *tiling.Segment) extmem.Key { return tiling.EdgeKey(e.A, e.B) })
	merged := extmem.NewStream[tiling.Segment](s.space.Space)
	for e, ok := sorted.Next(); ok; e, ok = sorted.Next() {
		for ; sorted.Peek() != nil && sorted.Peek().A == e.A && sorted.Peek().B == e.B; sorted.Skip() {
			other := sorted.Peek().Role
			e.Role = (e.Role | other&^rim) ^ other&rim
		}
		if e.Role != 0 {
			merged.Append(e)
		}
	}
	return merged
}

// outline returns what the rims among some segments enclose.
func (s *shaper) outline(segments *extmem.Stream[tiling.Segment]) *tiling.Outline {
	return tiling.NewOutline(s.space, func(yield func(inside.Border) bool) {
		for e := range segments.Reader().All() {
			if e.Role&rim != 0 && !yield(inside.Border{A: e.A, B: e.B, Flip: 1}) {
				return
			}
		}
	})
}

// shore yields the owned edges of a tile that have ground on their left only.
func shore(t *tiling.Tile) iter.Seq2[geom.Point, geom.Point] {
	mesh := t.Mesh
	ground := func(id delaunay.TriangleID) bool { return mesh.Void == nil || !mesh.Void[id] }
	return func(yield func(from, to geom.Point) bool) {
		for _, id := range t.Owned {
			for side, twin := range &mesh.Triangles[id].Twins {
				if e := id.Edge(side); ground(id) && (twin == delaunay.Hull || !ground(twin.Triangle())) &&
					!yield(mesh.Points[mesh.Origin(e)], mesh.Points[mesh.Origin(e.Next())]) {
					return
				}
			}
		}
	}
}

// trace makes a pass over the tiles, and returns the outline of the ground as rims. That
// is nil if the ground is just the convex hull.
func (s *shaper) trace(phase string, visit func(t *tiling.Tile)) (rims *tiling.Sink[tiling.Segment], err error) {
	if s.rules.hasVoids() {
		rims = tiling.NewSink[tiling.Segment](s.space)
	}
	return rims, s.pass(phase, func(t *tiling.Tile, _ []uint32) error {
		if visit(t); rims != nil {
			for from, to := range shore(t) {
				rims.Add(tiling.Segment{A: from, B: to, Role: rim})
			}
		}
		return nil
	})
}

// addBreaklines adds those that have heights, and keeps the outline of the ground if it
// has one of its own.
func (s *shaper) addBreaklines() (err error) {
	lines := s.takeLines(s.survey.breaklines)
	var rims *tiling.Sink[tiling.Segment]
	if lines.Len() > 0 && s.rules.hasVoids() {
		if rims, err = s.trace("outlining", func(*tiling.Tile) {}); err != nil {
			return err
		}
	}
	return s.addLines(lines, breakline, rims, false)
}

// shorten cuts lines into parts of half the limit on edges, so that a long one does
// not take the triangles beside it away.
func (s *shaper) shorten(lines *extmem.Stream[line]) (*extmem.Stream[line], error) {
	const leastSteps = 8
	parts, most := extmem.NewStream[line](s.space.Space), float64(max(1<<25, 16*int64(s.survey.size())+lines.Len()))
	for l := range lines.Drain().All() {
		metres := s.opts.Distance(s.header.point(l[0].Point), s.header.point(l[1].Point))
		steps := max(l[1].X-l[0].X, l[1].Y-l[0].Y, l[0].Y-l[1].Y)
		n := max(min(math.Ceil(2*metres/s.opts.MaxEdge-1e-9), float64(steps/leastSteps)), 1)
		if n > 1 && float64(parts.Len())+n > most {
			return nil, errors.New("the limit on edges is far too short for lines of this length")
		}
		for i := range int(n) {
			parts.Append(newLine(l.part(float64(i)/n), l.part(float64(i+1)/n)))
		}
	}
	return parts, nil
}

// addLines makes segments of lines, which it splits wherever they meet each other,
// a segment or a vertex. Their heights win over the old ones, unless they are draped.
// If there are rims, it leaves out what is beyond them, and they alone say from then on
// where there is ground.
func (s *shaper) addLines(lines *extmem.Stream[line], role uint8, rims *tiling.Sink[tiling.Segment], draped bool) (err error) {
	if lines.Len() == 0 {
		return nil
	}
	s.cloud.Rest()
	if s.opts.MaxEdge > 0 && !draped {
		if lines, err = s.shorten(lines); err != nil {
			return err
		}
	}
	if rims != nil {
		for e := range s.segments.Drain().All() {
			e.Role &^= rim
			rims.Append(e)
		}
		s.segments = s.tidy(rims.Drain().All())
	}
	strands, err := s.liftSegments()
	if err != nil {
		return err
	}
	for l := range lines.Drain().All() {
		strands.Append(strand{line: l, number: strands.Len(), role: role, added: true})
	}
	parts, err := s.snap(strands)
	if err != nil {
		return err
	}
	if rims != nil {
		bent := s.tidy(func(yield func(tiling.Segment) bool) {
			for p := range parts.Reader().All() {
				if p.role&rim != 0 && !yield(tiling.Segment{A: p.from, B: p.to, Role: rim}) {
					return
				}
			}
		})
		s.rules.bound(s.outline(bent))
		bent.Free()
		s.rules.rounded, parts = true, s.clip(parts, s.rules.ground)
	}
	s.settle(parts, draped)
	s.setSegments(s.tidy(func(yield func(tiling.Segment) bool) {
		for p := range parts.Drain().All() {
			if !yield(tiling.Segment{A: p.from, B: p.to, Role: p.role}) {
				return
			}
		}
	}))
	return nil
}

// clip leaves out the added parts whose middles are off the ground.
func (s *shaper) clip(parts *extmem.Stream[linePart], ground *tiling.Outline) *extmem.Stream[linePart] {
	const batchSize = 1 << 14
	kept := extmem.NewStream[linePart](s.space.Space)
	sorted := tiling.Sort(s.space, parts.Drain().All(), func(p *linePart) extmem.Key { return extmem.Key{Lo: uint64(s.cloud.Find(p.from))} })
	var batch []linePart
	var middles []geom.Point
	for sorted.Peek() != nil {
		batch, middles = batch[:0], middles[:0]
		for box := s.cloud.Box(s.cloud.Find(sorted.Peek().from)); sorted.Peek() != nil && box.Holds(sorted.Peek().from) && len(batch) < batchSize; {
			if p, _ := sorted.Next(); p.added {
				batch, middles = append(batch, p), append(middles, geom.Point{X: p.from.X + p.to.X, Y: p.from.Y + p.to.Y})
			} else {
				kept.Append(p)
			}
		}
		for i, onGround := range ground.Covers(middles, 2) {
			if onGround {
				kept.Append(batch[i])
			} else {
				s.summary.Clipped = true
			}
		}
	}
	return kept
}
