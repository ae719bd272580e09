package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/roads"
	"github.com/tinquery/tinquery/sssp"
)

// The reasons why a route has no answer. Test for them with [errors.Is].
var (
	// ErrUnreachable says that no roads lead from the start to the end.
	ErrUnreachable = sssp.ErrUnreachable
	// ErrNoRoad says that a point is beyond the snap distance from every road.
	ErrNoRoad = roads.ErrNoRoad
	// ErrUnknownNode says that no node has the id.
	ErrUnknownNode = roads.ErrUnknownNode
	// ErrNoCoordinates says that the network can be asked by node ids only.
	ErrNoCoordinates = roads.ErrNoPositions
	// ErrCostOverflow says that the route exists, and costs more than an int64
	// holds.
	ErrCostOverflow = sssp.ErrOverflow
)

// DefaultSnapMetres is how far a point may be from a road, unless [SnapWithin]
// says otherwise.
const DefaultSnapMetres = 2000

// Route is the cheapest way between two places.
type Route struct {
	// Cost is what was minimised: metres for lines, and the source's own costs
	// for a graph. Part of an edge costs its share by length.
	Cost float64
	// ExactCost is Cost without rounding, where HasExactCost says so: on a graph
	// with its own costs, when both ends are nodes.
	ExactCost    int64
	HasExactCost bool

	// Metres is the length in plan, where HasMetres says so. For a graph with its
	// own costs it is measured along Path, so it needs coordinates, and is not
	// known under [CostOnly].
	Metres    float64
	HasMetres bool

	// Path has at least two points, and the source's vertices exactly. It is nil
	// under [CostOnly], and without coordinates.
	Path orb.LineString
	// Nodes holds the ids of the nodes on the way, in order. It is nil under
	// [CostOnly], and for a route that stays inside one edge.
	Nodes []int64

	// From and To say where [Network.Route] met the roads.
	From, To Snap

	// Stats counts as steps the edges and parts of edges of the route, or none
	// under [CostOnly].
	Stats
}

// Snap is the point on a road that stands for a point of a query.
type Snap struct {
	At orb.Point
	// Moved is the metres between the two.
	Moved float64
}

// RouteOption is an option of [Network.Route] and [Network.RouteNodes].
type RouteOption struct {
	costOnly, setsSnap bool
	snapMetres         float64
}

// CostOnly leaves out the route's path and nodes, which is several times faster.
// [Network.RouteNodes] then allocates nothing.
func CostOnly() RouteOption { return RouteOption{costOnly: true} }

// SnapWithin sets how many metres a point may move to reach a road. It may be
// infinite.
func SnapWithin(metres float64) RouteOption { return RouteOption{setsSnap: true, snapMetres: metres} }

func routeOptions(opts []RouteOption) (costOnly bool, snapMetres float64) {
	snapMetres = DefaultSnapMetres
	for _, opt := range opts {
		if costOnly = costOnly || opt.costOnly; opt.setsSnap {
			snapMetres = opt.snapMetres
		}
	}
	return costOnly, snapMetres
}

// Route returns the cheapest route between two points. Each moves to the nearest
// point of a road. If no route joins those, a point that met a tiny piece of road,
// cut off from the rest, moves to the nearest larger piece instead.
func (n *Network) Route(ctx context.Context, from, to orb.Point, opts ...RouteOption) (Route, error) {
	if err := ctx.Err(); err != nil {
		return Route{}, err
	}
	costOnly, snapMetres := routeOptions(opts)
	var found roads.Route
	err := n.search(ctx, &found, from, to, snapMetres, costOnly)
	if n.view != nil && errors.Is(err, ErrNoRoad) {
		err = n.explainNoRoad(ctx, err, snapMetres, from, to)
	}
	if err == nil {
		err = cmp.Or(n.view.outwardLine(found.Snapped[:]), n.view.outwardLine(found.Path))
	}
	if err != nil {
		return Route{}, err
	}
	return newRoute(&found), nil
}

func (n *Network) search(ctx context.Context, found *roads.Route, from, to orb.Point, snapMetres float64, costOnly bool) error {
	start, startErr := n.view.inward(from)
	end, endErr := n.view.inward(to)
	if err := cmp.Or(startErr, endErr); err != nil {
		return fmt.Errorf("%w it: %w", ErrNoRoad, err)
	}
	return n.roads.Route(ctx, found, start, end, snapMetres, costOnly)
}

// explainNoRoad names the point that is far from the roads as it was given, since
// err has it in the network's own coordinates.
func (n *Network) explainNoRoad(ctx context.Context, err error, snapMetres float64, ends ...orb.Point) error {
	nearRoad := func(p orb.Point) bool { return n.search(ctx, new(roads.Route), p, p, snapMetres, true) == nil }
	for _, p := range ends {
		switch {
		case nearRoad(p):
		case nearRoad(orb.Point{p[1], p[0]}):
			return fmt.Errorf("%w %s: x and y seem swapped; give the easting or the longitude first", ErrNoRoad, crs.PointText(p))
		default:
			return fmt.Errorf("the point %s, taken to the network's own %s: %w", crs.PointText(p), n.roads.CRS, err)
		}
	}
	return err
}

// RouteNodes returns the cheapest route between the nodes with two ids.
func (n *Network) RouteNodes(ctx context.Context, from, to int64, opts ...RouteOption) (Route, error) {
	if err := ctx.Err(); err != nil {
		return Route{}, err
	}
	costOnly, _ := routeOptions(opts)
	var found roads.Route
	if err := n.roads.RouteNodes(&found, from, to, costOnly); err != nil {
		return Route{}, err
	}
	if err := n.view.outwardLine(found.Path); err != nil {
		return Route{}, err
	}
	return newRoute(&found), nil
}

func newRoute(r *roads.Route) Route {
	return Route{
		Cost: r.Cost, ExactCost: r.ExactCost, HasExactCost: r.Exact, Metres: r.Metres, HasMetres: r.Measured,
		Path: r.Path, Nodes: r.Nodes,
		From: Snap{r.Snapped[0], r.Moved[0]}, To: Snap{r.Snapped[1], r.Moved[1]},
		Stats: Stats{Steps: r.Steps, BlockLoads: r.Loads},
	}
}
