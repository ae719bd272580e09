package roads

import (
	"slices"

	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

// TurnCounts says what became of a source's turn restrictions and barriers.
type TurnCounts struct {
	// Turns counts the restrictions that routes obey. Unusable counts those that
	// do not follow the lines, or that prescribe a way which is closed.
	Turns, Unusable int
	// Barriers counts those that lie on a line.
	Barriers int
}

// course is a way out of a node, as turns see it: overlapping lines share one.
type course struct {
	from   graph.NodeID
	toward vertexID
}

// prefix is a node of the trie of forbidden sequences of courses.
type prefix struct {
	longer    map[course]*prefix
	forbidden bool
}

// stage says how far a route is through local roads, public ones, and local ones
// again. Away from local roads the first two have the same future, and are one.
type stage uint8

const (
	leaving stage = iota
	travelling
	arriving
)

// state is what a copy stands for. The longest prefix that a route has just
// completed determines the others, which are its suffixes.
type state struct {
	node    graph.NodeID
	longest *prefix
	stage   stage
}

// past is what a copy knows of a route to it.
type past struct {
	// begun holds the prefixes that the route has just completed, longest first.
	begun   []*prefix
	stage   stage
	stopped bool // by a barrier
}

// junctions turns restrictions into copies of nodes. The copies are the states
// of an automaton that matches all forbidden sequences at once, so restrictions may
// overlap in any way, and that knows a route's stage. A node itself is the state of a
// route that starts there.
type junctions struct {
	*model
	web *web
	// The darts out of v are those from first[v] up to first[v+1].
	first []uint32
	darts []dart

	root prefix
	// stops holds, for each barrier, the copy at which routes to it end, or 0.
	stops  map[graph.NodeID]graph.NodeID
	copies map[state]graph.NodeID
	pasts  []past // of each copy
	// hasLocal holds the nodes that a local road touches, and onLocal the local edges.
	hasLocal, onLocal spill.Bits
	// watched holds the nodes that are barriers, or at which a forbidden sequence starts.
	watched spill.Bits
}

func newJunctions(m *model, w *web) *junctions {
	j := &junctions{
		model: m, web: w, first: make([]uint32, m.nodes+2), darts: make([]dart, 2*len(m.edges)), copies: make(map[state]graph.NodeID),
		hasLocal: spill.NewBits(m.pool, m.nodes), onLocal: spill.NewBits(m.pool, len(m.edges)), watched: spill.NewBits(m.pool, m.nodes),
	}
	for d := range dart(len(j.darts)) {
		m.pool.Step(int(d))
		if j.first[j.tail(d)+2]++; w.Lines[m.edges[d.edge()].line].Local {
			j.hasLocal.Add(int(j.tail(d)))
			j.onLocal.Add(d.edge())
		}
	}
	for v := range m.nodes {
		j.first[v+2] += j.first[v+1]
	}
	for d := range dart(len(j.darts)) {
		m.pool.Step(int(d))
		next := &j.first[j.tail(d)+1]
		j.darts[*next] = d
		*next++
	}
	return j
}

func (j *junctions) tail(d dart) graph.NodeID  { return j.edges[d.edge()].ends[d.end()] }
func (j *junctions) isOpen(d dart) bool        { return j.edges[d.edge()].open[d.end()] }
func (j *junctions) course(d dart) course      { return course{j.tail(d), j.toward(d)} }
func (j *junctions) out(v graph.NodeID) []dart { return j.darts[j.first[v]:j.first[v+1]] }

// toward returns the vertex that a dart reaches first.
func (j *junctions) toward(d dart) vertexID {
	e := &j.edges[d.edge()]
	return j.web.Vertex[int(e.start)+d.end()*(int(e.inner)-1)]
}

// find returns a dart on a course: an open one, if there is one.
func (j *junctions) find(c course) (found dart, ok bool) {
	for _, d := range j.out(c.from) {
		if j.toward(d) == c.toward && (!ok || j.isOpen(d)) {
			found, ok = d, true
		}
	}
	return found, ok
}

func (j *junctions) passable(c course) bool {
	d, ok := j.find(c)
	return ok && j.isOpen(d)
}

// restrict adds the copies and rules to the model.
func (j *junctions) restrict() (counts TurnCounts) {
	j.stops = make(map[graph.NodeID]graph.NodeID)
	for i, id := range j.web.barriers {
		j.pool.Step(i)
		if v, ok := j.web.WithID(id); ok {
			j.stops[j.web.nodeOf(v)] = 0
			j.watched.Add(int(j.web.nodeOf(v)))
		}
	}
	counts.Barriers = len(j.stops)
	guarded := make(map[course]bool)
	for i, turn := range j.web.AllTurns() {
		j.pool.Step(i)
		courses, ok := j.trace(turn)
		if !ok {
			counts.Unusable++
			continue
		}
		counts.Turns++
		if !turn.Only {
			j.forbid(courses...)
		}
		for i := 1; i < len(courses); i++ {
			for _, d := range j.out(courses[i].from) {
				// Turning back on a via way, and back again, would dodge the restriction.
				dodges := i > 1 && j.course(d.back()) == courses[i-1]
				if (turn.Only || dodges) && j.course(d) != courses[i] {
					j.forbid(append(slices.Clone(courses[:i]), j.course(d))...)
				}
				j.guard(d, guarded)
			}
		}
	}
	j.expand()
	for _, bits := range []*spill.Bits{&j.hasLocal, &j.onLocal, &j.watched} {
		bits.Free(j.pool)
	}
	return counts
}

// trace returns the courses of a turn, if it is usable.
func (j *junctions) trace(turn source.Turn) (courses []course, ok bool) {
	vertices := make([]vertexID, len(turn.Nodes))
	for i, id := range turn.Nodes {
		if vertices[i], ok = j.web.WithID(id); !ok {
			return nil, false
		}
	}
	back, ok := j.find(course{j.web.nodeOf(vertices[1]), vertices[0]})
	if !ok {
		return nil, false
	}
	courses = append(courses, j.course(back.back()))
	for i := 1; i < len(vertices)-1; i++ {
		c := course{j.web.nodeOf(vertices[i]), vertices[i+1]}
		if d, ok := j.find(c); !ok || turn.Only && !j.isOpen(d) {
			return nil, false
		}
		courses = append(courses, c)
	}
	return courses, true
}

// forbid adds a sequence to the trie, unless no route can take it anyway.
func (j *junctions) forbid(courses ...course) {
	if slices.ContainsFunc(courses, func(c course) bool { return !j.passable(c) }) {
		return
	}
	at := &j.root
	j.watched.Add(int(courses[0].from))
	for _, c := range courses {
		if at.longer == nil {
			at.longer = make(map[course]*prefix)
		}
		if at.longer[c] == nil {
			at.longer[c] = new(prefix)
		}
		at = at.longer[c]
	}
	at.forbidden = true
}

// guard forbids turning back in the middle of the road that starts with d, up to
// its next junction. Only a road out of a restricted node needs that: elsewhere,
// turning back gains a route nothing.
func (j *junctions) guard(d dart, guarded map[course]bool) {
	for !guarded[j.course(d)] {
		guarded[j.course(d)] = true
		there, back := j.course(d), j.course(d.back())
		if _, stops := j.stops[back.from]; stops || !j.passable(there) || !j.passable(back) {
			return
		}
		onward := dart(-1)
		for _, next := range j.out(back.from) {
			if j.course(next) == back {
				continue
			}
			if onward >= 0 && j.course(next) != j.course(onward) {
				return
			}
			onward = next
		}
		if onward < 0 {
			return
		}
		j.forbid(there, back)
		d = onward
	}
}
