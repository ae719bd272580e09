package geodesic

import (
	"github.com/tinquery/tinquery/internal/heap"
	"github.com/tinquery/tinquery/tin"
)

// Joined reports whether open triangles lead from one site to another. It grows
// a region from each towards the other, a vertex at a time, so it is quick if a
// way is plain, and costs no more than twice the smaller island if there is none.
func (s *Surface) Joined(a, b Site) bool {
	var queues [2]heap.Heap[float64, heap.NoTie, tin.VertexID]
	// owners holds 1 or 2 for each vertex that has been reached from a or from b.
	var owners []uint8
	goals, met := [2]Position{s.positionOf(b), s.positionOf(a)}, false
	reach := func(end int, f tin.FaceID) {
		_, vertices := s.Patch.Len()
		owners = append(owners, make([]uint8, vertices-len(owners))...)
		for i := range 3 {
			v := s.Patch.From(f.Side(i))
			if owners[v] == 0 {
				owners[v] = uint8(1 + end)
				queues[end].Push(s.position(v).distance(&goals[end]), 0, v)
			}
			met = met || owners[v] != uint8(1+end)
		}
	}
	for end, site := range [2]Site{a, b} {
		for _, site := range s.Sites(site) {
			reach(end, site.Face)
		}
	}
	for end := 0; !met && len(queues[end]) > 0 && s.Patch.Live(); end = 1 - end {
		for side := range s.around(queues[end].Pop().Value) {
			reach(end, side.Face())
		}
	}
	return met
}
