package engine

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/roads"
	"github.com/tinquery/tinquery/pathquery"
	"github.com/tinquery/tinquery/tin"
)

// ErrOffTerrain says that no road lies on [NetworkOptions.Terrain].
var ErrOffTerrain = roads.ErrOffTerrain

// straightMetres is how far a straight line stays straight, to a few millimetres, in
// another coordinate system.
const straightMetres = 200

// groundProbe asks a terrain in the coordinates of a network.
type groundProbe struct {
	terrain Terrain
	system  crs.CRS
	line    orb.LineString
}

// ground returns the terrain as roads in the given system see it, and notes on how
// the two were matched.
func (t *Terrain) ground(ctx context.Context, system crs.CRS) (_ *roads.Ground, notes []string, err error) {
	p := &groundProbe{terrain: *t, system: system}
	p.terrain.view = nil
	unnamed := func(c crs.CRS) bool { return c.String() == "" && c.WKT == "" }
	switch {
	case system.SamePlan(t.crs) || unnamed(system) && unnamed(t.crs):
	case unnamed(system):
		notes = append(notes, fmt.Sprintf("The roads name no coordinate system, so they are laid on the terrain as if in its own, %s.", t.crs))
	case unnamed(t.crs):
		notes = append(notes, fmt.Sprintf("The terrain names no coordinate system, so it is laid under the roads as if in theirs, %s.", system))
	default:
		toTerrain, err := crs.NewTransform(system, t.crs)
		if err != nil {
			return nil, nil, fmt.Errorf("the roads cannot be laid on the terrain: %w", err)
		}
		p.terrain.view = &view{crs: system, toFile: toTerrain}
		if metres, known := toTerrain.Accuracy(); !known {
			notes = append(notes, "The roads and the terrain have different datums, and the accuracy of the shift between them is unknown.")
		} else if metres > 0 {
			notes = append(notes, fmt.Sprintf("The roads and the terrain have different datums; the shift between them is good to about %g m.", metres))
		}
	}
	return &roads.Ground{
		Unit:   t.crs.HeightUnit(),
		Height: func(at orb.Point) (float64, error) { return p.height(ctx, at) },
		Profile: func(a, b orb.Point, visit func(t, z float64, afterGap bool)) error {
			return p.profile(ctx, a, b, visit)
		},
		Done: t.store.EmptyCache,
	}, notes, nil
}

func (p *groundProbe) height(ctx context.Context, at orb.Point) (float64, error) {
	z := math.NaN()
	if inward, err := p.terrain.inward(at); err != nil || !p.terrain.tin.Info().Bounds.Pad(p.terrain.info.PlanStep).Contains(inward) {
		return z, nil
	}
	_, err := p.terrain.walk(ctx, at, func(c *tin.Cursor, at orb.Point) error {
		ground, err := pathquery.Elevation(c, at)
		if err == nil {
			z = ground.Z
		}
		return unlessOutside(err)
	})
	return z, err
}

func unlessOutside(err error) error {
	if errors.Is(err, ErrOutside) {
		return nil
	}
	return err
}

func (p *groundProbe) profile(ctx context.Context, a, b orb.Point, visit func(t, z float64, afterGap bool)) error {
	pieces, dx := 1.0, b[0]-a[0]
	if p.terrain.view != nil {
		const maxPieces = 4096
		pieces = min(max(math.Ceil(p.system.Distance(a, b)/straightMetres), 1), maxPieces)
	}
	if p.system.Geographic() {
		dx = math.Remainder(dx, fullCircle(p.system))
	}
	p.line = p.line[:0]
	for i := 0.0; i <= pieces; i++ {
		at := orb.Point{a[0] + float64(dx*(i/pieces)), a[1] + float64((b[1]-a[1])*(i/pieces))}
		at, err := p.terrain.inward(at)
		if err != nil {
			// The terrain's system does not reach so far.
			return nil
		}
		p.line = append(p.line, at)
	}
	if !p.line.Bound().Intersects(p.terrain.tin.Info().Bounds) {
		return nil
	}
	_, err := p.terrain.walk(ctx, a, func(c *tin.Cursor, _ orb.Point) error {
		return unlessOutside(pathquery.Profile(c, p.line, func(stations []pathquery.Station) bool {
			for _, s := range stations {
				from, to := p.line[s.Segment], p.line[s.Segment+1]
				if whole := math.Abs(to[0]-from[0]) + math.Abs(to[1]-from[1]); whole > 0 {
					part := math.Abs(s.At[0]-from[0]) + math.Abs(s.At[1]-from[1])
					visit((float64(s.Segment)+part/whole)/pieces, s.Z, s.First)
				}
			}
			return true
		}))
	})
	return err
}
