package geodesic

import "github.com/tinquery/tinquery/tin"

// window is a part of a side, about to pass across that side's triangle. The
// side is the x axis, and the triangle lies above it.
type window struct {
	from, to float64
	// source lies below the axis, and distance is that of the way to it.
	source   flat
	distance float64
	side     tin.Side
	trail    trail
	// next is the window after it in its list, and serial says which is newer.
	next   int32
	serial uint32
}

// hair is the share of a side below which a window is lost in rounding. What lies
// behind it is as near by way of the vertex that made it so narrow.
const hair = 1e-10

func (w *window) span(x float64) float64 { return flat{x, 0}.minus(w.source).length() }

// lead returns by how much a point must be nearer to a vertex than to the source
// for the vertex to take it over.
func (w *window) lead(distance float64) float64 {
	return (distance - w.distance) * (1 / (1 + Tolerance))
}

// trim cuts off what the two ends of the side take over, and reports whether
// anything is left. Along the side, no way grows faster than that from its end,
// so each end takes one stretch, and where it stops is a linear equation.
func (w *window) trim(length, first, last float64) bool {
	taken := func(x, lead float64) float64 {
		if x+lead <= 0 {
			return length
		}
		return (x - lead + w.source.y*w.source.y/(x+lead)) / 2
	}
	if x := taken(w.source.x, w.lead(first)); x > w.from {
		w.from = x
	}
	if x := length - taken(length-w.source.x, w.lead(last)); x < w.to {
		w.to = x
	}
	return w.to-w.from > hair*length
}

// yields reports whether the third corner of a triangle on the side takes over
// the whole window. For a lead of 0 or more, what it takes is convex.
func (w *window) yields(corner flat, distance float64) bool {
	lead := max(w.lead(distance), 0)
	return flat{w.from, 0}.minus(corner).length()+lead < w.span(w.from) && flat{w.to, 0}.minus(corner).length()+lead < w.span(w.to)
}

// meets returns where the line from the source to a point above meets the axis.
func (w *window) meets(p flat) float64 {
	return w.source.x + (p.x-w.source.x)*w.source.y/(w.source.y-p.y)
}

// through returns the length of the shortest way through the window to a point
// above the axis, from the start.
func (w *window) through(p flat) float64 {
	x := w.meets(p)
	switch {
	case x > w.to:
		x = w.to
	case x >= w.from:
		return w.distance + p.minus(w.source).length()
	default:
		x = w.from
	}
	return w.distance + w.span(x) + flat{x, 0}.minus(p).length()
}

// admit takes a window that has come to a side from within over to the triangle
// beyond, and reports whether any of it may go on.
func (r *search) admit(w *window, exit tin.Side, length float64) bool {
	if r.Above != nil {
		from, to := r.span(exit)
		w.from, w.to = max(w.from, (1-to)*length), min(w.to, (1-from)*length)
	}
	if !w.trim(length, r.label(r.Patch.From(exit.Next())).distance, r.label(r.Patch.From(exit)).distance) {
		return false
	}
	if r.endsOn != nil && r.endsOn(exit) {
		x := min(max(w.source.x, w.from), w.to)
		r.finish(SiteOn(exit, snap(1-x/length)), w.distance+w.span(x), w.trail)
		return false
	}
	var ok bool
	w.side, ok = r.across(exit)
	return ok
}

func (r *search) enqueue(w *window, goal flat) {
	key := w.distance + w.span(min(max(w.source.x, w.from), w.to))
	if r.goal != nil {
		key = w.through(goal)
	}
	if key < r.best.distance {
		r.queue.Push(key, 0, r.pool.add(w))
	}
}

// advance passes a window across its triangle, unless it has been taken over.
func (r *search) advance(w window) {
	if w.from >= w.to {
		return
	}
	right, left := w.side.Next(), w.side.Previous()
	edge := r.axis(w.side)
	first, last := r.label(r.Patch.From(w.side)).distance, r.label(r.Patch.From(right)).distance
	if !w.trim(edge.length, first, last) {
		return
	}
	apex := edge.place(r.position(r.Patch.From(left)))
	if w.yields(apex, r.label(r.Patch.From(left)).distance) {
		return
	}
	for _, end := range r.ends {
		if end.Face == w.side.Face() {
			r.finish(end, w.through(edge.place(r.goal)), w.trail)
		}
	}
	split := w.meets(apex)
	if w.from <= split && split <= w.to {
		r.reach(left, w.distance+apex.minus(w.source).length(), w.trail)
	}
	a, b := flat{}, flat{edge.length, 0}
	if w.from < split {
		if child, length := w.onto(a, apex, w.from, min(w.to, split)); r.admit(&child, left, length) {
			r.pass(&child, left, apex.minus(a), b.minus(a), last)
		}
	}
	if split < w.to {
		if child, length := w.onto(apex, b, max(w.from, split), w.to); r.admit(&child, right, length) {
			r.pass(&child, right, b.minus(apex), a.minus(apex), first)
		}
	}
}

// onto returns a part of the window as it falls on the edge from p to q, and the
// length of that edge.
func (w *window) onto(p, q flat, from, to float64) (child window, length float64) {
	way := q.minus(p)
	length = way.length()
	unit, source := flat{way.x / length, way.y / length}, w.source.minus(p)
	child = window{source: flat{source.dot(unit), min(unit.cross(source), 0)}, distance: w.distance, trail: w.trail}
	along := func(x float64) float64 {
		ray := flat{x, 0}.minus(w.source)
		return min(max(source.cross(ray)/unit.cross(ray), 0), length)
	}
	child.from, child.to = along(from), along(to)
	return child, length
}

// pass queues a window that has left a triangle by a side, unless the corner that
// it leaves behind takes it over. That corner and the side's direction are given
// in the triangle's plane, from the origin of the window's axis.
func (r *search) pass(w *window, exit tin.Side, way, behind flat, distance float64) {
	length := way.length()
	if w.yields(flat{behind.dot(way) / length, way.cross(behind) / length}, distance) || !r.pool.compete(w, hair*length) {
		return
	}
	var goal flat
	if r.goal != nil {
		edge := r.axis(w.side)
		goal = r.aim(&edge, false)
	}
	w.trail = r.extend(w.trail, exit)
	r.enqueue(w, goal)
}
