package roads

import (
	"context"
	"slices"

	"github.com/paulmach/orb"
	"github.com/tidwall/rtree"

	"github.com/tinquery/tinquery/internal/crs"
)

// nearMissMetres is the gap up to which a dead end counts as missing a road.
const nearMissMetres = 1.0

// Flaws counts the places where lines look joined and are not.
type Flaws struct {
	// Crossings counts pairs of segments that cross with no shared vertex, and
	// NearMisses dead ends within nearMissMetres of another road.
	Crossings, NearMisses int
	// Partial says that the lines are too tangled to count all such places.
	Partial bool
}

// The pairs of segments that are compared: a fixed number, and a number for each
// segment. A source in which every line is near every other would need n² of them.
const fixedPairs, pairsPerSegment = 20_000_000, 100

type inspector struct {
	*lineSet
	system *crs.CRS
	tree   rtree.RTreeG[int]
	budget int
}

func (s *lineSet) flaws(ctx context.Context, system *crs.CRS) (Flaws, error) {
	in := inspector{lineSet: s, system: system, budget: fixedPairs + pairsPerSegment*len(s.segments)}
	var flaws Flaws
	for i := range s.segments {
		if i%1024 == 0 && ctx.Err() != nil {
			return Flaws{}, ctx.Err()
		}
		flaws.Crossings += in.insert(i)
	}
	for v := range vertexID(len(s.vertices)) {
		if v%1024 == 0 && ctx.Err() != nil {
			return Flaws{}, ctx.Err()
		}
		if len(s.segmentsAt(v)) == 1 && in.missesNarrowly(v) {
			flaws.NearMisses++
		}
	}
	flaws.Partial = in.budget <= 0
	return flaws, nil
}

func (s *lineSet) endsOf(i int) (a, b orb.Point) {
	return s.vertices[s.segments[i].ends[0]], s.vertices[s.segments[i].ends[1]]
}

func (in *inspector) search(box orb.Bound, visit func(segment int)) {
	if in.budget <= 0 {
		return
	}
	in.tree.Search(box.Min, box.Max, func(_, _ [2]float64, i int) bool {
		visit(i)
		in.budget--
		return in.budget > 0
	})
}

// insert adds a segment to the tree, and returns how many earlier ones it crosses.
// A line that crosses at one of its own vertices is counted too, by the rule that
// a point on a segment is on its right.
func (in *inspector) insert(i int) (crossings int) {
	a, b := in.endsOf(i)
	box := orb.Bound{Min: a, Max: a}.Extend(b)
	if box.Max[0]-box.Min[0] > turnOf(in.system)/2 {
		return 0
	}
	in.search(box, func(j int) {
		c, d := in.endsOf(j)
		if a == c || a == d || b == c || b == d {
			return
		}
		if in.straddles(in.segments[i], c, d) && in.straddles(in.segments[j], a, b) {
			crossings++
		}
	})
	in.tree.Insert(box.Min, box.Max, i)
	return crossings
}

// straddles reports whether a segment has an end on each side of the line through
// a and b. A dead end on that line touches it, and does not cross.
func (in *inspector) straddles(s segment, a, b orb.Point) bool {
	if b[0] < a[0] || b[0] == a[0] && b[1] < a[1] {
		a, b = b, a
	}
	var left [2]bool
	for end, v := range s.ends {
		p := in.vertices[v]
		// The conversions forbid a fused multiply-add.
		side := float64((b[0]-a[0])*(p[1]-a[1])) - float64((b[1]-a[1])*(p[0]-a[0]))
		if side == 0 && len(in.segmentsAt(v)) == 1 {
			return false
		}
		left[end] = side > 0
	}
	return left[0] != left[1]
}

// missesNarrowly reports whether the dead end v is near a segment to which no
// short stretch of road leads.
func (in *inspector) missesNarrowly(v vertexID) (misses bool) {
	p := in.vertices[v]
	l := newLens(in.system, p)
	dx, dy := nearMissMetres/l.east, nearMissMetres/l.north
	own := in.segmentsRound(v)
	in.search(orb.Bound{Min: orb.Point{p[0] - dx, p[1] - dy}, Max: orb.Point{p[0] + dx, p[1] + dy}}, func(i int) {
		if square, _ := l.toSegment(in.endsOf(i)); square <= nearMissMetres*nearMissMetres && !slices.Contains(own, i) {
			misses = true
		}
	})
	return misses
}

// segmentsRound returns the segments that can be reached from v without passing a
// vertex farther from it than twice nearMissMetres.
func (in *inspector) segmentsRound(v vertexID) []int {
	const most = 256
	found := slices.Clone(in.segmentsAt(v))
	for next := 0; next < len(found); next++ {
		for _, end := range in.segments[found[next]].ends {
			if in.system.Distance(in.vertices[v], in.vertices[end]) > 2*nearMissMetres {
				continue
			}
			for _, i := range in.segmentsAt(end) {
				if len(found) == most {
					return found
				}
				if !slices.Contains(found, i) {
					found = append(found, i)
				}
			}
		}
	}
	return found
}
