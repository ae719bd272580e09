package roads

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/source"
)

// arcSet collects a source that has its own ids and costs.
type arcSet struct {
	nodes []source.Node
	arcs  []source.Arc
}

func (s *arcSet) empty() bool { return len(s.nodes) == 0 && len(s.arcs) == 0 }

// model keeps the cheapest arc in each direction between two nodes, and no loop.
func (s *arcSet) model() (*model, error) {
	m := &model{arcs: len(s.arcs), metric: metricInfo{Name: "cost"}}
	if err := s.listNodes(m); err != nil {
		return nil, err
	}
	arcs := make([]graph.Arc, len(s.arcs))
	for i, arc := range s.arcs {
		from, fromKnown := m.node(arc.From)
		to, toKnown := m.node(arc.To)
		switch {
		case !fromKnown || !toKnown:
			return nil, fmt.Errorf("arc %d, from node %d to node %d, has an end that is not among the nodes; add the node or remove the arc",
				i+1, arc.From, arc.To)
		case arc.Cost < 0:
			return nil, fmt.Errorf("arc %d, from node %d to node %d, has the cost %d; a cost cannot be negative", i+1, arc.From, arc.To, arc.Cost)
		}
		arcs[i] = graph.Arc{From: from, To: to, Cost: arc.Cost}
	}
	s.nodes, s.arcs = nil, nil

	arcs = groupBy(arcs, len(m.ids), func(a *graph.Arc) int { return int(min(a.From, a.To)) })
	// latest holds, for each node, the last edge whose second end it is, from 1.
	latest := make([]int, len(m.ids))
	m.edges = make([]link, 0, len(arcs)/2)
	for _, arc := range arcs {
		ends, from := [2]graph.NodeID{arc.From, arc.To}, 0
		if arc.From == arc.To {
			continue
		} else if arc.From > arc.To {
			ends, from = [2]graph.NodeID{arc.To, arc.From}, 1
		}
		at := &latest[ends[1]]
		if *at == 0 || m.edges[*at-1].ends != ends {
			m.edges = append(m.edges, link{ends: ends, cost: [2]int64{closed, closed}})
			*at = len(m.edges)
		}
		if cost := &m.edges[*at-1].cost[from]; *cost == closed || arc.Cost < *cost {
			*cost = arc.Cost
		}
	}
	return m, nil
}

// listNodes sets the ids and positions. A source without nodes has those that its
// arcs name.
func (s *arcSet) listNodes(m *model) error {
	if len(s.nodes) == 0 {
		for _, arc := range s.arcs {
			m.ids = append(m.ids, arc.From, arc.To)
		}
		slices.Sort(m.ids)
		m.ids = slices.Compact(m.ids)
	}
	slices.SortFunc(s.nodes, func(a, b source.Node) int { return cmp.Compare(a.ID, b.ID) })
	if len(s.nodes) > 0 && s.nodes[0].Placed {
		m.at = make([]orb.Point, len(s.nodes))
	}
	for i, node := range s.nodes {
		if i > 0 && node.ID == s.nodes[i-1].ID {
			return fmt.Errorf("node %d comes twice; each node needs an id of its own", node.ID)
		}
		if node.Placed != s.nodes[0].Placed {
			return fmt.Errorf("only one of the nodes %d and %d has coordinates; give them to all nodes or to none", s.nodes[0].ID, node.ID)
		}
		if m.ids = append(m.ids, node.ID); node.Placed {
			if err := checkPoint(node.At); err != nil {
				return fmt.Errorf("node %d: %w", node.ID, err)
			}
			m.at[i] = node.At
		}
	}
	if len(m.ids) > graph.MaxNodes {
		return errTooManyNodes
	}
	return nil
}

var errTooManyNodes = errors.New("a network holds at most 2,147,483,647 nodes; split the source")

// denseIDs reports whether the ids have no gaps.
func (m *model) denseIDs() bool { return uint64(m.ids[len(m.ids)-1]-m.ids[0]) == uint64(len(m.ids)-1) }

func (m *model) node(id int64) (graph.NodeID, bool) {
	if m.denseIDs() {
		return graph.NodeID(id - m.ids[0]), uint64(id-m.ids[0]) < uint64(len(m.ids))
	}
	v, ok := slices.BinarySearch(m.ids, id)
	return graph.NodeID(v), ok
}

// groupBy returns the items in the order of their keys, which are less than keys.
// Items with the same key keep their order.
func groupBy[T any](items []T, keys int, key func(*T) int) []T {
	next := make([]int, keys+1)
	for i := range items {
		next[key(&items[i])+1]++
	}
	for k := range keys {
		next[k+1] += next[k]
	}
	grouped := make([]T, len(items))
	for i := range items {
		at := &next[key(&items[i])]
		grouped[*at] = items[i]
		*at++
	}
	return grouped
}
