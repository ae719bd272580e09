package tin

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/lattice"
)

// ErrOverlap is returned by [Write] for given triangles that cover the same ground.
var ErrOverlap = errors.New("the given triangles overlap in plan")

// maxStretch is the greater of the two factors that make circles round.
const maxStretch = 1 << 12

// stretch returns whole numbers in about the ratio of the two units.
func stretch(unitX, unitY float64) [2]int64 {
	factor := func(unit float64) int64 { return max(int64(math.Round(unit/max(unitX, unitY)*maxStretch)), 1) }
	x, y := factor(unitX), factor(unitY)
	return [2]int64{x / lattice.GCD(x, y), y / lattice.GCD(x, y)}
}

// mixed reports whether cells or triangles come with something else.
func (s *Survey) mixed() bool {
	return s.cellCount > 0 && s.cellCount < s.count || len(s.triangles) > 0 && 3*len(s.triangles) < s.count
}

// triangulate returns the mesh with its voids marked, and counts it in h.
func (s *Survey) triangulate(
	ctx context.Context, points []geom.Point, given []edge, opts *Options, h *header,
) (*delaunay.Mesh, error) {
	stretched := h.Stretch != [2]int64{1, 1}
	for i := 0; stretched && i < len(points); i++ {
		points[i] = geom.Point{X: points[i].X * h.Stretch[0], Y: points[i].Y * h.Stretch[1]}
	}
	mesh, err := delaunay.Triangulate(ctx, points, func(done, total int64) { opts.Progress("triangulating", done, total) })
	if h.Constrained = len(s.triangles) > 0; err == nil && h.Constrained {
		mesh.Void, err = mesh.Keep(ctx, given)
	}
	for i := 0; stretched && i < len(points); i++ {
		points[i] = geom.Point{X: points[i].X / h.Stretch[0], Y: points[i].Y / h.Stretch[1]}
	}
	if overlap, ok := errors.AsType[delaunay.OverlapError](err); ok {
		cause := ""
		if opts.PlanStep > 0 {
			cause = fmt.Sprintf(", perhaps only because their corners are rounded to %v", opts.PlanStep)
		}
		return nil, fmt.Errorf("%w%s: the edge from %s to %s runs into another triangle",
			ErrOverlap, cause, h.text(points[overlap.From]), h.text(points[overlap.To]))
	} else if errors.Is(err, delaunay.ErrCollinear) {
		return nil, errors.New("all points lie on one line, so they span no area; check which columns hold x and y")
	} else if err != nil {
		return nil, err
	}

	if s.mixed() {
		mesh.Void = nil
	} else if s.cellCount > 0 {
		mesh.Void = s.betweenCells(mesh, float64(h.Plan.Step)/math.Pow10(h.Plan.Decimals), opts.PlanStep)
	}
	h.Points, h.Triangles = int64(len(mesh.Points)), int64(len(mesh.Triangles))
	for _, void := range mesh.Void {
		if void {
			h.Voids++
		}
	}
	if h.Voids == h.Triangles {
		return nil, errors.New("there is no ground: no three cells with data are neighbours, and no given triangle has an area in plan")
	}
	h.Area = groundArea(mesh, h, opts.Area)
	return mesh, nil
}

// groundArea adds up the triangles from one vertex to each edge of the ground's
// outline. It keeps twelve digits, on which all machines can be expected to agree.
func groundArea(mesh *delaunay.Mesh, h *header, area func(orb.Ring) float64) (sum float64) {
	ground := func(t delaunay.TriangleID) bool { return mesh.Void == nil || !mesh.Void[t] }
	at := func(v delaunay.VertexID) orb.Point {
		return orb.Point{h.at(0, mesh.Points[v].X), h.at(1, mesh.Points[v].Y)}
	}
	for t := range delaunay.TriangleID(len(mesh.Triangles)) {
		for side, twin := range &mesh.Triangles[t].Twins {
			if e := t.Edge(side); ground(t) && (twin == delaunay.Hull || !ground(twin.Triangle())) {
				sum += area(orb.Ring{at(0), at(mesh.Origin(e)), at(mesh.Origin(e.Next())), at(0)})
			}
		}
	}
	sum, _ = strconv.ParseFloat(strconv.FormatFloat(sum, 'g', 12, 64), 64)
	return sum
}

func cellArea(steps [2]orb.Point) float64 {
	return float64(steps[0][0]*steps[1][1]) - float64(steps[0][1]*steps[1][0])
}

// betweenCells returns which triangles are void: those that span a missing cell
// in each of the rasters. step is the lattice's, and rounding that of the option.
func (s *Survey) betweenCells(mesh *delaunay.Mesh, step, rounding float64) []bool {
	// Neighbours are one column or row apart, and cells across a gap two. The
	// limit leaves room for tiles that are not aligned.
	const limit = 1.75
	// A ruler measures an edge in columns or in rows.
	type ruler struct{ x, y, limit float64 }
	var rasters [][2]ruler
	for _, steps := range s.cells {
		area := cellArea(steps)
		along := func(other orb.Point) ruler {
			slack := float64(rounding*(math.Abs(other[0])+math.Abs(other[1]))) / math.Abs(area)
			return ruler{other[1] * step / area, -other[0] * step / area, limit + slack}
		}
		rasters = append(rasters, [2]ruler{along(steps[1]), along(steps[0])})
	}
	void := make([]bool, len(mesh.Triangles))
	for t := range void {
		corners := mesh.Corners(delaunay.TriangleID(t))
		void[t] = !slices.ContainsFunc(rasters, func(rulers [2]ruler) bool {
			for i, p := range corners {
				dx, dy := float64(corners[(i+1)%3].X-p.X), float64(corners[(i+1)%3].Y-p.Y)
				for _, r := range rulers {
					if math.Abs(float64(r.x*dx)+float64(r.y*dy)) > r.limit {
						return false
					}
				}
			}
			return true
		})
	}
	return void
}
