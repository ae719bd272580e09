package sssp

import (
	"context"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/column"
)

// shortcutID names the path that an arc of the hierarchy stands for, from 1. An
// arc of the graph itself has 0.
//
// A shortcut is its middle node and its two halves: from the middle to the lower
// end, and from the middle to the higher end. Nothing in that has a direction, so
// the two directions of a street share one shortcut. A block is one column, with
// three differences for each shortcut:
//
//	lower end - middle | id - lower half, or 0 | id - higher half, or 0
type shortcutID uint32

const shortcutsPerBlock = 1024

// writeShortcuts returns the shortcut of each kept arc.
func (m *metric) writeShortcuts(ctx context.Context, section *blocking.SectionWriter) ([][2]shortcutID, error) {
	type shortcut struct {
		middle Rank
		halves [2]shortcutID
	}
	via := make([][2]shortcutID, len(m.heads))
	var id shortcutID
	var values []uint64
	flush := func() error {
		if _, err := section.Append(column.Encode(values)); err != nil {
			return err
		}
		values = values[:0]
		return ctx.Err()
	}
	for low := range m.nodes() {
		for i := m.first[low]; i < m.first[low+1]; i++ {
			last := shortcut{middle: direct}
			for _, s := range []side{rising, falling} {
				middle := m.middle[i][s]
				// A path that is too costly to report is never unpacked.
				if !m.kept[i][s] || middle == direct || m.cost[i][s] == tooLarge {
					continue
				}
				toLow, _ := m.arc(middle, low)
				toHigh, _ := m.arc(middle, m.heads[i])
				if next := (shortcut{middle, [2]shortcutID{via[toLow][s.other()], via[toHigh][s]}}); next != last {
					last, id = next, id+1
					values = append(values, uint64(low-middle), id.back(next.halves[0]), id.back(next.halves[1]))
				}
				via[i][s] = id
				if len(values) == 3*shortcutsPerBlock {
					if err := flush(); err != nil {
						return nil, err
					}
				}
			}
		}
	}
	if len(values) == 0 {
		return via, nil
	}
	return via, flush()
}

// back turns a half of the shortcut into its stored form, and that into the half.
func (id shortcutID) back(half shortcutID) uint64 {
	if half == 0 {
		return 0
	}
	return uint64(id - half)
}

func decodeShortcuts(_ blocking.BlockID, block []byte) (c column.Column, size int, err error) {
	return c, len(block), column.Decode(block, &c)
}

// leg is an arc of the hierarchy on a route.
type leg struct {
	low, high Rank
	via       shortcutID
}

// unpack appends the nodes of a leg that is travelled on side s, but its first.
func (x *Index) unpack(q *blocking.Query, work *search, path []Rank, l leg, s side) ([]Rank, error) {
	// The stack holds rising legs that are still to be travelled.
	stack := work.stack[:0]
	limit := len(path) + x.nodes
	var block *column.Column
	held := ^blocking.BlockID(0)
	for {
		for l.via != 0 {
			if id := blocking.BlockID((l.via - 1) / shortcutsPerBlock); id != held {
				var err error
				if block, err = x.shortcuts.Get(q, id); err != nil {
					return nil, err
				}
				held = id
			}
			at := 3 * int((l.via-1)%shortcutsPerBlock)
			if at+3 > block.Len() {
				return nil, x.damaged("a shortcut is missing")
			}
			below := block.At(at)
			if below-1 >= uint64(l.low) {
				return nil, x.damaged("a shortcut's middle is not below its ends")
			}
			middle := l.low - Rank(below)
			down := leg{middle, l.low, shortcutID(l.via.back(shortcutID(block.At(at + 1))))}
			up := leg{middle, l.high, shortcutID(l.via.back(shortcutID(block.At(at + 2))))}
			if s == falling {
				down, up = up, down
			}
			l, s, stack = down, falling, append(stack, up)
		}
		if s == rising {
			path = append(path, l.high)
		} else {
			path = append(path, l.low)
		}
		if len(stack) == 0 {
			work.stack = stack
			return path, nil
		}
		if len(path) > limit {
			return nil, x.damaged("a shortcut has more nodes than the graph")
		}
		l, s, stack = stack[len(stack)-1], rising, stack[:len(stack)-1]
	}
}
