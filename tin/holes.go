package tin

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/inside"
	"github.com/tinquery/tinquery/internal/lattice"
	"github.com/tinquery/tinquery/internal/tiling"
)

// ErrMaxEdge is returned by [Write] if no triangle is short enough to keep.
var ErrMaxEdge = errors.New("the limit on edges leaves no ground")

func allTooLong(limit, shortest float64) error {
	return fmt.Errorf("%w: every triangle has a side of more than %v m, and the smallest one of %.4g m", ErrMaxEdge, limit, shortest)
}

func noGround(gaps bool) error {
	if gaps {
		return errors.New("there is no ground: the points with no data leave holes everywhere; remove them to span the gaps")
	}
	return errors.New("there is no ground: no three cells with data are neighbours, and no given triangle has an area in plan")
}

// edgeLimit lets an edge of just the limit stay, whatever the floats make of its ends.
func edgeLimit(metres float64) float64 { return metres*(1+1e-9) + 1e-8 }

// longestSide returns the metres of a triangle's longest side.
func longestSide(h *header, distance func(a, b orb.Point) float64, corners [3]geom.Point) (longest float64) {
	at := [3]orb.Point{h.point(corners[0]), h.point(corners[1]), h.point(corners[2])}
	for from := range 3 {
		// Both triangles of an edge must measure it the same way round.
		to := (from + 1) % 3
		if corners[to].Less(corners[from]) {
			from, to = to, from
		}
		longest = max(longest, distance(at[from], at[to]))
	}
	return longest
}

func cellArea(steps [2]orb.Point) float64 {
	return float64(steps[0][0]*steps[1][1]) - float64(steps[0][1]*steps[1][0])
}

// ruler measures an edge in the columns or in the rows of a raster.
type ruler struct{ x, y, limit float64 }

// rulers has a pair for each raster.
type rulers [][2]ruler

func newRulers(cells [][2]orb.Point, h *header, rounding float64) (rasters rulers) {
	step := float64(h.Plan.Step) / math.Pow10(h.Plan.Decimals)
	// Neighbours are one column or row apart, and cells across a gap two. The
	// limit leaves room for tiles that are not aligned.
	const limit = 1.75
	for _, steps := range cells {
		area := cellArea(steps)
		along := func(other orb.Point) ruler {
			slack := float64(rounding*(math.Abs(other[0])+math.Abs(other[1]))) / math.Abs(area)
			return ruler{other[1] * step / area, -other[0] * step / area, limit + slack}
		}
		rasters = append(rasters, [2]ruler{along(steps[1]), along(steps[0])})
	}
	return rasters
}

// spanned reports whether a triangle spans a missing cell in each of the rasters.
func (rasters rulers) spanned(corners [3]geom.Point) bool {
	return !slices.ContainsFunc(rasters, func(pair [2]ruler) bool {
		for i, p := range corners {
			dx, dy := float64(corners[(i+1)%3].X-p.X), float64(corners[(i+1)%3].Y-p.Y)
			for _, r := range pair {
				if math.Abs(float64(r.x*dx)+float64(r.y*dy)) > r.limit {
					return false
				}
			}
		}
		return true
	})
}

// gapIndex holds the places with no height, in stretched units of the last decimal:
// they may lie between the steps of the points.
type gapIndex struct {
	index *inside.Index
	frees []func()
}

// indexGaps empties the survey's gaps into an index.
func (b *builder) indexGaps(survey *Survey, pl *placement) (*gapIndex, error) {
	n := survey.gapCount()
	cloud, err := tiling.Deal(b.ctx, b.space, tiling.Source{
		Batches: (n + batchSize - 1) / batchSize, Count: int64(n),
		Read: func(batch int, _ bool, take func([]tiling.Record)) {
			var records []tiling.Record
			for gap := range survey.gaps.Range(int64(batch*batchSize), int64(min(batch*batchSize+batchSize, n))).All() {
				if x, y := pl.wrap(gap[0]), gap[1]; max(math.Abs(x), math.Abs(y))*pl.planScale < 1<<47 {
					at := Point{X: lattice.Units(x, pl.planScale), Y: lattice.Units(y, pl.planScale)}
					records = append(records, tiling.NewRecord(Vertex{Point: at}, 0))
				}
			}
			take(records)
		},
	}, b.tilingOptions())
	if err != nil {
		return nil, err
	}
	defer cloud.Free()
	survey.gaps.Free()
	if cloud.Count() > math.MaxUint32 {
		return nil, fmt.Errorf("there are %d points with no data, and the limit is %d; give the grid as a raster", cloud.Count(), uint32(math.MaxUint32))
	}
	places, free := tiling.Slice[geom.Point](b.space, int(cloud.Count()))
	g, filled := &gapIndex{frees: []func(){free}}, places[:0]
	b.frees = append(b.frees, g.free)
	var points tiling.Points
	for i := range cloud.Len() {
		cloud.Load(i, &points)
		for _, p := range points.At {
			filled = append(filled, b.header.stretched(p))
		}
	}
	g.index = inside.NewOrdered(places, func(n int) []uint64 {
		words, free := tiling.Slice[uint64](b.space, n)
		g.frees = append(g.frees, free)
		return words
	})
	return g, nil
}

func (g *gapIndex) free() {
	for _, free := range g.frees {
		free()
	}
}

// opens reports whether a triangle would give way if the gaps were points: whether one
// is in its circle. On a grid that makes the hole that a raster has.
func (g *gapIndex) opens(h *header, corners [3]geom.Point) bool {
	for i, p := range corners {
		corners[i] = h.stretched(Point{X: h.Origin[0] + p.X*h.Plan.Step, Y: h.Origin[1] + p.Y*h.Plan.Step})
	}
	return g.index.AnyInCircle(corners[0], corners[1], corners[2])
}
