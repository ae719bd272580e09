package roads

import (
	"context"
	"sort"
	"unsafe"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/column"
	"github.com/tinquery/tinquery/sssp"
)

// edgeBlock has a row for each edge whose end of lower rank is among the block's
// ranks. An edge runs from that end to the other, which is rise ranks higher.
type edgeBlock struct {
	first, rise                         column.Column
	shapeBlock, shapeStart, shapeLength column.Column
	// shut has bit 0 set if the source closes the way from the first end, and bit 1
	// for the way back.
	shut column.Column
	// These have a row for each edge of an earlier block whose second end is here.
	enteringSlot, enteringOwner, enteringRow column.Column
}

// costBlock has what one metric says of the rows of an edgeBlock. forward is the
// cost plus one, or 0 where closed. backward is the same, XOR forward, so that
// it takes no room where all roads are two-way.
type costBlock struct{ forward, backward, piece column.Column }

// edgeID is a row of an edgeBlock.
type edgeID struct {
	block blocking.BlockID
	row   int
}

// edge is an edge as a query sees it. Its first end has the lower rank.
type edge struct {
	edgeID
	ends [2]sssp.Rank
	// cost holds the cost of leaving each end for the other, or closed.
	cost  [2]int64
	piece pieceID
	// open says whether the source lets each end be left, whatever the metric.
	open [2]bool
}

// writeEdges writes the edges, their shapes and their R-tree.
func (w *writer) writeEdges(ctx context.Context) error {
	m, rank := w.model, w.hierarchy.Rank
	shapes := shapeWriter{compressor: &w.compressor, section: w.Section(shapeSection), scale: w.Scale, starts: make(map[orb.Point]int)}
	tree := newTreeWriter(m.pool, turnOf(&w.CRS))
	entering := make([]struct{ slot, owner, row []uint64 }, len(m.rows))
	var vertices []orb.Point
	for start, edges := 0, m.edges; start < w.Ranks; start += blockNodes {
		var rise, shapeBlock, shapeStart, shapeLength, shut []uint64
		id, first := start/blockNodes, []uint64{0}
		for v := start; v < min(start+blockNodes, w.Ranks); v++ {
			for ; len(edges) > 0 && int(rank(edges[0].ends[0])) == v; edges = edges[1:] {
				e, row := &edges[0], len(rise)
				var shape []orb.Point
				if w.Placed {
					vertices = m.appendVertices(vertices[:0], e)
					tree.add(edgeID{blocking.BlockID(id), row}, vertices)
					shape = vertices[1 : len(vertices)-1]
				}
				block, at, err := shapes.add(shape)
				if err != nil {
					return err
				}
				other := int(rank(e.ends[1]))
				if in := &entering[other/blockNodes]; other/blockNodes != id {
					in.slot, in.owner, in.row = append(in.slot, uint64(other%blockNodes)), append(in.owner, uint64(v)), append(in.row, uint64(row))
				}
				rise, shapeLength, shut = append(rise, uint64(other-v)), append(shapeLength, uint64(e.inner)), append(shut, 0)
				shapeBlock, shapeStart = append(shapeBlock, uint64(block)), append(shapeStart, uint64(at))
				for end, open := range e.open {
					if !open {
						shut[row] |= 1 << end
					}
				}
			}
			first = append(first, uint64(len(rise)))
		}
		in := &entering[id]
		block := column.Encode(first, rise, shapeBlock, shapeStart, shapeLength, shut, in.slot, in.owner, in.row)
		if _, err := w.Section(edgeSection).Append(block); err != nil {
			return err
		}
		*in = struct{ slot, owner, row []uint64 }{}
		w.job.Progress("writing edges", int64(id+1), int64(len(m.rows)))
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	if err := shapes.flush(); err != nil {
		return err
	}
	return tree.write(w.Section(treeSection), w.Scale)
}

func (n *Network) decodeEdges(id blocking.BlockID, block []byte) (b edgeBlock, size int, err error) {
	err = column.Decode(block, &b.first, &b.rise, &b.shapeBlock, &b.shapeStart, &b.shapeLength, &b.shut,
		&b.enteringSlot, &b.enteringOwner, &b.enteringRow)
	if err != nil {
		return b, 0, err
	}
	rows := b.rise.Len()
	if b.first.Len() != n.nodesIn(id)+1 || !b.first.Divides(rows) ||
		b.shapeBlock.Len() != rows || b.shapeStart.Len() != rows || b.shapeLength.Len() != rows || b.shut.Len() != rows ||
		b.enteringOwner.Len() != b.enteringSlot.Len() || b.enteringRow.Len() != b.enteringSlot.Len() {
		return b, 0, column.ErrMalformed
	}
	return b, len(block) + int(unsafe.Sizeof(b)), nil
}

func decodeCosts(_ blocking.BlockID, block []byte) (b costBlock, size int, err error) {
	if err := column.Decode(block, &b.forward, &b.backward, &b.piece); err != nil {
		return b, 0, err
	}
	if b.backward.Len() != b.forward.Len() || b.piece.Len() != b.forward.Len() {
		return b, 0, column.ErrMalformed
	}
	return b, len(block) + int(unsafe.Sizeof(b)), nil
}

// edgeRows is a block of edges with their costs.
type edgeRows struct {
	id blocking.BlockID
	*edgeBlock
	*costBlock
}

func (t *trip) edgeRows(id blocking.BlockID) (rows edgeRows, err error) {
	rows.id = id
	if rows.edgeBlock, err = t.held.edges.get(&t.query, t.edges, id); err != nil {
		return rows, err
	}
	if rows.costBlock, err = t.held.costs.get(&t.query, t.costs, id); err != nil {
		return rows, err
	}
	if rows.forward.Len() != rows.rise.Len() {
		return rows, t.damaged("a block of edges does not match its costs")
	}
	return rows, nil
}

// rows returns the range of the edges whose first end is v.
func (b *edgeBlock) rows(v sssp.Rank) (start, end int) {
	return int(b.first.At(int(v % blockNodes))), int(b.first.At(int(v%blockNodes) + 1))
}

func (b *edgeBlock) shapeRange(row int) shapeRange {
	return shapeRange{blocking.BlockID(b.shapeBlock.At(row)), b.shapeStart.At(row), b.shapeLength.At(row)}
}

// owner returns the first end of the edge in a row.
func (r edgeRows) owner(row int) sssp.Rank {
	slot := sort.Search(r.first.Len(), func(i int) bool { return r.first.At(i) > uint64(row) }) - 1
	return sssp.Rank(r.id)*blockNodes + sssp.Rank(slot)
}

func (t *trip) edge(rows edgeRows, row int, owner sssp.Rank) (edge, error) {
	rise, there, shut := rows.rise.At(row), rows.forward.At(row), rows.shut.At(row)
	back := rows.backward.At(row) ^ there
	if rise >= uint64(t.Ranks)-uint64(owner) || max(there, back) > signBit {
		return edge{}, t.damaged("an edge's end or cost is out of range")
	}
	return edge{
		edgeID{rows.id, row}, [2]sssp.Rank{owner, owner + sssp.Rank(rise)},
		[2]int64{int64(there - 1), int64(back - 1)}, pieceID(rows.piece.At(row)), [2]bool{shut&1 == 0, shut&2 == 0},
	}, nil
}

// costsUnder returns the costs of an edge under another metric.
func (t *trip) costsUnder(other *Network, id edgeID) ([2]int64, error) {
	block, err := t.held.otherCosts.get(&t.query, other.costs, id.block)
	if err != nil {
		return [2]int64{}, err
	}
	return t.costsIn(block, id.row)
}

func (t *trip) costsIn(block *costBlock, row int) ([2]int64, error) {
	if row >= block.forward.Len() {
		return [2]int64{}, t.damaged("a block of edges does not match its costs")
	}
	there := block.forward.At(row)
	back := block.backward.At(row) ^ there
	if max(there, back) > signBit {
		return [2]int64{}, t.damaged("an edge's cost is out of range")
	}
	return [2]int64{int64(there - 1), int64(back - 1)}, nil
}

// cheapest returns the cheapest arc from one rank to another.
func (t *trip) cheapest(from, to sssp.Rank) (best arc, err error) {
	entry, err := t.turnsAt(from)
	if err != nil {
		return arc{}, err
	}
	other, err := t.base(to)
	if err != nil {
		return arc{}, err
	}
	low, high := min(entry.base, other), max(entry.base, other)
	rows, err := t.edgeRows(blocking.BlockID(low / blockNodes))
	if err != nil {
		return arc{}, err
	}
	best.cost[0] = closed
	for row, stop := rows.rows(low); row < stop; row++ {
		if rows.rise.At(row) != uint64(high-low) {
			continue
		}
		e, err := t.edge(rows, row, low)
		if err != nil {
			return arc{}, err
		}
		for end, node := range e.ends {
			// As an unsigned integer, closed is the greatest.
			if node != entry.base || uint64(e.cost[end]) >= uint64(best.cost[best.from]) {
				continue
			}
			if head, allowed := entry.leave(&e, end); allowed && head == to {
				best = arc{e, end, to}
			}
		}
	}
	if best.cost[best.from] == closed {
		return arc{}, t.damaged("a route uses an edge that is missing")
	}
	return best, nil
}

// vertices returns an edge's whole geometry, which is valid until the next call.
func (t *trip) vertices(e *edge) ([]orb.Point, error) {
	first, err := t.position(e.ends[0])
	if err != nil {
		return nil, err
	}
	last, err := t.position(e.ends[1])
	if err != nil {
		return nil, err
	}
	block, err := t.held.edges.get(&t.query, t.edges, e.block)
	if err != nil {
		return nil, err
	}
	shape, err := t.shape(block.shapeRange(e.row))
	t.line = append(append(append(t.line[:0], first), shape...), last)
	return t.line, err
}
