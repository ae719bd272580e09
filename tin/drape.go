package tin

import (
	"cmp"
	"math"
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/inside"
	"github.com/tinquery/tinquery/internal/piece"
	"github.com/tinquery/tinquery/internal/snapround"
	"github.com/tinquery/tinquery/internal/tiling"
	"github.com/tinquery/tinquery/source"
)

// A segment that joins two vertices over at most so many triangles says which
// points to join, as a surveyor's string does. It runs straight between them.
const maxJoinedOver = 5

// drop is the part of a line with no heights that lies in one triangle of the ground.
type drop struct {
	strand int64
	line
	// corner says which of its ends are vertices of the ground.
	corner [2]bool
}

// drape adds the lines with no heights, where they lie on the ground, at its heights.
func (s *shaper) drape() error {
	strands := s.takeDraped()
	if strands.Len() == 0 {
		return nil
	}
	index, drops := tiling.NewIndex(s.space, strands.Reader().All(), (*strand).extent), tiling.NewSink[drop](s.space)
	long := s.summary.Long
	rims, err := s.trace("draping", func(t *tiling.Tile) { drapeTile(t, index, drops) })
	if index.Free(); err != nil {
		return err
	}
	parts := extmem.NewStream[line](s.space.Space)
	sorted := tiling.Sort(s.space, drops.Drain().All(), func(d *drop) extmem.Key { return extmem.Key{Lo: uint64(d.strand)} })
	var own []drop
	for st := range strands.Drain().All() {
		for own = own[:0]; sorted.Peek() != nil && sorted.Peek().strand == st.number; sorted.Skip() {
			own = append(own, *sorted.Peek())
		}
		s.joinDrops(st.line, own, parts)
	}
	if sorted.Close(); parts.Len() == 0 {
		// The rules stay, so the next pass counts these again.
		s.summary.Long = long
	}
	return s.addLines(parts, breakline, rims, true)
}

// takeDraped empties the survey's lines with no heights into strands.
func (s *shaper) takeDraped() *extmem.Stream[strand] {
	strands := extmem.NewStream[strand](s.space.Space)
	if s.survey.draped == nil {
		return strands
	}
	place := func(p source.Point) (at Vertex, ok bool) {
		x, y := s.header.steps(0, s.pl.wrap(p.X)), s.header.steps(1, p.Y)
		return Vertex{Point: Point{X: int64(x), Y: int64(y)}}, math.Abs(x) < piece.MaxStep && math.Abs(y) < piece.MaxStep
	}
	r := s.survey.draped.Drain()
	for from, ok := r.Next(); ok; from, ok = r.Next() {
		to, _ := r.Next()
		a, nearA := place(from)
		if b, nearB := place(to); nearA && nearB && a != b {
			strands.Append(strand{line: newLine(a, b), number: strands.Len()})
		}
	}
	return strands
}

// drapeTile finds the drops on the ground that a tile owns.
func drapeTile(t *tiling.Tile, lines *tiling.Index[strand], drops *tiling.Sink[drop]) {
	mesh := t.Mesh
	ground := slices.DeleteFunc(slices.Clone(t.Owned), func(id delaunay.TriangleID) bool { return mesh.Void != nil && mesh.Void[id] })
	if len(ground) == 0 {
		return
	}
	extent := func(i int) geom.Box {
		corners := mesh.Corners(ground[i])
		return geom.BoxOf(corners[:]...)
	}
	all, middles := extent(0), make([]geom.Point, len(ground))
	for i, id := range ground {
		box := extent(i)
		all, middles[i] = all.Extend(box.Min).Extend(box.Max), mesh.Centroid(id)
	}
	index := inside.NewExtended(middles, extent)
	var spots []spot
	for st := range lines.Meeting(all) {
		plan := st.plan()
		index.Along(plan[0], plan[1], func(i int) {
			if spots = meet(spots[:0], plan, t, ground[i]); len(spots) == 0 {
				return
			}
			slices.SortStableFunc(spots, func(a, b spot) int { return plan.Compare(a.Point, b.Point) })
			from, to := spots[0], spots[len(spots)-1]
			drops.Add(drop{st.number, line{from.Vertex, to.Vertex}, [2]bool{from.corner, to.corner}})
		})
	}
}

// joinDrops appends the parts of a line, given its drops in any order.
func (s *shaper) joinDrops(l line, drops []drop, parts *extmem.Stream[line]) {
	plan := l.plan()
	var ends [2]spot
	for _, d := range drops {
		for i, end := range d.line {
			if d.corner[i] && end.Point == plan[i] {
				ends[i] = spot{end, true}
			}
		}
	}
	drops = slices.DeleteFunc(drops, func(d drop) bool { return d.reach() == 0 })
	slices.SortFunc(drops, func(a, b drop) int {
		return cmp.Or(plan.Compare(a.line[0].Point, b.line[0].Point), plan.Compare(a.line[1].Point, b.line[1].Point),
			cmp.Compare(a.line[0].Z, b.line[0].Z), cmp.Compare(a.line[1].Z, b.line[1].Z))
	})
	drops = slices.CompactFunc(drops, func(a, b drop) bool { return a.plan() == b.plan() })
	var reach int64
	for _, d := range drops {
		reach += d.reach()
	}
	if len(drops) > 0 {
		s.summary.Draped++
	}
	if reach < l.reach() {
		s.summary.Clipped = true
	} else if ends[0].corner && ends[1].corner && len(drops) <= maxJoinedOver {
		parts.Append(line{ends[0].Vertex, ends[1].Vertex})
		return
	}
	for _, d := range drops {
		parts.Append(newLine(d.line[0], d.line[1]))
	}
}

// reach is the steps in x and in y together, which add up exactly along a line.
func (l line) reach() int64 { return l[1].X - l[0].X + max(l[1].Y-l[0].Y, l[0].Y-l[1].Y) }

// spot is a point of the ground.
type spot struct {
	Vertex
	corner bool
}

// meet appends where a segment starts, ends, enters or leaves in a triangle.
func meet(spots []spot, plan snapround.Segment, t *tiling.Tile, id delaunay.TriangleID) []spot {
	// Floats must round the same way in whichever tile the triangle is.
	c := fromLeast([3]Vertex{origin(t, id.Edge(0)), origin(t, id.Edge(1)), origin(t, id.Edge(2))})
	for i, corner := range c {
		if plan.Spans(corner.Point) && geom.Orient(plan[0], plan[1], corner.Point) == 0 {
			spots = append(spots, spot{corner, true})
		}
		side := newLine(corner, c[(i+1)%3])
		if at, ok := snapround.Crossing(plan, side.plan()); ok {
			near, far := geom.Cross(plan[0], plan[1], side[0].Point), geom.Cross(plan[0], plan[1], side[1].Point)
			spots = append(spots, spot{Vertex: Vertex{Point: at, Z: side.part(near / (near - far)).Z}})
		}
	}
	for _, end := range plan {
		u, v, w := geom.Cross(c[1].Point, c[2].Point, end), geom.Cross(c[2].Point, c[0].Point, end), geom.Cross(c[0].Point, c[1].Point, end)
		if min(u, v, w) >= 0 && end != c[0].Point && end != c[1].Point && end != c[2].Point {
			rise := (float64(v*float64(c[1].Z-c[0].Z)) + float64(w*float64(c[2].Z-c[0].Z))) / (u + v + w)
			spots = append(spots, spot{Vertex: Vertex{Point: end, Z: c[0].Z + int64(math.Round(rise))}})
		}
	}
	return spots
}

// fromLeast turns a triangle so that its least corner comes first.
func fromLeast(c [3]Vertex) [3]Vertex {
	for c[1].Less(c[0].Point) || c[2].Less(c[0].Point) {
		c = [3]Vertex{c[1], c[2], c[0]}
	}
	return c
}
