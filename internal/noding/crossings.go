package noding

import (
	"slices"

	"github.com/paulmach/orb"
)

// meeting is a place where two segments meet with no shared vertex.
type meeting struct {
	// vertex is an end of the first segment that lies on the second, or none if the
	// two cross between their ends. twin is the end of the second segment at which
	// that vertex lies, or none.
	vertex, twin vertexID
	segments     [2]segmentID
	// level says whether the two can have a junction.
	level bool
}

// meetings visits each meeting.
func (n *network) meetings(visit func(meeting)) {
	n.pairs(func(i, j segmentID) {
		first, second := n.touches(i, j, visit), n.touches(j, i, visit)
		if !first && !second && n.straddles(i, j) && n.straddles(j, i) {
			visit(meeting{none, none, [2]segmentID{i, j}, n.level(i).meets(n.level(j))})
		}
	})
}

// touches reports whether an end of segment i lies on segment j, and visits those
// that are not joined to it. Of two twins, only the lesser is visited.
func (n *network) touches(i, j segmentID, visit func(meeting)) (touches bool) {
	a, b := n.ends(j)
	ends := n.tips(j)
	for _, v := range n.tips(i) {
		if v == ends[0] || v == ends[1] {
			touches = true
			continue
		}
		at := n.Points[v]
		if square, _ := n.foot(at, a, b, orb.Point{n.scale, n.scale}); square > 1 {
			continue
		}
		touches = true
		twin := none
		if n.same(at, a) {
			twin = ends[0]
		} else if n.same(at, b) {
			twin = ends[1]
		}
		if twin == none || n.vertex(v).compare(n.vertex(twin)) < 0 && !n.tied(v, twin) {
			visit(meeting{v, twin, [2]segmentID{i, j}, n.level(i).meets(n.level(j))})
		}
	}
	return touches
}

// tied reports whether segments of next to no length lead from v to its twin.
func (n *network) tied(v, twin vertexID) bool {
	found := append(make([]vertexID, 0, 8), v)
	for next := 0; next < len(found) && !n.exhausted(); next++ {
		for i := range n.segmentsAt(found[next]) {
			w := n.beyond(i, found[next])
			if w == twin {
				return true
			}
			n.spend()
			if d := n.from(n.Points[v], n.Points[w]); dot(d, d)*n.scale*n.scale <= 9 && !slices.Contains(found, w) {
				found = append(found, w)
			}
		}
	}
	return false
}

// sides returns twice the signed areas that the ends of segment i span with j.
func (n *network) sides(i, j segmentID) (first, second float64) {
	a, b := n.ends(j)
	c, d := n.ends(i)
	along := n.from(a, b)
	to, step := n.from(a, c), n.from(c, d)
	return cross(along, to), cross(along, orb.Point{to[0] + step[0], to[1] + step[1]})
}

// straddles reports whether segment i has an end on each side of the line through j.
func (n *network) straddles(i, j segmentID) bool {
	first, second := n.sides(i, j)
	return first < 0 && second > 0 || first > 0 && second < 0
}

// joinCrossings plans a shared vertex for each meeting on one level.
func (n *network) joinCrossings() (e *edits, joined int) {
	n.allow()
	e = newEdits(n)
	type crossing struct {
		at       orb.Point
		segments [2]segmentID
	}
	var crossings []crossing
	touching := make(map[vertexID]bool)
	n.meetings(func(m meeting) {
		i, j := m.segments[0], m.segments[1]
		switch {
		case !m.level:
		case m.vertex != none:
			e.split(j, n.vertex(m.vertex))
			touching[m.vertex] = true
		default:
			if n.compareSegments(i, j) > 0 {
				i, j = j, i
			}
			first, second := n.sides(i, j)
			a, b := n.ends(i)
			crossings = append(crossings, crossing{n.between(a, b, first/(first-second)), m.segments})
		}
	})
	if n.exhausted() {
		return e, 0
	}
	slices.SortFunc(crossings, func(a, b crossing) int {
		if order := comparePoints(a.at, b.at); order != 0 {
			return order
		}
		return n.level(a.segments[0]).compare(n.level(b.segments[0]))
	})
	for i, c := range crossings {
		n.pool.Step(i)
		v := e.place(c.at, n.level(c.segments[0]))
		e.split(c.segments[0], v)
		e.split(c.segments[1], v)
	}
	return e, len(crossings) + len(touching)
}
