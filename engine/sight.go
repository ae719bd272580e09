package engine

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/paulmach/orb"
)

// The defaults of [Terrain.Sight].
const (
	// EyeMetres is how high both ends are above the ground.
	EyeMetres = 1.7
	// StandardRefraction is the usual coefficient for light by day.
	StandardRefraction = 0.13
)

// earthRadius is the mean radius of WGS 84, in metres.
const earthRadius = 6_371_008.8

// Sight is a line of sight.
type Sight struct {
	Visible bool
	// From and To are its ends, with their heights above the ground added.
	From, To Sample
	// Obstruction is where the line first enters the ground, unless Visible.
	Obstruction Sample
	// HeightNeeded is the least height above the ground at which the far end is
	// seen, in the height unit.
	HeightNeeded float64
	// Length is the metres in plan, and Gaps those of them with no ground, over
	// which nothing blocks the view.
	Length, Gaps float64
	Stats
}

// SightOption is an option of [Terrain.Sight].
type SightOption struct {
	heights    *[2]float64
	refraction *float64
}

// Heights lifts the two ends of a line of sight above the ground, by so much of
// the height unit.
func Heights(from, to float64) SightOption { return SightOption{heights: &[2]float64{from, to}} }

// Refraction sets the curvature of the ray, as a share of the earth's. 0 is a
// straight ray, 0.25 is usual for radio, and 1 makes the earth flat.
func Refraction(coefficient float64) SightOption { return SightOption{refraction: &coefficient} }

// Sight says whether two points see each other over the ground, allowing for the
// earth's curvature and for refraction. A line that only touches the ground is
// clear. An end off the terrain is an [ErrOutside].
func (t *Terrain) Sight(ctx context.Context, from, to orb.Point, opts ...SightOption) (Sight, error) {
	unit := t.crs.HeightUnit().Metres
	heights, refraction := [2]float64{EyeMetres / unit, EyeMetres / unit}, StandardRefraction
	for _, opt := range opts {
		heights, refraction = *cmp.Or(opt.heights, &heights), *cmp.Or(opt.refraction, &refraction)
	}
	if !(min(heights[0], heights[1]) >= 0 && heights[0]+heights[1] < 1e15) {
		return Sight{}, fmt.Errorf("the heights above the ground are %v and %v, and must be 0 or more", heights[0], heights[1])
	}
	if !(math.Abs(refraction) <= 100) {
		return Sight{}, fmt.Errorf("the coefficient of refraction is %v, and must be within ±100; %v is usual", refraction, StandardRefraction)
	}
	// The far end comes first, so that the walk finds the near one's block in the cache.
	far, farErr := t.Elevation(ctx, to)
	near, nearErr := t.Elevation(ctx, from)
	if err := cmp.Or(nearErr, farErr); err != nil {
		return Sight{}, err
	}
	// Both points have been taken inward before.
	start, _ := t.inward(from)
	end, _ := t.inward(to)
	own, line := *t, t.crs.Straight(start, end)
	own.view = nil
	s := Sight{Visible: true, Length: t.length(line)}
	s.From, s.To = Sample{At: from, Z: near.Z + heights[0], First: true}, Sample{At: to, Z: far.Z + heights[1], Distance: s.Length}
	r := ray{sight: &s, drop: (1 - refraction) / (2 * earthRadius) / unit, slack: 1e-6 / unit, steepest: math.Inf(-1)}
	r.rise = (s.To.Z - s.From.Z - r.fall(s.Length)) / s.Length
	p, err := own.follow(ctx, line, WalkOption{}, new(profileMeter), r.pass)
	if err == nil && !s.Visible {
		err = t.view.outward(&s.Obstruction.At)
	}
	if err != nil {
		return Sight{}, err
	}
	if s.Length > 0 {
		s.HeightNeeded = max(s.From.Z+float64(r.steepest*s.Length)+r.fall(s.Length)-far.Z, 0)
	}
	if s.HeightNeeded < r.slack {
		s.HeightNeeded = 0
	}
	s.Gaps, s.Stats = r.gaps, Stats{p.Steps, p.BlockLoads + near.BlockLoads + far.BlockLoads}
	return s, nil
}

// ray follows a profile in a frame in which the line of sight is straight, and the
// ground falls away with the square of the distance.
type ray struct {
	sight *Sight
	// drop is that fall at one metre, and rise the line's gain in each metre.
	drop, rise float64
	// slack is the depth in the ground that is put down to rounding.
	slack float64
	// steepest is the greatest rise from the eye to any ground so far.
	steepest, gaps float64
	last           Sample
}

func (r *ray) fall(distance float64) float64 { return float64(r.drop * distance * distance) }

func (r *ray) pass(samples []Sample) bool {
	for _, s := range samples {
		if s.First {
			r.gaps += s.Distance - r.last.Distance
			r.last = s
		}
		if s.Distance > 0 {
			r.cross(r.last, s)
		}
		r.last = s
	}
	return true
}

// cross takes the straight ground between two samples, which is a parabola in the
// ray's frame, so that its highest point may lie between them.
func (r *ray) cross(from, to Sample) {
	run, grade := to.Distance-from.Distance, 0.0
	if run > 0 {
		grade = (to.Z - from.Z) / run
	}
	// height is that of the ground above the eye, and depth that of the ray in it.
	height := func(d float64) float64 { return from.Z - r.sight.From.Z + float64(grade*(d-from.Distance)) - r.fall(d) }
	depth := func(d float64) float64 { return height(d) - float64(r.rise*d) }
	within := func(d float64) bool { return from.Distance < d && d < to.Distance }

	r.steepest = max(r.steepest, height(to.Distance)/to.Distance)
	if touch := math.Sqrt(-height(0) / r.drop); within(touch) {
		r.steepest = max(r.steepest, height(touch)/touch)
	} else if from.Distance == 0 && height(0) >= 0 {
		r.steepest = max(r.steepest, grade)
	}

	deepest := to.Distance
	if top := (grade - r.rise) / (2 * r.drop); within(top) && depth(top) > depth(deepest) {
		deepest = top
	}
	if !r.sight.Visible || depth(deepest) <= r.slack {
		return
	}
	outside := from.Distance
	for range 64 {
		if middle := (outside + deepest) / 2; depth(middle) > 0 {
			deepest = middle
		} else {
			outside = middle
		}
	}
	r.sight.Visible, r.sight.Obstruction = false, between(from, to, outside)
}
