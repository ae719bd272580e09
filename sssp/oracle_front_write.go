package sssp

import (
	"context"
	"encoding/binary"
	"math/bits"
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

// frontBits returns lg of the words in a front: the fewest that serve nearly as many
// random pairs as the most would. A pair shares more than d ancestors if one subtree
// at depth d has both.
func (h *Hierarchy) frontBits() uint {
	var unserved [mostFrontBits + 1]uint64
	for v, depth := range h.depth {
		if words := depth + frontHead; words&(words-1) == 0 && words <= 1<<mostFrontBits {
			unserved[bits.TrailingZeros32(words)] += uint64(h.size[v]) * uint64(h.size[v])
		}
	}
	wordBits, pairs := uint(leastFrontBits), uint64(h.nodes())*uint64(h.nodes())
	for unserved[wordBits]-unserved[mostFrontBits] > pairs/32 {
		wordBits++
	}
	return wordBits
}

// Labels are computed by rank, and fronts stored in another order. So they are
// gathered in passes, which hold this much for each node, or that much in all.
const frontBytesPerNode, leastFrontBytes = 32, 1 << 20

func (m *metric) writeFronts(ctx context.Context, section *blocking.SectionWriter, s side, head header, p payloads, labelStarts []uint64) error {
	f := fronts{wordBits: m.frontBits()}
	if f.firstKey, f.keyed = p.firstKey(); s == rising {
		section.SetHeader(f.header())
	}
	words := head.nodes << f.wordBits
	perPass := max(head.nodes*frontBytesPerNode, leastFrontBytes) / 4 &^ (len(frontBlock{}) - 1)
	buffer := make([]uint32, min(perPass, words))
	var stairs, costs, block []byte
	for start := 0; start < words; start += perPass {
		gathered := buffer[:min(perPass, words-start)]
		err := m.eachLabel(ctx, s, head, func(d *draft) error {
			place := uint64(d.rank)
			if f.keyed {
				place = p.of(d.rank)[1] - f.firstKey
			}
			if at := place<<f.wordBits - uint64(start); at < uint64(len(gathered)) {
				stairs, costs = m.appendStairs(stairs[:0], d), d.appendCosts(costs[:0])
				front(gathered[at:][:1<<f.wordBits]).set(d.rank, labelStarts[d.rank], stairs, costs)
			}
			return nil
		})
		if err != nil {
			return err
		}
		for run := range slices.Chunk(gathered, head.frontBlockWords()) {
			block = block[:0]
			for _, word := range run {
				block = binary.LittleEndian.AppendUint32(block, word)
			}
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
