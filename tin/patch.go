package tin

import (
	"errors"
	"fmt"
	"iter"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/piece"
)

// Patch is the part of a terrain that a search has seen. It numbers triangles and
// vertices from 0 as they are met, so the search can keep its state in slices and
// go on from any of them. It holds the blocks that it meets, whatever the cache
// drops, so it loads each once at most, and its memory follows its area.
//
// Each new triangle counts as a step of the cursor, which also keeps the error.
type Patch struct {
	c        *Cursor
	faces    []patchFace
	vertices []Vertex
	// spokes holds a side that starts at each vertex.
	spokes []Side
	// A triangle is known by its first two corners.
	faceIDs   map[[2]VertexID]FaceID
	vertexIDs map[Point]VertexID
	blocks    map[blocking.BlockID]*heldBlock
	held      []*heldBlock
	ticks     uint
}

// FaceID is the number of a triangle in a [Patch].
type FaceID int32

// VertexID is the number of a vertex in a [Patch].
type VertexID int32

// Side is a side of a triangle in a [Patch], running counter-clockwise.
type Side int32

// NoSide is what lies across a side on the hull.
const NoSide Side = -1

const (
	unseen Side = -2
	// maxPatch keeps a Side within 31 bits.
	maxPatch = 1 << 29
)

// Side returns the side that starts at corner i.
func (f FaceID) Side(i int) Side { return Side(f)<<2 | Side(i) }

// Face returns the side's triangle.
func (s Side) Face() FaceID { return FaceID(s >> 2) }

// Index returns the corner at which the side starts.
func (s Side) Index() int { return int(s & 3) }

// Next returns the side of the same triangle that starts where s ends.
func (s Side) Next() Side { return s&^3 | 0b00_10_01>>(s&3*2)&3 }

// Previous returns the side of the same triangle that ends where s starts.
func (s Side) Previous() Side { return s&^3 | 0b01_00_10>>(s&3*2)&3 }

type patchFace struct {
	corners [3]VertexID
	across  [3]Side
	// block is an index of Patch.held.
	block int32
	index uint16
	void  bool
}

// heldBlock has the numbers of a block's faces and vertices, plus 1, once known.
type heldBlock struct {
	id       blocking.BlockID
	index    int32
	piece    *piece.Piece
	faces    []FaceID
	vertices []VertexID
}

// Mark is where a cursor has been. It holds that block.
type Mark struct {
	block blocking.BlockID
	piece *piece.Piece
	index uint16
}

// Mark returns the cursor's place, for [Patch.Add].
func (c *Cursor) Mark() Mark { return Mark{c.block, c.piece, c.index} }

// Patch returns an empty patch of the cursor's terrain.
func (c *Cursor) Patch() *Patch {
	return &Patch{c: c, faceIDs: map[[2]VertexID]FaceID{}, vertexIDs: map[Point]VertexID{}, blocks: map[blocking.BlockID]*heldBlock{}}
}

// Add returns the number of a triangle on which the cursor has been.
func (p *Patch) Add(m Mark) FaceID {
	held := p.blocks[m.block]
	if held == nil {
		held = p.hold(m.block, m.piece)
	}
	return p.number(held, m.index)
}

// Stand moves the cursor to a triangle, and starts a new walk as Locate does.
func (p *Patch) Stand(f FaceID) {
	face := &p.faces[f]
	p.c.stand(p.held[face.block].id, p.held[face.block].piece, face.index)
	p.c.renew()
}

// Len returns how many triangles and vertices have numbers.
func (p *Patch) Len() (faces, vertices int) { return len(p.faces), len(p.vertices) }

// Vertex returns the vertex that has a number.
func (p *Patch) Vertex(v VertexID) Vertex { return p.vertices[v] }

// Find returns the number of the vertex at a point, if it has one.
func (p *Patch) Find(at Point) (VertexID, bool) {
	v, ok := p.vertexIDs[at]
	return v, ok
}

// From returns the vertex at which a side starts.
func (p *Patch) From(s Side) VertexID { return p.faces[s>>2].corners[s&3] }

// Corners returns the corners of a triangle, in the order of [Cursor.Corners].
func (p *Patch) Corners(f FaceID) [3]Vertex {
	c := &p.faces[f].corners
	return [3]Vertex{p.vertices[c[0]], p.vertices[c[1]], p.vertices[c[2]]}
}

// Void reports whether a triangle is no ground.
func (p *Patch) Void(f FaceID) bool { return p.faces[f].void }

// Across returns the same edge as a side of the triangle beyond it, or [NoSide]
// at the hull or on an error.
func (p *Patch) Across(s Side) Side {
	if other := p.faces[s>>2].across[s&3]; other != unseen {
		return other
	}
	return p.discover(s)
}

// Around yields the sides that start at a vertex: one for each triangle there.
func (p *Patch) Around(v VertexID) iter.Seq[Side] {
	return func(yield func(Side) bool) {
		first := p.spokes[v]
		for s := first; s != NoSide; {
			if !yield(s) {
				return
			}
			if s = p.Across(s.Previous()); s == first {
				return
			}
		}
		// The hull is in the way: go from the start to its other end.
		for s := p.Across(first); s != NoSide && yield(s.Next()); {
			s = p.Across(s.Next())
		}
	}
}

// Live reports whether a search may go on. It is cheap, and now and then looks
// at the cursor's context.
func (p *Patch) Live() bool {
	if p.ticks++; p.ticks%stepsPerCheck == 0 {
		p.c.renew()
	}
	return p.c.err == nil
}

// Damaged stops the cursor, for a search that has found what no surface has.
func (p *Patch) Damaged(cause string) {
	if p.c.err == nil {
		p.c.fail(p.c.terrain.store.Damaged(piecesSection, errors.New(cause)))
	}
}

func (p *Patch) hold(id blocking.BlockID, block *piece.Piece) *heldBlock {
	held := &heldBlock{id, int32(len(p.held)), block, make([]FaceID, len(block.Faces)), make([]VertexID, block.VertexCount())}
	p.blocks[id], p.held = held, append(p.held, held)
	return held
}

func (p *Patch) number(held *heldBlock, index uint16) FaceID {
	if known := held.faces[index]; known != 0 {
		return known - 1
	}
	id := FaceID(len(p.faces))
	face := patchFace{across: [3]Side{unseen, unseen, unseen}, block: held.index, index: index, void: held.piece.Void(index)}
	for i, corner := range held.piece.Faces[index].Corners {
		if held.vertices[corner] == 0 {
			vertex := held.piece.Vertex(corner)
			v, known := p.vertexIDs[vertex.Point]
			if !known {
				v = VertexID(len(p.vertices))
				p.vertexIDs[vertex.Point], p.vertices, p.spokes = v, append(p.vertices, vertex), append(p.spokes, id.Side(i))
			}
			held.vertices[corner] = v + 1
		}
		face.corners[i] = held.vertices[corner] - 1
	}
	if known, ok := p.faceIDs[[2]VertexID(face.corners[:2])]; ok && p.faces[known].corners == face.corners {
		id = known
	} else {
		p.faceIDs[[2]VertexID(face.corners[:2])], p.faces = id, append(p.faces, face)
	}
	held.faces[index] = id + 1
	return id
}

// discover links a side to the one across it, both ways. Since it refuses any
// other link, a turn about a vertex ends even in a damaged file.
func (p *Patch) discover(s Side) Side {
	if len(p.faces) >= maxPatch && p.c.err == nil {
		p.c.fail(fmt.Errorf("the search covers more than %d triangles", maxPatch))
	}
	if p.c.err != nil {
		return NoSide
	}
	held, index, ok := p.beyond(s)
	if !ok {
		p.faces[s>>2].across[s&3] = NoSide
		return NoSide
	}
	count := len(p.faces)
	face := p.number(held, index)
	p.c.steps += len(p.faces) - count
	for i := range 3 {
		if other := face.Side(i); p.From(other) == p.From(s.Next()) && p.From(other.Next()) == p.From(s) && p.faces[face].across[i] == unseen {
			p.faces[s>>2].across[s&3], p.faces[face].across[i] = other, s
			return other
		}
	}
	p.Damaged("its blocks disagree on a triangle's neighbours")
	return NoSide
}

// beyond finds the triangle across a side.
func (p *Patch) beyond(s Side) (held *heldBlock, index uint16, ok bool) {
	face := &p.faces[s>>2]
	held = p.held[face.block]
	if index = held.piece.Faces[face.index].Neighbours[s&3]; int(index) < len(held.piece.Faces) {
		return held, index, true
	}
	link := held.piece.Beyond(index)
	if link == piece.Hull {
		return nil, 0, false
	}
	id := blocking.BlockID(link - 1)
	if held = p.blocks[id]; held == nil {
		block, err := p.c.terrain.pieces.Get(p.c.query, id)
		if err != nil {
			return nil, 0, p.c.fail(err)
		}
		held = p.hold(id, block)
	}
	if index, _, ok = held.piece.FindEdge(p.vertices[p.From(s.Next())].Point, p.vertices[p.From(s)].Point); !ok {
		p.Damaged(fmt.Sprintf("block %d lacks the triangle that a link leads to", id))
	}
	return held, index, ok
}
