package roads

import (
	"fmt"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/source"
)

// vertexID numbers the distinct vertices of lines, in the order of the source.
type vertexID uint32

// segment is a straight piece of road. Lines that run over the same two vertices
// share one, which is open in every direction that one of them is.
type segment struct {
	ends [2]vertexID
	// open says whether each end can be left for the other.
	open [2]bool
}

// from returns the segment as seen from one of its ends.
func (s segment) from(v vertexID) segment {
	if s.ends[0] == v {
		return s
	}
	return segment{[2]vertexID{s.ends[1], s.ends[0]}, [2]bool{s.open[1], s.open[0]}}
}

// lineSet collects lines, and joins them at equal vertices.
type lineSet struct {
	vertices  []orb.Point
	segments  []segment
	vertexAt  map[orb.Point]vertexID
	segmentAt map[[2]vertexID]int

	// lines counts all lines, and points those with no two different vertices.
	lines, points int

	// After index, the segments at v are those from first[v] up to first[v+1] of
	// incident.
	first, incident []int
}

func (s *lineSet) add(line source.Line) error {
	if s.lines++; s.vertexAt == nil {
		s.vertexAt, s.segmentAt = make(map[orb.Point]vertexID), make(map[[2]vertexID]int)
	}
	if line.Direction > source.Backward {
		return fmt.Errorf("feature %d has the direction %d, which package source does not define", line.Feature, line.Direction)
	}
	if len(s.vertices)+len(line.Path) > graph.MaxNodes {
		return errTooManyNodes
	}
	moves := false
	for i, p := range line.Path {
		if err := checkPoint(p); err != nil {
			return fmt.Errorf("feature %d, vertex %d: %w", line.Feature, i+1, err)
		}
		moves = moves || p != line.Path[0]
	}
	if !moves {
		s.points++
		return nil
	}
	open := [2]bool{line.Direction != source.Backward, line.Direction != source.Forward}
	a := s.vertex(line.Path[0])
	for _, p := range line.Path[1:] {
		if b := s.vertex(p); b != a {
			s.join(segment{[2]vertexID{a, b}, open}.from(min(a, b)))
			a = b
		}
	}
	return nil
}

func (s *lineSet) vertex(p orb.Point) vertexID {
	v, ok := s.vertexAt[p]
	if !ok {
		v = vertexID(len(s.vertices))
		s.vertexAt[p], s.vertices = v, append(s.vertices, p)
	}
	return v
}

func (s *lineSet) join(next segment) {
	i, ok := s.segmentAt[next.ends]
	if !ok {
		s.segmentAt[next.ends], s.segments = len(s.segments), append(s.segments, next)
		return
	}
	open := &s.segments[i].open
	open[0], open[1] = open[0] || next.open[0], open[1] || next.open[1]
}

// index ends the collecting, and lists the segments at each vertex.
func (s *lineSet) index() {
	s.vertexAt, s.segmentAt = nil, nil
	s.first, s.incident = make([]int, len(s.vertices)+2), make([]int, 2*len(s.segments))
	for _, seg := range s.segments {
		s.first[seg.ends[0]+2]++
		s.first[seg.ends[1]+2]++
	}
	for v := range s.vertices {
		s.first[v+2] += s.first[v+1]
	}
	for i, seg := range s.segments {
		for _, v := range seg.ends {
			s.incident[s.first[v+1]] = i
			s.first[v+1]++
		}
	}
}

func (s *lineSet) segmentsAt(v vertexID) []int { return s.incident[s.first[v]:s.first[v+1]] }
