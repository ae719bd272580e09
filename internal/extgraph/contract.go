package extgraph

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/tinquery/tinquery/internal/extmem"
)

// An edge joins two nodes of a contracted graph. Its weight is that of no other
// edge, but for copies of itself.
type edge struct {
	a, b   Node
	weight uint64
}

// blocked is the far end of an edge that stands for all those left out of a sample.
const blocked Node = math.MaxUint32

// A merger says that a node becomes part of a node of the next, smaller graph.
type merger struct{ node, into Node }

func nodeKey(v Node) extmem.Key         { return extmem.Key{Lo: uint64(v)} }
func mergerByNode(m *merger) extmem.Key { return nodeKey(m.node) }
func mergerByInto(m *merger) extmem.Key { return nodeKey(m.into) }

// A contraction shrinks each component to one node, along the edges of its minimum
// spanning tree.
//
// It is the node reduction of Arge, Brodal and Toma, "On External-Memory MST, SSSP and
// Multi-way Planar Graph Separation", section 2.2. It stops when the nodes fit in memory,
// and ends with Kruskal's algorithm, where the paper stops at E/B nodes and ends with
// Prim's.
type contraction struct {
	*Graph
	// chosen, if set, is told the weight of each edge of the forest, once or twice.
	chosen func(weight uint64)
	// merged, if set, is told the mergers of each step, by node. A node that has none
	// is a whole component.
	merged func(*extmem.Stream[merger])
	steps  int
}

// A level is a contracted graph. It has no loops, and may have parallel edges.
type level struct {
	nodes int64
	edges *extmem.Stream[edge]
}

// leastSample is the fewest edges a node for which a sample saves work.
const leastSample = 4

// fits reports whether a union-find structure over so many nodes fits in memory.
func (g *Graph) fits(nodes int64) bool { return nodes <= min(g.share(1)/4, math.MaxInt32) }

// shrink contracts a graph until its nodes fit in memory.
func (c *contraction) shrink(l level) level {
	for !c.fits(l.nodes) {
		var mergers *extmem.Stream[merger]
		if k := int(math.Sqrt(float64(l.edges.Len() / l.nodes))); k < leastSample {
			l, mergers = c.phase(l)
		} else {
			l, mergers = c.superphase(l, k)
		}
		mergers.Free()
	}
	return l
}

func (c *contraction) step(what string) string {
	return fmt.Sprintf("contraction %d: %s", c.steps+1, what)
}

// phase contracts the lightest edge of each node, which at least halves their number.
func (c *contraction) phase(l level) (level, *extmem.Stream[merger]) {
	lightest := extmem.NewStream[edge](c.Space)
	edges := c.scan(l, 1, func(least []edge) { lightest.Append(least[0]) })
	mergers, nodes := c.growTrees(lightest)
	if c.merged != nil {
		c.merged(mergers)
	}
	next := level{nodes, c.relabel(edges, mergers)}
	c.steps++
	return next, mergers
}

// superphase divides the number of nodes by k or more. It runs lg k phases on a sample
// of the k lightest edges of each node, and touches the other edges only twice.
//
// The weight of a node's next edge is its blocking value: what contains the node may
// choose no heavier edge, since the sample may lack a lighter one. That value is an
// edge to blocked, so that contraction keeps the least of them as it does of any
// parallel edges.
func (c *contraction) superphase(l level, k int) (level, *extmem.Stream[merger]) {
	sample := level{l.nodes, extmem.NewStream[edge](c.Space)}
	edges := c.scan(l, k+1, func(least []edge) {
		if len(least) > k {
			least[k].b = blocked
		}
		sample.edges.AppendAll(least)
	})
	sample, mergers := c.phase(sample)
	for range bits.Len(uint(k-1)) - 1 {
		var more *extmem.Stream[merger]
		sample, more = c.phase(sample)
		mergers = c.compose(mergers, more)
	}
	sample.edges.Free()
	return level{sample.nodes, c.relabel(edges, mergers)}, mergers
}

// lighter orders the edges of a node. A real edge comes before the blocking value
// that it has given rise to.
func lighter(e, f edge) int { return cmp.Or(cmp.Compare(e.weight, f.weight), cmp.Compare(e.b, f.b)) }

// scan uses up a level. It visits the k lightest edges of each node that has any, and
// returns the edges by their lesser ends. Of parallel edges only the lightest counts.
func (c *contraction) scan(l level, k int, visit func(least []edge)) *extmem.Stream[edge] {
	sorter := extmem.NewSorter(c.Space, c.share(1), func(e *edge) extmem.Key { return extmem.Key{Hi: uint64(e.a), Lo: uint64(e.b + 1)} })
	for e := range Watch(c.Graph, c.step("sorting"), l.edges.Drain(), l.edges.Len()) {
		if sorter.Add(e); e.b != blocked {
			sorter.Add(edge{e.b, e.a, e.weight})
		}
	}
	edges, sorted := extmem.NewStream[edge](c.Space), sorter.Sorted()
	least := make([]edge, 0, k+1)
	for e := range Watch(c.Graph, c.step("choosing"), sorted, sorter.Len()) {
		next := sorted.Peek()
		for ; next != nil && next.a == e.a && next.b == e.b; next = sorted.Peek() {
			e.weight = min(e.weight, next.weight)
			sorted.Skip()
		}
		if e.a < e.b {
			edges.Append(e)
		}
		if len(least) < k || lighter(e, least[k-1]) < 0 {
			at, _ := slices.BinarySearchFunc(least, e, lighter)
			least = slices.Insert(least[:min(len(least), k-1)], at, e)
		}
		if next == nil || next.a != e.a {
			visit(least)
			least = least[:0]
		}
	}
	return edges
}

// A branch is a node's lightest edge, placed in time by the lightest edge of its far
// end, the parent.
type branch struct {
	parentWeight, weight uint64
	node                 Node
	// blockedRoot is the parent if that is blocked, since weights do not tell those
	// apart. Otherwise it is blocked.
	blockedRoot Node
}

// growTrees uses up the lightest edges, which form trees. It numbers those, and returns
// the mergers of the nodes into them.
//
// Weights fall towards the root of a tree, so they are a topological order, in which
// time-forward processing hands each root's number down.
func (c *contraction) growTrees(lightest *extmem.Stream[edge]) (mergers *extmem.Stream[merger], trees int64) {
	byParent := extmem.NewSorter(c.Space, c.share(3), func(e *edge) extmem.Key { return nodeKey(e.b) })
	for e := range lightest.Reader().All() {
		if e.b == blocked {
			e.b = e.a
		} else if c.chosen != nil {
			c.chosen(e.weight)
		}
		byParent.Add(e)
	}
	branches := extmem.NewSorter(c.Space, c.share(3), func(b *branch) extmem.Key {
		return extmem.Key{Hi: b.parentWeight, Lo: uint64(b.blockedRoot + 1)}
	})
	parents := lightest.Drain()
	for e := range Watch(c.Graph, c.step("linking"), byParent.Sorted(), byParent.Len()) {
		for parents.Peek().a < e.b {
			parents.Skip()
		}
		b := branch{parents.Peek().weight, e.weight, e.a, blocked}
		if parents.Peek().b == blocked {
			b.blockedRoot = e.b
		}
		branches.Add(b)
	}
	parents.Close()

	byNode, mail := extmem.NewSorter(c.Space, c.share(3), mergerByNode), extmem.NewMail(c.Space, c.share(3))
	defer mail.Free()
	var last branch
	var tree uint64
	for b := range Watch(c.Graph, c.step("labelling"), branches.Sorted(), branches.Len()) {
		if trees == 0 || b.parentWeight != last.parentWeight || b.blockedRoot != last.blockedRoot {
			known := false
			if b.blockedRoot == blocked {
				tree, known = mail.First(b.parentWeight)
			}
			if !known {
				tree = uint64(trees)
				trees++
			}
		}
		if last = b; b.weight != b.parentWeight {
			mail.Send(b.weight, tree)
		}
		byNode.Add(merger{b.node, Node(tree)})
	}
	return byNode.Sorted().Collect(), trees
}

// seek returns what a node is merged into, from a reader by node that has not passed it.
func seek(mergers *extmem.Reader[merger], v Node) (into Node, ok bool) {
	m := mergers.Peek()
	for ; m != nil && m.node < v; m = mergers.Peek() {
		mergers.Skip()
	}
	if m == nil || m.node != v {
		return 0, false
	}
	return m.into, true
}

// relabel uses up edges that are sorted by their first ends, and returns those that
// still join two nodes after the mergers.
func (c *contraction) relabel(edges *extmem.Stream[edge], mergers *extmem.Stream[merger]) *extmem.Stream[edge] {
	next := extmem.NewStream[edge](c.Space)
	byEnd := extmem.NewSorter(c.Space, c.share(1), func(e *edge) extmem.Key { return nodeKey(e.b) })
	as, bs := mergers.Reader(), mergers.Reader()
	defer as.Close()
	defer bs.Close()
	for e := range Watch(c.Graph, c.step("merging"), edges.Drain(), edges.Len()) {
		if a, ok := seek(as, e.a); ok && e.b == blocked {
			next.Append(edge{a, blocked, e.weight})
		} else if ok {
			byEnd.Add(edge{a, e.b, e.weight})
		}
	}
	for e := range byEnd.Sorted().All() {
		if e.b, _ = seek(bs, e.b); e.a != e.b {
			next.Append(e)
		}
	}
	return next
}

// compose uses up the mergers of two steps, and returns those of both.
func (c *contraction) compose(first, second *extmem.Stream[merger]) *extmem.Stream[merger] {
	both, then := extmem.NewSorter(c.Space, c.share(2), mergerByNode), second.Drain()
	defer then.Close()
	for m := range extmem.Sort(first.Drain(), c.share(2), mergerByInto).All() {
		if into, ok := seek(then, m.into); ok {
			both.Add(merger{m.node, into})
		}
	}
	return both.Sorted().Collect()
}
