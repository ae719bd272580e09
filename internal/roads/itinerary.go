package roads

import (
	"errors"
	"math"

	"github.com/tinquery/tinquery/sssp"
)

// itinerary is a route between two spots, without its geometry.
type itinerary struct {
	spots [2]spot
	// direct says that the route stays on one edge. Otherwise it leaves the first
	// spot by one gate and reaches the second through another.
	direct bool
	gates  [2]gate
	// whole is the cost between the gates, and parts that of the partial edges.
	whole int64
	parts float64
}

// gate is a node that joins a spot to the rest of the network.
type gate struct {
	node sssp.Rank
	// end is the end of the spot's edge at which the node is.
	end  int
	cost float64
}

func (it *itinerary) cheaper(than *itinerary) bool {
	return float64(it.whole-than.whole) < than.parts-it.parts
}

// appendGates appends the nodes that can be reached from a start, or from which
// an end can be reached.
func (s *spot) appendGates(gates []gate, isStart bool) []gate {
	if node, ok := s.node(); ok {
		return append(gates, gate{node: node, end: min(s.segment, 1)})
	}
	for end, share := range s.share {
		cost := s.cost[end]
		if isStart {
			cost = s.cost[1-end]
		}
		if cost != closed {
			gates = append(gates, gate{s.ends[end], end, share * float64(cost)})
		}
	}
	return gates
}

// connect returns the cheapest itinerary from any of starts to any of ends.
func (t *trip) connect(starts, ends []spot) (itinerary, error) {
	best, failure := itinerary{parts: math.Inf(1)}, sssp.ErrUnreachable
	offer := func(it itinerary) {
		if it.cheaper(&best) {
			best, failure = it, nil
		}
	}
	for _, a := range starts {
		for _, b := range ends {
			if parts, ok := t.along(&a, &b); ok {
				offer(itinerary{spots: [2]spot{a, b}, direct: true, parts: parts})
			}
			for _, out := range a.appendGates(make([]gate, 0, 2), true) {
				for _, in := range b.appendGates(make([]gate, 0, 2), false) {
					whole, err := t.index.Distance(&t.query, out.node, in.node)
					switch {
					case err == nil:
						offer(itinerary{spots: [2]spot{a, b}, gates: [2]gate{out, in}, whole: whole, parts: out.cost + in.cost})
					case errors.Is(err, sssp.ErrOverflow):
						if failure != nil {
							failure = err
						}
					case !errors.Is(err, sssp.ErrUnreachable):
						return itinerary{}, err
					}
				}
			}
		}
	}
	return best, failure
}

// along returns the cost from a to b along the one edge that both are inside, if
// its direction allows that.
func (t *trip) along(a, b *spot) (cost float64, ok bool) {
	_, aIsNode := a.node()
	_, bIsNode := b.node()
	switch {
	case a.edgeID != b.edgeID || aIsNode || bIsNode:
		return 0, false
	case a.before(b.place):
		return t.shareBetween(a, b) * float64(a.cost[0]), a.cost[0] != closed
	case b.before(a.place):
		return t.shareBetween(b, a) * float64(a.cost[1]), a.cost[1] != closed
	}
	return 0, true
}

// shareBetween returns the part of an edge's length from one spot to a later one.
func (t *trip) shareBetween(first, last *spot) float64 {
	if first.segment == last.segment {
		return t.CRS.Distance(first.at, last.at) / first.metres
	}
	// The two shares cover the edge, and twice what lies between the spots.
	return max(first.share[1]+last.share[0]-1, 0)
}
