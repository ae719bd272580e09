package roads

import (
	"context"
	"fmt"
	"math"

	"github.com/tinquery/tinquery/source"
	"github.com/tinquery/tinquery/sssp"
)

// ReadGraph streams the nodes, and an arc for each open direction of each edge.
func (n *Network) ReadGraph(ctx context.Context, sink source.GraphSink) (source.Info, error) {
	info := source.Info{Costs: []string{n.metric.Name}}
	decimals := int(math.Round(math.Log10(n.metric.Per)))
	scale := func(stored int64) int64 { return stored }
	if decimals < 0 || n.metric.Per != math.Pow10(decimals) {
		decimals = 3
		scale = func(stored int64) int64 { return int64(math.Round(float64(stored) / n.metric.Per * roundedPer)) }
		info.Notes = append(info.Notes, fmt.Sprintf("Rounded each arc's cost in the metric %q to 3 decimals.", n.metric.Name))
	}
	if info.Decimals = []int{decimals}; n.Ranks > n.Nodes {
		info.Notes = append(info.Notes, "A graph has no turn restrictions, barriers or limits on through traffic, so those of the network do not hold.")
	}
	return info, n.withTrip(func(t *trip) error {
		ids := make([]int64, 1)
		for v := range sssp.Rank(t.Ranks) {
			block, row, err := t.node(v)
			if err != nil {
				return err
			}
			ids[0] = idOf(block.key.At(row))
			if err := sink.Nodes(ids); err != nil {
				return err
			}
		}
		var arcs []source.Arc
		return t.allEdges(ctx, func(e edge) error {
			if e.row == 0 {
				sink.Progress(int64(e.block), int64(t.edges.Len()))
			}
			var ends [2]int64
			for end, v := range e.ends {
				block, row, err := t.node(v)
				if err != nil {
					return err
				}
				ends[end] = idOf(block.key.At(row))
			}
			arcs = arcs[:0]
			for end, cost := range e.cost {
				if cost != closed {
					arcs = append(arcs, source.Arc{From: ends[end], To: ends[1-end], Cost: scale(cost)})
				}
			}
			return sink.Arcs(arcs)
		})
	})
}
