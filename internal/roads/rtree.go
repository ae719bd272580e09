package roads

import (
	"cmp"
	"math"
	"slices"
	"unsafe"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/column"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/spill"
)

const (
	treeFanout = 64
	// leafSegments is the number of segments at which a run of edges ends.
	leafSegments = 8
)

// treeEntry is a box round a run of edges in one block, which are near each other
// because their ranks are. With no edges, it is a box round the block of the tree
// that it names.
type treeEntry struct {
	box orb.Bound
	edgeID
	edges int
}

// treeNode is a block of the R-tree. Children come before their parent, so the
// root is the last block.
type treeNode []treeEntry

// treeWriter packs a tree as in Leutenegger, Lopez and Edgington, "STR: A Simple
// and Efficient Algorithm for R-Tree Packing".
type treeWriter struct {
	pool *spill.Pool
	turn float64
	// level has the entries from west to east, but for the last.
	level    *spill.Sorter[treeEntry]
	last     treeEntry
	segments int
}

func newTreeWriter(pool *spill.Pool, turn float64) *treeWriter {
	w := &treeWriter{pool: pool, turn: turn}
	w.level = w.newLevel()
	return w
}

func (w *treeWriter) newLevel() *spill.Sorter[treeEntry] {
	return spill.NewSorter(w.pool, func(e *treeEntry) extmem.Key { return extmem.Key{Lo: spill.Float(e.box.Min[0] + e.box.Max[0])} })
}

func (w *treeWriter) endEntry() {
	if w.last.edges > 0 {
		w.level.Add(w.last)
	}
}

func (w *treeWriter) add(id edgeID, vertices []orb.Point) {
	box := orb.MultiPoint(vertices).Bound()
	if box.Max[0]-box.Min[0] > w.turn/2 {
		// The edge may cross the antimeridian, outside the box of its vertices.
		box.Min[0], box.Max[0] = min(box.Min[0], -math.Ceil(w.turn/2)), max(box.Max[0], math.Ceil(w.turn/2))
	}
	if id.row == 0 || w.segments >= leafSegments {
		w.endEntry()
		w.last, w.segments = treeEntry{box: box, edgeID: id}, 0
	}
	w.last.box, w.last.edges, w.segments = w.last.box.Union(box), w.last.edges+1, w.segments+len(vertices)-1
}

func (w *treeWriter) write(section *blocking.SectionWriter, s scale) error {
	w.endEntry()
	for level := w.level; ; {
		parents, left := w.newLevel(), level.Len()
		across := int(math.Ceil(math.Sqrt(float64(blocksFor(left, treeFanout)))))
		var strip []treeEntry
		for entry := range level.All() {
			if strip, left = append(strip, entry), left-1; left > 0 && len(strip) < across*treeFanout {
				continue
			}
			slices.SortFunc(strip, func(a, b treeEntry) int {
				return cmp.Or(cmp.Compare(a.box.Min[1]+a.box.Max[1], b.box.Min[1]+b.box.Max[1]), cmp.Compare(a.block, b.block), cmp.Compare(a.row, b.row))
			})
			for node := range slices.Chunk(strip, treeFanout) {
				id, err := section.Append(treeNode(node).encode(s))
				if err != nil {
					return err
				}
				parents.Add(treeEntry{box: treeNode(node).bound(), edgeID: edgeID{block: id}})
			}
			strip = strip[:0]
		}
		if level = parents; level.Len() <= 1 {
			level.Close()
			return nil
		}
	}
}

func (node treeNode) bound() orb.Bound {
	box := node[0].box
	for _, entry := range node {
		box = box.Union(entry.box)
	}
	return box
}

// The columns of a treeNode: least x, least y, greatest x, greatest y, block,
// first row, edges.
const treeColumns = 7

func (node treeNode) encode(s scale) []byte {
	var columns [treeColumns][]uint64
	for _, e := range node {
		for i, value := range [treeColumns]uint64{
			s.encode(e.box.Min[0]), s.encode(e.box.Min[1]), s.encode(e.box.Max[0]), s.encode(e.box.Max[1]),
			uint64(e.block), uint64(e.row), uint64(e.edges),
		} {
			columns[i] = append(columns[i], value)
		}
	}
	return column.Encode(columns[:]...)
}

func (n *Network) decodeTreeNode(id blocking.BlockID, block []byte) (treeNode, int, error) {
	var c [treeColumns]column.Column
	if err := column.Decode(block, &c[0], &c[1], &c[2], &c[3], &c[4], &c[5], &c[6]); err != nil {
		return nil, 0, err
	}
	rows := c[0].Len()
	if rows == 0 || rows > treeFanout || slices.ContainsFunc(c[:], func(c column.Column) bool { return c.Len() != rows }) ||
		!c[5].Below(math.MaxInt32) || !c[6].Below(leafSegments+1) {
		return nil, 0, column.ErrMalformed
	}
	node := make(treeNode, rows)
	for i := range node {
		node[i] = treeEntry{
			orb.Bound{Min: n.Scale.point(c[0].At(i), c[1].At(i)), Max: n.Scale.point(c[2].At(i), c[3].At(i))},
			edgeID{blocking.BlockID(c[4].At(i)), int(c[5].At(i))}, int(c[6].At(i)),
		}
		if node[i].edges == 0 && node[i].block >= id {
			return nil, 0, column.ErrMalformed
		}
	}
	return node, rows * int(unsafe.Sizeof(node[0])), nil
}
