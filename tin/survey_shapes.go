package tin

import (
	"fmt"
	"math"
	"slices"

	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/source"
)

// shapes are the lines and triangles of a survey.
type shapes struct {
	// The corners of the given triangles are in the batches of their kind.
	triangleCount int
	// These hold two points for each segment, or are nil. Draped ones have no heights.
	lines, breaklines, draped *extmem.Stream[source.Point]
	// These count the points that lines and breaklines have been given.
	lineEnds, breaklineEnds int
}

func length(s *extmem.Stream[source.Point]) int {
	if s == nil {
		return 0
	}
	return int(s.Len())
}

// size counts the points that have heights.
func (s *Survey) size() int { return s.count + s.lineEnds + s.breaklineEnds }

// hasSegments reports whether there are lines of any kind.
func (s *Survey) hasSegments() bool { return s.size() > s.count || s.draped != nil }

// hasLines reports whether there is more to put on the lattice than points.
func (s *Survey) hasLines() bool { return s.hasSegments() || s.gapCount() > 0 }

// hasTriangles reports whether triangles are given.
func (s *Survey) hasTriangles() bool { return s.triangleCount > 0 }

// withHeights returns the streams of the ends of lines that have heights.
func (s *Survey) withHeights() []*extmem.Stream[source.Point] {
	return slices.DeleteFunc([]*extmem.Stream[source.Point]{s.lines, s.breaklines}, func(ends *extmem.Stream[source.Point]) bool { return ends == nil })
}

// parts counts the runs of the points with heights: the batches, and then the others.
func (s *Survey) parts() int { return len(s.batches) + len(s.withHeights()) }

// scan passes on the points of a part until take returns false.
func (s *Survey) scan(part int, take func([]source.Point) bool) {
	if part < len(s.batches) {
		s.batches[part].points.Reader().Blocks(take)
	} else {
		s.withHeights()[part-len(s.batches)].Reader().Blocks(take)
	}
}

// AddTriangles copies triangles into the survey, whose edges the terrain keeps.
// They give ground only where they are.
func (s *Survey) AddTriangles(triangles []source.Triangle) error {
	for i := range triangles {
		if err := s.add(triangles[i][:], ofTriangles); err != nil {
			return err
		}
		s.triangleCount++
	}
	return nil
}

// AddLine copies a line into the survey, along which the terrain gets edges. Like
// a point, it adds ground. A segment with NaN for a height is a draped breakline.
func (s *Survey) AddLine(line []source.Point) error { return s.addLine(&s.lines, &s.lineEnds, line) }

// AddBreakline copies a line that shapes the ground of the rest of the survey. Its
// heights win over all others, and thinning keeps it. It fills no hole, and adds
// no ground beyond rasters or triangles. A segment with NaN for a height is draped.
func (s *Survey) AddBreakline(line []source.Point) error {
	return s.addLine(&s.breaklines, &s.breaklineEnds, line)
}

func (s *Survey) addSegment(ends **extmem.Stream[source.Point], a, b source.Point) {
	if *ends == nil {
		*ends = extmem.NewStream[source.Point](s.store())
	}
	(*ends).Append(a)
	(*ends).Append(b)
}

func (s *Survey) addLine(ends **extmem.Stream[source.Point], count *int, line []source.Point) (err error) {
	defer extmem.Catch(&err)
	for i, p := range line {
		if p.X*0+p.Y*0 != 0 || math.IsInf(p.Z, 0) {
			return fmt.Errorf("a line has the vertex %v,%v,%v, which is not a finite position; remove it", p.X, p.Y, p.Z)
		}
		// A vertex is a segment of no length, where no other segment gives its height.
		previous, next := line[max(i-1, 0)], line[min(i+1, len(line)-1)]
		if i > 0 && math.IsNaN(previous.Z+p.Z) {
			s.addSegment(&s.draped, previous, p)
			previous = p
		}
		if math.IsNaN(p.Z) {
			continue
		}
		if previous != p || next == p || math.IsNaN(next.Z) {
			s.addSegment(ends, previous, p)
			*count += 2
		}
		s.note(p)
	}
	return nil
}
