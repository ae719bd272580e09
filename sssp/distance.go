package sssp

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/minplus"
)

// search is the memory of one query, which later queries reuse.
type search struct {
	frontier       frontier
	climbs         [2]climb
	legs           [2][]leg
	links          []link
	gaps, nextGaps []gap
	places         map[Rank]int
	stored         []byte
}

// summit is the best meeting of two climbs.
type summit struct {
	cost uint64
	// shared is the number of shared ancestors, if the best is among them.
	// Otherwise it is 0, and the climbs meet at these of their passed stops.
	shared int
	passed [2]int
}

// Distance returns the cost of the cheapest route, [ErrUnreachable] or
// [ErrOverflow]. It allocates nothing once the blocks that it needs are cached.
func (x *Index) Distance(q *blocking.Query, from, to Rank) (int64, error) {
	if x.oracle != nil {
		if err := x.checkRanks(from, to); err != nil {
			return 0, err
		}
		return answer(x.oracleDistance(q, from, to))
	}
	work := x.searches.Get().(*search)
	top, err := x.meet(q, work, from, to)
	// No defer: a search that a fault interrupts must not be reused.
	x.searches.Put(work)
	return int64(top.cost), err
}

func (x *Index) checkRanks(a, b Rank) error {
	if int(max(a, b)) >= x.nodes {
		return x.noRank(max(a, b))
	}
	return nil
}

func (x *Index) noRank(v Rank) error {
	return fmt.Errorf("there is no rank %d among %d nodes", v, x.nodes)
}

// answer turns a cost that is none into an error.
func answer(cost uint64, err error) (int64, error) {
	if err == nil {
		err = noAnswer(cost)
	}
	if err != nil {
		return 0, err
	}
	return int64(cost), nil
}

// noAnswer returns the error that a cost stands for, if any.
func noAnswer(cost uint64) error {
	switch {
	case cost < tooLarge:
		return nil
	case cost == noPath:
		return ErrUnreachable
	}
	return ErrOverflow
}

func (x *Index) meet(q *blocking.Query, work *search, from, to Rank) (summit, error) {
	if err := x.checkRanks(from, to); err != nil {
		return summit{}, err
	}
	up, down := &work.climbs[rising], &work.climbs[falling]
	if err := x.climb(q, &work.frontier, up, rising, from); err != nil {
		return summit{}, err
	}
	if err := x.climb(q, &work.frontier, down, falling, to); err != nil {
		return summit{}, err
	}
	top := meetBelowLabels(up.passed, down.passed)
	if len(up.ahead) > 0 && len(down.ahead) > 0 {
		cost, shared, err := x.meetByLabels(q, work)
		if err != nil {
			return summit{}, err
		}
		if cost < top.cost {
			top = summit{cost: cost, shared: shared}
		}
	}
	if err := noAnswer(top.cost); err != nil {
		return summit{}, err
	}
	return top, nil
}

func meetBelowLabels(up, down []stop) summit {
	top := summit{cost: noPath}
	if up[len(up)-1].rank < down[0].rank || down[len(down)-1].rank < up[0].rank {
		return top
	}
	for i, j := 0, 0; i < len(up) && j < len(down); {
		switch a, b := up[i], down[j]; {
		case a.rank < b.rank:
			i++
		case a.rank > b.rank:
			j++
		default:
			if cost := extend(a.cost, b.cost); cost < top.cost {
				top = summit{cost: cost, passed: [2]int{i, j}}
			}
			i++
		}
	}
	return top
}

func (x *Index) meetByLabels(q *blocking.Query, work *search) (cost uint64, shared int, err error) {
	// All labels are touched before any is used, so their cache misses overlap.
	for s := range work.climbs {
		if err := x.readLabels(q, &work.climbs[s], side(s)); err != nil {
			return 0, 0, err
		}
	}
	// A climb's first label is its deepest: the others are its ancestors.
	up, down := &work.climbs[rising], &work.climbs[falling]
	if a, b := up.ahead[0].rank, down.ahead[0].rank; a < b {
		shared = down.labels[0].shared(a)
	} else {
		shared = up.labels[0].shared(b)
	}
	if !x.wide {
		return widen(minplus.Least(up.mergeNarrow(shared), down.mergeNarrow(shared))), shared, nil
	}
	cost = noPath
	fromHub := down.mergeWide(shared)
	for i, toHub := range up.mergeWide(shared) {
		cost = min(cost, add(toHub, fromHub[i]))
	}
	return cost, shared, nil
}

// readLabels reads the labels at which a climb ended.
func (x *Index) readLabels(q *blocking.Query, c *climb, s side) error {
	c.labels = slices.Grow(c.labels[:0], len(c.ahead))[:len(c.ahead)]
	for i, next := range c.ahead {
		if err := x.readLabel(q, s, next.label, &c.labels[i]); err != nil {
			return err
		}
	}
	return nil
}

// mergeNarrow returns the climb's costs to the first n ancestors.
func (c *climb) mergeNarrow(n int) []uint32 {
	best := slices.Grow(c.narrow[:0], n)[:n]
	for i := range best {
		best[i] = narrowNoPath
	}
	for i := range c.labels {
		l := &c.labels[i]
		minplus.Lower(best[:min(n, l.length)], l.block[l.at:], uint32(c.ahead[i].cost))
	}
	c.narrow = best
	return best
}

// mergeWide is mergeNarrow for 64-bit labels.
func (c *climb) mergeWide(n int) []uint64 {
	best := slices.Grow(c.wide[:0], n)[:n]
	for i := range best {
		best[i] = noPath
	}
	for i := range c.labels {
		l, base := &c.labels[i], c.ahead[i].cost
		for k := range min(n, l.length) {
			best[k] = min(best[k], add(base, binary.LittleEndian.Uint64(l.block[l.at+8*k:])))
		}
	}
	c.wide = best
	return best
}

// hubCost returns what the last merge found for the ancestor at depth.
func (c *climb) hubCost(depth int, wide bool) uint64 {
	if wide {
		return c.wide[depth]
	}
	return widen(c.narrow[depth])
}
