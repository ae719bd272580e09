package sssp

import (
	"context"
	"fmt"
	"slices"
)

// checkOracle goes through the hubs from the highest rank down, so that it can
// hold the ancestors of each.
func (c *checker) checkOracle(ctx context.Context) error {
	if err := c.oracle.trees[c.side].Check(ctx, c.q); err != nil {
		return err
	}
	var starts []Rank
	var costs []byte
	for i := range Rank(c.nodes) {
		hub := Rank(c.nodes) - 1 - i
		var t tape
		err := c.openTape(c.q, &t, c.side, hub)
		if err != nil {
			return err
		}
		if costs, err = c.appendTape(c.q, costs[:0], &t); err != nil {
			return err
		}
		for len(starts) > 0 && starts[len(starts)-1] > hub {
			starts = starts[:len(starts)-1]
		}
		depth := len(starts)
		starts = append(starts, t.subtreeStart(depth))
		if t.length != depth+1 || costAt(costs, depth, c.wide) != 0 || starts[depth] > hub || !t.lists(starts) {
			return c.fault(hub, "the label is malformed")
		}
		if err := c.front(hub, t.stairs, costs, starts[depth], depth); err != nil {
			return err
		}
		if err := c.tree(hub, starts[depth], depth); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// front checks that a node's front is that of its label. Keys are taken from the trees.
func (c *checker) front(v Rank, stairs, costs []byte, subtreeStart Rank, depth int) error {
	if c.wide {
		return nil
	}
	place := uint64(v)
	if c.fronts.keyed {
		origin, err := c.entrancesOf(c.q, subtreeStart, depth)
		if err != nil {
			return err
		}
		node, err := c.enter(c.q, c.side, origin, v)
		if err != nil {
			return err
		}
		if c.Fields() == 0 || !c.HasKeys(node.Field(1), node.Field(1)) {
			return c.fault(v, "the key has no front")
		}
		place = node.Field(1) - c.fronts.firstKey
	}
	start, err := c.oracle.labelStart(c.q, v)
	if err != nil {
		return err
	}
	f, err := c.fronts.get(c.q, c.side, place)
	if err != nil {
		return err
	}
	want := front(make([]uint32, 1<<mostFrontBits))[:len(f)]
	if want.set(v, start, stairs, costs); !slices.Equal(f, want) {
		return c.fault(v, "the front is not that of the label")
	}
	return nil
}

// lists reports whether the stairs are those of ancestors whose subtrees have these
// starts.
func (t *tape) lists(starts []Rank) bool {
	at, last := 0, Rank(0)
	for depth, start := range starts {
		if start == last {
			continue
		}
		if start < last || at == len(t.stairs) || Rank(u32(t.stairs, at)) != start || int(u32(t.stairs, at+4)) != depth {
			return false
		}
		at, last = at+pairSize, start
	}
	return at == len(t.stairs)
}

// tree checks that each node below a hub has its entrance, and a parent below the hub.
func (c *checker) tree(hub, start Rank, depth int) error {
	origin, err := c.entrancesOf(c.q, start, depth)
	if err != nil {
		return err
	}
	for v := start; v <= hub; v++ {
		node, err := c.enter(c.q, c.side, origin, v)
		if err != nil {
			return err
		}
		moved, err := node.Up()
		if err != nil {
			return err
		}
		if parent := node.Field(0); moved && (v == hub || parent < uint64(start) || parent > uint64(hub)) {
			return c.fault(hub, fmt.Sprintf("the tree leads astray from rank %d", v))
		}
	}
	return nil
}
