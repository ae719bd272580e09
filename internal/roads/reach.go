package roads

import (
	"context"
	"math"

	"github.com/tinquery/tinquery/internal/heap"
	"github.com/tinquery/tinquery/sssp"
)

// spent is a stored cost. Its fraction, below 1, comes from part of an edge.
type spent struct {
	whole    int64
	fraction float64
}

func spentOf(cost float64) spent {
	if cost >= 1<<63 {
		return spent{whole: math.MaxInt64}
	}
	whole, fraction := math.Modf(cost)
	return spent{int64(whole), fraction}
}

func (s spent) minus(other spent) float64 {
	return float64(s.whole-other.whole) + (s.fraction - other.fraction)
}

// visit is a rank with the cost of a way there, and the number of its edges.
type visit struct {
	spent
	rank  sssp.Rank
	edges uint32
}

// frontier has the cheapest visit first.
type frontier struct {
	heap.Heap[int64, float64, visited]
}

type visited struct {
	rank  sssp.Rank
	edges uint32
}

func (f *frontier) push(v visit) { f.Push(v.whole, v.fraction, visited{v.rank, v.edges}) }

func (f *frontier) pop() visit {
	e := f.Pop()
	return visit{spent{e.Key, e.Tie}, e.Value.rank, e.Value.edges}
}

// rankSet takes room only for the blocks of its members.
type rankSet map[sssp.Rank]*[blockNodes / 64]uint64

func (s rankSet) has(v sssp.Rank) bool {
	words := s[v/blockNodes]
	return words != nil && words[v%blockNodes/64]>>(v%64)&1 == 1
}

// add reports whether v is new.
func (s rankSet) add(v sssp.Rank) bool {
	words := s[v/blockNodes]
	if words == nil {
		words = new([blockNodes / 64]uint64)
		s[v/blockNodes] = words
	}
	old := words[v%blockNodes/64]
	words[v%blockNodes/64] |= 1 << (v % 64)
	return old>>(v%64)&1 == 0
}

// spread is Dijkstra's algorithm on the stored edges. It reads the blocks of the
// ranks that it settles, and of their edges.
type spread struct {
	*trip
	// inward says that costs are those of travel towards the gates.
	inward bool
	// within says whether a visit is worth making, and node is told of the cheapest
	// to each node.
	within func(visit) bool
	node   func(visit)
	// enter, if set, is told of each edge that is reached from one of its ends, at
	// the cost of a visit. It returns false to stop the search.
	enter func(e *edge, end int, at visit) bool

	steps            int
	stopped          bool
	frontier         frontier
	settled, counted rankSet
	arcs             []arc
}

func (s *spread) run(ctx context.Context, gates []gate) error {
	s.settled, s.counted = rankSet{}, rankSet{}
	for _, g := range gates {
		// A node at just the limit stays within it, however the share was rounded.
		if start := (visit{spentOf(g.cost * (1 - 1e-12)), g.node, 1}); s.within(start) {
			s.frontier.push(start)
		}
	}
	for round := 0; len(s.frontier.Heap) > 0 && !s.stopped; round++ {
		if round%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		at := s.frontier.pop()
		if !s.settled.add(at.rank) {
			continue
		}
		base, err := s.base(at.rank)
		if err != nil {
			return err
		}
		// A route ends at any copy of a node, and starts at the node itself.
		if !s.hasCopies() || s.inward && base == at.rank || !s.inward && s.counted.add(base) {
			s.node(at)
		}
		if s.inward {
			err = s.arrive(at, base)
		} else {
			err = s.depart(at)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *spread) depart(at visit) (err error) {
	s.arcs, err = s.appendArcs(s.arcs[:0], at.rank)
	for i := range s.arcs {
		a := &s.arcs[i]
		s.step(&a.edge, a.from, at)
		s.relax(at, a.head, a.cost[a.from])
	}
	return err
}

// arrive follows backwards the moves that lead to a rank.
func (s *spread) arrive(at visit, base sssp.Rank) error {
	s.arcs = s.arcs[:0]
	err := s.eachEdgeAt(base, func(e edge, end int) {
		if e.cost[1-end] != closed {
			s.arcs = append(s.arcs, arc{e, 1 - end, at.rank})
		}
	})
	for i := 0; err == nil && i < len(s.arcs); i++ {
		a := &s.arcs[i]
		err = s.eachCopy(a.ends[a.from], func(tail sssp.Rank, entry turnEntry) {
			if head, allowed := entry.leave(&a.edge, a.from); allowed && head == at.rank {
				// A start inside the edge has no past, like one at the node itself.
				if s.relax(at, tail, a.cost[a.from]); tail == entry.base {
					s.step(&a.edge, 1-a.from, at)
				}
			}
		})
	}
	return err
}

func (s *spread) step(e *edge, end int, at visit) {
	if s.steps++; s.enter != nil && !s.enter(e, end, at) {
		s.stopped = true
	}
}

func (s *spread) relax(at visit, next sssp.Rank, cost int64) {
	v := visit{spent{at.whole + cost, at.fraction}, next, at.edges + 1}
	if cost <= math.MaxInt64-at.whole && s.within(v) && !s.settled.has(next) {
		s.frontier.push(v)
	}
}
