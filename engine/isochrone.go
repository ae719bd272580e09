package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/outline"
	"github.com/tinquery/tinquery/internal/roads"
)

// Isochrone is what can be reached from one place within some limits.
type Isochrone struct {
	// Reaches has one for each limit, in the order in which they were given.
	Reaches []Reach
	// From says where [Network.Isochrone] met the roads.
	From Snap
	// Stats counts as steps the edges that the search entered, in each direction.
	Stats
}

// Reach is what lies within one limit. Without coordinates, or under [CostOnly], it
// has no lines and no outline.
type Reach struct {
	Limit float64
	// Nodes counts the nodes whose cost is at most the limit.
	Nodes int

	// Lines holds the reached parts of edges, cut at the limit. Where no road is
	// reached, it is a line of no length at the start.
	Lines orb.MultiLineString
	// Z holds the heights of each line, as a [Route] has them. It is nil without a
	// terrain, and so is the entry of a line that is off it.
	Z [][]float64

	// Outline is a valid area that holds the lines with a narrow margin, and the
	// outlines of lesser limits. It fills the blocks between the lines, and leaves
	// out larger bays and pockets. Its longitudes run on across the antimeridian.
	Outline orb.MultiPolygon
}

// IsochroneOption is an option of [Network.Isochrone]: [Inward], [NoOutline],
// [Metric], [SnapWithin], or [CostOnly], which only counts the nodes.
type IsochroneOption interface{ applyToIsochrone(*isochroneSettings) }

type isochroneSettings struct {
	route             []RouteOption
	inward, noOutline bool
}

type isochroneOption func(*isochroneSettings)

func (o isochroneOption) applyToIsochrone(s *isochroneSettings) { o(s) }
func (o RouteOption) applyToIsochrone(s *isochroneSettings)     { s.route = append(s.route, o) }

// Inward asks from where the place can be reached, which differs where roads are
// one-way or slope.
func Inward() IsochroneOption {
	return isochroneOption(func(s *isochroneSettings) { s.inward = true })
}

// NoOutline leaves out [Reach.Outline], which is most of the work of a small isochrone.
func NoOutline() IsochroneOption {
	return isochroneOption(func(s *isochroneSettings) { s.noOutline = true })
}

// Isochrone returns what routes from a point reach at a cost of at most each limit.
// One search serves all limits, and reads only the blocks that it reaches.
//
// The point moves to the nearest road. If that is a tiny piece, cut off from the
// rest, and the point is not right on it, it moves to the nearest larger piece.
func (n *Network) Isochrone(ctx context.Context, at orb.Point, limits []float64, opts ...IsochroneOption) (Isochrone, error) {
	var from Snap
	result, err := n.isochrone(ctx, limits, opts, func(s routeSettings, iso *roads.Isochrone) error {
		err := n.fromPoint(ctx, s, at, func(own orb.Point) error { return s.roads.Isochrone(ctx, iso, own, s.snapMetres) })
		if err != nil {
			return err
		}
		from = Snap{iso.Snapped, iso.Moved}
		return n.view.outward(&from.At)
	})
	if err == nil {
		result.From = from
	}
	return result, err
}

// IsochroneNode is [Network.Isochrone] from the node with an id.
func (n *Network) IsochroneNode(ctx context.Context, node int64, limits []float64, opts ...IsochroneOption) (Isochrone, error) {
	return n.isochrone(ctx, limits, opts, func(s routeSettings, iso *roads.Isochrone) error {
		return s.roads.IsochroneNode(ctx, iso, node)
	})
}

func (n *Network) isochrone(
	ctx context.Context, limits []float64, opts []IsochroneOption, search func(routeSettings, *roads.Isochrone) error,
) (Isochrone, error) {
	var own isochroneSettings
	for _, opt := range opts {
		if opt != nil {
			opt.applyToIsochrone(&own)
		}
	}
	var s routeSettings
	err := cmp.Or(n.settle(&s, own.route), ctx.Err())
	if err != nil {
		return Isochrone{}, err
	}
	if len(s.via)+len(s.viaNodes) > 0 {
		return Isochrone{}, errors.New("an isochrone has no stops to go via")
	}
	found := roads.Isochrone{Limits: limits, Inward: own.inward, Draw: !s.costOnly}
	if err := search(s, &found); err != nil {
		return Isochrone{}, err
	}
	result := Isochrone{Reaches: make([]Reach, len(limits)), Stats: Stats{Steps: found.Steps, BlockLoads: found.Loads}}
	for i, r := range found.Reaches {
		result.Reaches[i] = Reach{Limit: limits[i], Nodes: r.Nodes, Lines: r.Lines, Z: r.Z}
		for _, line := range r.Lines {
			if err := n.view.outwardLine(line); err != nil {
				return Isochrone{}, err
			}
		}
	}
	if found.Draw && !own.noOutline {
		if err := drawOutlines(ctx, n.system(), result.Reaches); err != nil {
			return Isochrone{}, err
		}
	}
	return result, nil
}

// system returns the coordinate system of the answers.
func (n *Network) system() *crs.CRS {
	if n.view != nil {
		return &n.view.crs
	}
	return &n.roads.CRS
}

// drawOutlines works in the system of the answer, so no conversion can fold a ring.
func drawOutlines(ctx context.Context, system *crs.CRS, reaches []Reach) (err error) {
	growing := make([]*Reach, len(reaches))
	for i := range reaches {
		growing[i] = &reaches[i]
	}
	slices.SortStableFunc(growing, func(a, b *Reach) int { return cmp.Compare(a.Limit, b.Limit) })
	inner := new(Reach)
	for _, r := range growing {
		if r.Lines.Equal(inner.Lines) {
			r.Outline = inner.Outline.Clone()
		} else if r.Outline, err = outline.Of(ctx, system, r.Lines, inner.Outline); err != nil {
			return err
		}
		inner = r
	}
	return nil
}
