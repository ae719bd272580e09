package main

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/internal/feature"
)

// nearestQuery finds the nearest road, or with a file of facilities hands the
// question to a facilityQuery.
type nearestQuery struct {
	costFlags
	facilities facilityQuery
	network    *engine.Network
	at         orb.Point
	node       nodeValue
	heightUnit string
}

func nearestCommand() *cobra.Command {
	q := new(nearestQuery)
	cmd := &cobra.Command{
		Use:   "nearest FILE --at X,Y",
		Short: "Find the nearest road, or the nearest of some facilities",
		Long: `Find the nearest point of a road, and how far it is.

With --facilities, find the facility whose route costs least, and that route. The
file holds a table of x,y or of node, or points in any format, and its rows count
from 1. A batch prepares the facilities once.`,
		Example: `  tinquery nearest roads.tinq --at -71.08,42.37
  tinquery nearest roads.tinq --at -71.08,42.37 --facilities pharmacies.geojson --count 3
  tinquery nearest roads.tinq --batch homes.csv --facilities stations.csv --inward --metric seconds`,
		PreRunE: func(cmd *cobra.Command, _ []string) error {
			if wrong := given(cmd, "node", "count", "inward", "cost-only", "facilities"); len(wrong) > 0 && q.facilities.path == "" {
				return usage(wrong[0] + " needs a file of facilities, given with --facilities")
			}
			return q.check()
		},
	}
	pointFlag(cmd, &q.at, "at", "the point")
	set := cmd.Flags()
	set.StringVar(&q.facilities.path, "facilities", "", "the `FILE` of the places to choose from")
	set.Var(&q.node, "node", "with --facilities: a node, in place of --at")
	set.Var(&q.facilities.count, "count", "with --facilities: how many to find (default 1)")
	set.BoolVar(&q.facilities.inward, "inward", false, "with --facilities: travel from the facility, not to it")
	set.BoolVar(&q.facilities.costOnly, "cost-only", false, "with --facilities: leave out the path and its sums, which is faster")
	q.register(cmd)
	return queryCommand(cmd, q, new(networkBuilder), "x,y, or with --facilities node", []string{"at"}, []string{"node"})
}

func (q *nearestQuery) open(db *engine.DB, v *viewer) (f feature.Feature, err error) {
	if q.network, err = openNetwork(db, v, q.metric); err != nil {
		return f, err
	}
	if q.facilities.path != "" {
		return q.facilities.open(v.cmd, q.network, q.options())
	}
	info := q.network.Info()
	f = feature.Feature{Shape: feature.Point, CRS: cmp.Or(info.WKT, info.CRS), Names: []string{"metres", "road_x", "road_y", "name", "feature"}}
	if q.heightUnit = info.HeightUnit; q.heightUnit != "" {
		f.Names, f.MetresPerZ = append(f.Names, "z", "z_unit"), metresPerZ(q.heightUnit)
	}
	f.Names = append(f.Names, "steps", "block_loads")
	return f, nil
}

func (q *nearestQuery) road(ctx context.Context, at orb.Point) (engine.NearestRoad, error) {
	return q.network.Nearest(ctx, at, q.options()...)
}

func (q *nearestQuery) list(values []feature.Value, road *engine.NearestRoad) []feature.Value {
	var name, id feature.Value
	if road.Name != "" {
		name = feature.Text(road.Name)
	}
	if road.ID != "" {
		id = feature.Text(road.ID)
	} else if road.Feature != 0 {
		id = feature.Integer(road.Feature)
	}
	if values = append(values, feature.Number(road.Metres), feature.Number(road.At[0]), feature.Number(road.At[1]), name, id); q.heightUnit != "" {
		values = append(values, numberIf(road.HasZ, road.Z), feature.Text(q.heightUnit))
	}
	return statsValues(values, road.Stats)
}

func (q *nearestQuery) ask(cmd *cobra.Command, f *feature.Feature) error {
	if q.facilities.path != "" {
		return q.facilities.ask(cmd.Context(), f, engine.Place{At: q.at, Node: int64(q.node), IsNode: cmd.Flags().Changed("node")})
	}
	road, err := q.road(cmd.Context(), q.at)
	f.Values, f.HasZ, f.Parts = q.list(nil, &road), road.HasZ, [][]feature.Position{{{X: road.At[0], Y: road.At[1], Z: road.Z}}}
	return err
}

func (q *nearestQuery) bind(b *batch) (rowQuery, error) {
	if q.facilities.path != "" {
		return q.facilities.bind(b)
	}
	columns, err := b.need("x", "y")
	return rows(b, func() orb.Point { return b.point(columns) }, q.road, q.list), err
}

type facilityQuery struct {
	routeReport
	path             string
	count            countValue
	inward, costOnly bool
	prepared         *engine.Facilities
	// lists says that a row of a batch has all its facilities and costs in two lists.
	lists bool
	// loads holds those of the preparation, until the first answer reports them.
	loads atomic.Int64
}

func (q *facilityQuery) open(cmd *cobra.Command, network *engine.Network, opts []engine.RouteOption) (f feature.Feature, err error) {
	list, err := readPlaces(cmd, q.path, network)
	if err != nil {
		return f, err
	}
	if q.costOnly {
		opts = append(opts, engine.CostOnly())
	}
	if q.prepared, err = network.Facilities(cmd.Context(), list.places, engine.FacilityOptions{Count: int(q.count), Inward: q.inward}, opts...); err != nil {
		return f, err
	}
	list.noteAllLost(cmd, q.prepared.Unusable, "is left out")
	info, names := network.Info(), []string{"facility"}
	q.loads.Store(int64(q.prepared.BlockLoads))
	if q.lists = q.count > 1 && cmd.Flags().Changed("batch"); q.lists {
		names = append(names, "facilities", "costs")
	}
	f = q.start(&info)
	f.Names, q.snapped = slices.Clip(append(names, f.Names...)), info.Coordinates
	return f, nil
}

func (q *facilityQuery) find(ctx context.Context, p engine.Place) ([]engine.Facility, error) {
	found, err := q.prepared.Nearest(ctx, p)
	if err == nil && q.loads.Load() != 0 {
		loads := int(q.loads.Swap(0))
		for i := range found {
			found[i].BlockLoads += loads
		}
	}
	return found, err
}

func (q *facilityQuery) ask(ctx context.Context, f *feature.Feature, p engine.Place) error {
	found, err := q.find(ctx, p)
	if err != nil {
		return err
	}
	members := make([]feature.Feature, len(found))
	for i := range found {
		m := &members[i]
		*m = *f
		q.fill(m, &found[i].Route)
		m.Values = slices.Insert(m.Values, 0, feature.Integer(found[i].Index+1))
	}
	if *f = members[0]; q.count > 1 {
		f.Parts, f.Values = nil, nil
		f.Members = func(add func(*feature.Feature) error) (err error) {
			for i := 0; err == nil && i < len(members); i++ {
				err = add(&members[i])
			}
			return err
		}
	}
	return nil
}

func (q *facilityQuery) listFound(values []feature.Value, found *[]engine.Facility) []feature.Value {
	nearest := &(*found)[0]
	if values = append(values, feature.Integer(nearest.Index+1)); q.lists {
		var numbers, costs []feature.Value
		for _, f := range *found {
			numbers, costs = append(numbers, feature.Integer(f.Index+1)), append(costs, costValue(f.Cost, f.ExactCost, f.HasExactCost))
		}
		values = append(values, feature.List(numbers...), feature.List(costs...))
	}
	return q.list(values, &nearest.Route)
}

func (q *facilityQuery) bind(b *batch) (rowQuery, error) {
	if columns := b.find("x", "y"); columns != nil {
		return rows(b, func() engine.Place { return engine.PlaceAt(b.point(columns)) }, q.find, q.listFound), nil
	}
	if columns := b.find("node"); columns != nil {
		return rows(b, func() engine.Place { return engine.PlaceAtNode(b.node(columns[0])) }, q.find, q.listFound), nil
	}
	return nil, b.lacks("x,y or node")
}
