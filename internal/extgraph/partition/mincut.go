package partition

import "math"

// A trial seeks a small cut of the view. Its nodes are pinned to the left from
// the start of c.order, and to the right from its end, until the minimum cut is
// balanced.
type trial struct {
	*cutter
	// byNodes makes the cut one of nodes, not edges. Node v of the view is then
	// an entrance 2v and an exit 2v+1 in the network.
	byNodes bool
	// The nodes from low up to high are not pinned. Neither passes middle,
	// where the order itself is a balanced cut.
	low, middle, high int
	// weights are those of the sides in c.sides.
	weights [2]int64
}

func (c *cutter) newTrial(middle int, byNodes bool) trial {
	if byNodes {
		c.nodeNetwork()
	} else {
		c.edgeNetwork()
	}
	return trial{cutter: c, byNodes: byNodes, middle: middle, high: len(c.order)}
}

// edgeNetwork adds two nodes to the view, for the fixed spans of each side.
func (c *cutter) edgeNetwork() {
	n := int32(c.view.size())
	c.network.build(int(n)+2, func(join func(a, b, forth, back int32)) {
		for v := range n {
			for _, e := range c.view.around(v) {
				if s := &c.table.spans[e.span]; !s.loose {
					join(v, n+int32(s.side), e.links, e.links)
				} else if s.at > v {
					join(v, s.at, e.links, e.links)
				}
			}
		}
	})
	c.network.roles[n+int32(left)], c.network.roles[n+int32(right)] = source, sink
}

func (c *cutter) nodeNetwork() {
	n := int32(c.view.size())
	c.network.build(2*int(n), func(join func(a, b, forth, back int32)) {
		for v := range n {
			join(2*v, 2*v+1, int32(min(c.table.size(int(c.view.spans[v])), unbounded)), 0)
			for _, e := range c.view.around(v) {
				if s := &c.table.spans[e.span]; s.loose {
					join(2*v+1, 2*s.at, unbounded, 0)
				}
			}
		}
	})
	for v := range n {
		for _, e := range c.view.around(v) {
			if s := &c.table.spans[e.span]; !s.loose {
				c.network.roles[2*v+int32(s.side)] = source + role(s.side)
			}
		}
	}
}

// pin pins the next node to a side, and returns its weight.
func (t *trial) pin(s side) int64 {
	at := t.low
	if s == left {
		t.low++
	} else {
		t.high--
		at = t.high
	}
	v := t.order[at]
	if t.byNodes {
		t.network.roles[2*v+int32(s)] = source + role(s)
	} else {
		t.network.roles[v] = source + role(s)
	}
	return int64(t.span(v).weight)
}

// free returns the number of nodes that can still be pinned to a side.
func (t *trial) free(s side) int {
	if s == left {
		return t.middle - t.low
	}
	return t.high - t.middle
}

// solve puts a cut in c.sides, unless it would cost as much as bound.
func (t *trial) solve(bound int64) bool {
	for t.network.saturate(bound) {
		t.readCut(source)
		if t.weights[right] > t.weights[left] {
			// The minimum cut nearest the sinks may be more even.
			nearSources, weights := t.sides, t.weights
			t.sides, t.otherSides = t.otherSides, nearSources
			t.network.search(sink)
			if t.readCut(sink); t.weights[left] > weights[right] {
				t.sides, t.otherSides, t.weights = nearSources, t.sides, weights
			}
		}
		light := left
		if t.weights[right] < t.weights[left] {
			light = right
		}
		if t.weights[1-light] <= t.limit || t.free(light) == 0 {
			return true
		}
		for range (t.free(light) + 2) / 3 {
			t.pin(light)
		}
	}
	return false
}

// readCut takes the sides from the network's last search.
func (t *trial) readCut(from role) {
	t.sides, t.weights = resized(t.sides, t.view.size()), t.view.fixed
	isLeft := func(v int32) bool { return (t.network.level[v] != 0) == (from == source) }
	for v := range int32(len(t.sides)) {
		entrance, exit := v, v
		if t.byNodes {
			entrance, exit = 2*v, 2*v+1
		}
		s := right
		if isLeft(exit) {
			s = left
		} else if isLeft(entrance) {
			t.sides[v] = between
			continue
		}
		t.sides[v] = s
		t.weights[s] += int64(t.span(v).weight)
	}
}

// keep gives the spans their sides.
func (t *trial) keep() {
	for v, s := range t.sides {
		t.span(int32(v)).side = s
	}
}

// firstCut cuts the edges of a view of the whole piece. It tries four directions,
// and keeps the cut with the fewest edges for the weight that it parts.
func (c *cutter) firstCut() {
	c.survey()
	best := math.Inf(1)
	for _, axis := range [...][2]int{{0, 1}, {2, 3}, {0, 2}, {1, 3}} {
		c.orderAlong(axis[0], axis[1])
		t := c.newTrial(c.median(), false)
		var pinned [2]int64
		for _, ends := range [...]int64{c.total - c.limit, c.total * 42 / 100} {
			for s := range between {
				for pinned[s] < ends && t.free(s) > 0 {
					pinned[s] += t.pin(s)
				}
			}
			// No cut parts more than an even one.
			if !t.solve(int64(min(math.Ceil(best*c.parted([2]int64{c.total / 2, c.total - c.total/2})), 1<<62))) {
				break
			}
			if cost := float64(c.network.value) / c.parted(t.weights); cost < best {
				best = cost
				t.keep()
			}
			if c.last {
				break
			}
		}
	}
}

// parted is the worth of a cut with sides of these weights. A last cut only has
// to keep the limit.
func (c *cutter) parted(weights [2]int64) float64 {
	if c.last {
		return 1
	}
	return float64(weights[left]+1) * float64(weights[right]+1)
}

// median returns the place in c.order that parts the weight most evenly.
func (c *cutter) median() int {
	var before int64
	for i, v := range c.order {
		weight := int64(c.span(v).weight)
		if 2*before+weight > c.total {
			return i
		}
		before += weight
	}
	return len(c.order)
}

// improve moves the cut to the best place among the loose spans.
func (c *cutter) improve(byNodes bool) {
	t := c.newTrial(c.orderAcross(), byNodes)
	t.solve(math.MaxInt64)
	t.keep()
}
