package extgraph

import (
	"iter"

	"github.com/tinquery/tinquery/internal/extmem"
)

// The labellings here are those of Zeh's chapter 6. Each visits the nodes or the edges
// in order, and learns what it must of the earlier ones by time-forward processing.

// A pair is two nodes, in the high and the low half, so that pairs sort as numbers.
type pair uint64

func pairOf(a, b Node) pair { return pair(a)<<32 | pair(b) }

func (p pair) first() Node  { return Node(p >> 32) }
func (p pair) second() Node { return Node(p) }

func pairKey(p *pair) extmem.Key { return extmem.Key{Hi: uint64(p.first()), Lo: uint64(p.second())} }

// sortedEdges returns the arcs but for loops, as the sorted pairs that orient makes
// of their lesser and greater ends.
func (g *Graph) sortedEdges(orient func(lesser, greater Node) pair) *extmem.Reader[pair] {
	sorter := extmem.NewSorter(g.Space, g.share(2), pairKey)
	var last pair
	for a := range Watch(g, "sorting edges", g.Arcs.Reader(), g.Arcs.Len()) {
		// An arc is often followed by its opposite.
		if p := orient(min(a.From, a.To), max(a.From, a.To)); a.From != a.To && p != last {
			sorter.Add(p)
			last = p
		}
	}
	return sorter.Sorted()
}

// label visits each node with the values that its lesser neighbours have sent, least
// first, and sends its own to its greater neighbours, unless that is 0.
func (g *Graph) label(phase string, evaluate func(v Node, received iter.Seq[uint64]) uint64) {
	g.Reserve(40, 12)
	edges, mail := g.sortedEdges(pairOf), extmem.NewMail(g.Space, g.share(2))
	defer mail.Free()
	var v Node
	received := func(yield func(uint64) bool) { mail.Receive(uint64(v))(yield) }
	for ; int64(v) < g.Nodes; v++ {
		if v&0xffff == 0 {
			g.Phase(phase, int64(v), g.Nodes)
		}
		value, last := evaluate(v, received), v
		for e := edges.Peek(); e != nil && e.first() == v; e = edges.Peek() {
			if value != 0 && e.second() != last {
				last = e.second()
				mail.Send(uint64(last), value)
			}
			edges.Skip()
		}
	}
	edges.Close()
}

// Colour gives each node in turn the least colour, from 1, that no neighbour has. It
// returns the nodes' colours, and how many are used.
func (g *Graph) Colour() (colours *extmem.Stream[uint32], used uint32) {
	colours = extmem.NewStream[uint32](g.Space)
	var colour uint64
	skip := func(taken uint64) bool {
		if taken == colour {
			colour++
		}
		return taken < colour
	}
	g.label("colouring", func(_ Node, received iter.Seq[uint64]) uint64 {
		colour = 1
		received(skip)
		colours.Append(uint32(colour))
		used = max(used, uint32(colour))
		return colour
	})
	return colours, used
}

// IndependentSet takes each node in turn, unless it has taken a neighbour.
func (g *Graph) IndependentSet() *extmem.Stream[Node] {
	set := extmem.NewStream[Node](g.Space)
	var barred bool
	bar := func(uint64) bool { barred = true; return false }
	g.label("choosing nodes", func(v Node, received iter.Seq[uint64]) uint64 {
		barred = false
		if received(bar); barred {
			return 0
		}
		set.Append(v)
		return 1
	})
	return set
}

// A link is an edge, with the next one at its greater end. That is the pair of
// that end and 0, which comes before all its edges to greater nodes, if no other
// lesser node is its neighbour.
type link struct{ edge, next pair }

// Matching takes each edge in turn, by its lesser and then its greater end, unless it
// has taken one that shares an end. The arcs have no costs.
func (g *Graph) Matching() *extmem.Stream[Arc] {
	g.Reserve(48, 12)
	links := extmem.NewSorter(g.Space, g.share(2), func(l *link) extmem.Key { return pairKey(&l.edge) })
	edges := g.sortedEdges(func(lesser, greater Node) pair { return pairOf(greater, lesser) })
	for e := range Watch(g, "linking edges", edges, g.Arcs.Len()) {
		l := link{pairOf(e.second(), e.first()), pairOf(e.first(), 0)}
		if next := edges.Peek(); next != nil && *next == e {
			continue
		} else if next != nil && next.first() == e.first() {
			l.next = pairOf(next.second(), next.first())
		}
		links.Add(l)
	}
	// That a node is matched travels along its edges: by mail between those from
	// lesser nodes, and in a variable between the others, which come together.
	matching, mail := extmem.NewStream[Arc](g.Space), extmem.NewMail(g.Space, g.share(2))
	defer mail.Free()
	v, matched := blocked, false
	for l := range Watch(g, "matching", links.Sorted(), links.Len()) {
		if v != l.edge.first() {
			v = l.edge.first()
			_, matched = mail.First(uint64(pairOf(v, 0)))
		}
		_, taken := mail.First(uint64(l.edge))
		if !matched && !taken {
			matching.Append(Arc{From: v, To: l.edge.second()})
			matched, taken = true, true
		}
		if taken {
			mail.Send(uint64(l.next), 1)
		}
	}
	return matching
}
