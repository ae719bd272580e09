package roads

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"sort"
	"unsafe"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/internal/wire"
	"github.com/tinquery/tinquery/sssp"
)

// blockInner is the number of entries after which a block ends at the next new id.
const blockInner = 2048

// innerVertex says where a vertex with an id lies inside an edge. One that
// overlapping lines share has an entry for each.
type innerVertex struct {
	id int64
	// block and row are those of the edge, and segment the one that starts here.
	block, row, segment int64
}

// fields lists what is stored, each as a run of differences.
func (v *innerVertex) fields() [4]*int64 { return [4]*int64{&v.id, &v.block, &v.row, &v.segment} }

// writeInner sorts the ids inside the edges, which are in stored order.
func (w *writer) writeInner() error {
	type entry struct {
		id         int64
		block, row uint32
		segment    uint8
	}
	m, first := w.model, 0
	byID := spill.NewSorter(m.pool, func(e *entry) extmem.Key { return extmem.Key{Lo: spill.Int(e.id)} })
	steps := w.job.counter("writing ids", 2*(len(m.lines.Points)-len(m.lines.Lines)-len(m.edges)))
	for block, rows := range m.rows {
		for row, e := range m.edges[first : first+rows] {
			for i, id := range m.lines.IDs[e.start:][:e.inner] {
				if steps.step(); e.reversed {
					i = int(e.inner) - 1 - i
				}
				byID.Add(entry{id, uint32(block), uint32(row), uint8(i + 1)})
			}
		}
		first += rows
	}
	w.InnerIDs = byID.Len() > 0
	var entries []innerVertex
	var data []byte
	flush := func() error {
		if data = appendInner(data[:0], entries); len(data) > maxColdBytes {
			return fmt.Errorf("%d lines overlap at node %d; remove the repeats", len(entries), entries[len(entries)-1].id)
		}
		frame, err := w.compressor.compress(data)
		if entries = entries[:0]; err == nil {
			_, err = w.Section(innerSection).Append(frame)
		}
		return err
	}
	for e := range byID.All() {
		if steps.step(); len(entries) >= blockInner && e.id != entries[len(entries)-1].id {
			if err := flush(); err != nil {
				return err
			}
		}
		entries = append(entries, innerVertex{e.id, int64(e.block), int64(e.row), int64(e.segment)})
	}
	if len(entries) == 0 {
		return nil
	}
	return flush()
}

func appendInner(data []byte, entries []innerVertex) []byte {
	data = binary.AppendUvarint(data, uint64(len(entries)))
	for field := range 4 {
		var last int64
		for i := range entries {
			value := *entries[i].fields()[field]
			data, last = binary.AppendVarint(data, value-last), value
		}
	}
	return data
}

func (n *Network) decodeInner(_ blocking.BlockID, block []byte) ([]innerVertex, int, error) {
	data, err := n.coldFrames.decompress(block, maxColdBytes)
	if err != nil {
		return nil, 0, err
	}
	entries, err := parseInner(data)
	return entries, len(entries) * int(unsafe.Sizeof(innerVertex{})), err
}

func parseInner(data []byte) ([]innerVertex, error) {
	r := wire.NewReader(data)
	entries := make([]innerVertex, r.Count(len(data)/4))
	for field := range 4 {
		var value int64
		for i := range entries {
			value += r.Varint()
			*entries[i].fields()[field] = value
		}
	}
	sorted := slices.IsSortedFunc(entries, func(a, b innerVertex) int { return cmp.Compare(a.id, b.id) })
	if r.Failed() || len(r.Rest()) > 0 || len(entries) == 0 || !sorted {
		return nil, errors.New("its ids of vertices are malformed")
	}
	return entries, nil
}

// findInner returns the entries of an id.
func (t *trip) findInner(id int64) ([]innerVertex, error) {
	for low, high := 0, t.inner.Len(); low < high; {
		middle := (low + high) / 2
		block, err := t.inner.Get(&t.query, blocking.BlockID(middle))
		if err != nil {
			return nil, err
		}
		switch entries := *block; {
		case id < entries[0].id:
			high = middle
		case id > entries[len(entries)-1].id:
			low = middle + 1
		default:
			entries = entries[sort.Search(len(entries), func(i int) bool { return entries[i].id >= id }):]
			return entries[:sort.Search(len(entries), func(i int) bool { return entries[i].id > id })], nil
		}
	}
	return nil, nil
}

func (t *trip) innerSpot(v innerVertex) (s spot, err error) {
	const astray = "the id of a vertex leads to no vertex"
	if uint64(v.block) >= uint64(t.edges.Len()) {
		return s, t.damaged(astray)
	}
	rows, err := t.edgeRows(blocking.BlockID(v.block))
	if err != nil {
		return s, err
	}
	if uint64(v.row) >= uint64(rows.rise.Len()) {
		return s, t.damaged(astray)
	}
	if s.edge, err = t.edge(rows, int(v.row), rows.owner(int(v.row))); err != nil {
		return s, err
	}
	line, err := t.vertices(&s.edge)
	if err != nil {
		return s, err
	}
	if v.segment < 1 || v.segment >= int64(len(line)-1) {
		return s, t.damaged(astray)
	}
	s.place, s.segments, s.piece = place{segment: int(v.segment), at: line[v.segment]}, len(line)-1, fixed
	s.measure(&t.CRS, line)
	return s, nil
}

// locate returns the spots of an id: its node, or its vertex in each edge that has it.
func (t *trip) locate(id int64) ([]spot, error) {
	v, unknown := t.rank(&t.query, id)
	if unknown == nil {
		s := spot{edge: edge{ends: [2]sssp.Rank{v, v}, piece: fixed}, segments: 1}
		var err error
		if t.Placed {
			s.at, err = t.position(v)
		}
		return []spot{s}, err
	}
	if !t.mayBeInner(unknown) {
		return nil, unknown
	}
	entries, err := t.findInner(id)
	if len(entries) == 0 {
		return nil, cmp.Or(err, unknown)
	}
	spots := make([]spot, len(entries))
	for i, entry := range entries {
		if spots[i], err = t.innerSpot(entry); err != nil {
			return nil, err
		}
	}
	return spots, nil
}

// mayBeInner reports whether an id whose rank was refused may be inside an edge.
func (n *Network) mayBeInner(err error) bool { return n.inner != nil && errors.Is(err, ErrUnknownNode) }

// checkInner verifies that the ids ascend, and that each leads to a vertex.
func (t *trip) checkInner(ctx context.Context) error {
	var last int64
	for id := range blocking.BlockID(t.inner.Len()) {
		block, err := t.inner.Get(&t.query, id)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		entries := *block
		if id > 0 && entries[0].id <= last {
			return t.damaged("the ids of its vertices are out of order")
		}
		for _, entry := range entries {
			if _, err := t.innerSpot(entry); err != nil {
				return err
			}
			last = entry.id
		}
	}
	return nil
}
