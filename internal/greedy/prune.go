package greedy

import (
	"context"
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
)

// There are pruneRounds passes over the vertices, and the first moveRounds of them
// also move vertices. A pass leaves the neighbours of a changed vertex to the next,
// so it measures each point only a few times.
const pruneRounds, moveRounds = 12, 8

// prune removes vertices without which the bound still holds. One that is needed is
// moved if it can be, which may free a neighbour.
func (s *simplifier) prune(ctx context.Context) error {
	// due is the round in which each vertex is to be tried.
	due := make([]uint8, len(s.Points))
	for round, work := uint8(0), 0; round < pruneRounds; round++ {
		for v := range delaunay.VertexID(len(due)) {
			if due[v] != round || s.leaving[v] == none || s.corner[v] || !s.plan(v) {
				continue
			}
			if heir, fits := s.share(v, round >= moveRounds); fits {
				s.remove(v)
				for _, corners := range s.hole.corners {
					due[corners[0]], due[corners[1]], due[corners[2]] = round+1, round+1, round+1
				}
			} else if round < moveRounds && heir > 0 && s.move(v, heir) {
				for _, e := range s.spokes {
					due[s.Origin(e)], due[s.Origin(e.Next())], due[s.Origin(e.Previous())] = pruneRounds, round+1, round+1
				}
			}
			if work += maxDegree + len(s.loose); work >= checkEvery {
				if work = 0; ctx.Err() != nil {
					return ctx.Err()
				}
			}
		}
	}
	return ctx.Err()
}

// move gives the place of a vertex to one of the loose points of its plan, if the
// bound then holds. The spokes are then those of the new vertex.
func (s *simplifier) move(v delaunay.VertexID, heir int) bool {
	w, home := s.loose[heir], s.spokes[s.hole.homes[heir]].Triangle()
	s.remove(v)
	filling := append(make([]delaunay.EdgeID, 0, maxDegree), s.spokes[:len(s.hole.sides)]...)
	s.insert(home, w)
	for _, e := range filling {
		if !slices.Contains(s.Triangles[e.Triangle()].Corners[:], w) {
			s.rank(e.Triangle())
		}
	}
	if len(s.queue) == 0 {
		return true
	}
	// A set of vertices has one mesh, so the opposite steps restore it. Where w cannot
	// go again, more insertions restore the bound.
	if s.plan(w) {
		s.share(w, false)
		s.remove(w)
		home, _ = locate(&s.Mesh, s.spokes[0].Triangle(), s.Points[v])
		s.insert(home, v)
	}
	for len(s.queue) > 0 {
		s.insertNext()
	}
	return false
}
