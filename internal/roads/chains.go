package roads

import (
	"fmt"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/linework"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

// maxShape is the number of vertices between the ends of an edge. A longer chain
// is divided, so that its blocks stay small and snapping stays quick.
const maxShape = 254

// vertexID is the first place that has a vertex.
type vertexID = linework.Place

// web is lines that are joined at equal vertices, or at equal ids.
type web struct {
	*linework.Set
	*job
	barriers []int64
	// named holds ids for some positions, where the lines have none, and names those
	// that are at a vertex.
	named []source.Node
	names []namedVertex

	// isNode holds the vertices that are nodes, and nodes the node of each in turn.
	isNode spill.Bits
	nodes  []graph.NodeID
}

type namedVertex struct {
	id     int64
	vertex vertexID
}

func (w *web) nodeOf(v vertexID) graph.NodeID { return w.nodes[w.isNode.Rank(int(v))] }

// findNodes says which vertices are nodes: those at which a line ends, forks or turns
// back, and those that a turn, a barrier or a node names. Every line through any other
// vertex joins the same two neighbours.
func (w *web) findNodes() error {
	w.isNode.Free(w.pool)
	w.isNode = spill.NewBits(w.pool, len(w.Points))
	neighbours := func(at linework.Place) [2]vertexID {
		return [2]vertexID{min(w.Vertex[at-1], w.Vertex[at+1]), max(w.Vertex[at-1], w.Vertex[at+1])}
	}
	steps := w.counter("finding nodes", 2*len(w.Points))
	for at := range linework.Place(len(w.Points)) {
		steps.step()
		v := w.Vertex[at]
		if p, first := w.Points[at], w.Points[v]; p != first {
			return fmt.Errorf("%s has node %d at %v,%v, and an earlier one has it at %v,%v; a node has one position",
				nameOf(w.Set, w.Line(at)), w.IDs[at], p[0], p[1], first[0], first[1])
		}
		if w.Begins(at) || w.Ends(at) || w.Vertex[at-1] == w.Vertex[at+1] || v != at && !w.isNode.Has(int(v)) && neighbours(v) != neighbours(at) {
			w.isNode.Add(int(v))
		}
	}
	if err := w.name(); err != nil {
		return err
	}
	mark := func(ids []int64) {
		for i, id := range ids {
			w.pool.Step(i)
			if v, ok := w.WithID(id); ok {
				w.isNode.Add(int(v))
			}
		}
	}
	mark(w.barriers)
	for _, turn := range w.AllTurns() {
		mark(turn.Nodes[1 : len(turn.Nodes)-1])
	}
	inner := 0
	for _, v := range w.Vertex {
		steps.step()
		if inner++; w.isNode.Has(int(v)) || inner > maxShape {
			w.isNode.Add(int(v))
			inner = 0
		}
	}
	return nil
}

// name makes nodes of the vertices at the named positions, and lists them by id.
func (w *web) name() error {
	if len(w.named) == 0 {
		return nil
	}
	shared := func(id int64) error {
		return fmt.Errorf("node %d shares its id or its position with another; beside lines, a node names one vertex", id)
	}
	byID, isNamed := spill.NewSorter(w.pool, byIDKey), spill.NewBits(w.pool, len(w.Points))
	defer isNamed.Free(w.pool)
	for i, node := range w.named {
		w.pool.Step(i)
		if v, found := w.At(node.At); found && isNamed.Has(int(v)) {
			return shared(node.ID)
		} else if found {
			isNamed.Add(int(v))
			w.isNode.Add(int(v))
			byID.Add(namedVertex{node.ID, v})
		}
	}
	spill.Free(w.pool, &w.names)
	w.names = byID.Seal()
	for i := 1; i < len(w.names); i++ {
		if w.names[i].id == w.names[i-1].id {
			return shared(w.names[i].id)
		}
	}
	return nil
}

func byIDKey(n *namedVertex) extmem.Key { return spill.ID(n.id) }

// count sets the counts of the network that the lines will make, once noding has made
// so many changes. It errs on the high side.
func (w *web) count(c *census, changes int) {
	c.nodes, c.edges, c.arcs, c.spans, c.changes = w.isNode.Len()+changes, 3*changes, 6*changes, 0, changes
	local := spill.NewBits(w.pool, len(w.Points))
	defer local.Free(w.pool)
	for i := range w.Lines {
		w.pool.Step(i)
		line, edges := &w.Lines[i], -1
		start, end := w.Span(i)
		for _, v := range w.Vertex[start:end] {
			if w.isNode.Has(int(v)) {
				if edges++; line.Local {
					local.Add(int(v))
				}
			}
		}
		c.edges, c.arcs = c.edges+edges, c.arcs+edges*(1+oneIf(line.Direction == source.BothWays))
		c.spans += edges * oneIf(line.Structure != source.OnGround)
	}
	// A turn copies its via nodes, and some on each road out of them. A node on a local
	// road has a copy for each later stage.
	const copiesPerTurn, arcsPerCopy = 6, 4
	turns, turnNodes := w.CountTurns()
	c.copies = len(w.barriers) + copiesPerTurn*turns + turnNodes + 2*local.Len()
	c.arcs += arcsPerCopy * c.copies
}

// number gives the model its nodes. Without ids of their own they get ids from 1, in
// the order of the source, or from -1 down if some have names.
func (w *web) number(m *model, steps *counter) {
	byID, isNamed := spill.NewSorter(w.pool, byIDKey), spill.NewBits(w.pool, len(w.Points))
	for _, n := range w.names {
		byID.Add(n)
		isNamed.Add(int(n.vertex))
	}
	var spare int64
	used := w.names
	for v := range w.isNode.All() {
		switch steps.step(); {
		case w.IDs != nil:
			byID.Add(namedVertex{w.IDs[v], vertexID(v)})
		case len(w.names) == 0:
			byID.Add(namedVertex{int64(byID.Len()) + 1, vertexID(v)})
		case !isNamed.Has(v):
			for spare--; len(used) > 0 && used[len(used)-1].id >= spare; used = used[:len(used)-1] {
				if used[len(used)-1].id == spare {
					spare--
				}
			}
			byID.Add(namedVertex{spare, vertexID(v)})
		}
	}
	isNamed.Free(w.pool)
	w.isNode.Index(w.pool)
	m.nodes, w.nodes = byID.Len(), make([]graph.NodeID, byID.Len())
	ids, at := spill.NewList[int64](w.pool), spill.NewList[orb.Point](w.pool)
	for n := range byID.All() {
		steps.step()
		w.nodes[w.isNode.Rank(int(n.vertex))] = graph.NodeID(ids.Len())
		ids.Add(n.id)
		at.Add(w.Points[n.vertex])
	}
	m.ids, m.at = ids.Seal(), at.Seal()
}

// model makes an edge of each stretch of a line between two nodes. The edges are
// in the order of the lines, and run as they do. They have no costs yet.
func (w *web) model(system *crs.CRS) (m *model, counts TurnCounts, err error) {
	m = &model{frame: frame{pool: w.pool}, lines: w.Set}
	steps := w.counter("making edges", 2*w.isNode.Len()+len(w.Points)-len(w.Lines))
	w.number(m, &steps)
	edges, anyLocal := spill.NewList[link](w.pool), false
	for i := range w.Lines {
		start, stop := w.Span(i)
		e := link{open: openWays(w.Lines[i].Direction), line: uint32(i), ends: [2]graph.NodeID{1: w.nodeOf(w.Vertex[start])}}
		anyLocal = anyLocal || w.Lines[i].Local
		for end := start + 1; end < stop; end++ {
			steps.step()
			if e.metres += system.Distance(w.Points[end-1], w.Points[end]); !w.isNode.Has(int(w.Vertex[end])) {
				continue
			}
			e.ends, e.number = [2]graph.NodeID{e.ends[1], w.nodeOf(w.Vertex[end])}, uint32(edges.Len())
			e.start, e.inner = start+1, uint8(end-start-1)
			edges.Add(e)
			m.arcs += 1 + oneIf(e.open == [2]bool{true, true})
			start, e.metres = end, 0
		}
	}
	m.edges = edges.Seal()
	if turns, _ := w.CountTurns(); turns+len(w.barriers) > 0 || anyLocal {
		counts = newJunctions(m, w).restrict()
	}
	w.isNode.Free(w.pool)
	w.Unjoin(w.pool)
	w.Turns.Free(w.pool)
	spill.Free(w.pool, &w.named)
	spill.Free(w.pool, &w.names)
	if m.nodes > graph.MaxNodes {
		err = errTooManyNodes
	}
	return m, counts, err
}
