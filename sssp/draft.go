package sssp

import (
	"context"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/tinquery/tinquery/internal/minplus"
	"github.com/tinquery/tinquery/internal/spill"
)

// draft is a label before it is encoded.
type draft struct {
	rank   Rank
	stairs []Rank
	arcs   []int32
	hops   []uint32
	// One of the two holds the costs.
	narrow []uint32
	wide   []uint64
}

// eachLabel computes the labels of one side, from the highest rank down. That is
// a preorder, so it needs to hold only the labels of one path.
func (m *metric) eachLabel(ctx context.Context, s side, head header, visit func(*draft) error) error {
	var d draft
	var narrow lineage[uint32]
	var wide lineage[uint64]
	if head.wide {
		wide = newLineage[uint64](m, head.theta)
		defer spill.Free(m.pool, (*[]uint64)(&wide))
	} else {
		narrow = newLineage[uint32](m, head.theta)
		defer spill.Free(m.pool, (*[]uint32)(&narrow))
	}
	for i := range m.nodes() {
		v := m.nodes() - 1 - i
		if i%(2*checkEvery) == 0 && m.step(ctx) != nil {
			return ctx.Err()
		}
		if m.size[v] <= head.theta {
			continue
		}
		for len(d.stairs) > 0 && m.subtreeStart(d.stairs[len(d.stairs)-1]) > v {
			d.stairs = d.stairs[:len(d.stairs)-1]
		}
		if m.isStair(v) {
			d.stairs = append(d.stairs, v)
		}
		depth := int(m.depth[v])
		d.rank, d.arcs, d.hops = v, m.keptArcs(v, s), slices.Grow(d.hops[:0], depth+1)[:depth+1]
		clear(d.hops)
		if head.wide {
			d.wide = wide.blank(depth, noPath)
			for hop, arc := range d.arcs {
				d.relaxWide(wide.at(int(m.depth[m.heads[arc]])), m.cost[arc][s], uint32(hop))
			}
		} else {
			d.narrow = narrow.blank(depth, narrowNoPath)
			for hop, arc := range d.arcs {
				base := uint32(min(m.cost[arc][s], narrowLimit))
				minplus.Relax(d.narrow, d.hops, narrow.at(int(m.depth[m.heads[arc]])), base, uint32(hop))
			}
		}
		if err := errors.Join(visit(&d), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// lineage holds the labels of the nodes on one way down from a root, one after the other.
type lineage[Cost uint32 | uint64] []Cost

func newLineage[Cost uint32 | uint64](m *metric, theta uint32) lineage[Cost] {
	labels := 0
	for v, size := range m.size {
		if size > theta {
			labels = max(labels, int(m.depth[v])+1)
		}
	}
	return spill.Make[Cost](m.pool, labels*(labels+1)/2)
}

func (p lineage[Cost]) at(depth int) []Cost { return p[depth*(depth+1)/2:][:depth+1] }

// blank returns the label at some depth, with no way to any ancestor.
func (p lineage[Cost]) blank(depth int, none Cost) []Cost {
	costs := p.at(depth)
	costs[0] = none
	for filled := 1; filled < depth; filled *= 2 {
		copy(costs[filled:], costs[:filled])
	}
	costs[depth] = 0
	return costs
}

func (d *draft) relaxWide(label []uint64, base uint64, hop uint32) {
	for k, cost := range label {
		if cost < d.wide[k] {
			if sum := extend(base, cost); sum < d.wide[k] {
				d.wide[k], d.hops[k] = sum, hop
			}
		}
	}
}

func (d *draft) appendCosts(record []byte) []byte {
	start, size := len(record), 4*len(d.narrow)+8*len(d.wide)
	record = slices.Grow(record, size)[:start+size]
	costs := record[start:]
	for k, cost := range d.narrow {
		binary.LittleEndian.PutUint32(costs[4*k:], cost)
	}
	for k, cost := range d.wide {
		binary.LittleEndian.PutUint64(costs[8*k:], cost)
	}
	return record
}

var errNeedsWide = errors.New("a cost does not fit a narrow label")

// needsWide reports whether the half of some route may reach narrowLimit: the
// costliest climb to a label, plus the costliest entry of one. It tries narrow
// labels, and stops at the first that fails, before any sum can wrap round.
func (m *metric) needsWide(ctx context.Context, head header) (bool, error) {
	head.wide = false
	longest := make([]uint64, m.nodes())
	for _, s := range m.sides() {
		var climb uint64
		clear(longest)
		for v := range m.nodes() {
			m.pool.Step(int(v))
			if m.size[v] > head.theta {
				climb = max(climb, longest[v])
				continue
			}
			for _, i := range m.keptArcs(v, s) {
				longest[m.heads[i]] = max(longest[m.heads[i]], extend(longest[v], m.cost[i][s]))
			}
		}
		err := m.eachLabel(ctx, s, head, func(d *draft) error {
			// Adding one turns narrowNoPath, and no other cost, negative.
			var next int32
			for _, cost := range d.narrow {
				next = max(next, int32(cost+1))
			}
			if extend(climb, uint64(next-1)) >= narrowLimit {
				return errNeedsWide
			}
			return nil
		})
		if errors.Is(err, errNeedsWide) {
			return true, nil
		} else if err != nil {
			return false, err
		}
	}
	return false, nil
}
