package tiling

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/inside"
	"github.com/tinquery/tinquery/internal/lattice"
)

// Segment is an edge that the mesh must have. Its ends are points of the cloud. It
// crosses other segments only at such points.
type Segment struct {
	A, B geom.Point
	// Role is the caller's.
	Role uint8
}

// CrossingError says that the segment from A to B crosses another.
type CrossingError struct{ A, B geom.Point }

func (e CrossingError) Error() string {
	return fmt.Sprintf("the edge from step %d,%d to %d,%d crosses another", e.A.X, e.A.Y, e.B.X, e.B.Y)
}

// AddSegment adds a segment. It is safe for many goroutines.
func (c *Cloud) AddSegment(s Segment) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.segments.Append(Segment{c.frame.units(s.A), c.frame.units(s.B), s.Role})
}

// ClearSegments removes all segments.
func (c *Cloud) ClearSegments() { c.segments.Free() }

// numbered is a segment with its place in the cloud's stream.
type numbered struct {
	Segment
	number int64
}

// sortByPart passes on the segments that meet each part, if they are wanted,
// in an order that does not depend on how they came. It sets the parts' runs.
func (s *seams) sortByPart(wanted func(Segment) bool, add func(*part, numbered)) {
	type entry struct {
		numbered
		part int
	}
	c := s.cloud
	sorter := extmem.NewSorter(c.space.Space, c.space.Memory()/2, func(e *entry) extmem.Key {
		return extmem.Key{Hi: uint64(e.part)<<32 | Hash(e.A)>>32, Lo: Hash(e.B)&^0xFF | uint64(e.Role)}
	})
	var number, count int64
	for each := range c.segments.Reader().All() {
		if each.A, each.B = c.frame.point(each.A), c.frame.point(each.B); wanted(each) {
			along(s.plan, each.A, each.B, func(part int) { sorter.Add(entry{numbered{each, number}, part}) })
		}
		number++
	}
	for i := range s.parts {
		s.parts[i].segments = run{}
	}
	for e := range sorter.Sorted().All() {
		s.parts[e.part].segments.extend(count, 1)
		add(&s.parts[e.part], e.numbered)
		count++
	}
}

// dealSegments splits the segments at the points that lie on them, since a mesh may lack
// such a point, and lists those that meet each part.
func (s *seams) dealSegments(ctx context.Context) error {
	c := s.cloud
	if c.segments.Len() == 0 {
		return nil
	}
	long := extmem.NewStream[numbered](c.space.Space)
	defer long.Free()
	s.sortByPart(func(e Segment) bool { return lattice.GCD(lattice.GCD(0, e.B.X-e.A.X), e.B.Y-e.A.Y) > 1 },
		func(_ *part, e numbered) { long.Append(e) })

	type cut struct {
		segment, distance int64
		at                geom.Point
	}
	cuts := extmem.NewSorter(c.space.Space, c.space.Memory()/2, func(c *cut) extmem.Key {
		return extmem.Key{Hi: uint64(c.segment), Lo: uint64(c.distance)}
	})
	distance := func(a, b geom.Point) int64 { return max(a.X-b.X, b.X-a.X) + max(a.Y-b.Y, b.Y-a.Y) }
	add := func(each cut) {
		c.mu.Lock()
		defer c.mu.Unlock()
		cuts.Add(each)
	}
	err := c.each(ctx, "splitting lines", len(s.parts), func(worker, i int) error {
		part, points := &s.parts[i], &c.workers[worker].job.Points
		if part.segments.from == part.segments.to {
			return nil
		}
		c.Load(part.tile, points)
		index := inside.New(points.At)
		for e := range long.Range(part.segments.from, part.segments.to).All() {
			index.Between(e.A, e.B, func(v int) {
				if p := points.At[v]; p != e.A && p != e.B {
					add(cut{e.number, distance(e.A, p), c.frame.units(p)})
				}
			})
		}
		return nil
	})
	if err != nil {
		return err
	}
	split, next, number := extmem.NewStream[Segment](c.space.Space), cuts.Sorted(), int64(0)
	for e := range c.segments.Drain().All() {
		for ; next.Peek() != nil && next.Peek().segment == number; next.Skip() {
			split.Append(Segment{e.A, next.Peek().at, e.Role})
			e.A = next.Peek().at
		}
		split.Append(e)
		number++
	}
	next.Close()
	c.segments = split
	s.sortByPart(func(e Segment) bool { return e.A != e.B }, func(p *part, e numbered) {
		const perSegment, perFarEnd = 72, 160
		if p.load += perSegment; !p.box.Holds(e.A) {
			p.load += perFarEnd
		}
		if !p.box.Holds(e.B) {
			p.load += perFarEnd
		}
		s.segments.Append(e.Segment)
	})
	worst := slices.MaxFunc(s.parts, func(a, b part) int { return cmp.Compare(a.load, b.load) })
	workers, err := c.space.Bear(worst.load, fmt.Sprintf("a terrain in which %d segments meet one tile", worst.segments.to-worst.segments.from))
	s.workers = min(s.workers, workers)
	return err
}

// edges appends the ids of the ends of a job's segments, and adds those that are not
// among its points. Such an end is no corner of a true triangle, so it has no height.
func (m *Mesher) edges(job *Job, edges [][2]delaunay.VertexID) [][2]delaunay.VertexID {
	if !job.Constrained() {
		return edges
	}
	const missing = ^delaunay.VertexID(0)
	if clear(m.ids); m.ids == nil {
		m.ids = map[geom.Point]delaunay.VertexID{}
	}
	lists := [2][]Segment{job.Segments, job.Forced}
	for _, list := range lists {
		for _, s := range list {
			m.ids[s.A], m.ids[s.B] = missing, missing
		}
	}
	for i, p := range job.At {
		if m.ids[p] == missing {
			m.ids[p] = delaunay.VertexID(i)
		}
	}
	id := func(p geom.Point) delaunay.VertexID {
		if m.ids[p] == missing {
			m.ids[p] = delaunay.VertexID(len(job.At))
			job.Add(p, 0, 0)
		}
		return m.ids[p]
	}
	for _, list := range lists {
		for _, s := range list {
			edges = append(edges, [2]delaunay.VertexID{id(s.A), id(s.B)})
		}
	}
	return edges
}
