package engine

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/roads"
)

// Place is a point, which moves to the nearest road as the end of a route does, or
// else a node.
type Place struct {
	At orb.Point
	// Node stands in for At if IsNode is set.
	Node   int64
	IsNode bool
}

// PlaceAt returns the place at a point.
func PlaceAt(p orb.Point) Place { return Place{At: p} }

// PlaceAtNode returns the place at the node with an id.
func PlaceAtNode(id int64) Place { return Place{Node: id, IsNode: true} }

// MatrixRow is the costs from one source.
type MatrixRow struct {
	// Source is the source's index, and Cells has an entry for each target.
	Source int
	Cells  []MatrixCell

	// SourceErr says why the source is not on the network, if it is not.
	// TargetErrs does so by the index of the target, and is the same in every row.
	SourceErr  error
	TargetErrs map[int]error

	// Stats counts no steps. The first row includes the loads for all targets.
	Stats
}

// MatrixCell is the cost of the route from a source to a target.
type MatrixCell struct {
	// Cost, ExactCost and HasExactCost are those of the [Route]. Where there is
	// none, Cost is +Inf, and Err is the reason that [Network.Route] would give.
	Cost         float64
	ExactCost    int64
	HasExactCost bool
	Err          error
}

// Matrix yields the costs from each source to all targets, in the order of the
// sources. It takes the options [Metric] and [SnapWithin].
//
// A place that is not on the network fails only its own cells. An error that is
// yielded ends the rows. Memory grows with the targets, by a few kilobytes each,
// and not with the sources.
func (n *Network) Matrix(ctx context.Context, sources, targets []Place, opts ...RouteOption) iter.Seq2[MatrixRow, error] {
	return func(yield func(MatrixRow, error) bool) {
		if err := n.matrixRows(ctx, sources, targets, opts, func(row MatrixRow) bool { return yield(row, nil) }); err != nil {
			yield(MatrixRow{}, err)
		}
	}
}

func (n *Network) matrixRows(ctx context.Context, sources, targets []Place, opts []RouteOption, yield func(MatrixRow) bool) error {
	s, err := n.settleDirect(opts)
	if err != nil {
		return err
	}
	matrix, loads, err := s.roads.NewMatrix(ctx, n.inwardPlaces(targets), s.snapMetres)
	if err != nil {
		return err
	}
	targetErrs := n.placeErrors(ctx, s, targets, matrix.Fault)
	cells := make([]roads.Cell, len(targets))
	for i, source := range sources {
		fault, rowLoads, err := matrix.Row(ctx, cells, n.inwardPlace(source))
		if err != nil {
			return err
		}
		row := MatrixRow{i, make([]MatrixCell, len(cells)), n.placeError(ctx, s, source, fault), targetErrs, Stats{BlockLoads: loads + rowLoads}}
		for j := range cells {
			row.Cells[j] = MatrixCell(cells[j])
		}
		if loads = 0; !yield(row) {
			break
		}
	}
	return nil
}

// settleDirect is settle for queries whose routes have no stops.
func (n *Network) settleDirect(opts []RouteOption) (s routeSettings, err error) {
	if err = n.settle(&s, opts); err == nil && len(s.via)+len(s.viaNodes) > 0 {
		err = errors.New("only a single route can go via other places")
	}
	return s, err
}

func (n *Network) inwardPlace(p Place) roads.Place {
	own := roads.Place{At: p.At, Node: p.Node, IsNode: p.IsNode}
	if !p.IsNode {
		var err error
		if own.At, err = n.view.inward(p.At); err != nil {
			own.Fault = fmt.Errorf("%w it: %w", ErrNoRoad, err)
		}
	}
	return own
}

func (n *Network) inwardPlaces(places []Place) []roads.Place {
	own := make([]roads.Place, len(places))
	for i, p := range places {
		own[i] = n.inwardPlace(p)
	}
	return own
}

// placeError tells a fault in the coordinates in which the place was given.
func (n *Network) placeError(ctx context.Context, s routeSettings, p Place, fault error) error {
	if n.view != nil && errors.Is(fault, ErrNoRoad) {
		return n.explainNoRoad(ctx, fault, s, p.At)
	}
	return fault
}

func (n *Network) placeErrors(ctx context.Context, s routeSettings, places []Place, fault func(int) error) map[int]error {
	errs := make(map[int]error)
	for i, p := range places {
		if err := n.placeError(ctx, s, p, fault(i)); err != nil {
			errs[i] = err
		}
	}
	return errs
}
