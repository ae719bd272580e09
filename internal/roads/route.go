package roads

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/sssp"
)

// Route is the answer to a query. Package engine documents its fields.
type Route struct {
	Sums
	ExactCost              int64
	Exact, Measured, Timed bool
	Path                   orb.LineString
	Z                      []float64
	Nodes                  []int64
	Legs                   []Leg
	// Roads holds those of all legs.
	Roads        []Road
	Snapped      [2]orb.Point
	Moved        [2]float64
	Steps, Loads int
}

// Sums is what a route or a leg adds up to.
type Sums struct{ Cost, Metres, Seconds, Ascent, Descent, OffTerrain float64 }

// shortRoute is the stored length below which the rounding of edges' lengths could
// show. Such a leg is measured along its geometry.
const shortRoute = 1 << 20

func (n *Network) isShort(cost float64) bool { return n.metric.Length && cost < shortRoute }

// tally adds up the stored costs of the legs so far.
type tally struct {
	whole int64
	parts float64
	// measured is the metres of the short legs, which whole and parts leave out.
	measured float64
	inexact  bool
}

// RouteNodes sets route to the cheapest route between two nodes, by way of others.
func (n *Network) RouteNodes(ctx context.Context, route *Route, from int64, via []int64, to int64, costOnly bool) error {
	return n.withTrip(func(t *trip) error {
		var sum tally
		t.begin(route, costOnly)
		for leg := range len(via) + 1 {
			next := to
			if leg < len(via) {
				if err := ctx.Err(); err != nil {
					return err
				}
				next = via[leg]
			}
			if err := t.legBetween(route, &sum, from, next, costOnly); err != nil {
				return t.explain(err, from, next)
			}
			from = next
		}
		return t.finish(route, &sum, costOnly)
	})
}

func (t *trip) explain(err error, from, to int64) error {
	switch {
	case errors.Is(err, sssp.ErrUnreachable):
		return fmt.Errorf("%w from node %d to node %d: %s", err, from, to, t.whyUnreachable())
	case errors.Is(err, sssp.ErrOverflow):
		return fmt.Errorf("from node %d to node %d, %w; give the source's costs a larger unit", from, to, err)
	}
	return err
}

// legBetween adds the leg between two nodes.
func (t *trip) legBetween(route *Route, sum *tally, from, to int64, costOnly bool) error {
	if costOnly && t.index.HasKeys(keyOf(from), keyOf(to)) {
		whole, err := t.index.KeyDistance(&t.query, keyOf(from), keyOf(to))
		if err != nil {
			return err
		}
		if !t.isShort(float64(whole)) {
			t.endedAtNode = true
			return t.endLeg(route, sum, 0, whole, 0, costOnly)
		}
	}
	var end sssp.Rank
	start, err := t.rank(&t.query, from)
	if err == nil {
		end, err = t.rank(&t.query, to)
	}
	if t.mayBeInner(err) {
		return t.legBetweenVertices(route, sum, from, to, costOnly)
	} else if err != nil {
		return err
	}
	var whole int64
	if t.hasCopies() {
		end, whole, err = t.cheapestCopy(start, end)
	} else if costOnly {
		whole, err = t.index.Distance(&t.query, start, end)
	}
	first := max(len(t.path)-1, 0)
	if err == nil && (!costOnly || t.isShort(float64(whole))) {
		t.path = t.path[:first]
		whole, err = t.travel(route, start, end, costOnly)
	}
	if err != nil {
		return err
	}
	t.endedAtNode = true
	return t.endLeg(route, sum, first, whole, 0, costOnly)
}

// legBetweenVertices adds a leg of which at least one end is inside an edge.
func (t *trip) legBetweenVertices(route *Route, sum *tally, from, to int64, costOnly bool) error {
	starts, err := t.locate(from)
	if err != nil {
		return err
	}
	ends, err := t.locate(to)
	if err != nil {
		return err
	}
	it, err := t.connect(starts, ends)
	if err == nil {
		err = t.addLeg(route, sum, &it, costOnly)
	}
	if err == nil && from == to && !costOnly && t.heights != nil && len(t.z) == 1 {
		t.z[0], err = t.heightAt(&it.spots[0])
	}
	return err
}

// addLeg draws an itinerary, and adds it to the sum.
func (t *trip) addLeg(route *Route, sum *tally, it *itinerary, costOnly bool) error {
	first := max(len(t.path)-1, 0)
	if !costOnly || t.isShort(float64(it.whole)+it.parts) {
		if err := t.draw(route, it, costOnly); err != nil {
			return err
		}
	}
	for end := range it.spots {
		_, t.endedAtNode = it.spots[end].node()
		sum.inexact = sum.inexact || !t.endedAtNode
	}
	return t.endLeg(route, sum, first, it.whole, it.parts, costOnly)
}

// cheapestCopy returns the copy of a node that is cheapest to reach, and its cost.
func (t *trip) cheapestCopy(start, end sssp.Rank) (_ sssp.Rank, cost int64, err error) {
	t.gates[0] = append(t.gates[0][:0], gate{node: start})
	if t.gates[1], err = t.appendNodeGates(t.gates[1][:0], end, false); err != nil {
		return 0, 0, err
	}
	best := itinerary{parts: math.Inf(1)}
	err = t.joinGates(&best)
	return best.gates[1].node, best.whole, err
}

// Route sets route to the cheapest route along the roads that are nearest to two or
// more points, and within reach metres of them.
func (n *Network) Route(ctx context.Context, route *Route, points []orb.Point, reach float64, costOnly bool) error {
	if !n.Placed {
		return fmt.Errorf("%w: route between node ids, or build it again with its nodes' positions", ErrNoPositions)
	}
	if !(reach >= 0) {
		return fmt.Errorf("the snap distance is %v, and must be 0 or more metres", reach)
	}
	return n.withTrip(func(t *trip) error {
		legs, err := t.plan(ctx, points, reach)
		if err != nil {
			return err
		}
		return t.follow(route, legs, points, costOnly)
	})
}

// follow sets route to the itineraries from each point to the next.
func (t *trip) follow(route *Route, legs []itinerary, points []orb.Point, costOnly bool) (err error) {
	var sum tally
	t.begin(route, costOnly)
	for i := range legs {
		it := &legs[i]
		if err := t.addLeg(route, &sum, it, costOnly); err != nil {
			return err
		}
		for end := range it.spots {
			s := &it.spots[end]
			moved := t.CRS.Distance(points[i+end], s.at)
			if i == 0 || end == 1 {
				route.Snapped[end], route.Moved[end] = s.at, moved
			}
			if !costOnly {
				route.Legs[i].Snapped[end], route.Legs[i].Moved[end] = s.at, moved
			}
		}
	}
	if !costOnly && t.heights != nil && len(t.z) == 1 {
		if t.z[0], err = t.heightAt(&legs[0].spots[0]); err != nil {
			return err
		}
	}
	return t.finish(route, &sum, costOnly)
}

// begin starts a route.
func (t *trip) begin(route *Route, costOnly bool) {
	t.path, t.passages, t.drapedPath, t.z, t.endedAtNode = t.path[:0], t.passages[:0], t.drapedPath[:0], t.z[:0], false
	route.Measured = t.metric.Length || t.Placed && !costOnly
	route.Timed = t.timed == t.Network || t.timed != nil && !costOnly
}

// endLeg adds a leg's cost to the sum. What has been drawn of the leg is the path
// from first on.
func (t *trip) endLeg(route *Route, sum *tally, first int, whole int64, parts float64, costOnly bool) (err error) {
	cost := float64(whole) + parts
	if t.isShort(cost) {
		cost = length(&t.CRS, t.path[first:])
		sum.measured += cost
	} else if cost /= t.metric.Per; whole > math.MaxInt64-sum.whole {
		return sssp.ErrOverflow
	} else {
		sum.whole, sum.parts = sum.whole+whole, sum.parts+parts
	}
	if costOnly {
		t.path = t.path[:0]
	} else {
		err = t.describeLeg(route, first, cost)
	}
	t.passages = t.passages[:0]
	return err
}

// finish sets the route's sums and its path.
func (t *trip) finish(route *Route, sum *tally, costOnly bool) (err error) {
	if costOnly {
		route.Steps = 0
	} else {
		err = t.finishPath(route)
	}
	route.Cost, route.Loads = (float64(sum.whole)+sum.parts)/t.metric.Per+sum.measured, t.query.Loads()
	if exact, ok := t.metric.exact(sum.whole); ok && !sum.inexact {
		route.Cost, route.ExactCost, route.Exact = float64(exact), exact, true
	}
	if t.metric.Length {
		route.Metres = route.Cost
	}
	if t.timed == t.Network {
		route.Seconds = route.Cost
	}
	return err
}

func (t *trip) finishPath(route *Route) error {
	path := t.path
	if t.heights != nil {
		if err := t.finishHeights(route); err != nil {
			return err
		}
		path = t.drapedPath
	}
	if len(path) == 1 {
		path = append(path, path[0])
	}
	if len(path) > 0 {
		route.Path = slices.Clone(path)
	}
	if !route.Timed {
		for i := range route.Legs {
			route.Legs[i].Seconds = 0
		}
		for i := range route.Roads {
			route.Roads[i].Seconds = 0
		}
	}
	for i := range route.Legs {
		leg := &route.Legs[i]
		route.Metres, route.Seconds = route.Metres+leg.Metres, route.Seconds+leg.Seconds
		route.Ascent, route.Descent, route.OffTerrain = route.Ascent+leg.Ascent, route.Descent+leg.Descent, route.OffTerrain+leg.OffTerrain
	}
	return nil
}
