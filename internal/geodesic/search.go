package geodesic

import (
	"math"

	"github.com/tinquery/tinquery/internal/heap"
	"github.com/tinquery/tinquery/tin"
)

// Tolerance is ε: the share by which a way may be longer than the shortest.
const Tolerance = 0.001

// Between returns a way from one site to another, or nil if there is none or the
// patch has failed. It starts at from, and is straight from each site to the
// next, within the triangle of the latter.
func (s *Surface) Between(from, to Site) []Site { return s.towards(to).run(from) }

// Short is [Surface.Between] while that is cheap, as it is on open ground. Otherwise
// it hurries to the goal along edges, and pulls that way taut. Such a way has no
// bound on its length, since it may pass an obstacle on the longer side.
func (s *Surface) Short(from, to Site) []Site {
	r := s.towards(to)
	r.patience = patience
	if way := r.run(from); !r.gaveUp {
		return way
	}
	r = s.towards(to)
	r.hurried = true
	return r.run(from)
}

const (
	// patience is how many windows and vertices [Surface.Short] takes before it hurries.
	patience = 1 << 17
	// haste is the weight of the way ahead in a hurried search.
	haste = 1.5
)

func (s *Surface) towards(to Site) *search {
	goal := s.positionOf(to)
	r := &search{Surface: s, goal: &goal}
	if corner, ok := to.Corner(); ok {
		end := s.Patch.From(corner)
		r.endsAt = func(v tin.VertexID) bool { return v == end }
	} else {
		r.ends = s.Sites(to)
	}
	return r
}

// Nearest is [Surface.Between] to the nearest point of some vertices and sides.
// The ends of those sides must be among the vertices.
func (s *Surface) Nearest(from Site, vertex func(tin.VertexID) bool, side func(tin.Side) bool) []Site {
	r := search{Surface: s, endsAt: vertex, endsOn: side}
	return r.run(from)
}

// label is the best way known to a vertex.
type label struct {
	distance float64
	trail    trail
	// due says that no windows have been sent out for this distance.
	due bool
}

type search struct {
	*Surface
	// A way ends at one of ends, which are all at goal, or where a function says.
	goal   *Position
	ends   []Site
	endsAt func(tin.VertexID) bool
	endsOn func(tin.Side) bool
	// patience, if above 0, counts down to giving up. A hurried search sends out no
	// windows, and takes each vertex once.
	patience        int
	gaveUp, hurried bool

	// queue holds windows by their index, and vertices by their complement.
	queue   heap.Heap[float64, heap.NoTie, int32]
	earlier []trail
	reached []tin.VertexID
	// best is the shortest way to an end so far.
	best label
	end  Site
}

func (r *search) run(from Site) []Site {
	defer func() {
		for _, v := range r.reached {
			r.labels[v].distance = math.Inf(1)
		}
	}()
	r.best.distance = math.Inf(1)
	r.pool.reset()
	start := r.positionOf(from)
	for _, site := range r.Sites(from) {
		r.shine(site, &start, 0, fromStart)
	}
	for len(r.queue) > 0 && r.queue[0].Key < r.best.distance && r.Patch.Live() {
		if r.patience--; r.patience == 0 {
			r.gaveUp = true
			return nil
		}
		if id := r.queue.Pop().Value; id >= 0 {
			r.advance(r.pool.windows[id])
			r.pool.spent = append(r.pool.spent, id)
		} else {
			r.settle(tin.VertexID(^id))
		}
	}
	if math.IsInf(r.best.distance, 1) || !r.Patch.Live() {
		return nil
	}
	legs := r.retrace(from)
	if r.hurried {
		legs = r.straighten(legs)
	}
	return r.tighten(legs)
}

func (s *Surface) label(v tin.VertexID) *label {
	for int(v) >= len(s.labels) {
		s.labels = append(s.labels, label{distance: math.Inf(1)})
	}
	return &s.labels[v]
}

// reach offers a way to the vertex at which a side starts.
func (r *search) reach(corner tin.Side, distance float64, by trail) {
	v := r.Patch.From(corner)
	// A gain that is only rounding must not start the vertex over.
	known := r.label(v)
	if !(distance*(1+1e-13) < known.distance) || r.Above != nil && r.Above(v) > 0 {
		return
	}
	if math.IsInf(known.distance, 1) {
		r.reached = append(r.reached, v)
	} else if r.hurried && !known.due {
		return
	}
	*known = label{distance, by, true}
	if r.hurried {
		distance += float64(haste * r.position(v).distance(r.goal))
	} else if r.goal != nil {
		distance += r.position(v).distance(r.goal)
	}
	r.queue.Push(distance, 0, ^int32(v))
}

// finish offers a way to an end.
func (r *search) finish(end Site, distance float64, by trail) {
	if distance < r.best.distance {
		r.best, r.end = label{distance: distance, trail: by}, end
	}
}

// settle makes a vertex a source.
func (r *search) settle(v tin.VertexID) {
	known := r.labels[v]
	if !known.due {
		return
	}
	r.labels[v].due = false
	if r.endsAt != nil && r.endsAt(v) {
		r.finish(r.arrival(v), known.distance, known.trail)
		return
	}
	at := *r.position(v)
	for side := range r.around(v) {
		r.shine(SiteOn(side, 0), &at, known.distance, fromVertex)
	}
}

// shine sends out the ways from a source across its own triangle.
func (r *search) shine(source Site, at *Position, distance float64, kind int32) {
	direct := trail{side: source.Face.Side(0), earlier: kind}
	if corner, ok := source.Corner(); ok {
		direct.side = corner.Next()
	}
	for i := range 3 {
		corner := source.Face.Side(i)
		r.reach(corner, distance+at.distance(r.position(r.Patch.From(corner))), direct)
	}
	for _, end := range r.ends {
		if end.Face == source.Face {
			r.finish(end, distance+at.distance(r.goal), direct)
		}
	}
	if r.hurried {
		return
	}
	for i, weight := range source.Weights {
		side := source.Face.Side(i).Next()
		if weight == 0 {
			if kind == fromStart && r.endsOn != nil && r.endsOn(side) {
				r.finish(source, 0, direct)
			}
			continue
		}
		// The window's axis is the side as the triangle beyond has it: reversed.
		edge := r.axis(side)
		p := edge.place(at)
		w := window{source: flat{edge.length - p.x, -p.y}, to: edge.length, distance: distance, trail: trail{side: side, earlier: kind}}
		if r.admit(&w, side, edge.length) && r.pool.compete(&w, hair*edge.length) {
			w.trail.turns = 1
			r.enqueue(&w, r.aim(&edge, true))
		}
	}
}

// aim returns the goal in the plane of an axis, or of its reverse.
func (r *search) aim(edge *axis, reversed bool) (goal flat) {
	if r.goal != nil {
		if goal = edge.place(r.goal); reversed {
			goal.x = edge.length - goal.x
		}
	}
	return goal
}
