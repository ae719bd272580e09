package roads

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/sssp"
)

// Route is the answer to a query. Package engine documents its fields.
type Route struct {
	Cost      float64
	ExactCost int64
	Exact     bool
	Metres    float64
	Measured  bool
	Path      orb.LineString
	Nodes     []int64
	Snapped   [2]orb.Point
	Moved     [2]float64
	Steps     int
	Loads     int
}

// trip is the memory of one query, which later queries reuse.
type trip struct {
	*Network
	query blocking.Query
	held  heldBlocks

	ranks      []sssp.Rank
	stations   []station
	stretches  []stretch
	line, path []orb.Point
}

type heldBlocks struct {
	nodes  held[nodeBlock]
	edges  held[edgeBlock]
	costs  held[costBlock]
	shapes held[[]orb.Point]
}

// withTrip runs a query. The trip forgets its held blocks afterwards, so that the
// next query counts its own loads.
func (n *Network) withTrip(run func(*trip) error) (err error) {
	t := n.trips.Get().(*trip)
	defer n.trips.Put(t)
	if err := n.store.Begin(&t.query); err != nil {
		return err
	}
	defer func() { t.held = heldBlocks{} }()
	defer t.query.End(&err)
	return run(t)
}

// shortRoute is the cost below which the rounding of edges' lengths could show.
// Such a route is measured along its geometry.
const shortRoute = 1 << 20

// RouteNodes sets route to the cheapest route between two nodes.
func (n *Network) RouteNodes(route *Route, from, to int64, costOnly bool) error {
	err := n.withTrip(func(t *trip) error {
		start, err := n.rank(&t.query, from)
		if err != nil {
			return err
		}
		end, err := n.rank(&t.query, to)
		if err != nil {
			return err
		}
		var whole int64
		if costOnly {
			whole, err = n.index.Distance(&t.query, start, end)
		}
		if t.path = t.path[:0]; err == nil && (!costOnly || n.isShort(float64(whole))) {
			whole, err = t.travel(route, start, end, costOnly)
		}
		if err == nil {
			route.Exact = true
			t.finish(route, whole, 0, costOnly)
		}
		return err
	})
	switch {
	case err == nil:
		return nil
	case errors.Is(err, sssp.ErrUnreachable):
		return fmt.Errorf("%w from node %d to node %d: %s", err, from, to, whyUnreachable)
	case errors.Is(err, sssp.ErrOverflow):
		return fmt.Errorf("from node %d to node %d, %w; give the source's costs a larger unit", from, to, err)
	}
	return err
}

// Route sets route to the cheapest route between the roads that are nearest to
// two points, and within reach metres of them.
func (n *Network) Route(ctx context.Context, route *Route, from, to orb.Point, reach float64, costOnly bool) error {
	if !n.Placed {
		return fmt.Errorf("%w: route between node ids, or build it again with its nodes' positions", ErrNoPositions)
	}
	if !(reach >= 0) {
		return fmt.Errorf("the snap distance is %v, and must be 0 or more metres", reach)
	}
	return n.withTrip(func(t *trip) error {
		points := [2]orb.Point{from, to}
		it, err := t.plan(ctx, points, reach)
		if err != nil {
			return err
		}
		route.Exact = true
		for end, s := range it.spots {
			_, atNode := s.node()
			route.Snapped[end], route.Moved[end] = s.at, n.CRS.Distance(points[end], s.at)
			route.Exact = route.Exact && atNode
		}
		if t.path = t.path[:0]; !costOnly || n.isShort(float64(it.whole)+it.parts) {
			if err := t.draw(route, &it, costOnly); err != nil {
				return err
			}
		}
		t.finish(route, it.whole, it.parts, costOnly)
		return nil
	})
}

func (n *Network) isShort(cost float64) bool { return n.unit != 0 && cost < shortRoute }

// finish sets the cost, and what comes from the geometry in t.path.
func (t *trip) finish(route *Route, whole int64, parts float64, costOnly bool) {
	route.Cost, route.Loads = float64(whole)+parts, t.query.Loads()
	switch {
	case t.unit == 0:
		if route.Exact {
			route.ExactCost = whole
		}
		if route.Measured = len(t.path) > 0; route.Measured {
			route.Metres = length(&t.CRS, t.path)
		}
	case t.isShort(route.Cost):
		route.Cost = length(&t.CRS, t.path)
	default:
		route.Cost *= t.unit
	}
	if t.unit != 0 {
		route.Metres, route.Measured, route.Exact = route.Cost, true, false
	}
	if costOnly {
		route.Steps = 0
		return
	}
	if len(t.path) == 1 {
		t.path = append(t.path, t.path[0])
	}
	if len(t.path) > 0 {
		route.Path = slices.Clone(t.path)
	}
}
