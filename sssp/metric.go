package sssp

import (
	"context"
	"fmt"
	"math"

	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/spill"
)

// metric is a hierarchy with costs. Each field has an entry for each arc and
// side: rising from the arc's lower end, and falling to it.
type metric struct {
	*Hierarchy
	// pool holds the slices by arc.
	pool *spill.Pool
	// steps counts the nodes of each pass, for progress.
	steps    int64
	progress func(done, total int64)

	cost [][2]uint64
	// middle is the highest node inside the path that an arc stands for.
	middle [][2]Rank
	// kept marks the arcs that are shortest paths. Queries need no others.
	kept [][2]bool
	// lists holds the kept arcs again, for each side that is stored.
	lists [2]arcList

	// symmetric says that both sides are the same, so that one is stored.
	symmetric bool
	// freeCycles says that some cycle costs nothing.
	freeCycles bool
}

// arcList holds some arcs of each node: those from first[v] up to first[v+1].
type arcList struct{ first, arcs []int32 }

// direct is the middle of an arc of the graph itself.
const direct Rank = math.MaxUint32

// customise gives the hierarchy the costs of g.
func (h *Hierarchy) customise(ctx context.Context, g *graph.Graph, progress func(done, total int64)) (*metric, error) {
	m, total, err := h.weigh(spill.In(ctx), g)
	if err != nil {
		return nil, err
	}
	m.progress = progress
	if keys, fit := keysFor(m, total); fit {
		err = keys.solve(ctx)
	} else {
		err = m.solve(ctx)
	}
	if err != nil {
		return nil, err
	}
	for _, s := range m.sides() {
		m.lists[s] = m.listKept(s)
	}
	return m, nil
}

// passes is the number of times that writing a metric steps through the nodes: twice
// to solve it, once for the shortcuts, and twice for each side.
const passes = 7

// step is called once for every checkEvery nodes of a pass.
func (m *metric) step(ctx context.Context) error {
	const reportEvery = 1 << 14
	if m.steps += checkEvery; m.progress != nil && m.steps%reportEvery == 0 {
		total := passes * int64(m.nodes())
		m.progress(min(m.steps, total), total)
	}
	return ctx.Err()
}

// free gives up the slices by arc.
func (m *metric) free() {
	spill.Free(m.pool, &m.cost)
	spill.Free(m.pool, &m.middle)
	spill.Free(m.pool, &m.kept)
	for s := range m.lists {
		spill.Free(m.pool, &m.lists[s].arcs)
	}
}

// weigh returns a metric with the arcs of g and no shortcuts, and a cost that no
// path without a cycle exceeds.
func (h *Hierarchy) weigh(pool *spill.Pool, g *graph.Graph) (m *metric, total uint64, err error) {
	if g.Nodes() != len(h.rank) {
		return nil, 0, fmt.Errorf("the metric has %d nodes, and the hierarchy %d", g.Nodes(), len(h.rank))
	}
	arcs := len(h.heads)
	m = &metric{Hierarchy: h, pool: pool}
	m.cost, m.middle, m.kept = spill.Make[[2]uint64](pool, arcs), spill.Make[[2]Rank](pool, arcs), spill.Make[[2]bool](pool, arcs)
	for i := range m.cost {
		pool.Step(i)
		m.cost[i] = [2]uint64{noPath, noPath}
	}
	for arc := range g.All() {
		from, to := h.rank[arc.From], h.rank[arc.To]
		if pool.Step(int(arc.From)); from == to {
			continue
		}
		i, ok := h.arc(min(from, to), max(from, to))
		if !ok {
			return nil, 0, fmt.Errorf("the metric has an arc from node %d to node %d, which the contracted graph lacks", arc.From, arc.To)
		}
		s := side(oneIf(from > to))
		m.cost[i][s], total = min(m.cost[i][s], uint64(arc.Cost)), extend(total, uint64(arc.Cost))
	}
	return m, total, nil
}

// solve finds the shortcuts, and then the arcs to keep, for costs of any size.
func (m *metric) solve(ctx context.Context) error {
	for i := range m.middle {
		m.middle[i] = [2]Rank{direct, direct}
	}
	for v := range m.nodes() {
		if v%checkEvery == 0 && m.step(ctx) != nil {
			return ctx.Err()
		}
		m.bypass(v)
	}
	m.symmetric = true
	for i, cost := range m.cost {
		m.kept[i] = [2]bool{cost[rising] != noPath, cost[falling] != noPath}
		m.symmetric = m.symmetric && cost[rising] == cost[falling] && m.middle[i][rising] == m.middle[i][falling]
		m.freeCycles = m.freeCycles || cost == [2]uint64{}
	}
	for v := m.nodes(); v > 0; v-- {
		if v%checkEvery == 0 && m.step(ctx) != nil {
			return ctx.Err()
		}
		m.prune(v - 1)
	}
	return nil
}

// bypass offers the path through v to the arc between each two of its higher
// neighbours. On a tie the lowest middle stays, so the path that an arc stands
// for visits no node twice, even where arcs cost nothing.
func (m *metric) bypass(v Rank) {
	heads, cost := m.heads, m.cost
	for i, end := m.first[v], m.first[v+1]; i < end; i++ {
		toLow, top := cost[i], m.first[heads[i]]
		for j := i + 1; j < end; j++ {
			for heads[top] != heads[j] {
				top++
			}
			if sum := add(toLow[falling], cost[j][rising]); sum < cost[top][rising] {
				cost[top][rising], m.middle[top][rising] = sum, v
			}
			if sum := add(cost[j][falling], toLow[rising]); sum < cost[top][falling] {
				cost[top][falling], m.middle[top][falling] = sum, v
			}
		}
	}
}

// prune drops the arcs of v that a path through a higher node beats, and lowers
// their costs to the true ones. The arcs of all higher nodes must have theirs.
func (m *metric) prune(v Rank) {
	heads, cost, kept := m.heads, m.cost, m.kept
	offer := func(arc int, s side, sum uint64) {
		if sum < cost[arc][s] {
			cost[arc][s], kept[arc][s] = sum, false
		}
	}
	for i, end := m.first[v], m.first[v+1]; i < end; i++ {
		top := m.first[heads[i]]
		for j := i + 1; j < end; j++ {
			for heads[top] != heads[j] {
				top++
			}
			offer(i, rising, add(cost[j][rising], cost[top][falling]))
			offer(i, falling, add(cost[top][rising], cost[j][falling]))
			offer(j, rising, add(cost[i][rising], cost[top][rising]))
			offer(j, falling, add(cost[top][falling], cost[i][falling]))
		}
	}
}

// sides returns the sides that are stored.
func (m *metric) sides() []side {
	if m.symmetric {
		return []side{rising}
	}
	return []side{rising, falling}
}

func (m *metric) listKept(s side) arcList {
	count := 0
	for _, kept := range m.kept {
		count += oneIf(kept[s])
	}
	first, arcs, n := make([]int32, len(m.first)), spill.Make[int32](m.pool, count+1), 0
	for v := range m.nodes() {
		m.pool.Step(int(v))
		// Every arc is written and only the kept counted, which spares a branch.
		for i := m.first[v]; i < m.first[v+1]; i++ {
			arcs[n] = int32(i)
			n += oneIf(m.kept[i][s])
		}
		first[v+1] = int32(n)
	}
	return arcList{first, arcs}
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// keptArcs returns the kept arcs of v, on a side that is stored.
func (m *metric) keptArcs(v Rank, s side) []int32 {
	list := &m.lists[s]
	return list.arcs[list.first[v]:list.first[v+1]]
}
