package roads

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/sssp"
)

// draw puts the geometry of an itinerary in t.path.
func (t *trip) draw(route *Route, it *itinerary, costOnly bool) error {
	start, end := &it.spots[0], &it.spots[1]
	gatePlace := func(s *spot, g gate) place { return place{segment: g.end * s.segments} }
	if it.direct {
		t.path = append(t.path, start.at)
		if err := t.drawPart(route, &start.edge, start.place, end.place); err != nil || start.place == end.place {
			return err
		}
		t.path = append(t.path, end.at)
		return nil
	}
	if _, atNode := start.node(); !atNode {
		t.path = append(t.path, start.at)
		if err := t.drawPart(route, &start.edge, start.place, gatePlace(start, it.gates[0])); err != nil {
			return err
		}
	}
	if _, err := t.travel(route, it.gates[0].node, it.gates[1].node, costOnly); err != nil {
		return err
	}
	if _, atNode := end.node(); !atNode {
		if err := t.drawPart(route, &end.edge, gatePlace(end, it.gates[1]), end.place); err != nil {
			return err
		}
		t.path = append(t.path, end.at)
	}
	return nil
}

// drawPart appends the vertices of an edge that lie strictly between two places.
func (t *trip) drawPart(route *Route, e *edge, from, to place) error {
	backward := to.before(from)
	if backward {
		from, to = to, from
	} else if !from.before(to) {
		return nil
	}
	line, err := t.vertices(e)
	if err != nil {
		return err
	}
	if to.t > 0 {
		to.segment++
	}
	start := len(t.path)
	if t.path = append(t.path, line[from.segment+1:to.segment]...); backward {
		slices.Reverse(t.path[start:])
	}
	route.Steps++
	return nil
}

// travel appends the geometry of the cheapest route between two nodes to t.path,
// and returns its cost. It sets the route's nodes unless only the cost is wanted.
func (t *trip) travel(route *Route, from, to sssp.Rank, costOnly bool) (cost int64, err error) {
	if t.ranks, cost, err = t.index.AppendPath(&t.query, t.ranks[:0], from, to); err != nil {
		return 0, err
	}
	var ids []int64
	if !costOnly {
		ids = make([]int64, len(t.ranks))
	}
	route.Nodes, route.Steps = ids, route.Steps+len(t.ranks)-1
	shaped := t.shapes.Len() > 0
	var block *nodeBlock
	for i, v := range t.ranks {
		if i == 0 || v/blockNodes != t.ranks[i-1]/blockNodes {
			if block, err = t.held.nodes.get(&t.query, t.nodes, blocking.BlockID(v/blockNodes)); err != nil {
				return 0, err
			}
		}
		row := int(v % blockNodes)
		if ids != nil {
			ids[i] = block.id(row)
		}
		if shaped && i > 0 {
			if err := t.drawShape(t.ranks[i-1], v); err != nil {
				return 0, err
			}
		}
		if t.Placed {
			t.path = append(t.path, orb.Point{t.Scale.decode(block.x.At(row)), t.Scale.decode(block.y.At(row))})
		}
	}
	return cost, nil
}

// drawShape appends the vertices between two nodes that follow each other.
func (t *trip) drawShape(from, to sssp.Rank) error {
	e, err := t.cheapest(from, to)
	if err != nil {
		return err
	}
	shape, err := t.shape(e.edgeID)
	start := len(t.path)
	if t.path = append(t.path, shape...); from > to {
		slices.Reverse(t.path[start:])
	}
	return err
}
