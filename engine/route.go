package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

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
	// ErrUnknownMetric says that the network has no metric of the name.
	ErrUnknownMetric = roads.ErrUnknownMetric
	// ErrNoCoordinates says that the network can be asked by node ids only.
	ErrNoCoordinates = roads.ErrNoPositions
	// ErrCostOverflow says that the route exists, and costs more than an int64
	// holds.
	ErrCostOverflow = sssp.ErrOverflow
)

// Route returns the cheapest route between two points. Each moves to the nearest
// point of a road. If no route joins those, a point that met a tiny piece of road,
// cut off from the rest, moves to the nearest larger piece instead.
//
// A route obeys one-way roads, turn restrictions and barriers. It turns back only
// at a junction, a dead end or a stop, and not within a restriction via ways.
func (n *Network) Route(ctx context.Context, from, to orb.Point, opts ...RouteOption) (route Route, err error) {
	var s routeSettings
	if err = cmp.Or(n.settle(&s, opts), ctx.Err()); err != nil {
		return Route{}, err
	}
	if len(s.viaNodes) > 0 {
		return Route{}, errors.New("a route between points goes via points, and not via nodes")
	}
	var found roads.Route
	stops := append(append(append(make([]orb.Point, 0, 2), from), s.via...), to)
	err = n.search(ctx, &s, &found, stops...)
	if n.view != nil && errors.Is(err, ErrNoRoad) {
		err = n.explainNoRoad(ctx, err, s, stops...)
	}
	if err == nil {
		err = cmp.Or(n.view.outwardLine(found.Snapped[:]), n.view.outwardLine(found.Path))
	}
	for i := 0; err == nil && i < len(found.Legs); i++ {
		err = n.view.outwardLine(found.Legs[i].Snapped[:])
	}
	if err == nil {
		route.set(&found)
	}
	return route, err
}

func (n *Network) search(ctx context.Context, s *routeSettings, found *roads.Route, stops ...orb.Point) (err error) {
	if n.view != nil {
		stops = slices.Clone(stops)
	}
	for i, p := range stops {
		if stops[i], err = n.view.inward(p); err != nil {
			return fmt.Errorf("%w it: %w", ErrNoRoad, err)
		}
	}
	return s.roads.Route(ctx, found, stops, s.snapMetres, s.costOnly)
}

// explainNoRoad names the point that is far from the roads as it was given, since
// err has it in the network's own coordinates.
func (n *Network) explainNoRoad(ctx context.Context, err error, s routeSettings, points ...orb.Point) error {
	s.costOnly = true
	nearRoad := func(p orb.Point) bool { return n.search(ctx, &s, new(roads.Route), p, p) == nil }
	for _, p := range points {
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

// RouteNodes returns the cheapest route between the nodes with two ids. Where lines
// have ids for all their vertices, as in OpenStreetMap, any of them will do.
func (n *Network) RouteNodes(ctx context.Context, from, to int64, opts ...RouteOption) (route Route, err error) {
	if err := ctx.Err(); err != nil {
		return Route{}, err
	}
	var s routeSettings
	if err := n.settle(&s, opts); err != nil {
		return Route{}, err
	}
	if len(s.via) > 0 {
		return Route{}, errors.New("a route between nodes goes via nodes, and not via points")
	}
	if s.costOnly && len(s.viaNodes) == 0 {
		if cost, ok := s.roads.CachedCost(from, to); ok {
			route.setCost(cost)
			return route, nil
		}
	}
	var found roads.Route
	if err := s.roads.RouteNodes(ctx, &found, from, s.viaNodes, to, s.costOnly); err != nil {
		return Route{}, err
	}
	if err := n.view.outwardLine(found.Path); err != nil {
		return Route{}, err
	}
	route.set(&found)
	return route, nil
}
