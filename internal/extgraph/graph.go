// Package extgraph holds a graph in the streams of package extmem, and finds its
// minimum spanning forest, its components and greedy labellings in a few sorts
// of its arcs. No result depends on the amount of memory.
//
// Like those of extmem, its functions unwind to [extmem.Catch] when they fail.
package extgraph

import (
	"iter"
	"sort"

	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/source"
)

// A Node counts from 0, in the order of the source's ids.
type Node = uint32

// An Arc has a cost below 2^63.
type Arc struct {
	From, To Node
	Cost     uint64
}

// A Graph is directed, and may have loops and parallel arcs.
type Graph struct {
	Space *extmem.Space
	// Nodes is below 2^32, so the greatest Node is free to be a mark.
	Nodes int64
	// Arcs are in no set order.
	Arcs *extmem.Stream[Arc]
	// Progress, if set, is told how far each phase has come.
	Progress func(phase string, done, total int64)

	// ids holds the id of each node. It is nil if they run on from first.
	ids   *extmem.Stream[int64]
	first int64
}

// Phase reports progress.
func (g *Graph) Phase(name string, done, total int64) {
	if g.Progress != nil {
		g.Progress(name, done, total)
	}
}

// Watch yields the records of a reader, of which there are about total, as the
// progress of a phase.
func Watch[T any](g *Graph, phase string, r *extmem.Reader[T], total int64) iter.Seq[T] {
	return WatchFrom(g, phase, r, 0, total)
}

// WatchFrom is [Watch] for a phase that has passed so many records already.
func WatchFrom[T any](g *Graph, phase string, r *extmem.Reader[T], before, total int64) iter.Seq[T] {
	return func(yield func(T) bool) {
		var done int64
		for v := range r.All() {
			if done&0xffff == 0 {
				g.Phase(phase, before+done, total)
			}
			if done++; !yield(v) {
				return
			}
		}
	}
}

// Reserve fails, and says how much is needed, unless the disk has room for so
// many bytes an arc and a node, the graph itself included.
func (g *Graph) Reserve(perArc, perNode int64) {
	g.Space.Room(perArc*g.Arcs.Len() + perNode*g.Nodes)
}

// LeastMemory returns the memory that a space needs for any work on the graph.
func (g *Graph) LeastMemory() int64 { return extmem.MemoryFor(diskPerArc*g.Arcs.Len() + 48*g.Nodes) }

// share returns the memory for each of so many sorters and queues at work together.
func (g *Graph) share(users int64) int64 { return g.Space.Memory() * 3 / 4 / users }

// Find returns the node that has an id.
func (g *Graph) Find(id int64) (Node, bool) {
	v := sort.Search(int(g.Nodes), func(v int) bool { return g.ID(Node(v)) >= id })
	return Node(v), int64(v) < g.Nodes && g.ID(Node(v)) == id
}

// ID returns the id of one node, at the price of a block transfer.
func (g *Graph) ID(v Node) int64 {
	if g.ids == nil {
		return g.first + int64(v)
	}
	var id [1]int64
	g.ids.ReadAt(id[:], int64(v))
	return id[0]
}

// An IDCursor passes over the nodes in order, and gives their ids.
type IDCursor struct {
	reader *extmem.Reader[int64] // nil if the ids run on from first
	first  int64
	at     Node
}

// IDs returns a cursor at the first node.
func (g *Graph) IDs() *IDCursor {
	if g.ids == nil {
		return &IDCursor{first: g.first}
	}
	return &IDCursor{reader: g.ids.Reader()}
}

// Of returns the id of a node that is not before the last one asked for.
func (c *IDCursor) Of(v Node) int64 {
	if c.reader == nil {
		return c.first + int64(v)
	}
	for ; c.at < v; c.at++ {
		c.reader.Next()
	}
	return *c.reader.Peek()
}

// node is the inverse of Of.
func (c *IDCursor) node(id int64) Node {
	for ; *c.reader.Peek() < id; c.at++ {
		c.reader.Skip()
	}
	return c.at
}

// Close gives back the cursor's memory.
func (c *IDCursor) Close() {
	if c.reader != nil {
		c.reader.Close()
	}
}

// Named yields arcs that are sorted by From and then To, with the ids of their
// ends. The reader may hold a quarter of the space's memory.
func (g *Graph) Named(r *extmem.Reader[Arc]) iter.Seq[source.Arc] {
	return func(yield func(source.Arc) bool) {
		if g.ids == nil {
			for a := range r.All() {
				if !yield(source.Arc{From: g.ID(a.From), To: g.ID(a.To), Cost: int64(a.Cost)}) {
					return
				}
			}
			return
		}
		byFrom := extmem.NewSorter(g.Space, g.share(3), func(a *source.Arc) extmem.Key { return extmem.Key{Lo: uint64(a.From)} })
		to, from := g.IDs(), g.IDs()
		defer to.Close()
		defer from.Close()
		for a := range extmem.Sort(r, g.share(3), func(a *Arc) extmem.Key { return extmem.Key{Lo: uint64(a.To)} }).All() {
			byFrom.Add(source.Arc{From: int64(a.From), To: to.Of(a.To), Cost: int64(a.Cost)})
		}
		for a := range byFrom.Sorted().All() {
			if a.From = from.Of(Node(a.From)); !yield(a) {
				return
			}
		}
	}
}
