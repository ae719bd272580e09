package pathquery

import (
	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/tin"
)

// Region is a set of triangles joined by edges.
type Region struct {
	Triangles int64
	// Rings are its outline, counter-clockwise, and then its holes, clockwise.
	// Each ends where it starts and touches itself nowhere else, so together
	// they are a valid polygon.
	Rings [][]Spot
}

// Component returns the triangles that pass a test and are joined to the one at
// a point by edges between such triangles. It is empty if that one fails.
//
// It marks no triangle, so its memory follows the boundary and not the area
// (Dillabaugh et al., Theorem 4). A local rule gives each triangle a parent, and
// so parts the region into trees whose roots lie on its boundary. The walk laps
// each ring of the boundary and tours the trees that it passes. The paper's
// rule points at the start; this one needs no arithmetic: the parent lies over
// side 2, the upper side at the least corner, so each step up the tree turns
// counter-clockwise about that corner or reaches a lesser one.
func Component(c *tin.Cursor, at orb.Point, keep func(corners [3]tin.Vertex) bool) (Region, error) {
	if _, err := locate(c, at); err != nil {
		return Region{}, err
	}
	w := componentWalk{c: c, keep: keep, traced: map[side]struct{}{}}
	if !w.inRegion() {
		return Region{}, nil
	}
	w.findOutline()
	w.tour()
	if c.Err() != nil {
		return Region{}, c.Err()
	}
	return Region{w.triangles, polygon(c.Terrain(), w.rings)}, nil
}

const parentSide = 2

// side names a side of a triangle by its ends.
type side [2]tin.Point

type componentWalk struct {
	c         *tin.Cursor
	keep      func([3]tin.Vertex) bool
	triangles int64
	rings     [][]tin.Vertex
	// traced holds the sides of those rings that have the region above them:
	// the only ones at which a tour can come upon a ring.
	traced map[side]struct{}
}

func (w *componentWalk) side(i int) side {
	return side{w.c.Corner(i).Point, w.c.Corner(next(i)).Point}
}

func (w *componentWalk) inRegion() bool { return !w.c.Void() && w.keep(w.c.Corners()) }

// cross steps over a side, unless that leaves the region.
func (w *componentWalk) cross(i int) (entry int, ok bool) {
	if entry, ok = w.c.Cross(i); ok && !w.inRegion() {
		w.c.Cross(entry)
		return 0, false
	}
	return entry, ok
}

// following moves from a side on the boundary to the next, by turning about the
// vertex between them. It shows visit each triangle on the way, and stops early,
// with -1, if visit returns false or the cursor fails.
func (w *componentWalk) following(i int, visit func() bool) int {
	for visit == nil || visit() {
		entry, ok := w.cross(next(i))
		if w.c.Err() != nil {
			break
		}
		if !ok {
			return next(i)
		}
		i = entry
	}
	return -1
}

// lap goes once round the ring of a side on the boundary, showing each side to
// onSide, and each triangle to visit.
func (w *componentWalk) lap(i int, onSide func(i int), visit func() bool) {
	for first := w.side(i); ; {
		onSide(i)
		if i = w.following(i, visit); i < 0 || w.side(i) == first {
			return
		}
	}
}

// findOutline moves to a root on the outer ring. A ring is a hole if a triangle
// that touches it has a corner less than all of the ring's; from there, the
// parents lead to a ring further left.
func (w *componentWalk) findOutline() {
	for w.c.Err() == nil {
		for ok := true; ok; {
			_, ok = w.cross(parentSide)
		}
		onRing := w.c.Corner(0).Point
		touching := onRing
		w.lap(parentSide, func(i int) {
			if p := w.c.Corner(i).Point; p.Less(onRing) {
				onRing = p
			}
		}, func() bool {
			if p := w.c.Corner(0).Point; p.Less(touching) {
				touching = p
			}
			return true
		})
		if !touching.Less(onRing) {
			return
		}
		w.lap(parentSide, func(int) {}, func() bool { return w.c.Corner(0).Point != touching })
	}
}

// trace records the ring of a side on the boundary, and comes back to that side.
func (w *componentWalk) trace(i int) {
	var ring []tin.Vertex
	w.lap(i, func(i int) {
		ring = append(ring, w.c.Corner(i))
		if s := w.side(i); s[0].Less(s[1]) {
			w.traced[s] = struct{}{}
		}
	}, nil)
	w.rings = append(w.rings, ring)
}

// tour counts the triangles, from a root on the outer ring. It is always at
// side i of the current triangle, either lapping a ring or touring a tree.
func (w *componentWalk) tour() {
	// Each lap but the first has interrupted a tour, and laps holds its start.
	laps, i, lapping := []side{w.side(parentSide)}, parentSide, true
	w.trace(i)
	for w.c.Err() == nil {
		switch {
		case lapping && i == parentSide:
			w.triangles++
			i, lapping = 0, false
			continue
		case !lapping:
			if i = w.tourTree(i); i != parentSide {
				laps = append(laps, w.side(i))
				w.trace(i)
			}
		}
		if i, lapping = w.following(i, nil), true; i >= 0 && w.side(i) == laps[len(laps)-1] {
			if laps = laps[:len(laps)-1]; len(laps) == 0 {
				return
			}
			i, lapping = i+1, false
		}
	}
}

// tourTree goes on with the tour of a tree at side i, and stops on the boundary:
// at the root's parent side, or at a side of a ring that is not yet traced.
func (w *componentWalk) tourTree(i int) int {
	for w.c.Err() == nil {
		// Children lie below, so never beyond a side 1 that runs leftwards.
		if i == 1 && w.c.Corner(2).Less(w.c.Corner(1).Point) {
			i = parentSide
		}
		entry, ok := w.cross(i)
		switch {
		case i == parentSide && !ok:
			return i
		case i == parentSide:
			i = next(entry)
		case !ok:
			if _, traced := w.traced[w.side(i)]; !traced {
				return i
			}
			i++
		case entry == parentSide:
			w.triangles++
			i = 0
		default:
			w.c.Cross(entry)
			i++
		}
	}
	return i
}
