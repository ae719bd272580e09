package pathquery

import (
	"fmt"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/tin"
)

// Station is a point of a profile.
type Station struct {
	Spot
	// Segment is the segment of the line that reaches it, from 0.
	Segment int
	// Crossing is set where the line meets an edge or a vertex of the terrain,
	// and unset at the line's own vertices.
	Crossing bool
	// First is set where the line starts on the ground, or comes onto it from
	// outside or from a hole.
	First bool
	// Key is that of the triangle over which the line has come, unless First.
	Key tin.Key
}

// Profile yields the ground under a line, in order: at each of its vertices on
// the terrain, and wherever it meets an edge, once. Stations come a few at a
// time, in a slice that is used again, until yield returns false. The reversed
// line gives the same spots, reversed. A line that misses the terrain altogether
// is an [ErrOutside].
func Profile(c *tin.Cursor, line orb.LineString, yield func([]Station) bool) error {
	buffers := profileBuffers.Get().(*profileBuffer)
	defer buffers.release()
	w := &profiler{profileBuffer: buffers, c: c, terrain: c.Terrain(), yield: yield, keyed: c.Terrain().Keyed()}
	w.planScale, w.heightScale = w.terrain.Scales()
	for i, at := range line {
		p, ok := w.terrain.Snap(at)
		if !ok {
			return fmt.Errorf("point %d of the line, %v,%v, is too far %w", i+1, at[0], at[1], ErrOutside)
		}
		w.a, w.b, w.end, w.segment = w.b, p, at, max(i-1, 0)
		w.ruler = newRuler(w.a, w.b, w.terrain.Reach())
		switch {
		case i == 0:
			w.inside = c.Locate(p) && w.arrive(true)
		case w.a == w.b:
		case w.inside:
			w.reached = w.a
			w.inside = c.Locate(w.a) && w.walk()
		default:
			w.inside = w.enter()
		}
		if w.stopped || c.Err() != nil {
			return c.Err()
		}
	}
	if w.count == 0 {
		return ErrOutside
	}
	yield(w.batch[:w.count])
	return nil
}

type profiler struct {
	c       *tin.Cursor
	terrain *tin.Terrain
	yield   func([]Station) bool
	*profileBuffer
	// count is the number of stations still to yield: always one, once there are any.
	count int
	// The segment in hand runs from a to b. end is b as it was given.
	a, b    tin.Point
	end     orb.Point
	ruler   ruler
	segment int
	// reached is a, or the last vertex of the terrain that the segment met.
	reached tin.Point
	// inside says that a is within the hull.
	inside, stopped bool
	// key is that of the last triangle, if the terrain has keys.
	key   tin.Key
	keyed bool
	// The units of the lattices to one of the source.
	planScale, heightScale float64
}

// emit takes numbers and not a Spot: an array is passed through memory, and
// that would double the cost of a step.
func (w *profiler) emit(x, y, z float64, crossing, first bool) bool {
	s := &w.claim(1)[0]
	s.At[0], s.At[1], s.Z, s.Segment, s.Crossing, s.First, s.Key = x, y, z, w.segment, crossing, first, w.key
	return !w.stopped
}

// claim returns the next n stations of the batch, which it first yields if it is full.
func (w *profiler) claim(n int) []Station {
	if w.count+n > len(w.batch) {
		w.stopped, w.count = !w.yield(w.batch[:w.count]), 0
	}
	w.count += n
	return w.batch[w.count-n : w.count]
}

// arrive yields the end of the segment, which the current triangle holds, if it
// is on the ground.
func (w *profiler) arrive(first bool) bool {
	if w.c.Void() {
		if first = true; !w.c.Locate(w.b) || !grounded(w.c, w.b) {
			return true
		}
	}
	corners := w.c.Corners()
	w.key = w.c.Key()
	return w.emit(w.end[0], w.end[1], w.terrain.Height(heightAt(&corners, w.b)), false, first)
}

// enter follows a segment that starts outside, and reports whether it ends
// within the hull.
func (w *profiler) enter() bool {
	side, ok := w.c.Enter(w.a, w.b)
	if !ok {
		return false
	}
	left, right := w.c.Corner(side), w.c.Corner(next(side))
	if geom.Orient(left.Point, right.Point, w.b) == 0 {
		return w.arrive(true)
	}
	w.reached = w.a
	switch {
	case geom.Orient(w.a, w.b, left.Point) == 0:
		ok = w.reach(left, true) && w.turn(left.Point)
	case geom.Orient(w.a, w.b, right.Point) == 0:
		ok = w.reach(right, true) && w.turn(right.Point)
	case !w.c.Void():
		ok = w.crossing(right, left, true)
	}
	return ok && w.walk()
}

// reach yields a vertex that the segment passes through, unless it just has.
func (w *profiler) reach(v tin.Vertex, first bool) bool {
	if v.Point == w.reached {
		return true
	}
	w.reached, w.key = v.Point, w.c.Key()
	spot := spotAt(w.terrain, v)
	return w.emit(spot.At[0], spot.At[1], spot.Z, true, first)
}

// walk follows the segment from a triangle that holds its last station, and
// reports whether it ends within the hull.
func (w *profiler) walk() bool {
	for w.c.Aim(w.b); ; {
		corners := w.c.Corners()
		var left [3]int64
		for i, v := range corners {
			left[i] = geom.Orient(w.a, w.b, v.Point)
		}
		// The line leaves by a side that runs from its right to its left, or
		// else by the last corner that is on it.
		side, corner := -1, -1
		for i := range 3 {
			if left[i] < 0 && left[next(i)] > 0 {
				side = i
			}
			if left[i] == 0 && (corner < 0 || geom.Before(w.a, w.b, corners[corner].Point, corners[i].Point)) {
				corner = i
			}
		}
		if side >= 0 {
			var arrived bool
			if corner, arrived = w.crossEdges(side); corner < 0 {
				return arrived
			}
		}
		if corner < 0 {
			// Only blocks that disagree can lead to a triangle off the line.
			return false
		}
		v := w.c.Corner(corner)
		if !geom.Before(w.a, w.b, v.Point, w.b) {
			return w.arrive(false)
		}
		if !w.reach(v, w.c.Void()) || !w.turn(v.Point) {
			return false
		}
	}
}

// crossEdges leaves by a side, and goes on from edge to
// edge. It returns the corner at which the line meets a vertex, or else -1 and
// whether the segment has ended within the hull.
func (w *profiler) crossEdges(side int) (corner int, arrived bool) {
	c := w.c
	right, left := c.Corner(side), c.Corner(next(side))
	// A segment that starts on this side has its station there already.
	fresh := geom.Orient(right.Point, left.Point, w.a) != 0
	for ; ; fresh = true {
		if fresh && w.ruler.fits {
			if side = c.Stride(&w.stride, w.a, w.b, side); w.stride.Steps > 0 {
				if !w.crossings() {
					return -1, false
				}
				right, left = c.Corner(side), c.Corner(next(side))
			}
		}
		if geom.Orient(right.Point, left.Point, w.b) >= 0 {
			return -1, w.arrive(false)
		}
		fromVoid := c.Void()
		if w.keyed {
			w.key = c.Key()
		}
		entry, ok := c.Cross(side)
		if fresh && (!fromVoid || !c.Void()) {
			ok = w.crossing(right, left, fromVoid) && ok
		}
		if !ok {
			return -1, false
		}
		apex := c.Corner(previous(entry))
		switch toApex := geom.Orient(w.a, w.b, apex.Point); {
		case toApex > 0:
			side, left = next(entry), apex
		case toApex < 0:
			side, right = previous(entry), apex
		default:
			return previous(entry), false
		}
	}
}

// turn moves round a vertex on the line to a triangle in which the line goes on.
func (w *profiler) turn(vertex tin.Point) bool {
	for i := range w.c.Around(vertex) {
		right, left := geom.Orient(w.a, w.b, w.c.Corner(next(i)).Point), geom.Orient(w.a, w.b, w.c.Corner(previous(i)).Point)
		if right > 0 || left < 0 {
			continue
		}
		// An edge is ground if the triangle on either side is.
		if w.c.Void() && right == 0 {
			w.c.Cross(i)
		} else if w.c.Void() && left == 0 {
			w.c.Cross(previous(i))
		}
		return true
	}
	return false
}
