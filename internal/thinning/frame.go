package thinning

import (
	"cmp"
	"slices"

	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/lattice"
	"github.com/tinquery/tinquery/internal/tiling"
)

// Frame collects what must stay of the full mesh. It is safe for many goroutines.
type Frame struct {
	space  *tiling.Space
	spokes *tiling.Sink[spoke]
}

// Reason is a set of the reasons for which an edge stays.
type Reason uint8

// The reasons. Every edge of the hull must be named.
const (
	Line Reason = 1 << iota
	// Shore has ground on one side only.
	Shore
	Hull
)

// spoke is an edge as one of its ends has it, or with no reason the corner of a void.
type spoke struct {
	from geom.Vertex
	to   geom.Point
	why  Reason
}

// NewFrame returns an empty frame.
func NewFrame(space *tiling.Space) *Frame { return &Frame{space, tiling.NewSink[spoke](space)} }

// AddSpoke adds an edge that stays in its place, though its ends may not. It must be added
// from both ends, and may be added again.
func (f *Frame) AddSpoke(from geom.Vertex, to geom.Point, why Reason) {
	f.spokes.Add(spoke{from, to, why})
}

// AddVoid adds the corner of a triangle that is no ground.
func (f *Frame) AddVoid(corner geom.Vertex) { f.spokes.Add(spoke{from: corner}) }

// straighten adds the pins to a sink: the vertices at which edges bend, meet or end, and
// those with no ground. It returns the edges that are not on the hull, joined into
// straight lines between pins.
func (f *Frame) straighten(pins *tiling.Sink[geom.Vertex]) *tiling.Index[[2]geom.Point] {
	edges := extmem.NewStream[[2]geom.Point](f.space.Space)
	sorted := tiling.Sort(f.space, f.spokes.Drain().All(), func(s *spoke) extmem.Key { return tiling.PointKey(s.from.Point) })
	for group := range tiling.Groups(sorted, func(a, b *spoke) bool { return a.from == b.from }) {
		v, all := group[0].from, len(group)
		group = slices.DeleteFunc(group, func(s spoke) bool { return s.why == 0 })
		// A point with only voids round it has a height only as a vertex.
		lone := len(group) < all && !slices.ContainsFunc(group, func(s spoke) bool { return s.why&Shore != 0 })
		// Of the same spokes, one that is on the hull comes first.
		slices.SortFunc(group, func(a, b spoke) int {
			return cmp.Or(cmp.Compare(a.to.X, b.to.X), cmp.Compare(a.to.Y, b.to.Y), cmp.Compare(b.why, a.why))
		})
		group = slices.CompactFunc(group, func(a, b spoke) bool { return a.to == b.to })
		if lone || len(group) != 2 || geom.Orient(group[0].to, v.Point, group[1].to) != 0 {
			pins.Add(v)
		}
		for _, s := range group {
			if s.why&Hull == 0 && v.Less(s.to) {
				edges.Append([2]geom.Point{v.Point, s.to})
			}
		}
	}
	// An edge ends at a pin or goes straight on, so a line is a run of edges in this order.
	inLine := tiling.Sort(f.space, edges.Drain().All(), func(e *[2]geom.Point) extmem.Key {
		dx, dy := e[1].X-e[0].X, e[1].Y-e[0].Y
		divisor := lattice.GCD(dx, dy)
		dx, dy = dx/divisor, dy/divisor
		along := e[0].X
		if dx == 0 {
			along = e[0].Y
		}
		line := geom.Point{X: int64(tiling.Hash(geom.Point{X: dx, Y: dy})), Y: dx*e[0].Y - dy*e[0].X}
		return extmem.Key{Hi: tiling.Hash(line), Lo: uint64(along) ^ 1<<63}
	})
	return tiling.NewIndex(f.space, func(yield func([2]geom.Point) bool) {
		for line, ok := inLine.Next(); ok; line, ok = inLine.Next() {
			for ; inLine.Peek() != nil && inLine.Peek()[0] == line[1] && geom.Orient(line[0], line[1], inLine.Peek()[1]) == 0; inLine.Skip() {
				line[1] = inLine.Peek()[1]
			}
			if !yield(line) {
				return
			}
		}
	}, func(line *[2]geom.Point) geom.Box { return geom.BoxOf(line[:]...) })
}
