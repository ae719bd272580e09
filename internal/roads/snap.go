package roads

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/sssp"
)

// snap returns the spots nearest to p, or an error that says why there are none.
func (t *trip) snap(ctx context.Context, role string, p orb.Point, reach float64) ([]spot, error) {
	if err := checkPoint(p); err != nil {
		return nil, fmt.Errorf("the %s: %w", role, err)
	}
	if t.Edges == 0 {
		return nil, fmt.Errorf("%w the %s: the network has no edges, so route between node ids", ErrNoRoad, role)
	}
	within := func(p orb.Point, reach float64) ([]spot, error) {
		if t.CRS.Check(p.Bound()) != nil {
			return nil, nil
		}
		return t.nearest(ctx, p, reach, nil)
	}
	spots, err := within(p, reach)
	if len(spots) > 0 || err != nil {
		return spots, err
	}
	none := fmt.Errorf("%w the %s, %s: none lies within %g m", ErrNoRoad, role, crs.PointText(p), reach)
	swapped := orb.Point{p[1], p[0]}
	if spots, err = within(swapped, reach); err != nil {
		return nil, err
	}
	if len(spots) > 0 {
		first := "x, the easting,"
		if t.CRS.Geographic() {
			first = "the longitude"
		}
		return nil, fmt.Errorf("%w, but one does at %s; the coordinates seem swapped: %s comes first", none, crs.PointText(swapped), first)
	}
	if spots, err = within(p, math.Inf(1)); err != nil {
		return nil, err
	}
	extent := fmt.Sprintf("the network lies between %s and %s", crs.PointText(t.bound().Min), crs.PointText(t.bound().Max))
	if name := t.CRS.String(); name != "" && !t.CRS.Geographic() && math.Abs(p[0]) <= 180 && math.Abs(p[1]) <= 90 {
		extent += " in " + name + ", and a longitude and latitude need --crs EPSG:4326"
	}
	if len(spots) == 0 {
		return nil, fmt.Errorf("%w; %s", none, extent)
	}
	return nil, fmt.Errorf("%w, and the nearest is %.0f m away; %s; move the point, or allow more with --snap",
		none, math.Ceil(t.CRS.Distance(p, spots[0].at)), extent)
}

// plan returns the best itinerary between the roads nearest to two points. If
// there is none, an end on a tiny piece may move to a larger one, though never as
// far as the other end is. The least total move wins.
func (t *trip) plan(ctx context.Context, points [2]orb.Point, reach float64) (itinerary, error) {
	var choices [2][][]spot
	for end, role := range [...]string{"start", "end"} {
		spots, err := t.snap(ctx, role, points[end], reach)
		if err != nil {
			return itinerary{}, err
		}
		choices[end] = [][]spot{spots}
	}
	best, err := t.connect(choices[0][0], choices[1][0])
	if !errors.Is(err, sssp.ErrUnreachable) {
		return best, err
	}

	reach = min(reach, t.CRS.Distance(points[0], points[1])*(1-1e-6)-2*tieMetres)
	widen := func(end int, accept func(pieceID) bool) error {
		if slices.ContainsFunc(choices[end][0], func(s spot) bool { return s.piece != tiny }) {
			return nil
		}
		spots, err := t.nearest(ctx, points[end], reach, accept)
		if len(spots) > 0 {
			choices[end] = append(choices[end], spots)
		}
		return err
	}
	for end := range choices {
		if err := widen(end, func(p pieceID) bool { return p != tiny }); err != nil {
			return itinerary{}, err
		}
	}
	// The nearest large piece need not be the one at the other end.
	for end := range choices {
		if other := choices[1-end][min(1, len(choices[1-end])-1)][0].piece; other != tiny {
			if err := widen(end, func(p pieceID) bool { return p == other }); err != nil {
				return itinerary{}, err
			}
		}
	}
	leastMove := math.Inf(1)
	for _, starts := range choices[0] {
		for _, ends := range choices[1] {
			if move := starts[0].gap + ends[0].gap; move < leastMove {
				if found, err := t.connect(starts, ends); err == nil {
					best, leastMove = found, move
				} else if !errors.Is(err, sssp.ErrUnreachable) {
					return itinerary{}, err
				}
			}
		}
	}
	if math.IsInf(leastMove, 1) {
		return itinerary{}, fmt.Errorf("%w from %s to %s: %s", sssp.ErrUnreachable, crs.PointText(points[0]), crs.PointText(points[1]), whyUnreachable)
	}
	return best, nil
}

const whyUnreachable = "the target is unreachable, because the roads do not join or one-way roads bar the way"
