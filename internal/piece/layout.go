package piece

import (
	"github.com/tinquery/tinquery/internal/geom"
)

// layout puts a decoded block in the order of its seed grid. In the spiral's
// order, a straight walk would meet a new page of memory at every other step.
type layout struct {
	// square holds the square of each vertex, and vertexAt and faceAt the new
	// places, all by the stored order.
	square           []int32
	vertexAt, faceAt []uint16
	// least holds the square of each face's least corner, times 4, plus that corner.
	least, starts []int32
	// keyOf holds each face's index into the keys, or nothing, and linkOf each border
	// edge's into the links.
	keyOf, linkOf []uint16
	// voids holds the start and end of each run of void faces.
	voids [][2]int
}

// arrange fails if a vertex is out of range.
func (l *layout) arrange(p *Piece, s *sheet, frame Frame) bool {
	p.seeds = newSeedGrid(p.Cell, frame, len(s.vertices))
	if !l.placeVertices(p, s.vertices, frame) {
		return false
	}
	l.placeFaces(p, s)
	faceAt := l.faceAt[:len(s.faces)]
	for i, border := range s.borders {
		if p.links[l.linkOf[i]] == Hull {
			p.hull = append(p.hull, faceAt[border.face()])
		}
	}
	if len(l.keyOf) > 0 {
		p.keyOf = make([]uint16, len(faceAt))
		for i, index := range l.keyOf {
			p.keyOf[faceAt[i]] = index
		}
	}
	if len(l.voids) > 0 {
		p.voids = make([]bool, len(faceAt))
		for _, run := range l.voids {
			for _, face := range faceAt[run[0]:run[1]] {
				p.voids[face] = true
			}
		}
	}
	return true
}

func (l *layout) placeVertices(p *Piece, vertices []geom.Vertex, frame Frame) bool {
	square, vertexAt := resize(&l.square, len(vertices)), resize(&l.vertexAt, len(vertices))
	starts := resize(&l.starts, p.seeds.size()+1)
	clear(starts)
	first := vertices[0]
	var spread, reach uint64
	for i := range vertices {
		v := &vertices[i]
		at := geom.Point{X: frame.Origin.X + v.X*frame.Plan, Y: frame.Origin.Y + v.Y*frame.Plan}
		reach |= uint64(at.X+geom.MaxCoordinate) | uint64(at.Y+geom.MaxCoordinate)
		spread |= uint64(v.X-first.X+MaxOffset/2) | uint64(v.Y-first.Y+MaxOffset/2) | uint64(v.Z-first.Z+MaxOffset/2)
		s := p.seeds.square(at)
		square[i], vertexAt[i] = int32(s), uint16(starts[s+1])
		starts[s+1]++
	}
	accumulate(starts)
	p.seeds.divide(starts)
	p.Base, p.Plan, p.Height = frame.apply(first), frame.Plan, frame.Height
	if spread >= MaxOffset {
		p.wide = make([]geom.Vertex, len(vertices))
		for i, s := range square {
			vertexAt[i] += uint16(starts[s])
			p.wide[vertexAt[i]] = frame.apply(vertices[i])
		}
	} else {
		offsets := make([]Offset, len(vertices))
		for i, s := range square {
			v, at := &vertices[i], vertexAt[i]+uint16(starts[s])
			vertexAt[i], offsets[at] = at, Offset{int32(v.X - first.X), int32(v.Y - first.Y), int32(v.Z - first.Z)}
		}
		p.Offsets = offsets
	}
	return reach < 2*geom.MaxCoordinate
}

// placeFaces puts each face with its least corner.
func (l *layout) placeFaces(p *Piece, s *sheet) {
	vertices, faces, starts, square, vertexAt := s.vertices, s.faces, l.starts, l.square, l.vertexAt
	least, faceAt := resize(&l.least, len(faces)), resize(&l.faceAt, len(faces)+len(s.borders))
	clear(starts)
	for i := range faces {
		c := &faces[i].corners
		corner := leastCorner(&vertices[c[0]].Point, &vertices[c[1]].Point, &vertices[c[2]].Point)
		at := square[c[corner&3]]
		least[i], faceAt[i] = at<<2|int32(corner), uint16(starts[at+1])
		starts[at+1]++
	}
	accumulate(starts)
	p.seeds.plant(starts)
	for i, at := range least {
		faceAt[i] += uint16(starts[at>>2])
	}
	for i, link := range l.linkOf {
		faceAt[len(faces)+i] = uint16(len(faces)) + link
	}
	placed := make([]Face, len(faces))
	for i, at := range least {
		from, to := &faces[i], &placed[faceAt[i]]
		a, b, c := edge(at&3), edge(at&3).following()&3, edge(at&3).preceding()&3
		to.Corners[0], to.Corners[1], to.Corners[2] = vertexAt[from.corners[a]], vertexAt[from.corners[b]], vertexAt[from.corners[c]]
		to.Neighbours[0], to.Neighbours[1], to.Neighbours[2] = faceAt[from.across[a]], faceAt[from.across[b]], faceAt[from.across[c]]
	}
	p.Faces = placed
}

func accumulate(counts []int32) {
	sum := int32(0)
	for i, count := range counts {
		sum += count
		counts[i] = sum
	}
}

// leastCorner returns which of three points is least, with no branch to guess.
func leastCorner(a, b, c *geom.Point) int {
	// A smaller y lowers the difference in x by one, which matters only if that was zero.
	ba, ca, cb := (b.X-a.X+(b.Y-a.Y)>>63)>>63, (c.X-a.X+(c.Y-a.Y)>>63)>>63, (c.X-b.X+(c.Y-b.Y)>>63)>>63
	return int(ba&^cb&1 | ca&cb&2)
}
