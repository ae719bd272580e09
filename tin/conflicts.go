package tin

import (
	"cmp"
	"math"
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/tiling"
)

// claim is a height that something gives to a vertex.
type claim struct {
	vertex delaunay.VertexID
	// slack is by how much rounding may have changed z. It is 0 for a height that
	// was surveyed.
	z, slack int64
	// added marks the lines in hand. Only a firm claim can be in conflict: one that
	// follows from the surface around it is not.
	added, firm bool
}

// ballot collects the claims while lines are added.
type ballot struct {
	// settled marks the vertices that have a height.
	settled []bool
	claims  []claim
}

// claim notes the height of a line at a vertex that it passes.
func (b *ballot) claim(l line, v delaunay.VertexID, at geom.Point, added, firm bool) {
	c := claim{vertex: v, added: added, firm: firm}
	if at != l[0].Point && at != l[1].Point {
		dx, dy := float64(l[1].X-l[0].X), float64(l[1].Y-l[0].Y)
		square := float64(dx*dx) + float64(dy*dy)
		c.z = l.part((float64(dx*float64(at.X-l[0].X)) + float64(dy*float64(at.Y-l[0].Y))) / square).Z
		c.slack = 1 + int64(math.Abs(float64(l[1].Z-l[0].Z))/math.Sqrt(square))
		b.claims = append(b.claims, c)
	}
	for _, end := range l {
		if c.z = end.Z; at == end.Point {
			b.claims = append(b.claims, c)
		}
	}
}

// settle gives each claimed vertex one height. Where the claims agree, a surveyed
// height stays as it is. Otherwise the added lines win, or lose if they are draped,
// and the rule for duplicates decides among equals.
func (s *surface) settle(b *ballot, draped bool) {
	slices.SortStableFunc(b.claims, func(a, b claim) int { return cmp.Compare(a.vertex, b.vertex) })
	var group []claim
	var heights []int64
	for i := 0; i < len(b.claims); {
		v := b.claims[i].vertex
		if group = group[:0]; b.settled[v] {
			group = append(group, claim{z: s.heights[v], firm: true})
		}
		for ; i < len(b.claims) && b.claims[i].vertex == v; i++ {
			group = append(group, b.claims[i])
		}
		s.noteConflict(s.points[v], group)
		if draped || !agree(group) {
			group = prefer(group, func(c claim) bool { return c.added != draped })
		} else {
			group = prefer(group, func(c claim) bool { return c.slack == 0 })
		}
		heights = heights[:0]
		for _, c := range group {
			heights = append(heights, c.z)
		}
		if s.opts.Duplicates != First {
			slices.Sort(heights)
		}
		s.heights[v], b.settled[v] = tiling.Rule(s.opts.Duplicates).Pick(slices.Compact(heights)), true
	}
}

// prefer keeps the claims that pass a test, if any does.
func prefer(claims []claim, test func(claim) bool) []claim {
	if !slices.ContainsFunc(claims, test) {
		return claims
	}
	return slices.DeleteFunc(claims, func(c claim) bool { return !test(c) })
}

// agree reports whether some height suits all claims.
func agree(claims []claim) bool {
	floor, ceiling := int64(math.MinInt64), int64(math.MaxInt64)
	for _, c := range claims {
		floor, ceiling = max(floor, c.z-c.slack), min(ceiling, c.z+c.slack)
	}
	return floor <= ceiling
}

func (s *surface) noteConflict(at geom.Point, claims []claim) {
	if agree(claims) {
		return
	}
	firm := slices.DeleteFunc(slices.Clone(claims), func(c claim) bool { return !c.firm })
	if agree(firm) {
		return
	}
	span, known := s.conflicts[at]
	if !known {
		span = [2]int64{firm[0].z, firm[0].z}
	}
	for _, c := range firm {
		span = [2]int64{min(span[0], c.z), max(span[1], c.z)}
	}
	if s.conflicts == nil {
		s.conflicts = map[geom.Point][2]int64{}
	}
	s.conflicts[at] = span
}

func (s *surface) reportConflicts() (all []Conflict) {
	for at, span := range s.conflicts {
		all = append(all, Conflict{s.header.point(at), s.header.at(2, span[0]), s.header.at(2, span[1])})
	}
	slices.SortFunc(all, func(a, b Conflict) int {
		return cmp.Or(cmp.Compare(b.High-b.Low, a.High-a.Low), slices.Compare(a.At[:], b.At[:]))
	})
	return all
}
