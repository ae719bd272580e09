package piece

import "github.com/tinquery/tinquery/internal/geom"

// Place is how a search in one piece ended.
type Place uint8

// The ends of a search.
const (
	// Inside: the face holds the point, perhaps on its outline.
	Inside Place = iota
	// Outside: a side of the face is on the hull, with the point beyond it.
	Outside
	// Elsewhere: the piece has no face of either kind. The face is near.
	Elsewhere
)

// Find looks for the face that holds a point: by a short walk, or, where that
// runs into the border, by trying the faces on the hull, and then all.
func (p *Piece) Find(at geom.Point) (face uint16, place Place) {
	face = p.seeds.faces[p.seeds.square(at)]
	for range p.Faces {
		next, place := p.towards(face, at)
		if place != Elsewhere {
			return face, place
		}
		if next == face {
			break
		}
		face = next
	}
	for _, other := range p.hull {
		if _, place := p.towards(other, at); place != Elsewhere {
			return other, place
		}
	}
	for other := range uint16(len(p.Faces)) {
		if _, place := p.towards(other, at); place != Elsewhere {
			return other, place
		}
	}
	return face, Elsewhere
}

// towards says where a point is from a face. If it is elsewhere, next is a
// neighbour on the way to it, or the face itself if the piece has none.
func (p *Piece) towards(face uint16, at geom.Point) (next uint16, place Place) {
	f, next := &p.Faces[face], face
	from := p.Vertex(f.Corners[2]).Point
	for i, side := range [3]int{2, 0, 1} {
		to := p.Vertex(f.Corners[i]).Point
		if geom.Orient(from, to, at) < 0 {
			neighbour := f.Neighbours[side]
			if int(neighbour) < len(p.Faces) {
				next = neighbour
			} else if p.Beyond(neighbour) == Hull {
				return face, Outside
			}
			place = Elsewhere
		}
		from = to
	}
	return next, place
}

// FindEdge returns the face that has a side from one point to another, and
// which side that is. Their coordinates differ by even numbers.
func (p *Piece) FindEdge(from, to geom.Point) (face uint16, side int, ok bool) {
	face, place := p.Find(geom.Point{X: from.X + (to.X-from.X)/2, Y: from.Y + (to.Y-from.Y)/2})
	if place != Inside {
		return 0, 0, false
	}
	// The middle of the edge is in two faces, and this may be the other one.
	for _, candidate := range append([]uint16{face}, p.Faces[face].Neighbours[:]...) {
		if int(candidate) >= len(p.Faces) {
			continue
		}
		corners := p.Corners(candidate)
		for side := range 3 {
			if corners[side] == from && corners[(side+1)%3] == to {
				return candidate, side, true
			}
		}
	}
	return 0, 0, false
}
