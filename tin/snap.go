package tin

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/snapround"
	"github.com/tinquery/tinquery/internal/tiling"
)

// strand is a line that is being added, or a segment that was there before.
type strand struct {
	line
	// number is its place among all.
	number int64
	role   uint8
	added  bool
}

func (st *strand) extent() geom.Box { return geom.BoxOf(st.line[0].Point, st.line[1].Point) }

// linePart is a part of a strand between two vertices, which may be the same.
type linePart struct {
	from, to geom.Point
	strand
}

// loadHeights returns the height of each point of a tile.
func (s *shaper) loadHeights(tile int) map[geom.Point]int64 {
	var points tiling.Points
	s.cloud.Load(tile, &points)
	heights := make(map[geom.Point]int64, len(points.At))
	for i, p := range points.At {
		heights[p] = points.Heights[i]
	}
	return heights
}

// liftSegments returns the segments with the heights of their ends.
func (s *shaper) liftSegments() (*extmem.Stream[strand], error) {
	strands := extmem.NewStream[strand](s.space.Space)
	if s.segments.Len() == 0 {
		return strands, nil
	}
	index := tiling.NewIndex(s.space, s.segments.Drain().All(), func(e *tiling.Segment) geom.Box { return geom.BoxOf(e.A, e.B) })
	defer index.Free()
	// A half has the height of one end, and 0 for the other.
	halves := tiling.NewSink[strand](s.space)
	err := s.cloud.Each(s.ctx, "lifting lines", func(_, tile int) error {
		var heights map[geom.Point]int64
		box := s.cloud.Box(tile)
		for e := range index.Meeting(box) {
			if !box.Holds(e.A) && !box.Holds(e.B) {
				continue
			} else if heights == nil {
				heights = s.loadHeights(tile)
			}
			halves.Add(strand{line: line{{Point: e.A, Z: heights[e.A]}, {Point: e.B, Z: heights[e.B]}}, role: e.Role})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	sorted := tiling.Sort(s.space, halves.Drain().All(), func(h *strand) extmem.Key { return tiling.EdgeKey(h.line[0].Point, h.line[1].Point) })
	for group := range tiling.Groups(sorted, func(a, b *strand) bool { return a.plan() == b.plan() }) {
		whole := group[0]
		for _, half := range group[1:] {
			whole.line[0].Z, whole.line[1].Z = whole.line[0].Z+half.line[0].Z, whole.line[1].Z+half.line[1].Z
		}
		whole.number = strands.Len()
		strands.Append(whole)
	}
	return strands, nil
}

// snap empties a stream of strands into their parts, by snap rounding. Each hot pixel lies
// in one tile, which finds the strands that pass it, and a sort joins them up again.
func (s *shaper) snap(strands *extmem.Stream[strand]) (*extmem.Stream[linePart], error) {
	index := tiling.NewIndex(s.space, strands.Reader().All(), (*strand).extent)
	defer index.Free()
	hot, err := s.findHot(index)
	if err != nil {
		return nil, err
	}
	if err := s.cloud.MakeRoom(s.ctx, hot); err != nil {
		return nil, err
	}
	s.cloud.Rest()
	coming := tiling.NewIndex(s.space, hot.Drain().All(), func(p *geom.Point) geom.Box { return geom.BoxOf(*p) })
	defer coming.Free()

	type hit struct {
		strand, distance int64
		at               geom.Point
	}
	hits := tiling.NewSink[hit](s.space)
	err = s.cloud.Each(s.ctx, "joining lines", func(_, tile int) error {
		box := s.cloud.Box(tile)
		var centres []geom.Point
		var pixels *snapround.Pixels
		for st := range index.Meeting(box) {
			from, to := st.line[0].Point, st.line[1].Point
			if !box.Near(from, to) {
				continue
			} else if pixels == nil {
				centres = s.hotPixels(tile, coming)
				pixels = snapround.NewPixels(centres)
			}
			for _, i := range pixels.Route(st.plan()) {
				hits.Add(hit{st.number, line{{Point: from}, {Point: centres[i]}}.reach(), centres[i]})
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	parts := extmem.NewStream[linePart](s.space.Space)
	route := tiling.Sort(s.space, hits.Drain().All(), func(h *hit) extmem.Key { return extmem.Key{Hi: uint64(h.strand), Lo: uint64(h.distance)} })
	for st := range strands.Drain().All() {
		// A strand passes its own ends.
		last, _ := route.Next()
		if st.reach() == 0 {
			parts.Append(linePart{last.at, last.at, st})
		}
		for ; route.Peek() != nil && route.Peek().strand == st.number; last, _ = route.Next() {
			parts.Append(linePart{last.at, route.Peek().at, st})
		}
	}
	route.Close()
	return parts, nil
}

// hotPixels returns the points of a tile and those that are to come, each once.
func (s *shaper) hotPixels(tile int, coming *tiling.Index[geom.Point]) []geom.Point {
	var points tiling.Points
	s.cloud.Load(tile, &points)
	box, more := s.cloud.Box(tile), map[geom.Point]struct{}{}
	for p := range coming.Meeting(box) {
		if box.Holds(p) {
			more[p] = struct{}{}
		}
	}
	for _, p := range points.At {
		delete(more, p)
	}
	return slices.AppendSeq(points.At, maps.Keys(more))
}

// findHot returns the pixels in which strands cross, and the ends of the added ones.
func (s *shaper) findHot(index *tiling.Index[strand]) (*extmem.Stream[geom.Point], error) {
	// This ends the search on lines that are a tangle and no terrain: n segments can cross
	// n²/2 times.
	c := crosser{shaper: s, index: index, hot: tiling.NewSink[geom.Point](s.space), most: max(1<<23, 16*index.Len())}
	if err := s.cloud.Each(s.ctx, "crossing lines", func(_, tile int) error { return c.search(index.Clip(s.cloud.Box(tile)), 0) }); err != nil {
		return nil, err
	}
	for st := range index.All() {
		if st.added {
			c.hot.Add(st.line[0].Point, st.line[1].Point)
		}
	}
	return c.hot.Stream, nil
}

// crosser finds crossings, box by box.
type crosser struct {
	*shaper
	index *tiling.Index[strand]
	hot   *tiling.Sink[geom.Point]
	most  int64
	found atomic.Int64
	// crowded lets one box with very many strands be searched at a time.
	crowded sync.Mutex
}

// search halves a box that has too many strands or crossings. Strands that overlap or meet
// in a hub stay together, so for those it does that only so often.
func (c *crosser) search(box geom.Box, depth int) error {
	const few, deepest, perStrand = 1 << 16, 10, 128
	width, height := box.Max.X-box.Min.X, box.Max.Y-box.Min.Y
	if width <= 0 || height <= 0 {
		return nil
	}
	plans, count := c.near(box, few)
	err := snapround.ErrTangle
	if count <= few {
		err = c.cross(plans, box)
	} else if depth >= deepest || max(width, height) == 1 {
		if _, err := c.space.Bear(perStrand*int64(count), fmt.Sprintf("a terrain with %d segments near %s", count, c.header.text(box.Min))); err != nil {
			return err
		}
		c.crowded.Lock()
		plans, _ = c.near(box, count)
		err = c.cross(plans, box)
		c.crowded.Unlock()
	}
	if !errors.Is(err, snapround.ErrTangle) {
		return err
	}
	below, above := box, box
	if width > height {
		below.Max.X, above.Min.X = box.Min.X+width/2, box.Min.X+width/2
	} else {
		below.Max.Y, above.Min.Y = box.Min.Y+height/2, box.Min.Y+height/2
	}
	if err := c.search(below, depth+1); err != nil {
		return err
	}
	return c.search(above, depth+1)
}

// near counts the strands that may cross in a box, and returns up to so many.
func (c *crosser) near(box geom.Box, most int) (plans []snapround.Segment, count int) {
	for st := range c.index.Meeting(box) {
		if plan := st.plan(); box.Near(plan[0], plan[1]) {
			if count++; count <= most {
				plans = append(plans, plan)
			}
		}
	}
	return plans, count
}

func (c *crosser) cross(plans []snapround.Segment, box geom.Box) error {
	const mostInBox = 1 << 17
	crossings, err := snapround.Crossings(c.ctx, plans, box, mostInBox)
	if err != nil {
		return err
	} else if c.found.Add(int64(len(crossings))) > c.most {
		return fmt.Errorf("the lines cross in more than %d places; check that each one's vertices are in order", c.most)
	}
	c.hot.Add(crossings...)
	return nil
}
