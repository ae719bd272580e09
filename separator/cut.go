package separator

import "context"

// cutter holds one worker's buffers.
type cutter struct {
	flow flow

	// best is the cheapest cut so far. A cut costs its size over the nodes on its
	// smaller side. It counts as half on either side, so that even a clique's cut
	// has a finite cost; bestSide is twice that side.
	best     []local
	bestSide int

	queue, part, renamed    []local
	hops                    [4][]local
	nearest, counts, sorted []local
}

// cut returns a few nodes whose removal splits the connected piece p, or at
// least shrinks it. The result is valid until the next call.
func (c *cutter) cut(ctx context.Context, p *piece) []local {
	c.best = c.best[:0]
	if len(p.sorted) > 0 {
		c.tryAxes(ctx, p, p.sorted)
	}
	// A lattice is cut by √n nodes. Positions that lead to many more may mislead.
	if size := len(c.best); size == 0 || size*size > 2*p.size() {
		c.tryAxes(ctx, p, c.sortByHops(p))
	}
	return c.best
}

func (c *cutter) beats(size, twiceSide int) bool {
	return len(c.best) == 0 || size*c.bestSide < len(c.best)*twiceSide
}

func (c *cutter) tryAxes(ctx context.Context, p *piece, sorted []local) {
	n, f := p.size(), &c.flow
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
				if !c.beats(f.value, n) || ctx.Err() != nil {
					break growing
				}
			}
			near := len(f.reached)
			if twiceSide := 2*min(near, n-near-f.value) + f.value; c.beats(f.value, twiceSide) {
				c.best, c.bestSide = f.appendCut(c.best[:0]), twiceSide
			}
		}
	}
}
