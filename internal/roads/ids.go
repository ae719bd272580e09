package roads

import (
	"fmt"
	"slices"
	"sort"
	"unsafe"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/column"
	"github.com/tinquery/tinquery/sssp"
)

const blockIDs = 2048

// idBlock is a node of a static B-tree from ids to ranks. The leaves come first
// in the section, and the root last. An inner node has the first key of each
// child, and the child's block as the value.
//
// Dense ids need no keys and no inner nodes, since an id gives its leaf and row.
type idBlock struct{ key, value column.Column }

func (w *writer) writeIDs() error {
	section := w.Section(idSection)
	var keys []uint64
	values := make([]uint64, 0, w.Nodes)
	if !w.DenseIDs {
		keys = make([]uint64, 0, w.Nodes)
	}
	for v, id := range w.model.ids {
		if values = append(values, uint64(w.hierarchy.Rank(graph.NodeID(v)))); !w.DenseIDs {
			keys = append(keys, keyOf(id))
		}
	}
	for {
		var firstKeys, children []uint64
		for rows := range slices.Chunk(values, blockIDs) {
			own := keys[:min(len(rows), len(keys))]
			id, err := section.Append(column.Encode(own, rows))
			if err != nil {
				return err
			}
			if len(own) > 0 {
				keys, firstKeys, children = keys[len(own):], append(firstKeys, own[0]), append(children, uint64(id))
			}
		}
		if len(children) <= 1 {
			return nil
		}
		keys, values = firstKeys, children
	}
}

func (n *Network) idLeaves() blocking.BlockID { return blocking.BlockID(blocksFor(n.Nodes, blockIDs)) }

func (n *Network) decodeIDs(id blocking.BlockID, block []byte) (b idBlock, size int, err error) {
	if err := column.Decode(block, &b.key, &b.value); err != nil {
		return b, 0, err
	}
	sound := b.value.Below(uint64(id))
	if id < n.idLeaves() {
		sound = b.value.Len() == min(blockIDs, n.Nodes-int(id)*blockIDs) && b.value.Below(uint64(n.Ranks))
	}
	if !sound || !n.DenseIDs && b.key.Len() != b.value.Len() {
		return b, 0, column.ErrMalformed
	}
	return b, len(block) + int(unsafe.Sizeof(b)), nil
}

// rank returns the rank of the node with an id.
func (n *Network) rank(q *blocking.Query, id int64) (sssp.Rank, error) {
	if n.DenseIDs {
		place := uint64(id - n.FirstID)
		if place >= uint64(n.Nodes) {
			return 0, n.unknown(id)
		}
		leaf, err := n.ids.Get(q, blocking.BlockID(place/blockIDs))
		if err != nil {
			return 0, err
		}
		return sssp.Rank(leaf.value.At(int(place % blockIDs))), nil
	}
	for at := blocking.BlockID(n.ids.Len() - 1); ; {
		block, err := n.ids.Get(q, at)
		if err != nil {
			return 0, err
		}
		row := sort.Search(block.key.Len(), func(i int) bool { return block.key.At(i) > keyOf(id) }) - 1
		isLeaf := at < n.idLeaves()
		if row < 0 || isLeaf && block.key.At(row) != keyOf(id) {
			return 0, n.unknown(id)
		}
		if isLeaf {
			return sssp.Rank(block.value.At(row)), nil
		}
		at = blocking.BlockID(block.value.At(row))
	}
}

func (n *Network) unknown(id int64) error {
	switch {
	case n.DenseIDs && !n.InnerIDs:
		return fmt.Errorf("%w: %d; its ids run from %d to %d", ErrUnknownNode, id, n.FirstID, n.FirstID+int64(n.Nodes-1))
	case n.Mode != "":
		return fmt.Errorf("%w: %d; it is on no road that is open to mode %s", ErrUnknownNode, id, n.Mode)
	}
	return fmt.Errorf("%w: %d", ErrUnknownNode, id)
}
