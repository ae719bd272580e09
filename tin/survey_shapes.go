package tin

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/source"
)

// shapes are the lines and triangles of a survey.
type shapes struct {
	// triangles holds the index of each given triangle's first corner.
	triangles []uint32
	// These hold two points for each segment. Draped ones have no heights.
	lines, breaklines []source.Point
	draped            []orb.Point
}

var errTooMany = fmt.Errorf("there are more than %d points; build the terrain in parts", delaunay.MaxPoints)

// size counts the points that have heights.
func (s *Survey) size() int { return s.count + len(s.lines) + len(s.breaklines) }

// hasLines reports whether there is more to put on the lattice than points.
func (s *Survey) hasLines() bool { return s.size() > s.count || len(s.draped)+s.gapCount() > 0 }

// hasTriangles reports whether triangles are given.
func (s *Survey) hasTriangles() bool { return len(s.triangles) > 0 }

// parts counts the runs of the points with heights: the batches, and then the others.
func (s *Survey) parts() int { return len(s.batches) + 2 }

// scan passes on the points of a part until take returns false.
func (s *Survey) scan(part int, take func([]source.Point) bool) {
	if part < len(s.batches) {
		s.batches[part].points.Reader().Blocks(take)
	} else {
		take([2][]source.Point{s.lines, s.breaklines}[part-len(s.batches)])
	}
}

// AddTriangles copies triangles into the survey, whose edges the terrain keeps.
// They give ground only where they are.
func (s *Survey) AddTriangles(triangles []source.Triangle) error {
	for i := range triangles {
		if err := s.add(triangles[i][:], ofTriangles); err != nil {
			return err
		}
		s.triangles = append(s.triangles, uint32(s.count-3))
	}
	return nil
}

// AddLine copies a line into the survey, along which the terrain gets edges. Like
// a point, it adds ground. A segment with NaN for a height is a draped breakline.
func (s *Survey) AddLine(line []source.Point) error { return s.addLine(&s.lines, line) }

// AddBreakline copies a line that shapes the ground of the rest of the survey. Its
// heights win over all others, and thinning keeps it. It fills no hole, and adds
// no ground beyond rasters or triangles. A segment with NaN for a height is draped.
func (s *Survey) AddBreakline(line []source.Point) error { return s.addLine(&s.breaklines, line) }

func (s *Survey) addLine(segments *[]source.Point, line []source.Point) error {
	for i, p := range line {
		if p.X*0+p.Y*0 != 0 || math.IsInf(p.Z, 0) {
			return fmt.Errorf("a line has the vertex %v,%v,%v, which is not a finite position; remove it", p.X, p.Y, p.Z)
		}
		// A vertex is a segment of no length, where no other segment gives its height.
		previous, next := line[max(i-1, 0)], line[min(i+1, len(line)-1)]
		if i > 0 && math.IsNaN(previous.Z+p.Z) {
			s.draped, previous = append(s.draped, orb.Point{previous.X, previous.Y}, orb.Point{p.X, p.Y}), p
		}
		if math.IsNaN(p.Z) {
			continue
		}
		if previous != p || next == p || math.IsNaN(next.Z) {
			*segments = append(*segments, previous, p)
		}
		s.note(p)
	}
	return nil
}
