package separator

import (
	"slices"

	"github.com/tinquery/tinquery/graph"
)

// local is a node of a piece.
type local int32

// piece is a simple undirected graph that is yet to be ordered.
type piece struct {
	nodes     []graph.NodeID
	first     []int
	neighbour []local
	// sorted holds the nodes in their order along each axis in turn, or nothing
	// where there are no positions.
	sorted []local
	// start is where the piece's range of the order begins.
	start int
}

func (p *piece) size() int { return len(p.nodes) }

func (p *piece) around(v local) []local { return p.neighbour[p.first[v]:p.first[v+1]] }

// wholePiece returns g without directions, loops and parallel arcs.
func wholePiece(g *graph.Graph) *piece {
	n := g.Nodes()
	first := make([]int, n+2)
	for arc := range g.All() {
		first[arc.From+2]++
		first[arc.To+2]++
	}
	for v := range n {
		first[v+2] += first[v+1]
	}
	p := &piece{nodes: make([]graph.NodeID, n), first: first[:n+1], neighbour: make([]local, 2*g.Arcs())}
	for arc := range g.All() {
		p.neighbour[first[arc.From+1]] = local(arc.To)
		first[arc.From+1]++
		p.neighbour[first[arc.To+1]] = local(arc.From)
		first[arc.To+1]++
	}
	for v := range p.nodes {
		p.nodes[v] = graph.NodeID(v)
	}
	return p.bypass(make([]bool, n))
}

// bypass returns p without the gone nodes, each of which has at most two
// neighbours, none of them gone. Those two become each other's.
func (p *piece) bypass(gone []bool) *piece {
	rest := &piece{first: make([]int, 1, p.size()+1), neighbour: make([]local, 0, len(p.neighbour)), start: p.start}
	renamed := make([]local, p.size())
	for v, node := range p.nodes {
		if !gone[v] {
			renamed[v], rest.nodes = local(rest.size()), append(rest.nodes, node)
		}
	}
	seenFrom := filled(nil, p.size(), -1)
	for v := range local(p.size()) {
		if gone[v] {
			continue
		}
		seenFrom[v] = v
		for _, w := range p.around(v) {
			if gone[w] {
				ends := p.around(w)
				if w = ends[0]; w == v {
					w = ends[len(ends)-1]
				}
			}
			if seenFrom[w] != v {
				seenFrom[w], rest.neighbour = v, append(rest.neighbour, renamed[w])
			}
		}
		rest.first = append(rest.first, len(rest.neighbour))
	}
	return rest
}

// peelRounds limits peeling, since each round may deepen the order by a node,
// and a ladder would go a rung at a time.
const peelRounds = 6

// peel puts nodes with at most two neighbours at the start of the order, and
// returns what remains. Such a node adds at most one edge when it is eliminated,
// and half of a road network goes this way.
func peel(p *piece, order []graph.NodeID) *piece {
	for range peelRounds {
		gone, start := make([]bool, p.size()), p.start
		for v, node := range p.nodes {
			around := p.around(local(v))
			if len(around) <= 2 && !slices.ContainsFunc(around, func(w local) bool { return gone[w] }) {
				gone[v], order[p.start] = true, node
				p.start++
			}
		}
		if p.start == start {
			break
		}
		p = p.bypass(gone)
	}
	return p
}

// split puts the cut at the end of p's range of the order, and returns the
// connected parts that remain. Those too small to cut are placed at once.
func (c *cutter) split(p *piece, cut []local, order []graph.NodeID) []*piece {
	const unseen, placed = -1, -2
	c.part, c.renamed = filled(c.part, p.size(), unseen), filled(c.renamed, p.size(), 0)
	partOf, renamed := c.part, c.renamed
	for i, v := range cut {
		partOf[v], order[p.start+p.size()-len(cut)+i] = placed, p.nodes[v]
	}
	var parts []*piece
	start := p.start
	for seed := range local(p.size()) {
		if partOf[seed] != unseen {
			continue
		}
		// Numbering by breadth-first search keeps neighbours close in memory.
		members, ends := append(c.queue[:0], seed), 0
		partOf[seed] = local(len(parts))
		for i := 0; i < len(members); i++ {
			renamed[members[i]] = local(i)
			around := p.around(members[i])
			ends += len(around)
			for _, w := range around {
				if partOf[w] == unseen {
					partOf[w], members = local(len(parts)), append(members, w)
				}
			}
		}
		c.queue = members
		if len(members) <= 2 {
			for i, v := range members {
				partOf[v], order[start+i] = placed, p.nodes[v]
			}
		} else {
			part := &piece{
				nodes: make([]graph.NodeID, len(members)), first: make([]int, len(members)+1),
				neighbour: make([]local, 0, ends), sorted: make([]local, 0, len(p.sorted)/p.size()*len(members)), start: start,
			}
			for i, v := range members {
				for _, w := range p.around(v) {
					if partOf[w] != placed {
						part.neighbour = append(part.neighbour, renamed[w])
					}
				}
				part.nodes[i], part.first[i+1] = p.nodes[v], len(part.neighbour)
			}
			parts = append(parts, part)
		}
		start += len(members)
	}
	for _, v := range p.sorted {
		if i := partOf[v]; i != placed {
			parts[i].sorted = append(parts[i].sorted, renamed[v])
		}
	}
	return parts
}

// filled returns n copies of value, in buffer if they fit.
func filled(buffer []local, n int, value local) []local {
	buffer = slices.Grow(buffer[:0], n)[:n]
	for i := range buffer {
		buffer[i] = value
	}
	return buffer
}
