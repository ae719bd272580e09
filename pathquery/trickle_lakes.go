package pathquery

import (
	"math"

	"github.com/tinquery/tinquery/internal/geodesic"
	"github.com/tinquery/tinquery/internal/heap"
	"github.com/tinquery/tinquery/tin"
)

// lakes fills the hollows and flats in which a drop comes to rest.
//
// Each lake spills into a lower one, so they form a stack, and a lake that rises
// to the level of the one before joins it. One queue serves as the shore of all:
// what is left of a higher lake's shore comes up just when the two have joined. So
// each vertex is flooded once, however the hollows nest.
type lakes struct {
	d        *drop
	patch    *tin.Patch
	plan     *geodesic.Surface
	maxDepth float64
	lowest   float64
	stack    []lake
	// shore holds vertices by height, and then in the order met. A vertex on the
	// boundary comes again, as its complement, after all others of its height.
	shore heap.Heap[float64, uint32, int32]
	// flooded holds for each vertex 0, onShore, or the time when water reached it.
	flooded []uint32
	time    uint32
	flats   flats
}

const (
	onShore = math.MaxUint32
	lastly  = math.MaxUint32
)

type lake struct {
	level, bottom int64
	// deepest is the path as it was when it reached the bottom, and stop why it
	// came to rest there.
	deepest *station
	stop    Stop
}

func newLakes(d *drop, maxDepth float64) *lakes {
	plan := d.scale.surface(d.c, false)
	return &lakes{d: d, patch: plan.Patch, plan: plan, maxDepth: maxDepth, lowest: d.terrain.Info().MinZ}
}

func (l *lakes) z(v tin.VertexID) int64 { return l.patch.Vertex(v).Z }

func (l *lakes) state(v tin.VertexID) *uint32 {
	if int(v) >= len(l.flooded) {
		_, vertices := l.patch.Len()
		l.flooded = append(l.flooded, make([]uint32, vertices-len(l.flooded))...)
	}
	return &l.flooded[v]
}

// covers reports whether a vertex below a height is under water.
func (l *lakes) covers(v tin.Vertex, below int64) bool {
	if l == nil || v.Z >= below {
		return false
	}
	id, known := l.patch.Find(v.Point)
	return known && *l.state(id) != 0
}

// meet puts a vertex on the shore, unless it has been there.
func (l *lakes) meet(v tin.VertexID) bool {
	state := l.state(v)
	if *state != 0 {
		return false
	}
	*state, l.time = onShore, l.time+1
	l.shore.Push(float64(l.z(v)), l.time, int32(v))
	return true
}

// escape goes on from where the drop has come to rest, and returns the move out
// of the lake that forms there. If the path ends there instead, it sets the stop.
func (l *lakes) escape() (_ move, ok bool) {
	d := l.d
	site := l.site(d.course.head)
	deepest := 0
	for i, weight := range site.Weights {
		if weight > site.Weights[deepest] {
			deepest = i
		}
	}
	seed := l.patch.From(site.Face.Side(deepest))
	pool := lake{level: l.z(seed), bottom: l.z(seed), deepest: d.course.head, stop: d.stop}
	// Only rounding on a sliver could lead back into a lake, and then for ever.
	if !l.meet(seed) {
		return move{}, false
	}
	outlet, falls, ok := l.fill(&pool)
	if !ok {
		d.course.head, d.stop = pool.deepest, pool.stop
		return move{}, false
	}
	l.stack = append(l.stack, pool)
	exit, ok := l.cross(pool, outlet, falls)
	if !ok || !falls {
		return d.end(Boundary), false
	}
	d.stop = ""
	l.patch.Stand(exit.Face)
	if corner, ok := exit.Corner(); ok {
		return d.atVertex(corner.Index(), false), true
	}
	side, share, _ := exit.Edge()
	return d.atEdge(side.Index(), share), true
}

// fill raises a lake until it falls from a vertex, or reaches the boundary with no
// fall at that level. It fails if the lake would be too deep.
func (l *lakes) fill(pool *lake) (outlet tin.VertexID, falls, ok bool) {
	for len(l.shore) > 0 && l.patch.Live() {
		pool.level = int64(l.shore[0].Key)
		if l.d.terrain.Height(float64(pool.level-pool.bottom)) > l.maxDepth {
			break
		}
		for n := len(l.stack) - 1; n >= 0 && l.stack[n].level <= pool.level; n-- {
			if above := l.stack[n]; above.bottom <= pool.bottom {
				pool.bottom, pool.deepest, pool.stop = above.bottom, above.deepest, above.stop
			}
			l.stack = l.stack[:n]
		}
		v := tin.VertexID(l.shore[0].Value)
		if v < 0 {
			return ^v, false, true
		}
		if state := l.state(v); *state == onShore {
			l.time++
			*state = l.time
		}
		// An outlet stays on the shore, since it may have another way down.
		if l.falls(v) {
			return v, true, true
		}
		l.shore.Pop()
		l.spread(v)
		if l.onBoundary(v) {
			l.shore.Push(float64(pool.level), lastly, ^int32(v))
			// A sea at the terrain's least height has no fall, and need not be searched.
			if l.d.terrain.Height(float64(pool.level)) == l.lowest {
				return v, false, true
			}
		}
	}
	return 0, false, false
}

// falls reports whether a vertex has a lower neighbour that no water has reached.
func (l *lakes) falls(v tin.VertexID) bool {
	z := l.z(v)
	for side := range l.patch.Around(v) {
		a, b := l.patch.From(side.Next()), l.patch.From(side.Previous())
		if !l.patch.Void(side.Face()) && (l.z(a) < z && *l.state(a) == 0 || l.z(b) < z && *l.state(b) == 0) {
			return true
		}
	}
	return false
}

func (l *lakes) onBoundary(v tin.VertexID) bool {
	for side := range l.patch.Around(v) {
		if l.patch.Void(side.Face()) || l.patch.Across(side) == tin.NoSide {
			return true
		}
	}
	return false
}
