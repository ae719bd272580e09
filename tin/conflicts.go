package tin

import (
	"cmp"
	"math"
	"slices"

	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/tiling"
)

// claim is a height that something gives to a vertex.
type claim struct {
	at geom.Point
	// strand orders the claims on one vertex.
	strand int64
	// slack is by how much rounding may have changed z. It is 0 for a height that
	// was surveyed.
	z, slack int64
	// added marks the lines in hand. Only a firm claim can be in conflict: one that
	// follows from the surface around it is not.
	added, firm bool
}

// conflict is a place with the least and the greatest height that it is given.
type conflict struct {
	at        geom.Point
	low, high int64
}

// claim passes on the height of a strand at a vertex that it passes.
func (st *strand) claim(at geom.Point, firm bool, yield func(claim) bool) bool {
	l, c := st.line, claim{at: at, strand: st.number, added: st.added, firm: firm}
	if at != l[0].Point && at != l[1].Point {
		dx, dy := float64(l[1].X-l[0].X), float64(l[1].Y-l[0].Y)
		square := float64(dx*dx) + float64(dy*dy)
		c.z = l.part((float64(dx*float64(at.X-l[0].X)) + float64(dy*float64(at.Y-l[0].Y))) / square).Z
		c.slack = 1 + int64(math.Abs(float64(l[1].Z-l[0].Z))/math.Sqrt(square))
		return yield(c)
	}
	for _, end := range l {
		if c.z = end.Z; at == end.Point && !yield(c) {
			return false
		}
	}
	return true
}

// settle puts the ends of parts in the cloud, each with one height.
func (s *shaper) settle(parts *extmem.Stream[linePart], draped bool) {
	claims := tiling.Sort(s.space, func(yield func(claim) bool) {
		for p := range parts.Reader().All() {
			switch {
			case p.added:
				if !p.claim(p.from, !draped, yield) || !p.claim(p.to, !draped, yield) {
					return
				}
			case p.to != p.line[1].Point && !p.claim(p.to, p.role&(contour|breakline) != 0, yield):
				return
			}
		}
	}, func(c *claim) extmem.Key { return extmem.Key{Hi: uint64(s.cloud.Find(c.at)), Lo: tiling.Hash(c.at)} })

	var points tiling.Points
	tile, ids := -1, map[geom.Point]int{}
	for group := range tiling.Groups(claims, func(a, b *claim) bool { return a.at == b.at }) {
		at := group[0].at
		if next := s.cloud.Find(at); next != tile {
			if tile >= 0 {
				s.cloud.Store(tile, &points)
			}
			tile = next
			s.opts.Progress("settling heights", int64(tile), int64(s.cloud.Len()))
			s.cloud.Load(tile, &points)
			clear(ids)
			for i, p := range points.At {
				ids[p] = i
			}
		}
		slices.SortStableFunc(group, func(a, b claim) int { return cmp.Compare(a.strand, b.strand) })
		if id, known := ids[at]; !known {
			points.Add(at, s.decide(group, draped), 0)
		} else if group = slices.DeleteFunc(group, func(c claim) bool { return !c.added }); len(group) > 0 {
			// The vertex speaks for the old segments.
			points.Heights[id] = s.decide(slices.Insert(group, 0, claim{at: at, z: points.Heights[id], firm: true}), draped)
		}
	}
	if tile >= 0 {
		s.cloud.Store(tile, &points)
	}
}

// decide returns the height of a vertex. Where the claims agree, a surveyed
// height stays as it is. Otherwise the added lines win, or lose if they are draped,
// and the rule for duplicates decides among equals.
func (s *shaper) decide(claims []claim, draped bool) int64 {
	s.noteConflict(claims)
	if draped || !agree(claims) {
		claims = prefer(claims, func(c claim) bool { return c.added != draped })
	} else {
		claims = prefer(claims, func(c claim) bool { return c.slack == 0 })
	}
	heights := make([]int64, 0, 8)
	for _, c := range claims {
		heights = append(heights, c.z)
	}
	z, _ := s.opts.Duplicates.pickDistinct(heights)
	return z
}

// pickDistinct returns the height that stands for some, which count once each, and how
// many those are. It spoils the slice.
func (rule Duplicates) pickDistinct(heights []int64) (z int64, distinct int) {
	first := heights[0]
	slices.Sort(heights)
	if heights = slices.Compact(heights); rule == First {
		return first, len(heights)
	}
	return tiling.Rule(rule).Pick(heights), len(heights)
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

func (s *shaper) noteConflict(claims []claim) {
	if agree(claims) {
		return
	}
	firm := slices.DeleteFunc(slices.Clone(claims), func(c claim) bool { return !c.firm })
	if agree(firm) {
		return
	}
	found := conflict{firm[0].at, firm[0].z, firm[0].z}
	for _, c := range firm {
		found.low, found.high = min(found.low, c.z), max(found.high, c.z)
	}
	s.conflicts.Append(found)
}

// reportConflicts counts the places, and lists the worst.
func (s *shaper) reportConflicts() {
	const most = 1 << 16
	var worst []conflict
	trim := func() {
		slices.SortFunc(worst, func(a, b conflict) int {
			return cmp.Or(cmp.Compare(b.high-b.low, a.high-a.low), cmp.Compare(a.at.X, b.at.X), cmp.Compare(a.at.Y, b.at.Y))
		})
		worst = worst[:min(len(worst), most)]
	}
	sorted := tiling.Sort(s.space, s.conflicts.Drain().All(), func(c *conflict) extmem.Key { return tiling.PointKey(c.at) })
	for group := range tiling.Groups(sorted, func(a, b *conflict) bool { return a.at == b.at }) {
		all := group[0]
		for _, c := range group {
			all.low, all.high = min(all.low, c.low), max(all.high, c.high)
		}
		if s.summary.Conflicted, worst = s.summary.Conflicted+1, append(worst, all); len(worst) == 2*most {
			trim()
		}
	}
	trim()
	for _, c := range worst {
		s.summary.Conflicts = append(s.summary.Conflicts, Conflict{s.header.point(c.at), s.header.at(2, c.low), s.header.at(2, c.high)})
	}
}
