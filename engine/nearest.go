package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/roads"
)

// NearestRoad is the point of a road that is nearest to another point.
type NearestRoad struct {
	At orb.Point
	// Metres is the distance between the two.
	Metres float64
	// Z is the road's height, if HasZ says that it is known.
	Z    float64
	HasZ bool

	// Name, Feature and ID are as in a [Road]. A network built from a graph has none.
	Name    string
	Feature int64
	ID      string

	// Stats counts as steps the edges that are equally near.
	Stats
}

// Nearest returns the nearest point of any road, even of one that is cut off from
// the rest, or [ErrNoRoad]. It takes the options [SnapWithin] and [Metric], and passes
// over the roads that the metric closes.
func (n *Network) Nearest(ctx context.Context, p orb.Point, opts ...RouteOption) (NearestRoad, error) {
	var s routeSettings
	err := cmp.Or(n.settle(&s, opts), ctx.Err())
	if err != nil {
		return NearestRoad{}, err
	}
	var road roads.NearestRoad
	err = n.fromPoint(ctx, s, p, func(own orb.Point) (err error) {
		road, err = s.roads.NearestRoad(ctx, own, s.snapMetres)
		return err
	})
	if err == nil {
		err = n.view.outward(&road.At)
	}
	if err != nil {
		return NearestRoad{}, err
	}
	found := NearestRoad{
		At: road.At, Metres: road.Metres, Name: road.Name, Feature: road.Feature, ID: road.ID,
		Stats: Stats{Steps: road.Steps, BlockLoads: road.Loads},
	}
	if !math.IsNaN(road.Z) {
		found.Z, found.HasZ = road.Z, true
	}
	return found, nil
}

// fromPoint puts a question about a point in the network's own coordinates.
func (n *Network) fromPoint(ctx context.Context, s routeSettings, p orb.Point, ask func(own orb.Point) error) error {
	own, err := n.view.inward(p)
	if err != nil {
		err = fmt.Errorf("%w it: %w", ErrNoRoad, err)
	} else {
		err = ask(own)
	}
	if n.view != nil && errors.Is(err, ErrNoRoad) {
		return n.explainNoRoad(ctx, err, s, p)
	}
	return err
}
