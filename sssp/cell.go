package sssp

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"unsafe"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/column"
)

// cellNodes is the number of consecutive ranks in a cell.
const cellNodes = 256

// cell is a block with the kept arcs of some nodes, on one side.
//
// An arc's head is a slot. The first cellNodes slots are the cell's own nodes.
// The others are its exits, by rank: heads that have a label, or lie in a later
// cell. A node with a label has one arc, which leads to itself as an exit.
type cell struct {
	first, head, cost   column.Column
	exitRank, exitLabel column.Column
	// via holds 0 for an arc of the graph, or its shortcut less beforeVia.
	via       column.Column
	beforeVia uint64
}

func (m *metric) writeCells(ctx context.Context, section *blocking.SectionWriter, s side, labels []address, via [][2]shortcutID) error {
	var block []byte
	exitSlot := make([]uint32, m.nodes())
	var first, heads, costs, exitRanks, exitLabels, shortcuts []uint64
	for start := Rank(0); start < m.nodes(); start += cellNodes {
		end := min(start+cellNodes, m.nodes())
		first, heads, costs, shortcuts = append(first[:0], 0), heads[:0], costs[:0], shortcuts[:0]
		for v := start; v < end; v++ {
			if labels[v] != 0 {
				heads, costs, shortcuts = append(heads, uint64(v)), append(costs, 0), append(shortcuts, 0)
			} else {
				for _, i := range m.keptArcs(v, s) {
					heads, costs = append(heads, uint64(m.heads[i])), append(costs, m.cost[i][s])
					shortcuts = append(shortcuts, uint64(via[i][s]))
				}
			}
			first = append(first, uint64(len(heads)))
		}

		isExit := func(head uint64) bool { return head >= uint64(end) || labels[head] != 0 }
		exitRanks, exitLabels = exitRanks[:0], exitLabels[:0]
		for _, head := range heads {
			if exitSlot[head] == 0 && isExit(head) {
				exitRanks, exitSlot[head] = append(exitRanks, head), cellNodes
			}
		}
		slices.Sort(exitRanks)
		for exit, rank := range exitRanks {
			exitLabels, exitSlot[rank] = append(exitLabels, uint64(labels[rank])), uint32(cellNodes+exit)
		}
		for i, head := range heads {
			heads[i] = cmp.Or(uint64(exitSlot[head]), head-uint64(start))
		}
		for _, rank := range exitRanks {
			exitSlot[rank] = 0
		}

		// Ids are counted from the cell's least, which leaves 0 for no shortcut.
		var before uint64 = math.MaxUint32
		for _, id := range shortcuts {
			if id != 0 {
				before = min(before, id-1)
			}
		}
		for i, id := range shortcuts {
			shortcuts[i] = id - min(id, before)
		}
		block = column.Append(block[:0], first, heads, costs, exitRanks, exitLabels, shortcuts, []uint64{before})
		if _, err := section.Append(block); err != nil {
			return err
		}
		for range cellNodes / checkEvery {
			if err := m.step(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

var errCell = errors.New("its arcs do not lead upwards")

// decodeCell checks all that a climb relies on to stay in range and to end.
func (x *Index) decodeCell(id blocking.BlockID, block []byte) (c cell, size int, err error) {
	var before column.Column
	if err := column.Decode(block, &c.first, &c.head, &c.cost, &c.exitRank, &c.exitLabel, &c.via, &before); err != nil {
		return cell{}, 0, err
	}
	start := int(id) * cellNodes
	own, arcs, exits := min(cellNodes, x.nodes-start), c.head.Len(), c.exitRank.Len()
	if c.first.Len() != own+1 || !c.first.Divides(arcs) || c.cost.Len() != arcs || c.via.Len() != arcs ||
		c.exitLabel.Len() != exits || before.Len() != 1 {
		return cell{}, 0, column.ErrMalformed
	}
	c.beforeVia = before.At(0)
	for slot := range own {
		for i, end := c.arcs(slot); i < end; i++ {
			if head := c.head.At(i); (head <= uint64(slot) || head >= uint64(own)) && head-cellNodes >= uint64(exits) {
				return cell{}, 0, errCell
			}
		}
	}
	for i := range exits {
		rank, least := c.exitRank.At(i), start
		if address(c.exitLabel.At(i)) == 0 {
			least += cellNodes
		}
		if rank < uint64(least) || rank >= uint64(x.nodes) || i > 0 && rank <= c.exitRank.At(i-1) {
			return cell{}, 0, errCell
		}
	}
	return c, len(block) + int(unsafe.Sizeof(c)), nil
}

// arcs returns the range of the arcs of one of the cell's own nodes.
func (c *cell) arcs(slot int) (start, end int) {
	return int(c.first.At(slot)), int(c.first.At(slot + 1))
}

// leg returns arc i, which belongs to the node low.
func (c *cell) leg(low Rank, i int) leg {
	l := leg{low: low}
	if slot := int(c.head.At(i)); slot < cellNodes {
		l.high = low - low%cellNodes + Rank(slot)
	} else {
		l.high = Rank(c.exitRank.At(slot - cellNodes))
	}
	if via := c.via.At(i); via != 0 {
		l.via = shortcutID(c.beforeVia + via)
	}
	return l
}
