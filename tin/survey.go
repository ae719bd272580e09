package tin

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/lattice"
	"github.com/tinquery/tinquery/source"
)

// Survey collects the points of a terrain for [Write]. The zero value is empty.
type Survey struct {
	// Points are kept in chunks, so that growing never copies them.
	chunks [][]source.Point
	count  int
	ranges [3]lattice.Range
}

const chunkSize = 1 << 14

// Add copies points into the survey. It refuses one that is not finite.
func (s *Survey) Add(points []source.Point) error {
	if s.count == 0 && len(points) > 0 {
		s.ranges = [3]lattice.Range{lattice.EmptyRange(), lattice.EmptyRange(), lattice.EmptyRange()}
	}
	if s.count+len(points) > delaunay.MaxPoints {
		return fmt.Errorf("there are more than %d points; build the terrain in parts", delaunay.MaxPoints)
	}
	for _, p := range points {
		if p.X*0+p.Y*0+p.Z*0 != 0 {
			return fmt.Errorf("point %d is %v,%v,%v, which is not a finite position; remove it", s.count+1, p.X, p.Y, p.Z)
		}
		if s.count%chunkSize == 0 {
			s.chunks = append(s.chunks, make([]source.Point, 0, chunkSize))
		}
		last := &s.chunks[len(s.chunks)-1]
		*last = append(*last, p)
		s.count++
		s.ranges[0].Add(p.X)
		s.ranges[1].Add(p.Y)
		s.ranges[2].Add(p.Z)
	}
	return nil
}

// Bound returns the extent of the points so far.
func (s *Survey) Bound() orb.Bound {
	return orb.Bound{Min: orb.Point{s.ranges[0].Min, s.ranges[1].Min}, Max: orb.Point{s.ranges[0].Max, s.ranges[1].Max}}
}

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
	merged  int64
	rounded bool
}

// take empties the survey onto a lattice, which it describes in h.
func (s *Survey) take(opts *Options, h *header) (vertices, error) {
	if s.count < 3 {
		return vertices{}, tooFew(s.count, "")
	}
	s.round(opts)
	rounded, err := s.findDecimals(opts, h)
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
	*s = Survey{}
	v := merge(points, heights, opts.Duplicates)
	if len(v.points) < 3 {
		return vertices{}, tooFew(len(v.points), " with different x and y")
	}
	v.rounded = rounded
	v.reduce(h)
	return v, nil
}

func tooFew(n int, which string) error {
	return fmt.Errorf("a terrain needs at least three points%s, and this has %d", which, n)
}

func (s *Survey) round(opts *Options) {
	for i, step := range [3]float64{opts.PlanStep, opts.PlanStep, opts.HeightStep} {
		if step == 0 {
			continue
		}
		round := lattice.Rounder(step)
		s.ranges[i] = lattice.Range{Min: round(s.ranges[i].Min), Max: round(s.ranges[i].Max)}
		for _, chunk := range s.chunks {
			for j := range chunk {
				value := [3]*float64{&chunk[j].X, &chunk[j].Y, &chunk[j].Z}[i]
				*value = round(*value)
			}
		}
	}
}

func (s *Survey) findDecimals(opts *Options, h *header) (rounded bool, err error) {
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
	var planExact, heightExact bool
	h.Plan.Decimals, planExact = plan.Decimals(fallback)
	h.Height.Decimals, heightExact = height.Decimals(fallbackHeightDecimals)
	if !planExact && h.Plan.Decimals < lattice.DecimalsFor(1.2e-3/max(opts.UnitX, opts.UnitY)) {
		return false, fmt.Errorf("x or y reaches %g, too large to keep to a millimetre; remove the stray points",
			max(x.Magnitude(), y.Magnitude()))
	}
	if !heightExact && h.Height.Decimals < 3 {
		return false, fmt.Errorf("a height reaches ±%g, too large to keep to a millimetre; if it stands for no data, remove those points",
			s.ranges[2].Magnitude())
	}
	if opts.Duplicates == Mean && opts.HeightStep == 0 {
		// A mean falls between the source's heights.
		height.Add(math.NaN())
		finer, _ := height.Decimals(fallbackHeightDecimals)
		h.Height.Decimals = max(h.Height.Decimals, finer)
	}
	return !planExact || !heightExact, nil
}

// merge sorts points, and gives each position one height.
func merge(points []geom.Point, heights []int64, rule Duplicates) vertices {
	order := delaunay.HilbertOrder(points)
	v := vertices{points: make([]geom.Point, 0, len(points)), heights: make([]int64, 0, len(points))}
	var group []int64
	for i := 0; i < len(order); {
		p, z := points[order[i]], heights[order[i]]
		for group = group[:0]; i < len(order) && points[order[i]] == p; i++ {
			group = append(group, heights[order[i]])
		}
		if len(group) > 1 {
			z = rule.pick(group)
		}
		v.points, v.heights = append(v.points, p), append(v.heights, z)
	}
	v.merged = int64(len(points) - len(v.points))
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
