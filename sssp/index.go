package sssp

import (
	"encoding/binary"
	"errors"
	"sync"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/column"
	"github.com/tinquery/tinquery/internal/wire"
)

// Index is one stored metric. It is safe for many goroutines.
type Index struct {
	header
	store     *blocking.Store
	name      string
	cells     [2]*blocking.Table[cell]
	labels    [2]*blocking.Table[[]byte]
	shortcuts *blocking.Table[column.Column]
	// oracle takes the place of those three, if it is set.
	oracle   *oracle
	fronts   fronts
	searches sync.Pool
}

// header is that of the section which has the metric's own name:
//
//	nodes varint | θ varint | wide, symmetric, free cycles: a varint each, 0 or 1 | B varint
type header struct {
	nodes int
	// A node has a label if its subtree has more than theta nodes.
	theta uint32
	// wide says that labels hold 64-bit costs, and not 32-bit ones.
	wide, symmetric, freeCycles bool
	// entries is B for an oracle, and otherwise 0.
	entries int
}

func (h header) encode() []byte {
	data := binary.AppendUvarint(binary.AppendUvarint(nil, uint64(h.nodes)), uint64(h.theta))
	for _, flag := range []bool{h.wide, h.symmetric, h.freeCycles} {
		if data = append(data, 0); flag {
			data[len(data)-1] = 1
		}
	}
	return binary.AppendUvarint(data, uint64(h.entries))
}

func decodeHeader(data []byte) (header, bool) {
	r := wire.NewReader(data)
	h := header{r.Count(graph.MaxNodes), uint32(r.Count(graph.MaxNodes)), r.Count(1) == 1, r.Count(1) == 1, r.Count(1) == 1, r.Count(mostEntries)}
	return h, !r.Failed() && (h.entries == 0 || validEntries(h.entries))
}

func (s side) String() string { return [...]string{"rising", "falling"}[s] }

func cellSection(name string, s side) string  { return name + "/" + s.String() + "/cells" }
func labelSection(name string, s side) string { return name + "/" + s.String() + "/labels" }

// Sections returns the names of all sections that a metric may have.
func Sections(name string) []string {
	names := []string{name}
	for _, s := range []side{rising, falling} {
		names = append(names, cellSection(name, s), labelSection(name, s), treeSection(name, s), entranceSection(name, s), frontSection(name, s))
	}
	return names
}

// Open opens the metric that [Hierarchy.Write] stored under name. It reads no
// block.
func Open(store *blocking.Store, name string) (*Index, error) {
	x := &Index{store: store, name: name}
	section := store.Section(name)
	if section == nil {
		return nil, x.damaged("it is missing")
	}
	var ok bool
	if x.header, ok = decodeHeader(section.Header()); !ok {
		return nil, x.damaged("its header is malformed")
	}
	x.searches.New = func() any { return new(search) }
	if x.entries > 0 {
		if err := x.openOracle(section); err != nil {
			return nil, err
		}
		return x, nil
	}
	x.shortcuts = blocking.NewTable(section, decodeColumn)
	for _, s := range []side{rising, falling} {
		if s == falling && x.symmetric {
			x.cells[s], x.labels[s] = x.cells[rising], x.labels[rising]
			break
		}
		cells, labels := store.Section(cellSection(name, s)), store.Section(labelSection(name, s))
		if cells == nil || labels == nil || cells.Len() != (x.nodes+cellNodes-1)/cellNodes {
			return nil, x.damaged("some of its blocks are missing")
		}
		x.cells[s] = blocking.NewTable(cells, x.decodeCell)
		x.labels[s] = blocking.NewTable(labels, keepBytes)
	}
	return x, nil
}

func keepBytes(_ blocking.BlockID, block []byte) ([]byte, int, error) { return block, len(block), nil }

func decodeColumn(_ blocking.BlockID, block []byte) (c column.Column, size int, err error) {
	err = column.Decode(block, &c)
	return c, len(block), err
}

// Nodes returns the number of nodes.
func (x *Index) Nodes() int { return x.nodes }

func (x *Index) damaged(cause string) error { return x.store.Damaged(x.name, errors.New(cause)) }
