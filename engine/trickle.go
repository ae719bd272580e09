package engine

import (
	"cmp"
	"context"
	"iter"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/pathquery"
	"github.com/tinquery/tinquery/tin"
)

// Stop says why a trickle path ends.
type Stop = pathquery.Stop

// The ends of a trickle path.
const (
	// StopPit is a vertex whose neighbours are all higher.
	StopPit = pathquery.Pit
	// StopFlat is level ground with no steepest way down.
	StopFlat = pathquery.Flat
	// StopBoundary is the terrain's outline.
	StopBoundary = pathquery.Boundary
)

// Trickle is the way that a drop of water takes.
type Trickle struct {
	// Samples is the path, which never climbs. It has the start at least.
	Samples []Sample
	// End is the last sample, and Length its distance: metres in plan.
	End    Sample
	Length float64
	Stop   Stop
	Stats
}

// Trickle returns the path of steepest descent on the ground from a point, or
// [ErrOutside].
func (t *Terrain) Trickle(ctx context.Context, from orb.Point) (Trickle, error) {
	var samples []Sample
	stop, stats, err := t.descend(ctx, from, func(s Sample) bool {
		samples = append(samples, s)
		return true
	})
	if err != nil {
		return Trickle{Stats: stats}, err
	}
	end := samples[len(samples)-1]
	return Trickle{samples, end, end.Distance, stop, stats}, nil
}

// TrickleSamples streams the samples of [Terrain.Trickle] in constant memory.
// An error comes last, with an empty sample.
func (t *Terrain) TrickleSamples(ctx context.Context, from orb.Point) iter.Seq2[Sample, error] {
	return func(yield func(Sample, error) bool) {
		if _, _, err := t.descend(ctx, from, func(s Sample) bool { return yield(s, nil) }); err != nil {
			yield(Sample{}, err)
		}
	}
}

func (t *Terrain) descend(ctx context.Context, from orb.Point, yield func(Sample) bool) (stop Stop, stats Stats, err error) {
	var aspect func(float64) float64
	if !t.crs.Planar() {
		aspect = func(y float64) float64 {
			east, north := t.crs.Scale(y)
			return east / north
		}
	}
	stats, err = t.walk(ctx, from, func(c *tin.Cursor, start orb.Point) (err error) {
		last, distance, first := start, 0.0, true
		var viewErr error
		stop, err = pathquery.Trickle(c, start, aspect, func(s pathquery.Spot) bool {
			last, distance = s.At, distance+t.crs.Distance(last, s.At)
			sample := Sample{s.At, s.Z, distance, first}
			if first && t.view != nil {
				sample.At = from
			} else {
				viewErr = t.view.outward(&sample.At)
			}
			first = false
			return viewErr == nil && yield(sample)
		})
		return cmp.Or(err, viewErr)
	})
	return stop, stats, err
}
