package separator

import (
	"cmp"
	"slices"
	"sync"

	"github.com/paulmach/orb"
)

// axes is the number of directions in which a piece is cut for trial.
const axes = 4

// sortAlongAxes sorts the nodes from west to east, from south to north, and
// along both diagonals.
func (p *piece) sortAlongAxes(positions []orb.Point, parallel bool) {
	type keyed struct {
		key  float64
		node local
	}
	p.sorted = make([]local, axes*p.size())
	var sorters sync.WaitGroup
	for axis := range axes {
		sorters.Go(func() {
			list := make([]keyed, p.size())
			for v, node := range p.nodes {
				x, y := positions[node][0], positions[node][1]
				list[v] = keyed{[axes]float64{x, y, x + y, x - y}[axis], local(v)}
			}
			slices.SortFunc(list, func(a, b keyed) int {
				if a.key == b.key {
					return cmp.Compare(a.node, b.node)
				}
				return cmp.Compare(a.key, b.key)
			})
			for i, item := range list {
				p.sorted[axis*p.size()+i] = item.node
			}
		})
		if !parallel {
			sorters.Wait()
		}
	}
	sorters.Wait()
}

// sortByHops stands in for sortAlongAxes on a connected piece without
// positions. It picks four landmarks, each far from those before it, and sorts
// the nodes by how much nearer they are to one landmark than to another.
func (c *cutter) sortByHops(p *piece) []local {
	n := p.size()
	// Node 0 only serves to find the first landmark.
	c.countHops(p, 0, 0)
	landmark := c.queue[n-1]
	c.nearest = filled(c.nearest, n, local(n))
	for i := range c.hops {
		c.countHops(p, landmark, i)
		for v, hops := range c.hops[i] {
			c.nearest[v] = min(c.nearest[v], hops)
		}
		landmark = local(slices.Index(c.nearest, slices.Max(c.nearest)))
	}
	c.sorted = filled(c.sorted, axes*n, 0)
	for axis, pair := range [axes][2]int{{0, 1}, {2, 3}, {0, 2}, {1, 3}} {
		from, to := c.hops[pair[0]], c.hops[pair[1]]
		// No difference is beyond the hops between the two landmarks.
		span := int(from[slices.Index(to, 0)])
		c.counts = filled(c.counts, 2*span+2, 0)
		for v := range n {
			c.counts[int(from[v]-to[v])+span+1]++
		}
		for key := range 2 * span {
			c.counts[key+1] += c.counts[key]
		}
		for v := range n {
			next := &c.counts[int(from[v]-to[v])+span]
			c.sorted[axis*n+int(*next)] = local(v)
			*next++
		}
	}
	return c.sorted
}

// countHops fills c.hops[i], and leaves the nodes in c.queue, nearest first.
func (c *cutter) countHops(p *piece, from local, i int) {
	hops := filled(c.hops[i], p.size(), -1)
	queue := append(c.queue[:0], from)
	hops[from] = 0
	for next := 0; next < len(queue); next++ {
		v := queue[next]
		for _, w := range p.around(v) {
			if hops[w] < 0 {
				hops[w], queue = hops[v]+1, append(queue, w)
			}
		}
	}
	c.hops[i], c.queue = hops, queue
}
