package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/pathquery"
	"github.com/tinquery/tinquery/tin"
)

// Sample is a point of a path on the ground.
type Sample struct {
	At orb.Point
	Z  float64
	// Distance is the metres in plan from the start of the line or path.
	Distance float64
	// First is set on the first sample, and on each that follows a gap.
	First bool
}

// Profile is the ground under a line. Where the line is off the terrain there is
// a gap, which the lengths and sums leave out.
type Profile struct {
	// Samples has the line's vertices on the terrain, and each point at which it
	// meets an edge. The ground is straight in between.
	Samples []Sample
	// Crossings counts the samples that are not vertices of the line.
	Crossings int
	// Length is in plan, and Length3D over the ground, both in metres.
	Length, Length3D float64
	// Ascent and Descent are both positive, and in the height unit.
	MinZ, MaxZ, Ascent, Descent float64
	Stats
}

// ProfileOption is an option of [Terrain.Profile].
type ProfileOption struct{ summaryOnly bool }

// SummaryOnly leaves out a profile's samples.
func SummaryOnly() ProfileOption { return ProfileOption{summaryOnly: true} }

// Profile returns the ground under a line, whose segments are straight in the
// terrain's coordinates. A line that misses it altogether is an [ErrOutside].
func (t *Terrain) Profile(ctx context.Context, line orb.LineString, opts ...ProfileOption) (Profile, error) {
	keep := true
	for _, opt := range opts {
		keep = keep && !opt.summaryOnly
	}
	p := Profile{MinZ: math.Inf(1), MaxZ: math.Inf(-1)}
	var lastZ float64
	metres := t.crs.HeightUnit().Metres
	stats, err := t.follow(ctx, line, func(s Sample, step float64, crossing bool) bool {
		if !s.First {
			rise := s.Z - lastZ
			// Rises and falls alternate at random, so there is no branch on them.
			p.Ascent += (math.Abs(rise) + rise) / 2
			p.Descent += (math.Abs(rise) - rise) / 2
			rise *= metres
			p.Length += step
			p.Length3D += math.Sqrt(float64(step*step) + float64(rise*rise))
		}
		if lastZ = s.Z; s.Z < p.MinZ {
			p.MinZ = s.Z
		}
		if s.Z > p.MaxZ {
			p.MaxZ = s.Z
		}
		if crossing {
			p.Crossings++
		}
		if keep {
			p.Samples = append(p.Samples, s)
		}
		return true
	})
	if err != nil {
		return Profile{Stats: stats}, err
	}
	p.Stats = stats
	return p, nil
}

// ProfileSamples streams the samples of [Terrain.Profile] in constant memory.
// An error comes last, with an empty sample.
func (t *Terrain) ProfileSamples(ctx context.Context, line orb.LineString) iter.Seq2[Sample, error] {
	return func(yield func(Sample, error) bool) {
		_, err := t.follow(ctx, line, func(s Sample, _ float64, _ bool) bool { return yield(s, nil) })
		if err != nil {
			yield(Sample{}, err)
		}
	}
}

// follow yields each sample of a profile, with the metres from the one before,
// and whether it is a crossing.
func (t *Terrain) follow(ctx context.Context, line orb.LineString, yield func(s Sample, step float64, crossing bool) bool) (Stats, error) {
	if len(line) == 0 {
		return Stats{}, errors.New("the line of a profile has no points")
	}
	own := line
	if t.view != nil {
		own = make(orb.LineString, len(line))
		for i, p := range line {
			var err error
			if own[i], err = t.view.inward(p); err != nil {
				return Stats{}, t.outside(p)
			}
		}
	}
	meter := t.odometer(own)
	var viewErr error
	stats, err := t.walk(ctx, line[0], func(c *tin.Cursor, _ orb.Point) error {
		return pathquery.Profile(c, own, func(s pathquery.Station) bool {
			step := meter.advance(&s)
			// The line's own vertices come back as they were given.
			switch {
			case t.view == nil:
			case s.Crossing:
				viewErr = t.view.outward(&s.At)
			case s.At == own[s.Segment]:
				s.At = line[s.Segment]
			default:
				s.At = line[s.Segment+1]
			}
			return viewErr == nil && yield(Sample{s.At, s.Z, meter.distance, s.First}, step, s.Crossing)
		})
	})
	if errors.Is(err, ErrOutside) {
		err = fmt.Errorf("the line has no profile: %w", err)
	}
	return stats, cmp.Or(err, viewErr)
}

// odometer measures the way along a line from station to station.
type odometer struct {
	terrain  *Terrain
	line     orb.LineString
	segment  int
	at       orb.Point
	distance float64
	// metres is the length of a unit where that is the same everywhere, else 0.
	metres float64
}

func (t *Terrain) odometer(line orb.LineString) odometer {
	o := odometer{terrain: t, line: line, at: line[0]}
	if t.crs.Planar() {
		o.metres = t.crs.Unit().Metres
	}
	return o
}

// advance moves to a station, by way of the line's vertices in a gap, and
// returns the length of the last straight step.
func (o *odometer) advance(s *pathquery.Station) float64 {
	for ; o.segment < s.Segment; o.segment++ {
		o.move(o.line[o.segment+1])
	}
	return o.move(s.At)
}

func (o *odometer) move(to orb.Point) (step float64) {
	if dx, dy := to[0]-o.at[0], to[1]-o.at[1]; o.metres != 0 {
		step = float64(math.Sqrt(float64(dx*dx)+float64(dy*dy)) * o.metres)
	} else {
		step = o.terrain.crs.Distance(o.at, to)
	}
	o.at, o.distance = to, o.distance+step
	return step
}
