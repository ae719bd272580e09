package tin

import (
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/tiling"
)

// ErrOverlap is returned by [Write] for given triangles that cover the same ground.
var ErrOverlap = errors.New("the given triangles overlap in plan")

// edge is a side of a given triangle, which lies on its left.
type edge = [2]geom.Point

type triangle [3]geom.Point

func (t triangle) side(i int) edge { return edge{t[i], t[(i+1)%3]} }

// mergeCorners returns the points of a survey with triangles, each position once. Most are
// corners of several, so only a different height counts as a duplicate.
func (s *shaper) mergeCorners() *extmem.Stream[tiling.Record] {
	type corner struct {
		Vertex
		of kind
	}
	sorted := tiling.Sort(s.space, func(yield func(corner) bool) {
		for _, b := range s.survey.batches {
			for p := range b.points.Reader().All() {
				if !yield(corner{s.pl.vertex(p), b.kind}) {
					return
				}
			}
		}
	}, func(c *corner) extmem.Key { return tiling.PointKey(c.Point) })
	merged := extmem.NewStream[tiling.Record](s.space.Space)
	var heights []int64
	for c, ok := sorted.Next(); ok; c, ok = sorted.Next() {
		for heights = append(heights[:0], c.Z); sorted.Peek() != nil && sorted.Peek().Point == c.Point; sorted.Skip() {
			if c.of |= sorted.Peek().of; sorted.Peek().Z != heights[len(heights)-1] {
				heights = append(heights, sorted.Peek().Z)
			}
		}
		z, distinct := s.opts.Duplicates.pickDistinct(heights)
		s.summary.Duplicates += int64(distinct - 1)
		merged.Append(tiling.NewRecord(Vertex{Point: c.Point, Z: z}, uint8(c.of)))
	}
	return merged
}

// takeTriangles empties the survey's batches into the given triangles that have an area,
// counter-clockwise and each once.
func (s *shaper) takeTriangles() *extmem.Stream[triangle] {
	sorted := tiling.Sort(s.space, func(yield func(triangle) bool) {
		corners := make([]Vertex, 0, 3)
		for _, b := range s.survey.batches {
			if b.kind != ofTriangles {
				b.points.Free()
			}
			for p := range b.points.Drain().All() {
				if corners = append(corners, s.vertex(p)); len(corners) < 3 {
					continue
				}
				c := fromLeast([3]Vertex(corners))
				t, turn := triangle{c[0].Point, c[1].Point, c[2].Point}, geom.Orient(c[0].Point, c[1].Point, c[2].Point)
				if corners = corners[:0]; turn < 0 {
					t[1], t[2] = t[2], t[1]
				}
				if turn == 0 {
					s.summary.Upright++
				} else if !yield(t) {
					return
				}
			}
		}
	}, func(t *triangle) extmem.Key {
		return extmem.Key{Hi: tiling.Hash(t[0]), Lo: tiling.Hash(t[1]) ^ tiling.Hash(t[2])}
	})
	triangles := extmem.NewStream[triangle](s.space.Space)
	for group := range tiling.Groups(sorted, func(a, b *triangle) bool { return *a == *b }) {
		triangles.Append(group[0])
	}
	return triangles
}

// sides returns those of the given triangles.
//
// CAD surfaces have slivers whose corners are in line but for their last digit,
// and rounding may fold one over its neighbours. Such a sliver is left out, and
// its long side is bent through its middle corner.
func (s *shaper) sides() (iter.Seq[edge], error) {
	triangles, slivers := s.takeTriangles(), extmem.NewStream[triangle](s.space.Space)
	for t := range triangles.Reader().All() {
		if t.longSide() >= 0 {
			slivers.Append(t)
		}
	}
	const perSliver = 400
	if _, err := s.space.Bear(perSliver*slivers.Len(), fmt.Sprintf("a terrain with %d given triangles that are as thin as a step", slivers.Len())); err != nil {
		return nil, err
	}
	// users counts the triangles on the left of each side of a sliver.
	users := map[edge]int32{}
	for t := range slivers.Reader().All() {
		users[t.side(0)], users[t.side(1)], users[t.side(2)] = 0, 0, 0
	}
	for t := range triangles.Reader().All() {
		for i := 0; i < 3 && len(users) > 0; i++ {
			if n, ok := users[t.side(i)]; ok {
				users[t.side(i)] = n + 1
			}
		}
	}
	folded := func(t triangle) bool {
		return max(users[t.side(0)], users[t.side(1)], users[t.side(2)]) > 1 && t.longSide() >= 0
	}
	bends := map[edge]geom.Point{}
	for t := range slivers.Drain().All() {
		if folded(t) {
			e, middle := t.side(t.longSide()), t[(t.longSide()+2)%3]
			bends[e], bends[edge{e[1], e[0]}] = middle, middle
			s.summary.Upright++
		}
	}
	return func(yield func(edge) bool) {
		var edges []edge
		for t := range triangles.Drain().All() {
			if !folded(t) {
				edges = append(edges, t.side(0), t.side(1), t.side(2))
			}
			// Both halves of a bent side are shorter than it, so this ends.
			for len(edges) > 0 {
				e := edges[len(edges)-1]
				edges = edges[:len(edges)-1]
				if middle, ok := bends[e]; ok {
					edges = append(edges, edge{e[0], middle}, edge{middle, e[1]})
				} else if !yield(e) {
					return
				}
			}
		}
	}, nil
}

// addGiven makes segments of the sides of the given triangles, and checks that no ground is
// covered twice. Unless sides cross, the cover changes only at a rim, and by one. So it is
// enough that each rim has an odd cover on the side of its triangle.
func (s *shaper) addGiven() error {
	s.cloud.Rest()
	sides, err := s.sides()
	if err != nil {
		return err
	}
	ordered := func(e edge) edge {
		if e[1].Less(e[0]) {
			return edge{e[1], e[0]}
		}
		return e
	}
	sorted := tiling.Sort(s.space, sides, func(e *edge) extmem.Key { return tiling.EdgeKey(ordered(*e)[0], ordered(*e)[1]) })
	segments := extmem.NewStream[tiling.Segment](s.space.Space)
	for group := range tiling.Groups(sorted, func(a, b *edge) bool { return ordered(*a) == ordered(*b) }) {
		e, left := ordered(group[0]), 0
		for _, side := range group {
			if side == e {
				left++
			}
		}
		more := 2*left - len(group)
		if max(more, -more) > 1 {
			return s.overlap(e[0], e[1])
		}
		role := [3]uint8{givenSide | rim, givenSide, givenSide | rim | faceOnLeft}[more+1]
		segments.Append(tiling.Segment{A: e[0], B: e[1], Role: role})
	}
	if segments.Len() == 0 {
		return nil
	}
	s.setSegments(segments)
	ground := s.outline(segments)
	defer ground.Free()
	_, err = s.triangulate(s.cloud, "checking triangles", 1, func(_ int, t *tiling.Tile) (err error) {
		var faces []geom.Point
		var rims []tiling.Segment
		t.Mesh.Trace(t.Ends, func(i int, e delaunay.EdgeID, along bool) {
			if side := t.Segments[i]; side.Role&rim != 0 && along == (side.Role&faceOnLeft != 0) && t.Sure(e.Triangle()) {
				faces, rims = append(faces, t.Mesh.Centroid(e.Triangle())), append(rims, side)
			}
		})
		for i, label := range ground.Label(faces, 3) {
			if label == 0 {
				return s.overlap(rims[i].A, rims[i].B)
			}
		}
		return nil
	})
	if crossing, ok := errors.AsType[tiling.CrossingError](err); ok {
		return s.overlap(crossing.A, crossing.B)
	}
	return err
}

func (s *shaper) overlap(from, to geom.Point) error {
	cause := ""
	if s.opts.PlanStep > 0 {
		cause = fmt.Sprintf(", perhaps only because their corners are rounded to %v", s.opts.PlanStep)
	}
	return fmt.Errorf("%w%s: the edge from %s to %s runs into another triangle", ErrOverlap, cause, s.header.text(from), s.header.text(to))
}

// longSide returns the longest side of a triangle that is thin enough for
// rounding to have folded it, or else -1.
func (t triangle) longSide() int {
	const maxSteps, leastAspect = 1.5, 10
	var lengths [3]float64
	for i := range 3 {
		p, q := t[i], t[(i+1)%3]
		dx, dy := float64(q.X-p.X), float64(q.Y-p.Y)
		lengths[i] = math.Sqrt(float64(dx*dx) + float64(dy*dy))
	}
	for i, length := range lengths {
		height := geom.Cross(t[0], t[1], t[2]) / length
		if length > max(lengths[(i+1)%3], lengths[(i+2)%3]) && height <= maxSteps && length >= leastAspect*height {
			return i
		}
	}
	return -1
}
