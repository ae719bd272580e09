package piece

import (
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/succinct"
)

// layout puts a decoded block in the order of its seed grid. In the spiral's
// order, a straight walk would meet a new page of memory at every other step.
type layout struct {
	// square holds the square of each vertex, and vertexAt and faceAt the new
	// places, all by the spiral's order. least holds each face's least corner.
	square           []int32
	vertexAt, faceAt []uint16
	least, starts    []int32
	// keyOf holds each face's index into the keys, or nothing.
	keyOf []uint16
	// offsets is empty if the piece is wide.
	offsets []Offset
}

func (l *layout) arrange(p *Piece, vertices []geom.Vertex, f *front, borders []edge, voids *succinct.BitVector) {
	faces := len(f.edges) / 4
	square, vertexAt := resize(&l.square, len(vertices)), resize(&l.vertexAt, len(vertices))
	starts := resize(&l.starts, p.seeds.size()+1)
	clear(starts)
	for v := range vertices {
		square[v] = int32(p.seeds.square(vertices[v].Point))
		starts[square[v]+1]++
	}
	accumulate(starts)
	if len(l.offsets) > 0 {
		p.Offsets = make([]Offset, len(vertices))
	} else {
		p.wide = make([]geom.Vertex, len(vertices))
	}
	for v, s := range square {
		if vertexAt[v] = uint16(starts[s]); p.wide != nil {
			p.wide[starts[s]] = vertices[v]
		} else {
			p.Offsets[starts[s]] = l.offsets[v]
		}
		starts[s]++
	}

	// A face goes with its least corner.
	least, faceAt := resize(&l.least, faces), resize(&l.faceAt, faces+len(borders))
	clear(starts)
	for i := range least {
		sides := (*[4]halfEdge)(f.edges[4*i:])
		corner := leastCorner(&vertices[sides[0].from], &vertices[sides[1].from], &vertices[sides[2].from])
		least[i] = int32(4*i + corner)
		starts[square[sides[corner&3].from]+1]++
	}
	accumulate(starts)
	p.seeds.plant(starts)
	for i, e := range least {
		s := square[f.from(edge(e))]
		faceAt[i] = uint16(starts[s])
		starts[s]++
	}
	for i, border := range borders {
		f.edges[border].twin, faceAt[faces+i] = edge(faces+i)<<2, uint16(faces+i)
	}
	p.Faces = make([]Face, faces)
	for i, first := range least {
		face, e := &p.Faces[faceAt[i]], edge(first)
		a, b, c := &f.edges[e], &f.edges[e.following()], &f.edges[e.preceding()]
		face.Corners[0], face.Corners[1], face.Corners[2] = vertexAt[a.from], vertexAt[b.from], vertexAt[c.from]
		face.Neighbours[0], face.Neighbours[1], face.Neighbours[2] = faceAt[a.twin.face()], faceAt[b.twin.face()], faceAt[c.twin.face()]
	}

	for i, border := range borders {
		if p.Beyond(uint16(faces+i)) == Hull {
			p.hull = append(p.hull, faceAt[border.face()])
		}
	}
	if len(l.keyOf) > 0 {
		p.keyOf = make([]uint16, faces)
		for i, index := range l.keyOf {
			p.keyOf[faceAt[i]] = index
		}
	}
	if voids.Len() > 0 {
		p.voids = make([]bool, faces)
		for i := range p.voids {
			p.voids[faceAt[i]] = voids.Get(i)
		}
	}
}

func accumulate(counts []int32) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}

// leastCorner returns which of three vertices is least, with no branch to guess.
func leastCorner(a, b, c *geom.Vertex) int {
	// less is all ones if p is less than q. A smaller y lowers the difference in x
	// by one, which matters only if that was zero.
	less := func(p, q *geom.Vertex) int64 { return (p.X - q.X + (p.Y-q.Y)>>63) >> 63 }
	ba, ca, cb := less(b, a), less(c, a), less(c, b)
	return int(ba&^cb&1 | ca&cb&2)
}
