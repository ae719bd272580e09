package noding

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/linework"
	"github.com/tinquery/tinquery/source"
)

// edits holds the vertices that a network's lines are to gain.
type edits struct {
	*network
	// splits holds those between the ends of a segment, and extensions those beyond
	// a dead end.
	splits     map[span][]vertex
	extensions map[vertexID]vertex

	placed  map[[2]float64]placed
	leastID int64
}

type placed struct {
	vertex
	level
}

func newEdits(n *network) *edits {
	return &edits{
		network: n, splits: map[span][]vertex{}, extensions: map[vertexID]vertex{}, placed: map[[2]float64]placed{},
		leastID: min(n.LeastID(), 0),
	}
}

func (e *edits) empty() bool { return len(e.splits)+len(e.extensions) == 0 }

func (e *edits) split(i segmentID, v vertex) { e.splits[e.span(i)] = append(e.splits[e.span(i)], v) }

// place returns a new vertex at p, rounded, or one that is there already on that
// level, so that three lines through one point get one junction. Lines without ids
// join by position, so it steps aside from a vertex of another level.
func (e *edits) place(p orb.Point, on level) vertex {
	x, y := math.Round(p[0]*e.scale), math.Round(p[1]*e.scale)
	for ; ; y++ {
		for _, dx := range [...]float64{0, -1, 1} {
			for _, dy := range [...]float64{0, -1, 1} {
				if near, ok := e.placed[[2]float64{x + dx, y + dy}]; ok && near.level == on {
					return near.vertex
				}
			}
		}
		// Adding zero turns -0 into 0.
		v := vertex{at: orb.Point{x/e.scale + 0, y/e.scale + 0}}
		_, taken := e.placed[[2]float64{x, y}]
		if old, ok := e.At(v.at); ok {
			if e.anyAt(old, func(i segmentID) bool { return e.level(i) == on }) {
				return v
			}
			taken = true
		}
		if taken {
			continue
		}
		if e.IDs != nil {
			e.leastID--
			v.id = e.leastID
		}
		e.placed[[2]float64{x, y}] = placed{v, on}
		return v
	}
}

// apply replaces the paths, by ones that are not yet joined, and the turns.
func (e *edits) apply() {
	for s, inner := range e.splits {
		a := e.Points[s.ends[0]]
		along := e.from(a, e.Points[s.ends[1]])
		slices.SortFunc(inner, func(v, w vertex) int {
			return cmp.Or(cmp.Compare(dot(e.from(a, v.at), along), dot(e.from(a, w.at), along)), v.compare(w))
		})
		e.splits[s] = slices.Compact(inner)
	}
	turns := linework.NewTurnWriter(e.pool)
	for i, turn := range e.AllTurns() {
		e.pool.Step(i)
		turns.Add(source.Turn{Nodes: e.turnNodes(turn.Nodes), Only: turn.Only})
	}
	paths := linework.NewPathWriter(e.pool)
	var path []vertex
	var points []orb.Point
	var ids []int64
	for line := range e.Lines {
		e.tell("mending", line, len(e.Lines))
		path, points, ids = e.appendPath(path[:0], line), points[:0], ids[:0]
		for _, v := range path {
			if points = append(points, v.at); e.IDs != nil {
				ids = append(ids, v.id)
			}
		}
		paths.Add(points, ids)
	}
	e.Paths.Free(e.pool)
	e.Turns.Free(e.pool)
	e.Paths, e.Turns = paths.Seal(), turns.Seal()
}

// appendPath appends the vertices that a line is to have.
func (e *edits) appendPath(path []vertex, line int) []vertex {
	previous := none
	start, end := e.Span(line)
	for place := start; place < end; place++ {
		v, first, last := e.Vertex[place], place == start, place == end-1
		beyond, extended := e.extensions[v]
		if !first {
			path = e.appendInner(path, previous, v, levelOf(&e.Lines[line]))
		} else if extended && !last {
			path = append(path, beyond)
		}
		path = append(path, e.vertex(place))
		if extended && !first {
			// A line that turns back at the dead end crosses the gap twice.
			if path = append(path, beyond); !last {
				path = append(path, e.vertex(v))
			}
		}
		previous = v
	}
	return path
}

// appendInner appends the new vertices on the way from a to b.
func (e *edits) appendInner(path []vertex, a, b vertexID, on level) []vertex {
	ends, start := e.ordered(a, b), len(path)
	if path = append(path, e.splits[span{ends, on}]...); ends[0] != a {
		slices.Reverse(path[start:])
	}
	return path
}

// turnNodes keeps a turn's nodes next to each other. It still begins one vertex
// before its first junction, and ends one after its last.
func (e *edits) turnNodes(old []int64) (nodes []int64) {
	for k := 1; k < len(old); k++ {
		a, knowsA := e.WithID(old[k-1])
		b, knowsB := e.WithID(old[k])
		if !knowsA || !knowsB {
			return old
		}
		path := []vertex{e.vertex(a)}
		if i, found := e.firstAt(a, func(i segmentID) bool { return e.beyond(i, a) == b }); found {
			path = e.appendInner(path, a, b, e.level(i))
		}
		switch path = append(path, e.vertex(b)); k {
		case 1:
			path = path[len(path)-2:]
		case len(old) - 1:
			path = path[1:2]
		default:
			path = path[1:]
		}
		for _, v := range path {
			nodes = append(nodes, v.id)
		}
	}
	return nodes
}
