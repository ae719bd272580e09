// Package piece is the codec of a terrain's blocks.
//
// A block holds the triangles that one cell of the plane owns, a collar of
// their neighbours, and the other triangles that reach into the cell. Its
// topology takes one to three bits a vertex, or nearly none on a grid, and each vertex
// is stored as its distance from a prediction. docs/format.md has the layout.
package piece

import (
	"unsafe"

	"github.com/tinquery/tinquery/internal/geom"
)

// MaxSize bounds a block's triangles and border edges together, and its
// vertices, so that every index in a decoded block fits in 16 bits.
const MaxSize = 1<<16 - 1

// Face is a triangle of a decoded block. Its corners run counter-clockwise from
// the least by [geom.Point.Less], so it looks the same in every block that has
// it. Side i runs from corner i to the next.
type Face struct {
	Corners [3]uint16
	// Neighbours holds the face beyond each side. A value past the last face
	// is a border edge: see [Piece.Beyond].
	Neighbours [3]uint16
}

// MaxEntries bounds [Draft.Entries] for a block size. The time to decode a block
// follows its entries, of which a grid or a plain could have dozens to a byte.
func MaxEntries(blockSize int) int { return min(blockSize*3/2, MaxSize) }

// Offset is a vertex in steps of the lattice from its piece's base. Each number is
// less than 2³⁰ in magnitude, so a cross product of differences fits in 64 bits.
type Offset struct{ X, Y, Z int32 }

// MaxOffset bounds the numbers of an [Offset].
const MaxOffset = 1 << 30

// Piece is a decoded block. What is near in the plane is near in its slices.
type Piece struct {
	Faces []Face
	// Offsets holds the vertices, unless some lie too far apart: then it is nil.
	// [Piece.Vertex] serves both cases.
	Offsets []Offset
	// A vertex is Base plus its offset times Plan, or Height.
	Base         geom.Vertex
	Plan, Height int64
	// reach is at least the magnitude of each offset's x and y.
	reach int64
	seeds seedGrid
	// links are the distinct links of the border edges.
	links []Link
	// voids has an entry for each face, or is nil if none is void.
	voids []bool

	// Most walks read nothing from here on.

	// wide holds the vertices if Offsets is nil.
	wide []geom.Vertex
	// Cell holds the tripled centroids of the faces that the block owns, in
	// steps of the lattice.
	Cell geom.Box
	// keys are the distinct keys, and keyOf each face's index into them. It is nil
	// unless there are several.
	keys  []uint32
	keyOf []uint16
	// hull lists the faces that have a side on the hull.
	hull []uint16
}

// Link is what lies beyond a border edge: [Hull], or one more than the id of
// the block that owns the triangle there.
type Link uint64

// Hull is the [Link] of an edge with no triangle beyond it.
const Hull Link = 0

// Beyond returns where a neighbour that is no face of this block is.
func (p *Piece) Beyond(neighbour uint16) Link { return p.links[int(neighbour)-len(p.Faces)] }

// Void reports whether a face only fills a hole or a bay of the terrain.
func (p *Piece) Void(face uint16) bool { return p.voids != nil && p.voids[face] }

// VertexCount returns the number of vertices.
func (p *Piece) VertexCount() int { return len(p.Offsets) + len(p.wide) }

// Vertex returns a vertex in the units of the frame.
func (p *Piece) Vertex(i uint16) geom.Vertex {
	if int(i) >= len(p.Offsets) {
		return p.wide[i]
	}
	v := &p.Offsets[i]
	return geom.Vertex{Point: geom.Point{X: p.Base.X + int64(v.X)*p.Plan, Y: p.Base.Y + int64(v.Y)*p.Plan}, Z: p.Base.Z + int64(v.Z)*p.Height}
}

// Corners returns the positions of a face's corners.
func (p *Piece) Corners(face uint16) [3]geom.Point {
	c := &p.Faces[face].Corners
	return [3]geom.Point{p.Vertex(c[0]).Point, p.Vertex(c[1]).Point, p.Vertex(c[2]).Point}
}

// Size returns the bytes that the piece takes in memory.
func (p *Piece) Size() int {
	return int(unsafe.Sizeof(*p)) + cap(p.Offsets)*int(unsafe.Sizeof(Offset{})) + cap(p.wide)*int(unsafe.Sizeof(geom.Vertex{})) +
		cap(p.Faces)*int(unsafe.Sizeof(Face{})) + 8*cap(p.links) + cap(p.voids) +
		4*(cap(p.keys)+cap(p.seeds.strips)) + 2*(cap(p.hull)+cap(p.seeds.faces)+cap(p.keyOf))
}
