package roads

import (
	"context"
	"slices"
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
}

// writeEdges writes the edges with their costs, their shapes and their R-tree.
func (w *writer) writeEdges(ctx context.Context, pieces []pieceID) error {
	m, rank := w.model, w.hierarchy.Rank
	order := make([]int, len(m.edges))
	for i := range m.edges {
		e := &m.edges[i]
		if order[i] = i; rank(e.ends[0]) > rank(e.ends[1]) {
			slices.Reverse(e.ends[:])
			slices.Reverse(e.cost[:])
			slices.Reverse(e.shape)
		}
	}
	order = groupBy(order, w.Nodes, func(i *int) int { return int(rank(m.edges[*i].ends[0])) })

	shapes := shapeWriter{section: w.Section(shapeSection), scale: w.Scale}
	tree := treeWriter{turn: turnOf(&w.CRS)}
	var vertices []orb.Point
	for start := 0; start < w.Nodes; start += blockNodes {
		var rise, shapeBlock, shapeStart, shapeLength, forward, backward, piece []uint64
		first := []uint64{0}
		for v := start; v < min(start+blockNodes, w.Nodes); v++ {
			for ; len(order) > 0 && int(rank(m.edges[order[0]].ends[0])) == v; order = order[1:] {
				e := &m.edges[order[0]]
				if w.Placed {
					vertices = m.appendVertices(vertices[:0], e)
					tree.add(edgeID{blocking.BlockID(start / blockNodes), len(rise)}, vertices)
				}
				block, at, err := shapes.add(e.shape)
				if err != nil {
					return err
				}
				rise = append(rise, uint64(rank(e.ends[1]))-uint64(v))
				shapeBlock, shapeStart = append(shapeBlock, uint64(block)), append(shapeStart, uint64(at))
				shapeLength, piece = append(shapeLength, uint64(len(e.shape))), append(piece, uint64(pieces[order[0]]))
				there, back := uint64(e.cost[0])+1, uint64(e.cost[1])+1
				forward, backward = append(forward, there), append(backward, there^back)
			}
			first = append(first, uint64(len(rise)))
		}
		if _, err := w.Section(edgeSection).Append(column.Encode(first, rise, shapeBlock, shapeStart, shapeLength)); err != nil {
			return err
		}
		if _, err := w.Section(costSection(w.Metric())).Append(column.Encode(forward, backward, piece)); err != nil {
			return err
		}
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
	if err := column.Decode(block, &b.first, &b.rise, &b.shapeBlock, &b.shapeStart, &b.shapeLength); err != nil {
		return b, 0, err
	}
	rows := b.rise.Len()
	if b.first.Len() != n.nodesIn(id)+1 || !b.first.Divides(rows) ||
		b.shapeBlock.Len() != rows || b.shapeStart.Len() != rows || b.shapeLength.Len() != rows {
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
	rise, there := rows.rise.At(row), rows.forward.At(row)
	back := rows.backward.At(row) ^ there
	if rise >= uint64(t.Nodes)-uint64(owner) || max(there, back) > signBit {
		return edge{}, t.damaged("an edge's end or cost is out of range")
	}
	return edge{
		edgeID{rows.id, row}, [2]sssp.Rank{owner, owner + sssp.Rank(rise)},
		[2]int64{int64(there - 1), int64(back - 1)}, pieceID(rows.piece.At(row)),
	}, nil
}

// cheapest returns the cheapest edge that leads from one node to another.
func (t *trip) cheapest(from, to sssp.Rank) (edge, error) {
	low, high, end := from, to, 0
	if from > to {
		low, high, end = to, from, 1
	}
	rows, err := t.edgeRows(blocking.BlockID(low / blockNodes))
	if err != nil {
		return edge{}, err
	}
	best := edge{cost: [2]int64{closed, closed}}
	for row, stop := rows.rows(low); row < stop; row++ {
		if rows.rise.At(row) != uint64(high-low) {
			continue
		}
		e, err := t.edge(rows, row, low)
		if err != nil {
			return edge{}, err
		}
		// As an unsigned integer, closed is the greatest.
		if uint64(e.cost[end]) < uint64(best.cost[end]) {
			best = e
		}
	}
	if best.cost[end] == closed {
		return edge{}, t.damaged("a route uses an edge that is missing")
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
