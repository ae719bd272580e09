package sssp

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/tinquery/tinquery/blocking"
)

// firstKey returns the least of the first fields of the payloads, and whether they
// number the nodes from there with no gap.
func (p payloads) firstKey() (first uint64, consecutive bool) {
	if p.width < 2 || len(p.values) == 0 {
		return 0, false
	}
	seen := make([]bool, len(p.values)/p.width)
	first = p.of(0)[1]
	for v := range Rank(len(seen)) {
		first = min(first, p.of(v)[1])
	}
	for v := range Rank(len(seen)) {
		place := p.of(v)[1] - first
		if place >= uint64(len(seen)) || seen[place] {
			return 0, false
		}
		seen[place] = true
	}
	return first, true
}

// Labels are computed by rank, and fronts stored in another order. So they are
// gathered in passes, of which there are at most frontPasses.
const frontPasses, leastFrontsInPass = 8, 1 << 12

func (m *metric) writeFronts(ctx context.Context, section *blocking.SectionWriter, s side, head header, p payloads, labelStarts []uint64) error {
	firstKey, keyed := p.firstKey()
	if keyed {
		section.SetHeader(binary.LittleEndian.AppendUint64(nil, firstKey))
	}
	perPass := max((head.nodes/frontPasses/mostFronts+1)*mostFronts, leastFrontsInPass)
	gathered := make([]byte, frontSize*min(perPass, head.nodes))
	var stairs, costs []byte
	for start := 0; start < head.nodes; start += perPass {
		count := min(perPass, head.nodes-start)
		err := m.eachLabel(ctx, s, head, func(d *draft) error {
			place := uint64(d.rank)
			if keyed {
				place = p.of(d.rank)[1] - firstKey
			}
			if place -= uint64(start); place < uint64(count) {
				stairs, costs = m.appendStairs(stairs[:0], d), d.appendCosts(costs[:0])
				f := newFront(d.rank, labelStarts[d.rank], stairs, costs)
				f.append(gathered[:place*frontSize])
			}
			return nil
		})
		if err != nil {
			return err
		}
		for block := range slices.Chunk(gathered[:count*frontSize], head.frontsPerBlock()*frontSize) {
			if _, err := section.Append(block); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *metric) appendStairs(record []byte, d *draft) []byte {
	for _, v := range d.stairs {
		record = binary.LittleEndian.AppendUint64(record, uint64(m.subtreeStart(v))|uint64(m.depth[v])<<32)
	}
	return record
}
