package tin

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/lattice"
	"github.com/tinquery/tinquery/internal/piece"
	"github.com/tinquery/tinquery/internal/tiling"
	"github.com/tinquery/tinquery/source"
)

// vertices is a survey on its lattice, without duplicates, in Hilbert order.
type vertices struct {
	points  []geom.Point
	heights []int64
	// ids holds the vertex of each point of the survey, if it has triangles or is mixed.
	ids    []delaunay.VertexID
	merged int64
	// The lines and gaps of the survey. Draped lines have no heights.
	lines, breaklines, draped []line
	gaps                      []geom.Point
	wrapped                   bool
}

// take puts all of the survey in memory, on the lattice that h describes.
func (s *Survey) take(pl *placement, opts *Options, h *header) (vertices, error) {
	if s.size() > delaunay.MaxPoints {
		return vertices{}, errTooMany
	}
	points, heights := make([]geom.Point, 0, s.size()), make([]int64, 0, s.size())
	for part := range s.parts() {
		s.scan(part, func(some []source.Point) bool {
			for _, p := range some {
				v := pl.vertex(p)
				points, heights = append(points, v.Point), append(heights, v.Z)
			}
			return true
		})
	}
	planScale, heightScale := pl.planScale, pl.heightScale
	if s.hasLines() {
		// New vertices come between the points, so these do not set the steps.
		reduce(points, heights, h, max(lattice.Units(opts.PlanStep, planScale), 1), max(lattice.Units(opts.HeightStep, heightScale), 1))
	}
	v := merge(points[:s.count], heights[:s.count], opts.Duplicates, len(s.triangles) > 0, s.mixed())
	v.wrapped = pl.period > 0
	if s.hasLines() {
		s.takeLines(&v, points[s.count:], heights[s.count:], h, opts)
	} else {
		reduce(v.points, v.heights, h, 0, 0)
	}
	return v, nil
}

// takeLines takes the ends of the lines with heights, which are on the lattice.
func (s *Survey) takeLines(v *vertices, points []geom.Point, heights []int64, h *header, opts *Options) {
	var lines []line
	for i := 0; i < len(points); i += 2 {
		lines = append(lines, newLine(Vertex{Point: points[i], Z: heights[i]}, Vertex{Point: points[i+1], Z: heights[i+1]}))
	}
	v.lines, v.breaklines = lines[:len(s.lines)/2], lines[len(s.lines)/2:]
	place := func(p orb.Point) (at geom.Point, ok bool) {
		if v.wrapped && p[0] < 0 {
			p[0] += opts.Period
		}
		x, y := h.steps(0, p[0]), h.steps(1, p[1])
		return geom.Point{X: int64(x), Y: int64(y)}, math.Abs(x) < piece.MaxStep && math.Abs(y) < piece.MaxStep
	}
	for i := 0; i < len(s.draped); i += 2 {
		a, nearA := place(s.draped[i])
		if b, nearB := place(s.draped[i+1]); nearA && nearB && a != b {
			v.draped = append(v.draped, newLine(Vertex{Point: a}, Vertex{Point: b}))
		}
	}
	if s.gaps == nil {
		return
	}
	for gap := range s.gaps.Drain().All() {
		if p, near := place(gap); near {
			v.gaps = append(v.gaps, p)
		}
	}
}

// merge sorts points, and gives each position one height. Among corners of
// triangles, only a different height counts as a duplicate.
func merge(points []geom.Point, heights []int64, rule Duplicates, corners, withIDs bool) vertices {
	order := delaunay.HilbertOrder(points)
	v := vertices{points: make([]geom.Point, 0, len(points)), heights: make([]int64, 0, len(points))}
	if corners || withIDs {
		v.ids = make([]delaunay.VertexID, len(points))
	}
	var group []int64
	for i := 0; i < len(order); {
		p, z := points[order[i]], heights[order[i]]
		for group = group[:0]; i < len(order) && points[order[i]] == p; i++ {
			if group = append(group, heights[order[i]]); v.ids != nil {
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
			z = tiling.Rule(rule).Pick(group)
			v.merged += int64(len(group) - 1)
		}
		v.points, v.heights = append(v.points, p), append(v.heights, z)
	}
	return v
}

// reduce counts coordinates from their least value, in the largest multiple of
// the present steps that they all share and that divides the given ones: the
// cells of a 30 m grid are then one step apart.
func reduce(points []geom.Point, heights []int64, h *header, plan, height int64) {
	box := geom.Box{Min: points[0], Max: points[0]}
	for i, p := range points {
		box = box.Extend(p)
		plan = lattice.GCD(lattice.GCD(plan, p.X-points[0].X), p.Y-points[0].Y)
		height = lattice.GCD(height, heights[i]-heights[0])
	}
	plan, height = max(plan, 1), max(height, 1)
	steps := func(units, step int64) int64 {
		if step == 1 {
			return units
		}
		return units / step
	}
	least := slices.Min(heights)
	for i, p := range points {
		points[i] = geom.Point{X: steps(p.X-box.Min.X, plan), Y: steps(p.Y-box.Min.Y, plan)}
		heights[i] = steps(heights[i]-least, height)
	}
	for i, offset := range [3]int64{box.Min.X, box.Min.Y, least} {
		h.Origin[i] += offset * h.axis(i).Step
	}
	h.Plan.Step, h.Height.Step = h.Plan.Step*plan, h.Height.Step*height
	h.Extent = [3]int64{steps(box.Max.X-box.Min.X, plan), steps(box.Max.Y-box.Min.Y, plan), slices.Max(heights)}
}
