package roads

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

// arcSet collects a source that has its own ids and costs.
type arcSet struct {
	nodes *spill.List[source.Node]
	arcs  *spill.List[source.Arc]
	// more holds, arc by arc, all costs but the first.
	more *spill.List[int64]
	// unplaced says that some node has no position.
	unplaced bool
}

func newArcSet(p *spill.Pool) arcSet {
	return arcSet{nodes: spill.NewList[source.Node](p), arcs: spill.NewList[source.Arc](p), more: spill.NewList[int64](p)}
}

func (s *arcSet) empty() bool { return s.nodes.Len() == 0 && s.arcs.Len() == 0 }

// arcTable is the arcs of a source, once it is read.
type arcTable struct {
	arcs    []source.Arc
	more    []int64
	metrics int
}

func (t *arcTable) cost(arc, metric int) int64 {
	if metric == 0 {
		return t.arcs[arc].Cost
	}
	return t.more[arc*(t.metrics-1)+metric-1]
}

// arcMetrics returns the metrics of a graph.
func arcMetrics(src *source.Info) ([]Metric, error) {
	metrics := make([]Metric, max(len(src.Costs), 1))
	for i := range metrics {
		name, decimals := "cost", 0
		if i < len(src.Costs) {
			name = src.Costs[i]
		}
		if i < len(src.Decimals) {
			decimals = src.Decimals[i]
		}
		if decimals < 0 || decimals > maxDecimals {
			return nil, fmt.Errorf("the costs in %s have %d decimals, and may have from 0 to %d", name, decimals, maxDecimals)
		}
		metrics[i] = Metric{Name: name, Per: math.Pow10(decimals), Whole: decimals == 0}
	}
	return metrics, nil
}

// model keeps no loop. With one metric, it keeps only the cheapest arc in each
// direction between two nodes.
func (s *arcSet) model(src *source.Info, job *job) (m *model, err error) {
	m = &model{frame: frame{pool: job.pool}, arcs: s.arcs.Len()}
	if m.metrics, err = arcMetrics(src); err != nil {
		return nil, err
	}
	metrics := len(m.metrics)
	if s.more.Len() != m.arcs*(metrics-1) {
		return nil, fmt.Errorf("its %d arcs have %d costs, and the source names %d for each", m.arcs, m.arcs+s.more.Len(), metrics)
	} else if m.arcs > math.MaxInt32 {
		return nil, errors.New("a network holds at most 2,147,483,647 arcs; split the source")
	}
	counts := census{nodes: s.nodes.Len(), arcs: m.arcs, metrics: metrics}
	if err := job.affordArcs(counts); err != nil {
		return nil, err
	}
	table := arcTable{s.arcs.Seal(), s.more.Seal(), metrics}
	if err := m.listNodes(s.nodes.Sorted(func(n *source.Node) extmem.Key { return spill.ID(n.ID) }), table.arcs, job); err != nil {
		return nil, err
	}
	m.nodes, counts.nodes = len(m.ids), len(m.ids)
	if err := job.affordArcs(counts); err != nil {
		return nil, err
	}
	steps := job.counter("pairing arcs", 2*m.arcs)
	arcs, err := table.resolve(m, &steps)
	if err != nil {
		return nil, err
	}
	table.pair(m, arcs, &job.CRS, &steps)
	spill.Free(m.pool, &table.arcs)
	spill.Free(m.pool, &table.more)
	return m, nil
}

// pair makes the edges from arcs that come in the order of their lower ends.
func (t *arcTable) pair(m *model, arcs []numberedArc, system *crs.CRS, steps *counter) {
	edges, costs := spill.NewList[link](m.pool), make([]*spill.List[[2]int64], t.metrics)
	for i := range costs {
		costs[i] = spill.NewList[[2]int64](m.pool)
	}
	// own holds the edges of one lower end, and ownCosts each one's in every metric.
	var own []link
	var ownCosts [][2]int64
	flush := func() {
		for i, cost := range ownCosts {
			costs[i%t.metrics].Add(cost)
		}
		edges.Add(own...)
		own, ownCosts = own[:0], ownCosts[:0]
	}
	// latest holds, for each node, the last edge whose second end it is, from 1.
	latest := make([]uint32, len(m.ids))
	for _, arc := range arcs {
		steps.step()
		ends, from := [2]graph.NodeID{min(arc.from, arc.to), max(arc.from, arc.to)}, oneIf(arc.from > arc.to)
		if arc.from == arc.to {
			continue
		} else if len(own) > 0 && own[0].ends[0] != ends[0] {
			flush()
		}
		at := int(latest[ends[1]]) - 1 - edges.Len()
		if at < 0 || t.metrics > 1 && own[at].open[from] {
			at = len(own)
			e := link{ends: ends, number: uint32(edges.Len() + at)}
			if m.at != nil {
				e.metres = system.Distance(m.at[ends[0]], m.at[ends[1]])
			}
			own, latest[ends[1]] = append(own, e), e.number+1
			for range costs {
				ownCosts = append(ownCosts, [2]int64{closed, closed})
			}
		}
		own[at].open[from] = true
		for i := range costs {
			if cost, old := t.cost(int(arc.number), i), &ownCosts[at*t.metrics+i][from]; *old == closed || cost < *old {
				*old = cost
			}
		}
	}
	flush()
	m.edges = edges.Seal()
	for _, list := range costs {
		m.costs = append(m.costs, list.Seal())
	}
}

// numberedArc is an arc of the source, between nodes of the model.
type numberedArc struct {
	from, to graph.NodeID
	number   uint32
}

// resolve checks the arcs, and returns them in the order of their lower ends.
func (t *arcTable) resolve(m *model, steps *counter) ([]numberedArc, error) {
	list := spill.NewList[numberedArc](m.pool)
	for i, arc := range t.arcs {
		steps.step()
		from, fromKnown := m.node(arc.From)
		to, toKnown := m.node(arc.To)
		if !fromKnown || !toKnown {
			return nil, fmt.Errorf("arc %d, from node %d to node %d, has an end that is not among the nodes; add the node or remove the arc",
				i+1, arc.From, arc.To)
		}
		for metric := range m.metrics {
			if cost := t.cost(i, metric); cost < 0 {
				return nil, fmt.Errorf("arc %d, from node %d to node %d, has the cost %d; a cost cannot be negative", i+1, arc.From, arc.To, cost)
			}
		}
		list.Add(numberedArc{from, to, uint32(i)})
	}
	arcs := list.Seal()
	defer spill.Free(m.pool, &arcs)
	return groupBy(arcs, len(m.ids), func(a *numberedArc) int {
		m.pool.Step(int(a.number))
		return int(min(a.from, a.to))
	}), nil
}

// listNodes sets the ids and positions, from nodes in the order of their ids. A source
// without nodes has those that its arcs name.
func (m *model) listNodes(nodes []source.Node, arcs []source.Arc, job *job) error {
	ids, at := spill.NewList[int64](m.pool), spill.NewList[orb.Point](m.pool)
	if len(nodes) == 0 {
		steps := job.counter("listing nodes", 3*len(arcs))
		ends := spill.NewSorter(m.pool, func(id *int64) extmem.Key { return spill.ID(*id) })
		for _, arc := range arcs {
			steps.step()
			ends.Add(arc.From)
			ends.Add(arc.To)
		}
		var last int64
		for id := range ends.All() {
			if steps.step(); ids.Len() == 0 || id != last {
				ids.Add(id)
			}
			last = id
		}
	}
	for i, node := range nodes {
		if m.pool.Step(i); i > 0 && node.ID == nodes[i-1].ID {
			return fmt.Errorf("node %d comes twice; each node needs an id of its own", node.ID)
		}
		if node.Placed != nodes[0].Placed {
			return fmt.Errorf("only one of the nodes %d and %d has coordinates; give them to all nodes or to none", nodes[0].ID, node.ID)
		}
		if ids.Add(node.ID); node.Placed {
			if err := checkPoint(node.At); err != nil {
				return fmt.Errorf("node %d: %w", node.ID, err)
			}
			at.Add(node.At)
		}
	}
	spill.Free(m.pool, &nodes)
	if m.ids, m.at = ids.Seal(), at.Seal(); len(m.ids) > graph.MaxNodes {
		return errTooManyNodes
	}
	return nil
}

var errTooManyNodes = errors.New("a network holds at most 2,147,483,647 nodes; split the source")

// denseIDs reports whether the ids have no gaps.
func (m *model) denseIDs() bool { return uint64(m.ids[len(m.ids)-1]-m.ids[0]) == uint64(len(m.ids)-1) }

func (m *model) node(id int64) (graph.NodeID, bool) {
	if m.denseIDs() {
		return graph.NodeID(id - m.ids[0]), uint64(id-m.ids[0]) < uint64(len(m.ids))
	}
	v, ok := slices.BinarySearch(m.ids, id)
	return graph.NodeID(v), ok
}
