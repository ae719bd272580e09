package sssp

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/tinquery/tinquery/blocking"
)

// stop is a node that a climb has reached.
type stop struct {
	rank  Rank
	label address
	cost  uint64
}

// climb is the search from one end of a route, up to the first labels. All its
// stops are ancestors of its start, and every list is sorted by rank.
type climb struct {
	// passed holds the stops whose arcs were followed, and ahead the others. When
	// the climb is done, all of those have labels.
	passed, ahead []stop
	labels        []label
	// The costs to the shared ancestors, in the width of the file.
	narrow []uint32
	wide   []uint64
}

// frontier is the part of a climb that is within one cell. Between climbs, no
// slot is waiting.
type frontier struct {
	// saving holds the complement of each slot's cost, so that zero is noPath.
	saving  []uint64
	waiting []uint64
}

func (f *frontier) offer(slot uint, cost uint64) {
	f.saving[slot] = max(f.saving[slot], ^cost)
	f.waiting[slot/64] |= 1 << (slot % 64)
}

// climb goes through one cell after another. It has one only, unless the start's
// subtree without labels lies across the end of a cell.
func (x *Index) climb(q *blocking.Query, f *frontier, c *climb, s side, start Rank) error {
	c.passed, c.ahead = c.passed[:0], append(c.ahead[:0], stop{rank: start})
	for len(c.ahead) > 0 && c.ahead[0].label == 0 {
		id := c.ahead[0].rank / cellNodes
		block, err := x.cells[s].Get(q, blocking.BlockID(id))
		if err != nil {
			return err
		}
		words := (cellNodes + block.exitRank.Len() + 63) / 64
		if words > len(f.waiting) {
			*f = frontier{make([]uint64, 64*words), make([]uint64, words)}
		}
		later := c.ahead[:0]
		for _, next := range c.ahead {
			if next.label == 0 && next.rank/cellNodes == id {
				f.offer(uint(next.rank%cellNodes), next.cost)
			} else {
				later = append(later, next)
			}
		}
		c.ahead = later
		c.cross(f, block, id*cellNodes, words)
		if len(later) > 0 {
			slices.SortFunc(c.ahead, func(a, b stop) int { return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.cost, b.cost)) })
			c.ahead = slices.CompactFunc(c.ahead, func(a, b stop) bool { return a.rank == b.rank })
		}
	}
	return nil
}

// cross empties the frontier in the order of slots. Arcs lead only to later
// slots, so a slot's cost is final when its turn comes.
func (c *climb) cross(f *frontier, block *cell, base Rank, words int) {
	for word := range words {
		for f.waiting[word] != 0 {
			slot := 64*word + bits.TrailingZeros64(f.waiting[word])
			cost := ^f.saving[slot]
			f.saving[slot], f.waiting[word] = 0, f.waiting[word]&(f.waiting[word]-1)
			if exit := slot - cellNodes; exit >= 0 {
				c.ahead = append(c.ahead, stop{Rank(block.exitRank.At(exit)), address(block.exitLabel.At(exit)), cost})
				continue
			}
			c.passed = append(c.passed, stop{rank: base + Rank(slot), cost: cost})
			for i, end := int(block.first.At(slot)), int(block.first.At(slot+1)); i < end; i++ {
				f.offer(uint(block.head.At(i)), extend(cost, block.cost.At(i)))
			}
		}
	}
}
