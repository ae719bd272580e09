package inside

import (
	"github.com/tinquery/tinquery/internal/geom"
)

// search calls found for each point in a leaf that the test lets it reach, until
// found returns true, and reports whether it did.
func (x *Index) search(i int, reaches func(geom.Box) bool, found func(int) bool) bool {
	if n := &x.nodes[i]; n.done || !reaches(n.box) {
		return false
	} else if 2*i < len(x.nodes) {
		return x.search(2*i, reaches, found) || x.search(2*i+1, reaches, found)
	}
	for _, id := range x.leaf(i) {
		if found(int(id)) {
			return true
		}
	}
	return false
}

// Along calls found for each point whose extent comes within a step of a
// segment, and for some others nearby.
func (x *Index) Along(a, b geom.Point, found func(point int)) {
	x.search(1, func(box geom.Box) bool {
		return box.Near(a, b)
	}, func(i int) bool {
		found(i)
		return false
	})
}

// Between calls found for each point that lies on a segment, its ends included.
func (x *Index) Between(a, b geom.Point, found func(point int)) {
	box := geom.BoxOf(a, b)
	x.Along(a, b, func(i int) {
		if p := x.points[i]; box.Extend(p) == box && geom.Orient(a, b, p) == 0 {
			found(i)
		}
	})
}

// AnyInCircle reports whether a point lies strictly within the circle through the
// corners of a counter-clockwise triangle.
func (x *Index) AnyInCircle(a, b, c geom.Point) bool {
	circle := geom.Circumcircle(a, b, c)
	return x.search(1, func(box geom.Box) bool { return circle.MayMeet(&box) }, func(i int) bool { return geom.WithinCircle(a, b, c, x.points[i]) })
}
