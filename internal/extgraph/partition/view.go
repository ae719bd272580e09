package partition

import (
	"cmp"
	"slices"
)

// A view is the contracted graph of the loose spans.
type view struct {
	// spans has the span of each node, whose edges are those from first[v] up
	// to first[v+1].
	spans []int32
	first []int32
	edges []edge
	// fixed is the weight on each side that is not loose.
	fixed [2]int64
	slot  []int32 // of the edge to each span, while a node is gathered
}

// An edge leads to a span, which need not be loose, and stands for so many links.
type edge struct{ span, links int32 }

// edgesPerNode is the room for edges, as a multiple of that for nodes.
const edgesPerNode = 4

func (w *view) size() int { return len(w.spans) }

func (w *view) around(v int32) []edge { return w.edges[w.first[v]:w.first[v+1]] }

// gather builds the view of c.table, and reports whether there was room.
func (c *cutter) gather() bool {
	t, w := &c.table, &c.view
	t.index()
	w.spans, w.first, w.edges, w.fixed = w.spans[:0], append(w.first[:0], 0), w.edges[:0], [2]int64{}
	w.slot = filled(w.slot, t.count(), -1)
	for i := range t.count() {
		s := &t.spans[i]
		if !s.loose {
			w.fixed[s.side] += int64(s.weight)
			continue
		}
		start, size, first := s.start, t.size(i), int32(len(w.edges))
		for to := range c.links(s.link, t.spans[i+1].link) {
			if to-start < size || to >= outside {
				continue
			}
			switch other := t.find(to); {
			case w.slot[other] >= first:
				e := &w.edges[w.slot[other]]
				e.links = min(e.links+1, unbounded)
			case len(w.edges) == edgesPerNode*c.room:
				return false
			default:
				w.slot[other] = int32(len(w.edges))
				w.edges = append(w.edges, edge{int32(other), 1})
			}
		}
		s.at = int32(w.size())
		w.spans, w.first = append(w.spans, int32(i)), append(w.first, int32(len(w.edges)))
	}
	return true
}

// span returns the span of a node of the view.
func (c *cutter) span(v int32) *span { return &c.table.spans[c.view.spans[v]] }

// spread searches the view by breadth from the queue, among the nodes whose
// hops are negative, and returns the longer queue.
func (c *cutter) spread(queue []int32, hops []int32) []int32 {
	for next := 0; next < len(queue); next++ {
		v := queue[next]
		for _, e := range c.view.around(v) {
			if s := &c.table.spans[e.span]; s.loose && hops[s.at] < 0 {
				hops[s.at], queue = hops[v]+1, append(queue, s.at)
			}
		}
	}
	return queue
}

// sortByKeys puts the nodes in c.order.
func (c *cutter) sortByKeys() {
	least := slices.Min(c.keys)
	counts := filled(c.counts, int(slices.Max(c.keys)-least)+2, 0)
	for _, key := range c.keys {
		counts[key-least+1]++
	}
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
	c.order, c.counts = resized(c.order, len(c.keys)), counts
	for v, key := range c.keys {
		c.order[counts[key-least]] = int32(v)
		counts[key-least]++
	}
}

// orderAcross lists the nodes from the far left of the cut to its far right,
// and returns how many are on the left.
func (c *cutter) orderAcross() (lefts int) {
	n := c.view.size()
	hops, queue := filled(c.keys, n, -1), c.queue[:0]
	for v := range int32(n) {
		own := c.span(v).side
		if slices.ContainsFunc(c.view.around(v), func(e edge) bool { return c.table.spans[e.span].side != own }) {
			hops[v], queue = 0, append(queue, v)
		}
	}
	c.keys, c.queue = hops, c.spread(queue, hops)
	for v := range int32(n) {
		if hops[v] < 0 {
			hops[v] = int32(n)
		}
		if c.span(v).side == left {
			hops[v] = -1 - hops[v]
			lefts++
		}
	}
	c.sortByKeys()
	return lefts
}

// components gives the nodes of each component a key of their own, above all
// hops. It returns an outlying node of the heaviest.
func (c *cutter) components() (heaviest int32) {
	n := int32(c.view.size())
	c.keys, c.hops[0] = resized(c.keys, int(n)), filled(c.hops[0], int(n), -1)
	most := int64(-1)
	for seed := range n {
		if c.hops[0][seed] >= 0 {
			continue
		}
		c.hops[0][seed] = 0
		c.queue = c.spread(append(c.queue[:0], seed), c.hops[0])
		var weight int64
		for _, v := range c.queue {
			c.keys[v] = n + seed
			weight += int64(c.span(v).weight)
		}
		if weight > most {
			most, heaviest = weight, c.queue[len(c.queue)-1]
		}
	}
	return heaviest
}

// survey counts hops from four landmarks in the heaviest component, each far
// from those before it.
func (c *cutter) survey() {
	landmark := c.components()
	for i := range c.hops {
		c.hops[i] = filled(c.hops[i], c.view.size(), -1)
		c.hops[i][landmark] = 0
		c.queue = c.spread(append(c.queue[:0], landmark), c.hops[i])
		nearest := func(v int32) int32 {
			least := c.hops[0][v]
			for _, hops := range c.hops[1 : i+1] {
				least = min(least, hops[v])
			}
			return least
		}
		landmark = slices.MaxFunc(c.queue, func(a, b int32) int { return cmp.Compare(nearest(a), nearest(b)) })
	}
}

// orderAlong lists the nodes by how much nearer they are to one landmark than
// to another. The other components come last.
func (c *cutter) orderAlong(from, to int) {
	for v, hops := range c.hops[from] {
		if hops >= 0 {
			c.keys[v] = hops - c.hops[to][v]
		}
	}
	c.sortByKeys()
}
