package roads

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/linework"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/sssp"
)

// model is a network on its way into a file. Its large slices are those of its pool.
type model struct {
	frame
	// ids holds each node's id, in ascending order, and at its position, if any.
	// The copies are numbered after the nodes, and originals holds the node of each.
	ids       []int64
	at        []orb.Point
	originals []graph.NodeID

	// arcs is the number of arcs that the source counts.
	arcs int
	// lines is nil for a graph.
	lines *linework.Set
	// With a terrain, the marks of the edge of each number lie from its entry of
	// firstMark up to the next.
	marks     []mark
	firstMark []int

	// costs holds, for each metric and edge, the cost of leaving each end for the
	// other, or closed.
	metrics []Metric
	costs   [][][2]int64
}

// closed is the cost of a direction that may not be travelled.
const closed = -1

// maxCoordinate keeps every square and sum of lengths far from overflow.
const maxCoordinate = 1e15

func checkPoint(p orb.Point) error {
	if math.Abs(p[0]) <= maxCoordinate && math.Abs(p[1]) <= maxCoordinate {
		return nil
	}
	return fmt.Errorf("%v,%v is not a position; a coordinate is a finite number within ±%g", p[0], p[1], maxCoordinate)
}

// original returns the node of which v is a copy, or v.
func (m *model) original(v graph.NodeID) graph.NodeID {
	if int(v) < len(m.ids) {
		return v
	}
	return m.originals[int(v)-len(m.ids)]
}

// appendVertices appends the whole geometry of an edge.
func (m *model) appendVertices(points []orb.Point, e *link) []orb.Point {
	points = append(points, m.at[e.ends[0]])
	start := len(points)
	if points = append(points, m.shape(e)...); e.reversed {
		slices.Reverse(points[start:])
	}
	return append(points, m.at[e.ends[1]])
}

// shape returns the vertices between the ends of an edge, in its line's order.
func (m *model) shape(e *link) []orb.Point {
	if e.inner == 0 {
		return nil
	}
	return m.lines.Points[e.start:][:e.inner]
}

// marksOf returns the profile of an edge, in its line's order.
func (m *model) marksOf(e *link) profile {
	return m.marks[m.firstMark[e.number]:m.firstMark[e.number+1]]
}

// points yields every vertex of the network.
func (m *model) points(yield func(orb.Point) bool) {
	all := m.at
	if m.lines != nil {
		all = m.lines.Points
	}
	for i, p := range all {
		if m.pool.Step(i); !yield(p) {
			return
		}
	}
}

// plan returns the positions of nodes and copies in a plane with about the same
// scale on both axes. The ratio is rounded, so that no machine's cosine changes
// the order.
func (m *model) plan(system crs.CRS, bounds orb.Bound) []orb.Point {
	if m.at == nil {
		return nil
	}
	east, north := system.Scale(bounds.Center()[1])
	ratio := math.Ceil(64*east/north) / 64
	plan := make([]orb.Point, m.nodes)
	for v := range plan {
		m.pool.Step(v)
		p := m.at[m.original(graph.NodeID(v))]
		plan[v] = orb.Point{p[0] * ratio, p[1]}
	}
	return plan
}

// arrange puts the edges as a file has them: each runs from its end of lower
// rank, and they come in the order of those ends.
func (m *model) arrange(rank func(graph.NodeID) sssp.Rank, progress func(done, total int64)) {
	total := len(m.edges) * (2 + len(m.costs))
	steps := counter{pool: m.pool, total: total, progress: progress}
	// places holds each edge's lower rank, and then its new place.
	places, next := make([]uint32, len(m.edges)), make([]uint32, m.nodes+1)
	m.rows = make([]int, blocksFor(m.nodes, blockNodes))
	for i := range m.edges {
		steps.step()
		low := min(rank(m.edges[i].ends[0]), rank(m.edges[i].ends[1]))
		places[i] = uint32(low)
		next[low+1]++
		m.rows[low/blockNodes]++
	}
	for v := range m.nodes {
		next[v+1] += next[v]
	}
	order := make([]uint32, len(m.edges))
	for i, low := range places {
		m.pool.Step(i)
		places[i], order[next[low]] = next[low], uint32(i)
		next[low]++
	}

	edges := spill.NewList[link](m.pool)
	for _, i := range order {
		steps.step()
		e := m.edges[i]
		if e.reversed = rank(e.ends[0]) > rank(e.ends[1]); e.reversed {
			slices.Reverse(e.ends[:])
			slices.Reverse(e.open[:])
		}
		edges.Add(e)
	}
	spill.Free(m.pool, &m.edges)
	m.edges = edges.Seal()
	for metric, old := range m.costs {
		costs := spill.NewList[[2]int64](m.pool)
		for place, i := range order {
			steps.step()
			from := oneIf(m.edges[place].reversed)
			costs.Add([2]int64{old[i][from], old[i][1-from]})
		}
		spill.Free(m.pool, &old)
		m.costs[metric] = costs.Seal()
	}
	rules := newRules(m.pool)
	for _, r := range m.rules {
		place := int(places[r.way.edge()])
		rules.Add(move{dartOf(place, r.way.end()^oneIf(m.edges[place].reversed)), r.from, r.to})
	}
	spill.Free(m.pool, &m.rules)
	m.rules = rules.Seal()
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
