package tin

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/lattice"
	"github.com/tinquery/tinquery/source"
)

// Duplicates is the rule for points that share their x and y.
type Duplicates uint8

// The heights that a rule keeps.
const (
	Lowest Duplicates = iota
	Highest
	Mean
	First
)

// Numbers that have no end of decimals are rounded to a tenth of a millimetre,
// or of a thousandth of the height unit, and never to less than a millionth of
// the survey's width.
const (
	fallbackMetres         = 1.2e-4
	fallbackHeightDecimals = 4
	leastSteps             = 1e6
)

// vertices is a survey on its lattice, without duplicates, in Hilbert order.
type vertices struct {
	points  []geom.Point
	heights []int64
	// ids holds the vertex of each point of the survey, if it has triangles.
	ids    []delaunay.VertexID
	merged int64
	// rounding is the step to which plan and heights were cut short, or 0.
	rounding [2]float64
}

// take empties the survey onto a lattice, which it describes in h.
func (s *Survey) take(opts *Options, h *header) (vertices, error) {
	if s.count < 3 {
		return vertices{}, tooFew(s.count, "")
	}
	s.round(opts)
	rounding, err := s.findDecimals(opts, h)
	if err != nil {
		return vertices{}, err
	}
	points, heights := make([]geom.Point, 0, s.count), make([]int64, 0, s.count)
	planScale, heightScale := math.Pow10(h.Plan.Decimals), math.Pow10(h.Height.Decimals)
	for _, chunk := range s.chunks {
		for _, p := range chunk {
			points = append(points, geom.Point{X: lattice.Units(p.X, planScale), Y: lattice.Units(p.Y, planScale)})
			heights = append(heights, lattice.Units(p.Z, heightScale))
		}
	}
	s.chunks = nil
	v := merge(points, heights, opts.Duplicates, len(s.triangles) > 0)
	if len(v.points) < 3 {
		return vertices{}, tooFew(len(v.points), " with different x and y")
	}
	v.rounding = rounding
	v.reduce(h)
	return v, nil
}

func tooFew(n int, which string) error {
	return fmt.Errorf("a terrain needs at least three points%s, and this has %d", which, n)
}

// wrap joins points that lie on both sides of where x starts again.
func (s *Survey) wrap(period float64) bool {
	x := s.ranges[0]
	if !(period > 0) || x.Min >= 0 || x.Max <= 0 || s.has(func(p source.Point) bool { return math.Abs(p.X) <= period/4 }) {
		return false
	}
	s.changeAxis(0, func(x float64) float64 {
		if x < 0 {
			return x + period
		}
		return x
	})
	return true
}

func (s *Survey) has(test func(source.Point) bool) bool {
	return slices.ContainsFunc(s.chunks, func(chunk []source.Point) bool { return slices.ContainsFunc(chunk, test) })
}

func (s *Survey) round(opts *Options) {
	if opts.PlanStep > 0 {
		s.changeAxis(0, lattice.Rounder(opts.PlanStep))
		s.changeAxis(1, lattice.Rounder(opts.PlanStep))
	}
	if opts.HeightStep > 0 {
		s.changeAxis(2, lattice.Rounder(opts.HeightStep))
	} else {
		s.restoreDecimals()
	}
}

func (s *Survey) changeAxis(i int, change func(float64) float64) {
	s.ranges[i] = lattice.EmptyRange()
	for _, chunk := range s.chunks {
		for j := range chunk {
			value := [3]*float64{&chunk[j].X, &chunk[j].Y, &chunk[j].Z}[i]
			*value = change(*value)
			s.ranges[i].Add(*value)
		}
	}
}

func (s *Survey) findDecimals(opts *Options, h *header) (rounding [2]float64, err error) {
	x, y := s.ranges[0], s.ranges[1]
	plan, height := lattice.NewFinder(max(x.Magnitude(), y.Magnitude())), lattice.NewFinder(s.ranges[2].Magnitude())
	for _, chunk := range s.chunks {
		for _, p := range chunk {
			plan.Add(p.X)
			plan.Add(p.Y)
			height.Add(p.Z)
		}
	}
	fallback := lattice.DecimalsFor(min(fallbackMetres/max(opts.UnitX, opts.UnitY), max(x.Max-x.Min, y.Max-y.Min)/leastSteps))
	if len(s.triangles) > 0 {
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
	if h.Rounded = !planExact; h.Rounded {
		rounding[0] = math.Pow10(-h.Plan.Decimals)
	}
	if !heightExact {
		rounding[1] = math.Pow10(-h.Height.Decimals)
	}
	return rounding, nil
}

// restoreDecimals undoes what storing heights as float32 did to them, if they
// all were numbers of at most three decimals.
func (s *Survey) restoreDecimals() {
	for scale := 1.0; scale <= 1000; scale *= 10 {
		round := func(z float64) float64 { return math.Round(z*scale) / scale }
		differs := func(p source.Point) bool {
			return float64(float32(round(p.Z))) != p.Z || math.Abs(round(p.Z)-p.Z) > 4e-4
		}
		if !s.has(differs) {
			s.changeAxis(2, round)
			return
		}
	}
}

// merge sorts points, and gives each position one height. Among corners of
// triangles, only a different height counts as a duplicate.
func merge(points []geom.Point, heights []int64, rule Duplicates, corners bool) vertices {
	order := delaunay.HilbertOrder(points)
	v := vertices{points: make([]geom.Point, 0, len(points)), heights: make([]int64, 0, len(points))}
	if corners {
		v.ids = make([]delaunay.VertexID, len(points))
	}
	var group []int64
	for i := 0; i < len(order); {
		p, z := points[order[i]], heights[order[i]]
		for group = group[:0]; i < len(order) && points[order[i]] == p; i++ {
			if group = append(group, heights[order[i]]); corners {
				v.ids[order[i]] = delaunay.VertexID(len(v.points))
			}
		}
		if corners && rule != First {
			slices.Sort(group)
		}
		if corners {
			group = slices.Compact(group)
		}
		if len(group) > 1 {
			z = rule.pick(group)
			v.merged += int64(len(group) - 1)
		}
		v.points, v.heights = append(v.points, p), append(v.heights, z)
	}
	return v
}

func (rule Duplicates) pick(heights []int64) int64 {
	switch rule {
	case Highest:
		return slices.Max(heights)
	case First:
		return heights[0]
	case Mean:
		least, n := slices.Min(heights), uint64(len(heights))
		high, low := uint64(0), n/2
		for _, z := range heights {
			var carry uint64
			low, carry = bits.Add64(low, uint64(z-least), 0)
			high += carry
		}
		mean, _ := bits.Div64(high, low, n)
		return least + int64(mean)
	default:
		return slices.Min(heights)
	}
}

// reduce counts coordinates from their least value, in the largest step that
// they all share: the cells of a 30 m grid are then one step apart.
func (v *vertices) reduce(h *header) {
	box := geom.Box{Min: v.points[0], Max: v.points[0]}
	for i, p := range v.points {
		box = box.Extend(p)
		h.Plan.Step = lattice.GCD(lattice.GCD(h.Plan.Step, p.X-v.points[0].X), p.Y-v.points[0].Y)
		h.Height.Step = lattice.GCD(h.Height.Step, v.heights[i]-v.heights[0])
	}
	h.Height.Step = max(h.Height.Step, 1)
	steps := func(units int64, a axis) int64 {
		if a.Step == 1 {
			return units
		}
		return units / a.Step
	}
	h.Origin = [3]int64{box.Min.X, box.Min.Y, slices.Min(v.heights)}
	for i, p := range v.points {
		v.points[i] = geom.Point{X: steps(p.X-box.Min.X, h.Plan), Y: steps(p.Y-box.Min.Y, h.Plan)}
		v.heights[i] = steps(v.heights[i]-h.Origin[2], h.Height)
	}
	h.Extent = [3]int64{steps(box.Max.X-box.Min.X, h.Plan), steps(box.Max.Y-box.Min.Y, h.Plan), slices.Max(v.heights)}
}
