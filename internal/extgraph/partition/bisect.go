package partition

import "github.com/tinquery/tinquery/internal/extgraph/cluster"

// A cutter finds the cut of one piece at a time, and leaves it in its table.
// What it holds in memory is bounded by its room, whatever the piece's size.
type cutter struct {
	scanner
	goal
	// room is the most nodes in a view.
	room int

	table, coarse table
	grouper       cluster.Grouper
	view          view
	network       network

	sides, otherSides          []side
	order, keys, counts, queue []int32
	hops                       [4][]int32
}

// A goal says how even a cut has to be.
type goal struct {
	// byBoundary weighs a vertex by its links to the separator, and not as 1.
	byBoundary bool
	// Of the total weight, a side takes no more than limit.
	total, limit int64
	// last says that the sides will not be cut again.
	last bool
}

const (
	// The first view has clusters of up to firstGrain vertices, but between
	// fewestSpans and mostSpans times as many as that would fill the piece.
	firstGrain  = 32
	fewestSpans = 32
	mostSpans   = 2048
	// finer is the ratio of the grain of one view to that of the next.
	finer = 8
)

// bisect cuts a contracted graph of the piece. It then undoes the contraction
// in steps, along the cut only, and moves the cut to the best place in that band.
// The last step turns a cut of edges into one of vertices.
func (c *cutter) bisect(p *piece, g goal) {
	c.goal = g
	n := uint32(p.size())
	grain := max(n/min(max(n/firstGrain, fewestSpans), mostSpans), 1)
	c.coarse.spans = append(c.coarse.spans[:0], span{loose: true}, span{link: p.links.len(), start: n})
	// A dense graph needs a coarser view. Even runs are few enough for any.
	for even := false; !c.divide(grain, even) || !c.gather(); {
		even = 2*grain > n/fewestSpans
		grain = max(min(2*grain, n/fewestSpans), 1)
	}
	c.firstCut()
	for c.loosenBand() {
		next := max(grain/finer, 1)
		if next < 4 {
			next = 1
		}
		for !c.divide(next, false) || !c.gather() {
			if next *= 2; next >= grain {
				c.cover()
				return
			}
		}
		if grain = next; grain == 1 {
			c.improve(true)
			return
		}
		c.improve(false)
	}
}

// loosenBand makes the table the coarse one, in which the spans along the cut
// are the loose ones. It reports false, and changes no table, if no edge is cut.
func (c *cutter) loosenBand() (found bool) {
	spans := c.table.spans
	for i := range spans {
		spans[i].loose = false
	}
	for v, i := range c.view.spans {
		for _, e := range c.view.around(int32(v)) {
			if spans[i].side != spans[e.span].side {
				spans[i].loose, spans[e.span].loose, found = true, true, true
			}
		}
	}
	if found {
		c.table, c.coarse = c.coarse, c.table
	}
	return found
}

// cover ends a cut whose band is too large to look into, as in an expander. The
// smaller half of the band becomes the separator.
func (c *cutter) cover() {
	c.table, c.coarse = c.coarse, c.table
	var sizes [2]uint32
	for i, s := range c.table.spans {
		if s.loose {
			sizes[s.side] += c.table.size(i)
		}
	}
	for i, s := range c.table.spans {
		if s.loose && (s.side == left) == (sizes[left] < sizes[right]) {
			c.table.spans[i].side = between
		}
	}
}

// cutHubs puts up to so many hubs between the sides, and all else on the left.
// Their edges would mislead the cuts.
func (c *cutter) cutHubs(p *piece, most int64) {
	spans, degree := append(c.table.spans[:0], span{}), cluster.HubDegree(p.size())
	most = min(most, int64(c.room/2))
	var next span
	for v := range c.vertices(0, uint32(p.size())) {
		hub := next
		next.link, next.start = next.link+int64(v.links), next.start+1
		if v.links-v.outward > degree && most > 0 {
			hub.side = between
			spans = append(spans, hub, next)
			most--
		}
	}
	c.table.spans = append(spans, next)
}

// sizes returns the number of vertices on each side of the cut.
func (c *cutter) sizes() (sizes [3]int64) {
	for i := range c.table.count() {
		sizes[c.table.spans[i].side] += int64(c.table.size(i))
	}
	return sizes
}
