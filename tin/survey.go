package tin

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/lattice"
	"github.com/tinquery/tinquery/source"
)

// Survey collects the points of a terrain for [Write]. The zero value is empty.
type Survey struct {
	// Points are kept in chunks, so that growing never copies them.
	chunks [][]source.Point
	count  int
	ranges [3]lattice.Range
	// cells holds the steps of each raster, and cellCount counts their points.
	cells     [][2]orb.Point
	cellCount int
	// triangles holds the index of each given triangle's first corner.
	triangles []uint32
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

// AddCells copies the cells of a raster into the survey. A survey of nothing
// else has ground only between neighbouring cells.
func (s *Survey) AddCells(cells source.Cells) error {
	steps := [2]orb.Point{cells.Across, cells.Down}
	if area := cellArea(steps); area == 0 || area*0 != 0 {
		return fmt.Errorf("a raster's cells have no area: its steps are %v and %v", cells.Across, cells.Down)
	}
	if !slices.Contains(s.cells, steps) {
		s.cells = append(s.cells, steps)
	}
	s.cellCount += len(cells.Centres)
	return s.Add(cells.Centres)
}

// AddTriangles copies triangles into the survey, whose edges the terrain keeps.
// A survey of nothing else has ground only on them.
func (s *Survey) AddTriangles(triangles []source.Triangle) error {
	for i := range triangles {
		if err := s.Add(triangles[i][:]); err != nil {
			return err
		}
		s.triangles = append(s.triangles, uint32(s.count-3))
	}
	return nil
}

// Bound returns the extent of the points so far.
func (s *Survey) Bound() orb.Bound {
	return orb.Bound{Min: orb.Point{s.ranges[0].Min, s.ranges[1].Min}, Max: orb.Point{s.ranges[0].Max, s.ranges[1].Max}}
}
