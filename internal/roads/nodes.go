package roads

import (
	"slices"
	"unsafe"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/column"
	"github.com/tinquery/tinquery/sssp"
)

// blockNodes is the number of consecutive ranks that share a block of nodes, a
// block of edges and a block of costs.
const blockNodes = 1024

// nodeBlock has a row for each rank. x and y are empty without positions.
type nodeBlock struct{ key, x, y column.Column }

// keyOf maps ids to unsigned integers in the same order.
func keyOf(id int64) uint64 { return uint64(id) ^ signBit }

func idOf(key uint64) int64 { return int64(key ^ signBit) }

func (w *writer) writeNodes() error {
	var keys, xs, ys []uint64
	for nodes := range slices.Chunk(w.byRank, blockNodes) {
		w.model.pool.Check()
		keys, xs, ys = keys[:0], xs[:0], ys[:0]
		for _, v := range nodes {
			v = w.model.original(v)
			if keys = append(keys, keyOf(w.model.ids[v])); w.Placed {
				xs, ys = append(xs, w.Scale.encode(w.model.at[v][0])), append(ys, w.Scale.encode(w.model.at[v][1]))
			}
		}
		if _, err := w.Section(nodeSection).Append(column.Encode(keys, xs, ys)); err != nil {
			return err
		}
	}
	return nil
}

// nodesIn returns the number of ranks that a block covers.
func (n *Network) nodesIn(id blocking.BlockID) int {
	return min(blockNodes, n.Ranks-int(id)*blockNodes)
}

func (n *Network) decodeNodes(id blocking.BlockID, block []byte) (b nodeBlock, size int, err error) {
	if err := column.Decode(block, &b.key, &b.x, &b.y); err != nil {
		return b, 0, err
	}
	if rows := n.nodesIn(id); b.key.Len() != rows || n.Placed && (b.x.Len() != rows || b.y.Len() != rows) {
		return b, 0, column.ErrMalformed
	}
	return b, len(block) + int(unsafe.Sizeof(b)), nil
}

// held is the block of a table that a query used last. It spares a look-up, and
// a load if the cache has dropped the block.
type held[T any] struct {
	table *blocking.Table[T]
	id    blocking.BlockID
	block *T
}

func (h *held[T]) get(q *blocking.Query, table *blocking.Table[T], id blocking.BlockID) (_ *T, err error) {
	if h.block == nil || h.id != id || h.table != table {
		h.table, h.id = table, id
		h.block, err = table.Get(q, id)
	}
	return h.block, err
}

// node returns the block and the row of a rank.
func (t *trip) node(v sssp.Rank) (*nodeBlock, int, error) {
	block, err := t.held.nodes.get(&t.query, t.nodes, blocking.BlockID(v/blockNodes))
	return block, int(v % blockNodes), err
}

// id returns the source's id of a node, or of the node of a copy.
func (t *trip) id(v sssp.Rank) (int64, error) {
	block, row, err := t.node(v)
	if err != nil {
		return 0, err
	}
	return idOf(block.key.At(row)), nil
}

func (t *trip) position(v sssp.Rank) (orb.Point, error) {
	block, row, err := t.node(v)
	if err != nil {
		return orb.Point{}, err
	}
	return t.Scale.point(block.x.At(row), block.y.At(row)), nil
}
