package tin

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/tinquery/tinquery/internal/lattice"
	"github.com/tinquery/tinquery/internal/tiling"
	"github.com/tinquery/tinquery/source"
)

// Numbers that have no end of decimals are rounded to a tenth of a millimetre,
// or of a thousandth of the height unit, and never to less than a millionth of
// the survey's width.
const (
	fallbackMetres         = 1.2e-4
	fallbackHeightDecimals = 4
	leastSteps             = 1e6
)

// Lines cross on a lattice that is no coarser than this, and has at least so many
// steps across the survey.
const (
	crossingMetres = 0.012
	crossingSteps  = 1e4
)

// placement takes a survey's numbers to its lattice, in units of the last decimal.
type placement struct {
	// period, if set, is added to each negative x.
	period float64
	// These are nil where numbers stay as they are.
	roundPlan, roundHeight func(float64) float64
	planScale, heightScale float64
	// rounding is the step to which plan and heights were cut short, or 0.
	rounding [2]float64
}

func (pl *placement) wrap(x float64) float64 {
	if x < 0 {
		return x + pl.period
	}
	return x
}

// change returns a point as the options make it.
func (pl *placement) change(p source.Point) source.Point {
	if p.X = pl.wrap(p.X); pl.roundPlan != nil {
		p.X, p.Y = pl.roundPlan(p.X), pl.roundPlan(p.Y)
	}
	if pl.roundHeight != nil {
		p.Z = pl.roundHeight(p.Z)
	}
	return p
}

// vertex returns a point of the survey on the lattice.
func (pl *placement) vertex(p source.Point) Vertex {
	p = pl.change(p)
	return Vertex{Point: Point{X: lattice.Units(p.X, pl.planScale), Y: lattice.Units(p.Y, pl.planScale)}, Z: lattice.Units(p.Z, pl.heightScale)}
}

// place chooses the lattice, and describes it in h, with steps of one unit from 0.
func (s *Survey) place(ctx context.Context, opts *Options, h *header) (*placement, error) {
	if s.size() < 3 {
		return nil, tooFew(s.size(), "")
	}
	pl := new(placement)
	// Points that lie on both sides of where x starts again are joined.
	if x, p := &s.ranges[0], opts.Period; p > 0 && x.Min < 0 && x.Max > 0 && min(-s.west, s.east) > p/4 {
		pl.period, *x = p, lattice.Range{Min: min(s.east, x.Min+p), Max: max(x.Max, s.west+p)}
	}
	if opts.PlanStep > 0 {
		pl.roundPlan = lattice.Rounder(opts.PlanStep)
	}
	if opts.HeightStep > 0 {
		pl.roundHeight = lattice.Rounder(opts.HeightStep)
	} else if s.fractional {
		pl.roundHeight = s.restorer()
	}
	for i, round := range [3]func(float64) float64{pl.roundPlan, pl.roundPlan, pl.roundHeight} {
		if round != nil {
			s.ranges[i] = lattice.Range{Min: round(s.ranges[i].Min), Max: round(s.ranges[i].Max)}
		}
	}
	plan, height, err := s.measure(ctx, pl, opts)
	if err != nil {
		return nil, err
	}
	if pl.rounding, err = s.findDecimals(plan, height, opts, h); err != nil {
		return nil, err
	}
	s.heightLoss += pl.rounding[1] / 2
	h.Plan.Step, h.Height.Step = 1, 1
	pl.planScale, pl.heightScale = math.Pow10(h.Plan.Decimals), math.Pow10(h.Height.Decimals)
	return pl, nil
}

// measure finds the decimals that the numbers have, and what rounding does to heights.
func (s *Survey) measure(ctx context.Context, pl *placement, opts *Options) (plan, height *lattice.Finder, err error) {
	plan = lattice.NewFinder(max(s.ranges[0].Magnitude(), s.ranges[1].Magnitude()))
	height = lattice.NewFinder(s.ranges[2].Magnitude())
	fresh := [2]lattice.Finder{*plan, *height}
	var mu sync.Mutex
	work := tiling.Counted(opts.Progress, "measuring", s.parts(), func(_, part int) error {
		own, loss := fresh, 0.0
		s.scan(part, func(points []source.Point) bool {
			for _, given := range points {
				p := pl.change(given)
				own[0].Add(p.X)
				own[0].Add(p.Y)
				own[1].Add(p.Z)
				if lost := math.Abs(p.Z - given.Z); lost > loss {
					loss = lost
				}
			}
			return true
		})
		mu.Lock()
		defer mu.Unlock()
		plan.Join(&own[0])
		height.Join(&own[1])
		s.heightLoss = max(s.heightLoss, loss)
		return nil
	})
	return plan, height, tiling.Parallel(ctx, s.space.Workers(opts.Workers), s.parts(), work)
}

func (s *Survey) findDecimals(plan, height *lattice.Finder, opts *Options, h *header) (rounding [2]float64, err error) {
	x, y := s.ranges[0], s.ranges[1]
	if s.hasLines() {
		plan.Add(opts.PlanStep)
		height.Add(opts.HeightStep)
	}
	fallback := lattice.DecimalsFor(min(fallbackMetres/max(opts.UnitX, opts.UnitY), max(x.Max-x.Min, y.Max-y.Min)/leastSteps))
	if s.hasTriangles() {
		// Rounding could fold a given sliver, so these keep a thousand times more.
		fallback += 3
	}
	var planExact, heightExact bool
	h.Plan.Decimals, planExact = plan.Decimals(fallback)
	h.Height.Decimals, heightExact = height.Decimals(fallbackHeightDecimals)
	if !planExact && h.Plan.Decimals < lattice.DecimalsFor(1.2e-3/max(opts.UnitX, opts.UnitY)) {
		return rounding, fmt.Errorf("x or y reaches %g, too large to keep to a millimetre; remove the stray points",
			max(x.Magnitude(), y.Magnitude()))
	}
	if !heightExact && h.Height.Decimals < 3 {
		return rounding, fmt.Errorf("a height reaches ±%g, too large to keep to a millimetre; if it stands for no data, remove those points",
			s.ranges[2].Magnitude())
	}
	if opts.Duplicates == Mean && opts.HeightStep == 0 {
		// A mean falls between the source's heights.
		height.Add(math.NaN())
		finer, _ := height.Decimals(fallbackHeightDecimals)
		h.Height.Decimals = max(h.Height.Decimals, finer)
	}
	if s.hasLines() && opts.PlanStep == 0 {
		h.Plan.Decimals = refine(plan, h.Plan.Decimals, min(crossingMetres/max(opts.UnitX, opts.UnitY), max(x.Max-x.Min, y.Max-y.Min)/crossingSteps))
	}
	if s.hasLines() && opts.HeightStep == 0 {
		h.Height.Decimals = refine(height, h.Height.Decimals, crossingMetres)
	}
	if h.Rounded = !planExact; h.Rounded {
		rounding[0] = math.Pow10(-h.Plan.Decimals)
	}
	if !heightExact {
		rounding[1] = math.Pow10(-h.Height.Decimals)
	}
	return rounding, nil
}

// restorer returns the function that undoes what storing heights as float32 did to
// them, if they all were numbers of at most three decimals.
func (s *Survey) restorer() func(float64) float64 {
	for _, scale := range []float64{1, 10, 100, 1000} {
		round := func(z float64) float64 { return math.Round(z*scale) / scale }
		differs := func(p source.Point) bool {
			z := round(p.Z)
			return float64(float32(z)) != p.Z || math.Abs(z-p.Z) > 4e-4
		}
		fits := true
		for part := 0; fits && part < s.parts(); part++ {
			s.scan(part, func(points []source.Point) bool {
				fits = !slices.ContainsFunc(points, differs)
				return fits
			})
		}
		if fits {
			return round
		}
	}
	return nil
}

// refine returns the decimals for numbers between which new ones are put, where
// lines cross or are draped. The source's own will do if they reach to the given
// step; otherwise there is one decimal more than that needs.
func refine(f *lattice.Finder, decimals int, step float64) int {
	if enough := lattice.DecimalsFor(step); decimals < enough {
		f.Add(math.NaN())
		finer, _ := f.Decimals(enough + 1)
		return max(decimals, finer)
	}
	return decimals
}
