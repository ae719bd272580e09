package tin

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/budget"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/lattice"
	"github.com/tinquery/tinquery/internal/tiling"
	"github.com/tinquery/tinquery/source"
)

// Survey collects the points of a terrain for [Write]. The zero value is empty, and
// takes a share of the machine's memory before it turns to temporary files.
type Survey struct {
	space   *tiling.Space
	batches []batch
	count   int
	// cells holds the steps of each raster, and cellCount counts their points.
	cells     [][2]orb.Point
	cellCount int
	gaps      *extmem.Stream[orb.Point]
	extent
	shapes
	// heightLoss is the most by which rounding has changed a height.
	heightLoss float64
}

// batch is a run of points from one kind of source, as they came.
type batch struct {
	points *extmem.Stream[source.Point]
	kind   kind
}

const batchSize = 1 << 16

// extent sums up the points that have heights.
type extent struct {
	noted  bool
	ranges [3]lattice.Range
	// west and east are the x nearest to 0 on each side.
	west, east float64
	// fractional says that some height is no whole number.
	fractional bool
}

// note takes finite points into the extent.
func (e *extent) note(points ...source.Point) {
	if !e.noted && len(points) > 0 {
		empty := lattice.EmptyRange()
		*e = extent{noted: true, ranges: [3]lattice.Range{empty, empty, empty}, west: math.Inf(-1), east: math.Inf(1)}
	}
	for _, p := range points {
		e.ranges[0].Add(p.X)
		e.ranges[1].Add(p.Y)
		e.ranges[2].Add(p.Z)
		if p.X >= 0 && p.X < e.east {
			e.east = p.X
		} else if p.X < 0 && p.X > e.west {
			e.west = p.X
		}
		e.fractional = e.fractional || p.Z != math.Trunc(p.Z)
	}
}

// NewSurvey returns an empty survey that keeps the process within so many bytes, here
// and in [Write], with temporary files in dir. 0 gives a share of the machine's memory.
// The areas are those that will give keys, and stay in memory. Transfers fail once
// the context is done.
func NewSurvey(ctx context.Context, memory int64, dir string, areas []source.Area) (*Survey, error) {
	memory = budget.Resolve(memory)
	if err := budget.Need(memory, tiling.LeastMemory, "a terrain"); err != nil {
		return nil, err
	}
	var polygons budget.Polygons
	for _, area := range areas {
		polygons.Add(area.Shape, area.Text)
	}
	if err := polygons.Check(memory); err != nil {
		return nil, err
	}
	// Sorts and streams must not count on what the polygons take.
	space := tiling.NewSpace(ctx, memory-polygons.Bytes(), dir)
	space.Beside = polygons.Bytes()
	return &Survey{space: space}, nil
}

// store returns the space of the survey's streams.
func (s *Survey) store() *extmem.Space {
	if s.space == nil {
		s.space = tiling.NewSpace(context.Background(), budget.Resolve(0), "")
	}
	return s.space.Space
}

// Close empties the survey, and removes its temporary files. [Write] calls it.
func (s *Survey) Close() {
	if s.space != nil {
		s.space.Close()
	}
	*s = Survey{}
}

// Add copies points into the survey. It refuses one that is not finite.
func (s *Survey) Add(points []source.Point) error { return s.add(points, 0) }

func (s *Survey) add(points []source.Point, of kind) (err error) {
	defer extmem.Catch(&err)
	for len(points) > 0 {
		last := len(s.batches) - 1
		if last < 0 || s.batches[last].kind != of || s.batches[last].points.Len() == batchSize {
			if last >= 0 {
				s.batches[last].points.Flush()
			}
			s.batches, last = append(s.batches, batch{extmem.NewStream[source.Point](s.store()), of}), last+1
		}
		stream := s.batches[last].points
		some := points[:min(len(points), batchSize-int(stream.Len()))]
		for i, p := range some {
			if p.X*0+p.Y*0+p.Z*0 != 0 {
				return fmt.Errorf("point %d is %v,%v,%v, which is not a finite position; remove it", s.count+i+1, p.X, p.Y, p.Z)
			}
		}
		s.note(some...)
		stream.AppendAll(some)
		s.count, points = s.count+len(some), points[len(some):]
	}
	return nil
}

// AddCells copies the cells of a raster into the survey. They give ground only
// between neighbouring cells.
func (s *Survey) AddCells(cells source.Cells) error {
	steps := [2]orb.Point{cells.Across, cells.Down}
	if area := cellArea(steps); area == 0 || area*0 != 0 {
		return fmt.Errorf("a raster's cells have no area: its steps are %v and %v", cells.Across, cells.Down)
	}
	if !slices.Contains(s.cells, steps) {
		s.cells = append(s.cells, steps)
	}
	s.cellCount += len(cells.Centres)
	return s.add(cells.Centres, ofRaster)
}

// AddGaps copies places that have no height into the survey. There is no ground
// in a triangle that would have given way to them.
func (s *Survey) AddGaps(gaps []orb.Point) (err error) {
	defer extmem.Catch(&err)
	if s.gaps == nil {
		s.gaps = extmem.NewStream[orb.Point](s.store())
	}
	s.gaps.AppendAll(gaps)
	return nil
}

func (s *Survey) gapCount() int {
	if s.gaps == nil {
		return 0
	}
	return int(s.gaps.Len())
}

// Bound returns the extent of the points with heights so far.
func (s *Survey) Bound() orb.Bound {
	return orb.Bound{Min: orb.Point{s.ranges[0].Min, s.ranges[1].Min}, Max: orb.Point{s.ranges[0].Max, s.ranges[1].Max}}
}

// Disk returns about how many bytes of temporary files the survey so far can come to
// need, if none of it stays in memory.
func (s *Survey) Disk() int64 {
	// A point takes 24 bytes, its share of the seams 4, and its block up to 8.
	// A segment's part is sorted with its line, and each of its ends with a height.
	const perPoint, perSegment = 36, 400
	return perPoint*int64(s.size()+s.gapCount()) + perSegment*int64((s.size()-s.count+length(s.draped))/2+s.triangleCount)
}
