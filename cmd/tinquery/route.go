package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/internal/feature"
)

type routeQuery struct {
	network          *engine.Network
	from, to         orb.Point
	fromNode, toNode nodeValue
	snap             numberValue
	costOnly         bool
	options          []engine.RouteOption
	// snapped says that the ends are points, which move to the roads.
	snapped bool
}

func routeCommand() *cobra.Command {
	q := &routeQuery{snap: numberValue{name: "METRES"}}
	cmd := &cobra.Command{
		Use:   "route FILE --from X,Y --to X,Y",
		Short: "Find the shortest way along the roads",
		Long: `Find the shortest way along the roads, between two points or two nodes. A point
moves to the nearest point of a road, and the result says how far.`,
		Example: `  tinquery route roads.tinq --from -71.08,42.37 --to -71.14,42.39
  tinquery route ny.tinq --from-node 1 --to-node 264346 --cost-only`,
		PreRunE: func(*cobra.Command, []string) error {
			if q.snap.value < 0 {
				return usage("--snap must not be negative")
			}
			return nil
		},
	}
	pointFlag(cmd, &q.from, "from", "the start")
	pointFlag(cmd, &q.to, "to", "the end")
	cmd.Flags().Var(&q.fromNode, "from-node", "the start, as a node of the source")
	cmd.Flags().Var(&q.toNode, "to-node", "the end, as a node of the source")
	cmd.Flags().Var(&q.snap, "snap", fmt.Sprintf("how far a point may be from a road (default %d)", engine.DefaultSnapMetres))
	cmd.Flags().BoolVar(&q.costOnly, "cost-only", false, "leave out the path, which is faster")
	return queryCommand(cmd, q, new(networkBuilder), "from_x,from_y,to_x,to_y or source,target",
		[]string{"from", "to"}, []string{"from-node", "to-node"})
}

func (q *routeQuery) open(db *engine.DB, v *viewer) (f feature.Feature, err error) {
	if q.network, err = db.Network(); err != nil {
		return f, err
	}
	if q.network, err = see(v, q.network); err != nil {
		return f, err
	}
	if q.costOnly {
		q.options = append(q.options, engine.CostOnly())
	}
	if q.snap.set {
		q.options = append(q.options, engine.SnapWithin(q.snap.value))
	}
	info := q.network.Info()
	return feature.Feature{
		Shape: feature.Line, CRS: cmp.Or(info.WKT, info.CRS),
		Names: []string{"cost", "metres", "from_moved", "to_moved", "steps", "block_loads"},
	}, nil
}

func (q *routeQuery) list(values []feature.Value, r *engine.Route) []feature.Value {
	var metres, fromMoved, toMoved feature.Value
	cost := feature.Number(r.Cost)
	if r.HasExactCost {
		cost = feature.Integer(r.ExactCost)
	}
	if r.HasMetres {
		metres = feature.Number(r.Metres)
	}
	if q.snapped {
		fromMoved, toMoved = feature.Number(r.From.Moved), feature.Number(r.To.Moved)
	}
	return statsValues(append(values, cost, metres, fromMoved, toMoved), r.Stats)
}

func (q *routeQuery) betweenPoints(ctx context.Context, ends [2]orb.Point) (engine.Route, error) {
	return q.network.Route(ctx, ends[0], ends[1], q.options...)
}

func (q *routeQuery) betweenNodes(ctx context.Context, ends [2]int64) (engine.Route, error) {
	return q.network.RouteNodes(ctx, ends[0], ends[1], q.options...)
}

func (q *routeQuery) ask(cmd *cobra.Command, f *feature.Feature) (err error) {
	var r engine.Route
	if q.snapped = cmd.Flags().Changed("from"); q.snapped {
		r, err = q.betweenPoints(cmd.Context(), [2]orb.Point{q.from, q.to})
	} else {
		r, err = q.betweenNodes(cmd.Context(), [2]int64{int64(q.fromNode), int64(q.toNode)})
	}
	if f.Values = q.list(nil, &r); len(r.Path) > 0 {
		part := make([]feature.Position, len(r.Path))
		for i, p := range r.Path {
			part[i] = feature.Position{X: p[0], Y: p[1]}
		}
		f.Parts = append(f.Parts, part)
	}
	return err
}

func (q *routeQuery) bind(b *batch) (rowQuery, error) {
	if columns := b.find("from_x", "from_y", "to_x", "to_y"); columns != nil {
		q.snapped = true
		return rows(b, func() [2]orb.Point { return [2]orb.Point{b.point(columns), b.point(columns[2:])} }, q.betweenPoints, q.list), nil
	}
	if columns := b.find("source", "target"); columns != nil {
		return rows(b, func() [2]int64 { return [2]int64{b.node(columns[0]), b.node(columns[1])} }, q.betweenNodes, q.list), nil
	}
	return nil, b.lacks("from_x,from_y,to_x,to_y or source,target")
}
