package roads

import (
	"errors"
	"math"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/crs"
)

// maxShape is the number of vertices between the ends of an edge. A longer chain
// is divided, so that its blocks stay small and snapping stays quick.
const maxShape = 254

// lengthUnit returns the metres that a cost of 1 stands for: a power of two that
// lets half of a route be four times the network's diagonal within the 30 bits of
// a narrow label, but never more than about a millimetre.
func lengthUnit(system *crs.CRS, bounds orb.Bound) float64 {
	_, exponent := math.Frexp(system.Distance(bounds.Min, bounds.Max))
	if bounds.Max[0]-bounds.Min[0] > turnOf(system)/2 {
		exponent = math.MaxInt16
	}
	return math.Ldexp(1, max(min(exponent-28, -10), -60))
}

// chainer follows the chains of segments between nodes.
type chainer struct {
	*lineSet
	system *crs.CRS
	m      *model
	isNode []bool
	used   []bool
	shapes []orb.Point
	total  float64
}

// model makes a node of every vertex at which roads end, fork or change their
// directions, and an edge of each chain between them. The nodes' ids count from 1
// in the order in which the source first names their vertices.
func (s *lineSet) model(system *crs.CRS, bounds orb.Bound) (*model, error) {
	m := &model{metric: metricInfo{Name: "metres", Unit: lengthUnit(system, bounds)}}
	c := chainer{
		lineSet: s, system: system, m: m, shapes: make([]orb.Point, 0, len(s.vertices)),
		isNode: make([]bool, len(s.vertices)), used: make([]bool, len(s.segments)),
	}
	for v := range vertexID(len(s.vertices)) {
		c.isNode[v] = !s.passesThrough(v)
	}
	// What the first pass leaves are rings, each of which gets one node.
	for _, rings := range []bool{false, true} {
		for v := range vertexID(len(s.vertices)) {
			for _, i := range s.segmentsAt(v) {
				if !c.used[i] && (rings || c.isNode[v]) {
					c.isNode[v] = true
					c.follow(v, i)
				}
			}
		}
	}
	if c.total >= 1<<62 {
		return nil, errors.New("its lines are longer than 10¹⁵ m together; check the coordinates and their system")
	}
	node := make([]graph.NodeID, len(s.vertices))
	for v, p := range s.vertices {
		if c.isNode[v] {
			node[v] = graph.NodeID(len(m.ids))
			m.ids, m.at = append(m.ids, int64(len(m.ids))+1), append(m.at, p)
		}
	}
	for i := range m.edges {
		ends := &m.edges[i].ends
		ends[0], ends[1] = node[ends[0]], node[ends[1]]
	}
	return m, nil
}

// passesThrough reports whether v only carries one road on.
func (s *lineSet) passesThrough(v vertexID) bool {
	at := s.segmentsAt(v)
	if len(at) != 2 {
		return false
	}
	a, b := s.segments[at[0]].from(v), s.segments[at[1]].from(v)
	return a.open[0] == b.open[1] && a.open[1] == b.open[0]
}

// follow adds the chain that leaves the node start by segment i. Until the nodes
// are numbered, its ends are vertices.
func (c *chainer) follow(start vertexID, i int) {
	open := c.segments[i].from(start).open
	shapeStart, metres := len(c.shapes), 0.0
	for v := start; ; {
		next := c.segments[i].from(v).ends[1]
		c.used[i] = true
		metres += c.system.Distance(c.vertices[v], c.vertices[next])
		v = next
		chainEnds := c.isNode[v]
		if chainEnds || len(c.shapes)-shapeStart == maxShape {
			cost := math.Round(metres / c.m.metric.Unit)
			e := link{[2]graph.NodeID{graph.NodeID(start), graph.NodeID(v)}, [2]int64{closed, closed}, c.shapes[shapeStart:]}
			for end := range e.cost {
				if open[end] {
					e.cost[end] = int64(cost)
					c.m.arcs++
				}
			}
			c.m.edges, c.total = append(c.m.edges, e), c.total+cost
			if chainEnds {
				return
			}
			c.isNode[v], start, shapeStart, metres = true, v, len(c.shapes), 0
		} else {
			c.shapes = append(c.shapes, c.vertices[v])
		}
		at := c.segmentsAt(v)
		i = at[0] + at[1] - i
	}
}
