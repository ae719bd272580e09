package piece

import (
	"math"
	"slices"

	"github.com/tinquery/tinquery/internal/geom"
)

// StrideLength is the most steps of one [Stride].
const StrideLength = 126

// Stride is a run of steps along a segment within one piece.
type Stride struct {
	// Piece gives the offsets their meaning.
	Piece *Piece
	Steps int
	// Vertices has the right and the left end of the first edge crossed, and then for
	// each step the third corner of the face entered. None is on the segment.
	Vertices [StrideLength + 2]Offset
	// Faces has the face of the start, and then that which each step enters.
	Faces [StrideLength + 2]uint16
}

// course is a segment in a piece's offsets, to 30 bits. It only ever says what is
// certain, and leaves the rest to the exact predicates.
type course struct {
	// dx·y − dy·x + c is positive to the left of the segment.
	dx, dy, c int64
	// doubt is more than the error of that sum, for any vertex of the piece.
	doubt int64
	// A vertex lies before the segment's end if alongX·x + alongY·y < end.
	alongX, alongY, end int64
}

// courseSlack is more than the error of c, which is under 2⁶² and right to 50 bits.
const courseSlack = 1 << 13

func (p *Piece) course(a, b geom.Point) course {
	dx, dy := float64(b.X-a.X), float64(b.Y-a.Y)
	scale := MaxOffset / max(math.Abs(dx), math.Abs(dy))
	c := course{dx: int64(dx * scale), dy: int64(dy * scale), c: int64(geom.Cross(a, b, p.Base.Point) * scale / float64(p.Plan))}
	// dx and dy are each less than 2 off, their rounding included.
	c.doubt = 4*p.reach + courseSlack
	if math.Abs(dx) > math.Abs(dy) {
		c.alongX = c.dx>>63 | 1
	} else {
		c.alongY = c.dy>>63 | 1
	}
	c.end = (c.alongX*(b.X-p.Base.X) + c.alongY*(b.Y-p.Base.Y)) / p.Plan
	return c
}

func (c *course) before(v *Offset) bool { return c.alongX*int64(v.X)+c.alongY*int64(v.Y) < c.end }

// Stride follows the segment from a to b out of a face, by a side that the segment
// crosses, for as long as no step needs care. It stops short of the border, a void, a
// vertex that may be on the segment, and the segment's end, so it may take no step.
// It returns the side by which the segment leaves the last face.
func (p *Piece) Stride(s *Stride, a, b geom.Point, face uint16, side int) (exit int) {
	s.Piece, s.Steps, s.Faces[0] = p, 0, face
	faces, offsets := p.Faces, p.Offsets
	ahead := uint(faces[face].Neighbours[side])
	if offsets == nil || ahead >= uint(len(faces)) || p.Void(face) {
		return side
	}
	c := p.course(a, b)
	right, left := uint(faces[face].Corners[side]), uint(faces[face].Corners[(side+1)%3])
	s.Vertices[0], s.Vertices[1] = offsets[right], offsets[left]
	if !c.before(&s.Vertices[0]) || !c.before(&s.Vertices[1]) {
		return side
	}
	s.Steps, right = steps(p, s, &c, right, left, ahead)
	return max(slices.Index(faces[s.Faces[s.Steps]].Corners[:], uint16(right)), 0)
}

// stepsGo starts at the edge from right to left, beyond which is the face ahead. It
// returns the steps taken, and the right end of the edge at which it has stopped.
func stepsGo(p *Piece, s *Stride, c *course, right, left, ahead uint) (n int, end uint) {
	faces, offsets, voids := p.Faces, p.Offsets, p.voids
	// A walk turns left or right at random, so the loop has no branch on that.
	for ; n < StrideLength && ahead < uint(len(faces)) && (voids == nil || !voids[ahead]); n++ {
		f := &faces[ahead]
		apex := uint(f.Corners[0]^f.Corners[1]^f.Corners[2]) ^ right ^ left
		if apex >= uint(len(offsets)) {
			break
		}
		v := &offsets[apex]
		toLeft := c.dx*int64(v.Y) - c.dy*int64(v.X) + c.c
		if uint64(toLeft+c.doubt) <= uint64(2*c.doubt) || !c.before(v) {
			break
		}
		s.Vertices[n+2], s.Faces[n+1] = *v, uint16(ahead)
		// The side from the right end, and the one after it, from the apex.
		sides := uint64(f.Neighbours[0]) | uint64(f.Neighbours[1])<<16 | uint64(f.Neighbours[2])<<32
		sides = (sides | sides<<48) >> (16&equal(uint(f.Corners[1]), right) | 32&equal(uint(f.Corners[2]), right))
		isRight := uint(toLeft >> 63)
		ahead = uint(uint16(sides >> (16 & isRight)))
		right, left = right^(right^apex)&isRight, apex^(left^apex)&isRight
	}
	return n, right
}

// equal is all ones if two indexes are the same, and otherwise 0.
func equal(a, b uint) uint { return uint((int64(a^b) - 1) >> 63) }
