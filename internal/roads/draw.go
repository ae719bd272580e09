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
	route.Steps += len(t.ranks) - 1
	if err := t.readNodes(); err != nil {
		return 0, err
	}
	if !costOnly {
		ids := make([]int64, len(t.stations))
		for i := range ids {
			ids[i] = idOf(t.stations[i].key)
		}
		route.Nodes = ids
	}
	if !t.Placed {
		return cost, nil
	}
	shaped := t.shapes.Len() > 0
	if shaped {
		if err := t.readShapes(); err != nil {
			return 0, err
		}
	}
	path := t.path
	for i := range t.stations {
		if shaped && i > 0 {
			start := len(path)
			if path = append(path, t.stretches[i-1].shape...); t.ranks[i-1] > t.ranks[i] {
				slices.Reverse(path[start:])
			}
		}
		path = append(path, orb.Point{t.Scale.decode(t.stations[i].x), t.Scale.decode(t.stations[i].y)})
	}
	t.path = path
	return cost, nil
}

// station is a node on a route, as it is stored.
type station struct {
	block     *nodeBlock
	key, x, y uint64
}

// readNodes sets a station for each of t.ranks. It reads a column at a time, in
// loops so short that the processor has many of their reads under way at once.
func (t *trip) readNodes() (err error) {
	ranks := t.ranks
	stations := slices.Grow(t.stations[:0], len(ranks))[:len(ranks)]
	t.stations = stations
	for i, v := range ranks {
		if stations[i].block, err = t.nodes.Get(&t.query, blocking.BlockID(v/blockNodes)); err != nil {
			return err
		}
	}
	for i, v := range ranks {
		stations[i].key = stations[i].block.key.At(int(v % blockNodes))
	}
	if t.Placed {
		for i, v := range ranks {
			s, row := &stations[i], int(v%blockNodes)
			s.x, s.y = s.block.x.At(row), s.block.y.At(row)
		}
	}
	return nil
}

// stretch is an edge on a route.
type stretch struct {
	block *edgeBlock
	// The edge is among the rows from row up to end, and then at row.
	row, end int
	where    shapeRange
	shape    []orb.Point
}

// readShapes sets a stretch for each two of t.ranks that follow each other. Like
// readNodes, it takes each step for all of them before the next.
func (t *trip) readShapes() (err error) {
	ranks := t.ranks
	stretches := slices.Grow(t.stretches[:0], len(ranks)-1)[:len(ranks)-1]
	t.stretches = stretches
	for i := range stretches {
		s, low := &stretches[i], min(ranks[i], ranks[i+1])
		if s.block, err = t.edges.Get(&t.query, blocking.BlockID(low/blockNodes)); err != nil {
			return err
		}
		s.row, s.end = s.block.rows(low)
	}
	for i := range stretches {
		s, rise := &stretches[i], uint64(max(ranks[i], ranks[i+1])-min(ranks[i], ranks[i+1]))
		matches := 0
		for row := s.row; row < s.end; row++ {
			if s.block.rise.At(row) == rise {
				s.row, matches = row, matches+1
			}
		}
		// Only parallel edges need their costs read.
		if matches != 1 {
			e, err := t.cheapest(ranks[i], ranks[i+1])
			if err != nil {
				return err
			}
			s.row = e.row
		}
	}
	for i := range stretches {
		s := &stretches[i]
		s.where = s.block.shapeRange(s.row)
	}
	for i := range stretches {
		if stretches[i].shape, err = t.shape(stretches[i].where); err != nil {
			return err
		}
	}
	return nil
}
