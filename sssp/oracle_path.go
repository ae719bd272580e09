package sssp

import (
	"slices"

	"github.com/tinquery/tinquery/blocking"
)

// Fields returns the number of values that [Index.AppendPathFields] gives for a
// node: [Options.Fields] for an oracle, and otherwise 0.
func (x *Index) Fields() int {
	if x.oracle == nil {
		return 0
	}
	return x.oracle.trees[rising].Options().Fields - 1
}

// AppendPathFields is [Index.AppendPath], and also appends the payload of each
// node to fields. That costs no further load.
func (x *Index) AppendPathFields(q *blocking.Query, path []Rank, fields []uint64, from, to Rank) ([]Rank, []uint64, int64, error) {
	if x.oracle == nil {
		path, cost, err := x.AppendPath(q, path, from, to)
		return path, fields, cost, err
	}
	w := walk{path, fields, x.Fields()}
	cost, err := x.oraclePath(q, &w, from, to)
	if err != nil {
		return path, fields, 0, err
	}
	return w.ranks, w.fields, cost, nil
}

// walk is some nodes, with width fields each.
type walk struct {
	ranks  []Rank
	fields []uint64
	width  int
}

// last returns the last n nodes.
func (w *walk) last(n int) walk {
	return walk{w.ranks[len(w.ranks)-n:], w.fields[len(w.fields)-n*w.width:], w.width}
}

func (w *walk) drop(n int) {
	w.ranks, w.fields = w.ranks[:len(w.ranks)-n], w.fields[:len(w.fields)-n*w.width]
}

func (w walk) reverse() {
	slices.Reverse(w.ranks)
	slices.Reverse(w.fields)
	for at := 0; at < len(w.fields); at += w.width {
		slices.Reverse(w.fields[at : at+w.width])
	}
}

// oraclePath appends the walk from the start to the best hub, in that hub's rising
// tree, and then the reverse of the walk from the end in its falling tree.
func (x *Index) oraclePath(q *blocking.Query, w *walk, from, to Rank) (int64, error) {
	if err := x.checkRanks(from, to); err != nil {
		return 0, err
	}
	var up, down tape
	if err := x.oracle.findEnds(q, &up, &down, from, to); err != nil {
		return 0, err
	}
	shared, err := x.startEnds(&up, &down, from, to)
	if err != nil {
		return 0, err
	}
	cost, depth, err := x.bestHub(q, &up, &down, shared)
	if err == nil {
		err = noAnswer(cost)
	}
	if err != nil {
		return 0, err
	}
	origin, err := x.entrancesOf(q, up.subtreeStart(depth), depth)
	if err != nil {
		return 0, err
	}
	start := len(w.ranks)
	if err := x.walkToHub(q, w, rising, origin, from); err != nil {
		return 0, err
	}
	middle := len(w.ranks)
	if err := x.walkToHub(q, w, falling, origin, to); err != nil {
		return 0, err
	}
	if w.ranks[middle-1] != w.ranks[len(w.ranks)-1] {
		return 0, x.damaged("the halves of a route do not meet")
	}
	w.drop(1)
	w.last(len(w.ranks) - middle).reverse()
	if x.freeCycles {
		work, route := x.searches.Get().(*search), w.last(len(w.ranks)-start)
		w.drop(len(route.ranks) - work.dropCycles(route))
		x.searches.Put(work)
	}
	return int64(cost), nil
}

// entrancesOf returns what a rank is added to, for the number of its entrance to
// the trees of one hub. The hub's place in the preorder is the sum of the lowest
// rank below it and its depth.
func (x *Index) entrancesOf(q *blocking.Query, subtreeStart Rank, depth int) (origin uint64, err error) {
	preorder := int(subtreeStart) + depth
	if preorder >= x.nodes {
		return 0, x.damaged("a label names a hub that does not exist")
	}
	rows, err := x.oracle.directory.Get(q, blocking.BlockID(preorder/x.entries))
	if err != nil {
		return 0, err
	}
	return rows.entrances.At(preorder%x.entries) - uint64(subtreeStart), nil
}

// enter returns a cursor on v in one hub's tree.
func (x *Index) enter(q *blocking.Query, s side, origin uint64, v Rank) (c blocking.TreeCursor, err error) {
	o, entrance := x.oracle, origin+uint64(v)
	places, err := o.entrances[s].Get(q, blocking.BlockID(entrance>>o.entryBits))
	if err != nil {
		return c, err
	}
	row := int(entrance & (1<<o.entryBits - 1))
	if row >= places.Len() {
		return c, x.damaged("an entrance to a tree is missing")
	}
	if c, err = o.trees[s].At(q, blocking.TreePlace(places.At(row))); err == nil && c.Field(0) != uint64(v) {
		err = x.damaged("an entrance to a tree is another node's")
	}
	return c, err
}

func (x *Index) walkToHub(q *blocking.Query, w *walk, s side, origin uint64, v Rank) error {
	c, err := x.enter(q, s, origin, v)
	for moved := err == nil; moved; moved, err = c.Up() {
		rank := c.Field(0)
		if rank >= uint64(x.nodes) {
			return x.damaged("a tree has a node that does not exist")
		}
		w.ranks = append(w.ranks, Rank(rank))
		for i := range w.width {
			w.fields = append(w.fields, c.Field(1+i))
		}
	}
	return err
}
