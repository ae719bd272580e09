package sssp

import (
	"context"
	"math"
	"slices"
	"unsafe"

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

// writeShortcuts returns the shortcut of each kept arc. It uses up m.middle.
func (m *metric) writeShortcuts(ctx context.Context, section *blocking.SectionWriter) ([][2]shortcutID, error) {
	type shortcut struct {
		middle Rank
		halves [2]shortcutID
	}
	// Each arc's shortcuts take the place of its middles, once those are read.
	via := unsafe.Slice((*[2]shortcutID)(unsafe.Pointer(unsafe.SliceData(m.middle))), len(m.middle))
	var id shortcutID
	var values []uint64
	var block []byte
	flush := func() error {
		block = column.Append(block[:0], values)
		if _, err := section.Append(block); err != nil {
			return err
		}
		values = values[:0]
		return ctx.Err()
	}
	for low := range m.nodes() {
		if low%checkEvery == 0 && m.step(ctx) != nil {
			return nil, ctx.Err()
		}
		for i := m.first[low]; i < m.first[low+1]; i++ {
			last := shortcut{middle: direct}
			var toLow, toHigh int
			for _, s := range [...]side{rising, falling} {
				middle := m.middle[i][s]
				via[i][s] = 0
				// A path that is too costly to report is never unpacked.
				if !m.kept[i][s] || middle == direct || m.cost[i][s] == tooLarge {
					continue
				}
				if middle != last.middle {
					toLow = m.arcFrom(m.first[middle], low)
					toHigh = m.arcFrom(toLow, m.heads[i])
				}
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

// back returns the stored form of a half of the shortcut.
func (id shortcutID) back(half shortcutID) uint64 {
	if half == 0 {
		return 0
	}
	return uint64(id - half)
}

// leg is an arc of the hierarchy on a route.
type leg struct {
	low, high Rank
	via       shortcutID
}

// link is a node of a route that is being unpacked, and the place of the next.
type link struct {
	rank Rank
	next uint32
}

// gap is an opening, and what has been read of its shortcut.
type gap struct {
	opening
	block  *column.Column
	middle Rank
}

// opening is a shortcut whose nodes have yet to be linked in after some place.
type opening struct {
	via   shortcutID
	low   Rank
	after uint32
	// side is that on which the shortcut is travelled.
	side uint32
}

// unpack appends the nodes of the legs, which lead on from the last node of path.
//
// It halves all open gaps in one round, and does not go along the route. So no
// read waits for the one before, and their cache misses overlap.
func (x *Index) unpack(q *blocking.Query, work *search, path []Rank, legs [2][]leg) ([]Rank, error) {
	links, gaps := append(work.links[:0], link{next: 1}), work.gaps[:0]
	for s := range legs {
		for _, l := range legs[s] {
			if l.via != 0 {
				gaps = append(gaps, gap{opening: opening{l.via, l.low, uint32(len(links) - 1), uint32(s)}})
			}
			links = append(links, link{[2]Rank{rising: l.high, falling: l.low}[s], uint32(len(links) + 1)})
		}
	}
	limit, next := len(links)+x.nodes, work.nextGaps
	for len(gaps) > 0 {
		if len(links)+len(gaps) > limit {
			return nil, x.damaged("a shortcut has more nodes than the graph")
		}
		if err := x.findShortcuts(q, gaps); err != nil {
			return nil, err
		}
		next = slices.Grow(next[:0], 2*len(gaps))[:2*len(gaps)]
		n := 0
		for i := range gaps {
			g := &gaps[i]
			if g.middle >= g.low {
				return nil, x.damaged("a shortcut's middle is not below its ends")
			}
			place := uint32(len(links))
			links = append(links, link{g.middle, links[g.after].next})
			links[g.after].next = place

			// The route falls to the middle and rises from it. Both halves are written
			// and only shortcuts counted, since a branch here could not be predicted.
			down := shortcutID(g.block.At(g.via.offset() + 1 + int(g.side)))
			up := shortcutID(g.block.At(g.via.offset() + 2 - int(g.side)))
			next[n].opening = opening{g.via - down, g.middle, g.after, uint32(falling)}
			n += int((uint64(down) + math.MaxUint32) >> 32)
			next[n].opening = opening{g.via - up, g.middle, place, uint32(rising)}
			n += int((uint64(up) + math.MaxUint32) >> 32)
		}
		gaps, next = next[:n], gaps
	}
	path = slices.Grow(path, len(links))
	for l, left := links[0], len(links)-1; left > 0; left-- {
		l = links[l.next]
		path = append(path, l.rank)
	}
	work.links, work.gaps, work.nextGaps = links, gaps, next
	return path, nil
}

// findShortcuts sets the block and the middle of each gap. The second loop is short
// so that the processor has many of its reads under way at once.
func (x *Index) findShortcuts(q *blocking.Query, gaps []gap) (err error) {
	for i := range gaps {
		g := &gaps[i]
		if g.block, err = x.shortcuts.Get(q, blocking.BlockID((g.via-1)/shortcutsPerBlock)); err != nil {
			return err
		}
		if g.via.offset()+3 > g.block.Len() {
			return x.damaged("a shortcut is missing")
		}
	}
	for i := range gaps {
		g := &gaps[i]
		g.middle = g.low - Rank(g.block.At(g.via.offset()))
	}
	return nil
}

// offset returns the place of the shortcut's first number in its block.
func (id shortcutID) offset() int { return 3 * int((id-1)%shortcutsPerBlock) }
