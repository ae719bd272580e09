package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"sync"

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
	// meets an edge. The ground is straight in between. [Step] spaces them evenly.
	Samples []Sample
	// Crossings counts the points at which the line meets an edge.
	Crossings int
	// Length is in plan, and Length3D over the ground, both in metres.
	Length, Length3D float64
	// Ascent and Descent are both positive, and in the height unit.
	MinZ, MaxZ, Ascent, Descent float64
	// Keys has the metres in plan over each key, if the terrain has keys.
	Keys []KeyShare
	Stats
}

// Profile returns the ground under a line, whose segments are straight in the
// terrain's coordinates. A line that misses it altogether is an [ErrOutside].
// It takes the options [Step] and [SummaryOnly].
func (t *Terrain) Profile(ctx context.Context, line orb.LineString, opts ...WalkOption) (Profile, error) {
	o := walkOptions(opts)
	// Growing a new slice for each profile would cost more than the walk.
	buffer := sampleBuffers.Get().(*[]Sample)
	defer releaseSamples(buffer)
	var spaced []Sample
	m := profileMeter{samples: *buffer, keep: !o.summaryOnly && o.step == nil}
	if o.summaryOnly {
		o = WalkOption{}
	}
	p, err := t.follow(ctx, line, o, &m, func(batch []Sample) bool {
		if o.step != nil {
			spaced = append(spaced, batch...)
		}
		return true
	})
	if *buffer = m.samples; err != nil {
		return Profile{Stats: p.Stats}, err
	}
	if p.Samples = spaced; m.keep {
		if p.Samples = m.samples; cap(m.samples) <= maxBufferedSamples {
			p.Samples = slices.Clone(m.samples)
		}
	}
	return p, nil
}

const maxBufferedSamples = 1 << 15

var sampleBuffers = sync.Pool{New: func() any { return new([]Sample) }}

func releaseSamples(buffer *[]Sample) {
	if *buffer = (*buffer)[:0]; cap(*buffer) <= maxBufferedSamples {
		sampleBuffers.Put(buffer)
	}
}

// ProfileSamples streams the samples of [Terrain.Profile] in constant memory.
// An error comes last, with an empty sample.
func (t *Terrain) ProfileSamples(ctx context.Context, line orb.LineString, opts ...WalkOption) iter.Seq2[Sample, error] {
	return func(yield func(Sample, error) bool) {
		_, err := t.follow(ctx, line, walkOptions(opts), new(profileMeter), func(batch []Sample) bool {
			return !slices.ContainsFunc(batch, func(s Sample) bool { return !yield(s, nil) })
		})
		if err != nil {
			yield(Sample{}, err)
		}
	}
}

// follow yields the samples of a profile, a few at a time, and returns the rest.
func (t *Terrain) follow(ctx context.Context, line orb.LineString, o WalkOption, m *profileMeter, yield func([]Sample) bool) (Profile, error) {
	if len(line) == 0 {
		return Profile{}, errors.New("the line of a profile has no points")
	}
	m.terrain, m.given, m.line, m.sums = t, line, line, Profile{MinZ: math.Inf(1), MaxZ: math.Inf(-1)}
	if t.view != nil || t.period != 0 {
		m.line = make(orb.LineString, len(line))
		for i, p := range line {
			var err error
			if m.line[i], err = t.inward(p); err != nil {
				return Profile{}, t.outside(p)
			}
		}
	}
	m.x, m.y = m.line[0][0], m.line[0][1]
	spaced, err := newSpacer(m, o, yield)
	if err != nil {
		return Profile{}, err
	}
	var viewErr error
	m.sums.Stats, err = t.walk(ctx, line[0], func(c *tin.Cursor, _ orb.Point) error {
		keys := t.newKeySums()
		err := pathquery.Profile(c, m.line, func(stations []pathquery.Station) bool {
			from, samples := m.distance, m.measure(stations)
			for i := 0; keys != nil && i < len(samples); i++ {
				if !samples[i].First {
					keys[stations[i].Key] += samples[i].Distance - from
				}
				from = samples[i].Distance
			}
			if spaced != nil {
				return spaced.add(stations, samples)
			}
			viewErr = m.convert(stations, samples)
			return viewErr == nil && yield(samples)
		})
		if spaced != nil && err == nil {
			viewErr = spaced.finish()
		}
		m.sums.Keys = keys.shares(c)
		return cmp.Or(err, c.Err())
	})
	if errors.Is(err, ErrOutside) {
		err = fmt.Errorf("the line has no profile: %w", err)
	}
	return m.sums, cmp.Or(err, viewErr)
}
