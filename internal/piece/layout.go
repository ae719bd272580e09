package piece

import (
	"slices"

	"github.com/tinquery/tinquery/internal/geom"
)

// layout puts a decoded block in the order of its seed grid. In the spiral's
// order, a straight walk would meet a new page of memory at every other step.
type layout struct {
	// These are by the stored order. vertexAt and faceAt hold the new places.
	vertexAt, faceAt *byIndex
	sites            []site
	// least holds the square of each face's least corner, times 4, plus that corner.
	least, starts []int32
	// keyOf holds each face's index into the keys, or nothing, and linkOf each border
	// edge's into the links.
	keyOf, linkOf []uint16
	// voids holds the start and end of each run of void faces.
	voids [][2]int
}

// byIndex has room for any index, so that none needs a check. Only its start is touched.
type byIndex [MaxSize + 1]uint16

// site is where a vertex lies.
type site struct {
	// order sorts vertices as [geom.Point.Less] does. It is a multiple of 4.
	order  uint64
	square int32
}

// arrange fails if a vertex is out of range.
func (l *layout) arrange(p *Piece, s *sheet, frame Frame) bool {
	if l.vertexAt == nil {
		l.vertexAt, l.faceAt = new(byIndex), new(byIndex)
	}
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
	sites, vertexAt := resize(&l.sites, len(vertices)), l.vertexAt[:len(vertices)]
	starts := resize(&l.starts, p.seeds.size()+1)
	clear(starts)
	first := vertices[0]
	var spread, reach uint64
	for i := range vertices {
		v := &vertices[i]
		at := geom.Point{X: frame.Origin.X + v.X*frame.Plan, Y: frame.Origin.Y + v.Y*frame.Plan}
		reach |= uint64(at.X+geom.MaxCoordinate) | uint64(at.Y+geom.MaxCoordinate)
		x, y := uint64(v.X-first.X+MaxOffset/2), uint64(v.Y-first.Y+MaxOffset/2)
		spread |= x | y | uint64(v.Z-first.Z+MaxOffset/2)
		s := p.seeds.square(at)
		sites[i].order, sites[i].square, vertexAt[i] = (x*MaxOffset+y)*4, int32(s), uint16(starts[s+1])
		starts[s+1]++
	}
	accumulate(starts)
	p.seeds.divide(starts)
	p.Base, p.Plan, p.Height = frame.apply(first), frame.Plan, frame.Height
	if spread >= MaxOffset {
		p.wide = make([]geom.Vertex, len(vertices))
		for i, s := range sites {
			vertexAt[i] += uint16(starts[s.square])
			p.wide[vertexAt[i]] = frame.apply(vertices[i])
		}
		orderWide(sites, vertices)
	} else {
		offsets, bits := make([]Offset, len(vertices)), int64(0)
		for i, s := range sites {
			v, at := &vertices[i], vertexAt[i]+uint16(starts[s.square])
			x, y := v.X-first.X, v.Y-first.Y
			vertexAt[i], offsets[at] = at, Offset{int32(x), int32(y), int32(v.Z - first.Z)}
			bits |= (x ^ x>>63) | (y ^ y>>63)
		}
		p.Offsets, p.reach = offsets, bits+1
	}
	return reach < 2*geom.MaxCoordinate
}

// orderWide sets the order of vertices that lie too far apart to be packed into it.
func orderWide(sites []site, vertices []geom.Vertex) {
	sorted := make([]int, len(sites))
	for i := range sorted {
		sorted[i] = i
	}
	slices.SortFunc(sorted, func(i, j int) int { return compare(vertices[i].Point, vertices[j].Point) })
	for rank, i := range sorted {
		sites[i].order = 4 * uint64(rank)
	}
}

// placeFaces puts each face with its least corner. Each loop has a function to itself,
// in which its variables fit the registers.
func (l *layout) placeFaces(p *Piece, s *sheet) {
	least, starts, faceAt := resize(&l.least, len(s.faces)), l.starts, l.faceAt[:len(s.faces)+len(s.borders)]
	findLeast(least, s.faces, l.sites)
	clear(starts)
	for i, at := range least {
		faceAt[i] = uint16(starts[at>>2+1])
		starts[at>>2+1]++
	}
	accumulate(starts)
	p.seeds.plant(starts)
	for i, at := range least {
		faceAt[i] += uint16(starts[at>>2])
	}
	for i, link := range l.linkOf {
		faceAt[len(least)+i] = uint16(len(least)) + link
	}
	p.Faces = make([]Face, len(least))
	moveFaces(p.Faces, s.faces, least, l.vertexAt, l.faceAt)
}

func findLeast(least []int32, faces []face, sites []site) {
	for i := range least {
		c := &faces[i].corners
		first, second, third := &sites[c[0]], &sites[c[1]], &sites[c[2]]
		// Squares do not follow the order, so all three are read, and no load waits.
		corner := min(first.order, second.order+1, third.order+2) % 4
		square := first.square
		if other := second.square; corner == 1 {
			square = other
		}
		if other := third.square; corner == 2 {
			square = other
		}
		least[i] = square<<2 | int32(corner)
	}
}

// turns lists a face's corners from each of them on.
var turns = [4][4]uint8{{0, 1, 2}, {1, 2, 0}, {2, 0, 1}}

func moveFaces(placed []Face, faces []face, least []int32, vertexAt, faceAt *byIndex) {
	faces = faces[:len(least)]
	for i, at := range least {
		from, to, turn := &faces[i], &placed[faceAt[uint16(i)]], &turns[at&3]
		a, b, c := at&3, turn[1]&3, turn[2]&3
		to.Corners[0], to.Neighbours[0] = vertexAt[from.corners[a]], faceAt[from.across[a]]
		to.Corners[1], to.Neighbours[1] = vertexAt[from.corners[b]], faceAt[from.across[b]]
		to.Corners[2], to.Neighbours[2] = vertexAt[from.corners[c]], faceAt[from.across[c]]
	}
}

func accumulate(counts []int32) {
	sum := int32(0)
	for i, count := range counts {
		sum += count
		counts[i] = sum
	}
}
