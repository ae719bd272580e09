package greedy

import (
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
)

// hole is the plan for the triangles that take the place of a vertex's own. They
// get the ids of the first of those.
type hole struct {
	corners [][3]delaunay.VertexID
	sides   [][3]side
	planes  []plane
	// homes holds the new triangle of each loose point.
	homes []uint8
	rim   []side
}

// maxDegree bounds the neighbours of a vertex that may go, since filling its hole
// takes cubic time.
const maxDegree = 24

// plan finds the triangles that would fill the hole of a vertex. One on a fixed line
// has a hole on either side, or on one at the hull, and the line closes each.
func (s *simplifier) plan(v delaunay.VertexID) bool {
	s.spokes, s.loose = around(&s.Mesh, s.leaving[v], s.spokes[:0]), s.loose[:0]
	if len(s.spokes) > maxDegree {
		return false
	}
	h := &s.hole
	h.corners, h.sides = h.corners[:0], h.sides[:0]
	first, n := slices.IndexFunc(s.spokes, s.isFixed), len(s.spokes)
	across := delaunay.Hull
	for i := 0; i < n; {
		var e delaunay.EdgeID
		for h.rim = h.rim[:0]; i < n && (len(h.rim) == 0 || !s.isFixed(e.Previous())); i++ {
			e = s.spokes[(max(first, 0)+i)%n]
			h.rim = append(h.rim, s.side(e.Next()))
		}
		closing := side{s.Origin(e.Previous()), across, true}
		if first >= 0 {
			h.rim = append(h.rim, closing)
		}
		if !s.fill() {
			return false
		}
		for t := range h.sides {
			if at := slices.Index(h.sides[t][:], closing); at >= 0 {
				across = s.spokes[t].Triangle().Edge(at)
			}
		}
	}
	return true
}

// remove carries out a plan whose points have been shared out.
func (s *simplifier) remove(v delaunay.VertexID) {
	h := &s.hole
	for i, e := range s.spokes {
		if s.faces[e.Triangle()] = (face{first: none, worst: none}); i < len(h.sides) {
			s.set(e.Triangle(), h.sides[i])
		} else {
			s.free = append(s.free, e.Triangle())
		}
	}
	for i, w := range s.loose {
		s.add(s.spokes[h.homes[i]].Triangle(), w)
	}
	s.leaving[v] = none
}

// fill plans the Delaunay triangles within the rim, by cutting off ears whose
// circles are empty. It fails where a fixed edge hides a vertex in each circle.
func (s *simplifier) fill() bool {
	h := &s.hole
	for i, misses := 0, 0; misses < len(h.rim); i, misses = (i+1)%len(h.rim), misses+1 {
		n := len(h.rim)
		ear := [3]side{h.rim[i], h.rim[(i+1)%n], h.rim[(i+2)%n]}
		a, b, c := s.Points[ear[0].from], s.Points[ear[1].from], s.Points[ear[2].from]
		empty := geom.Orient(a, b, c) > 0
		for k := 3; k < n && empty; k++ {
			empty = !geom.InCircle(a, b, c, s.Points[h.rim[(i+k)%n].from])
		}
		if !empty {
			continue
		}
		if n > 3 {
			// The triangle beyond the diagonal is set later, and links the two.
			ear[2].twin, ear[2].fixed = delaunay.Hull, false
		}
		h.rim[i] = side{from: ear[0].from, twin: s.spokes[len(h.sides)].Triangle().Edge(2)}
		h.corners = append(h.corners, [3]delaunay.VertexID{ear[0].from, ear[1].from, ear[2].from})
		if h.sides = append(h.sides, ear); n == 3 {
			return true
		}
		h.rim, misses = slices.Delete(h.rim, (i+1)%n, (i+1)%n+1), -1
	}
	return false
}

// share lists v and the points of its triangles as loose, with their homes in the
// plan, and reports whether all are within the tolerance. If hasty, it stops at the
// first that is not. heir is the place in that list of the worst but v, or 0.
func (s *simplifier) share(v delaunay.VertexID, hasty bool) (heir int, fits bool) {
	h := &s.hole
	h.planes, h.homes, s.loose = h.planes[:0], h.homes[:0], append(s.loose[:0], v)
	for _, corners := range h.corners {
		h.planes = append(h.planes, s.plane(corners))
	}
	for _, e := range s.spokes {
		for w := s.faces[e.Triangle()].first; w != none; w = s.next[w] {
			s.loose = append(s.loose, w)
		}
	}
	home, worst, fits := 0, 0.0, true
	for i, w := range s.loose {
		for !h.planes[home].holds(s.Points[w]) {
			home = (home + 1) % len(h.planes)
		}
		h.homes = append(h.homes, uint8(home))
		scaled, beyond := h.planes[home].measure(s.vertex(w))
		if fits = fits && !beyond; hasty && !fits {
			break
		}
		if height := scaled / h.planes[home].area; i > 0 && height > worst {
			heir, worst = i, height
		}
	}
	return heir, fits
}
