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
	var arcs []int
	for i := range n {
		v := n - 1 - i
		if m.first[v] < m.first[v+1] {
			stairs[v] = stairs[m.heads[m.first[v]]]
		}
		if m.isStair(v) {
			stairs[v]++
		}
		for _, s := range m.sides() {
			arcs = m.appendKept(arcs[:0], v, s)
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

// isStair reports whether the subtree of v starts later than that of its parent,
// which is its lowest higher neighbour.
func (h *Hierarchy) isStair(v Rank) bool {
	if h.first[v] == h.first[v+1] {
		return h.subtreeStart(v) > 0
	}
	return h.subtreeStart(v) > h.subtreeStart(h.heads[h.first[v]])
}

// draft is a label before it is encoded.
type draft struct {
	rank  Rank
	arcs  []int
	costs []uint64
	hops  []uint32
}

// eachLabel computes the labels of one side, from the highest rank down. That is
// a preorder, so it needs to hold only the labels of one path.
func (m *metric) eachLabel(ctx context.Context, s side, theta uint32, visit func(*draft) error) error {
	var path [][]uint64
	var d draft
	for i := range m.nodes() {
		v := m.nodes() - 1 - i
		if m.size[v] <= theta {
			continue
		}
		depth := int(m.depth[v])
		if depth == len(path) {
			path, d.hops = append(path, make([]uint64, depth+1)), make([]uint32, depth+1)
		}
		d = draft{v, m.appendKept(d.arcs[:0], v, s), path[depth], d.hops[:depth+1]}
		for k := range d.costs {
			d.costs[k], d.hops[k] = noPath, 0
		}
		d.costs[depth] = 0
		for hop, arc := range d.arcs {
			base := m.cost[arc][s]
			for k, cost := range path[m.depth[m.heads[arc]]] {
				if cost < d.costs[k] {
					if sum := extend(base, cost); sum < d.costs[k] {
						d.costs[k], d.hops[k] = sum, uint32(hop)
					}
				}
			}
		}
		if err := errors.Join(visit(&d), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// needsWide reports whether the half of some route may reach narrowLimit: the
// costliest climb to a label, plus the costliest entry of one.
func (m *metric) needsWide(ctx context.Context, theta uint32) (bool, error) {
	for _, s := range m.sides() {
		var climb, entry uint64
		longest := make([]uint64, m.nodes())
		for v := range m.nodes() {
			if m.size[v] > theta {
				climb = max(climb, longest[v])
				continue
			}
			for i := m.first[v]; i < m.first[v+1]; i++ {
				if m.kept[i][s] {
					longest[m.heads[i]] = max(longest[m.heads[i]], extend(longest[v], m.cost[i][s]))
				}
			}
		}
		err := m.eachLabel(ctx, s, theta, func(d *draft) error {
			for _, cost := range d.costs {
				if cost != noPath {
					entry = max(entry, cost)
				}
			}
			return nil
		})
		if err != nil || extend(climb, entry) >= narrowLimit {
			return true, err
		}
	}
	return false, nil
}

// writeLabels returns the address of each node's label, or 0.
func (m *metric) writeLabels(ctx context.Context, section *blocking.SectionWriter, s side, head header, via [][2]shortcutID) ([]address, error) {
	addresses := make([]address, m.nodes())
	var stairs []Rank
	var block, record []byte
	pair := func(a, b uint32) { record = binary.LittleEndian.AppendUint64(record, uint64(a)|uint64(b)<<32) }
	err := m.eachLabel(ctx, s, head.theta, func(d *draft) error {
		for len(stairs) > 0 && m.subtreeStart(stairs[len(stairs)-1]) > d.rank {
			stairs = stairs[:len(stairs)-1]
		}
		if m.isStair(d.rank) {
			stairs = append(stairs, d.rank)
		}
		record = record[:0]
		for _, v := range stairs {
			pair(uint32(m.subtreeStart(v)), m.depth[v])
		}
		pair(uint32(d.rank), uint32(len(d.costs)))
		pair(uint32(len(stairs)), uint32(len(d.arcs)))
		costsAt := len(record)
		for _, cost := range d.costs {
			if head.wide {
				record = binary.LittleEndian.AppendUint64(record, cost)
			} else {
				record = binary.LittleEndian.AppendUint32(record, uint32(min(cost, narrowNoPath)))
			}
		}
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
