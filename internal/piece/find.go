package piece

import (
	"math"

	"github.com/tinquery/tinquery/internal/geom"
)

// seedGrid lies over a piece's cell, and names a face in or near each of its
// squares, where a search starts.
type seedGrid struct {
	faces         []uint16
	columns, rows int
	origin        geom.Point
	// perUnit is the number of squares to a unit of length.
	perUnit float64
}

const facesPerSeed = 3

func (g *seedGrid) square(p geom.Point) (column, row int) {
	return int(float64(p.X-g.origin.X) * g.perUnit), int(float64(p.Y-g.origin.Y) * g.perUnit)
}

func (p *Piece) plantSeeds(frame Frame) {
	width := max(float64(p.Cell.Max.X-p.Cell.Min.X), 1) / 3 * float64(frame.Plan)
	height := max(float64(p.Cell.Max.Y-p.Cell.Min.Y), 1) / 3 * float64(frame.Plan)
	seeds := float64(len(p.Faces)/facesPerSeed + 1)
	g := &p.seeds
	g.origin = frame.apply(geom.Vertex{Point: geom.Point{X: p.Cell.Min.X / 3, Y: p.Cell.Min.Y / 3}}).Point
	g.perUnit = min(math.Sqrt(seeds/(width*height)), seeds/max(width, height))
	g.columns, g.rows = int(width*g.perUnit)+1, int(height*g.perUnit)+1
	g.faces = make([]uint16, g.columns*g.rows)
	for face := range p.Faces {
		c := &p.Faces[face].Corners
		a, b, d := &p.Vertices[c[0]], &p.Vertices[c[1]], &p.Vertices[c[2]]
		column, row := g.square(geom.Point{X: (a.X + b.X + d.X) / 3, Y: (a.Y + b.Y + d.Y) / 3})
		if uint(column) < uint(g.columns) && uint(row) < uint(g.rows) {
			g.faces[row*g.columns+column] = uint16(face)
		}
	}
	// An empty square takes the face of the one before or below it.
	for i, face := range g.faces {
		switch {
		case face != 0:
		case i%g.columns > 0:
			g.faces[i] = g.faces[i-1]
		case i > 0:
			g.faces[i] = g.faces[i-g.columns]
		}
	}
}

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
// runs into the border, by trying every face.
func (p *Piece) Find(at geom.Point) (face uint16, place Place) {
	g := &p.seeds
	column, row := g.square(at)
	face = g.faces[min(max(row, 0), g.rows-1)*g.columns+min(max(column, 0), g.columns-1)]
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
	f := &p.Faces[face]
	from := p.Vertices[f.Corners[2]].Point
	for i, side := range [3]int{2, 0, 1} {
		to := p.Vertices[f.Corners[i]].Point
		if geom.Orient(from, to, at) < 0 {
			neighbour := f.Neighbours[side]
			if int(neighbour) < len(p.Faces) {
				return neighbour, Elsewhere
			}
			if p.Beyond(neighbour) == Hull {
				return face, Outside
			}
			place = Elsewhere
		}
		from = to
	}
	return face, place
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
