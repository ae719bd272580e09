package separator

import "context"

// cutter holds one worker's buffers.
type cutter struct {
	flow flow
	best []local

	queue, part, renamed    []local
	hops                    [4][]local
	nearest, counts, sorted []local
}

// cut returns a few nodes whose removal splits the connected piece p, or at
// least shrinks it. The result is valid until the next call.
func (c *cutter) cut(ctx context.Context, p *piece) []local {
	n, sorted := p.size(), p.sorted
	if len(sorted) == 0 {
		sorted = c.sortByHops(p)
	}
	// A cut costs its size over the nodes on its smaller side. It counts as half
	// on either side, so that even a clique's cut has a finite cost.
	c.best = c.best[:0]
	bestSide := 0
	beats := func(size, twiceSide int) bool { return len(c.best) == 0 || size*bestSide < len(c.best)*twiceSide }
	f := &c.flow
	for axis := range axes {
		along := sorted[axis*n : (axis+1)*n]
		f.reset(p)
	growing:
		for _, percent := range [...]int{15, 30, 42} {
			ends := max(n*percent/100, 1)
			if ends == len(f.sources) {
				continue
			}
			f.setEnds(along[:ends], along[n-ends:])
			for f.augment() {
				if !beats(f.value, n) || ctx.Err() != nil {
					break growing
				}
			}
			near := len(f.reached)
			if twiceSide := 2*min(near, n-near-f.value) + f.value; beats(f.value, twiceSide) {
				c.best, bestSide = f.appendCut(c.best[:0]), twiceSide
			}
		}
	}
	return c.best
}
