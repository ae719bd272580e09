package sssp

import (
	"context"
	"encoding/binary"
	"errors"
	"math"
	"math/bits"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/succinct"
)

// threshold returns the least θ whose labels fit the budget of bytes a node.
func (m *metric) threshold(budget int, wide bool) uint32 {
	n := m.nodes()
	bytesAtSize := make([]int, n+1)
	stairs := make([]uint8, n)
	for i := range n {
		m.pool.Step(int(i))
		v := n - 1 - i
		if parent, ok := m.parent(v); ok {
			stairs[v] = stairs[parent]
		}
		if m.isStair(v) {
			stairs[v]++
		}
		for _, s := range m.sides() {
			arcs := m.keptArcs(v, s)
			length, hopBits := int(m.depth[v])+1, bits.Len(uint(max(len(arcs), 1)-1))
			bytesAtSize[m.size[v]] += labelHeaderSize + (int(stairs[v])+len(arcs))*pairSize +
				length*costSize(wide) + length*hopBits/8 + labelAlign
		}
	}
	theta, bytes := uint32(n), 0
	for theta > 0 {
		if bytes += bytesAtSize[theta]; (bytes-1)/int(n) >= budget || budget < 0 {
			break
		}
		theta--
	}
	return theta
}

// subtreeStart returns the lowest rank in the subtree of v.
func (h *Hierarchy) subtreeStart(v Rank) Rank { return v + 1 - Rank(h.size[v]) }

// parent returns the lowest higher neighbour of v, unless v is a root.
func (h *Hierarchy) parent(v Rank) (Rank, bool) {
	if h.first[v] == h.first[v+1] {
		return 0, false
	}
	return h.heads[h.first[v]], true
}

// isStair reports whether the subtree of v starts later than that of its parent.
func (h *Hierarchy) isStair(v Rank) bool {
	if parent, ok := h.parent(v); ok {
		return h.subtreeStart(v) > h.subtreeStart(parent)
	}
	return h.subtreeStart(v) > 0
}

// writeLabels returns the address of each node's label, or 0.
func (m *metric) writeLabels(ctx context.Context, section *blocking.SectionWriter, s side, head header, via [][2]shortcutID) ([]address, error) {
	addresses := make([]address, m.nodes())
	var block, record []byte
	pair := func(a, b uint32) { record = binary.LittleEndian.AppendUint64(record, uint64(a)|uint64(b)<<32) }
	err := m.eachLabel(ctx, s, head, func(d *draft) error {
		record = record[:0]
		for _, v := range d.stairs {
			pair(uint32(m.subtreeStart(v)), m.depth[v])
		}
		pair(uint32(d.rank), uint32(len(d.hops)))
		pair(uint32(len(d.stairs)), uint32(len(d.arcs)))
		costsAt := len(record)
		record = d.appendCosts(record)
		for _, arc := range d.arcs {
			pair(uint32(addresses[m.heads[arc]]), uint32(via[arc][s]))
		}
		record = succinct.Pack(d.hops).Append(record)
		record = append(record, make([]byte, -len(record)&(labelAlign-1))...)

		if len(block) > 0 && len(block)+len(record) > labelBlockSize {
			if _, err := section.Append(block); err != nil {
				return err
			}
			block = block[:0]
		}
		where := section.Len()*placesPerBlock + (len(block)+costsAt)/labelAlign
		if where > math.MaxUint32 {
			return errors.New("the labels need more than 32 GiB; give them a smaller budget")
		}
		addresses[d.rank], block = address(where), append(block, record...)
		return nil
	})
	if err == nil && len(block) > 0 {
		_, err = section.Append(block)
	}
	return addresses, err
}
