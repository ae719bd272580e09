package tin

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/piece"
)

// Cursor stands on one triangle of a terrain, once [Cursor.Locate] has put it
// there, and steps from triangle to triangle. It holds its block, whatever the
// cache drops.
//
// A triangle's corners 0, 1 and 2 run counter-clockwise from the one with the
// least x, or of two such the lower. Side i runs from corner i to the next.
//
// After an error the cursor stays where it is, and no move succeeds. So a
// caller needs to ask [Cursor.Err] only when a move fails.
type Cursor struct {
	terrain *Terrain
	ctx     context.Context
	query   *blocking.Query
	block   blocking.BlockID
	piece   *piece.Piece
	index   uint16
	face    *piece.Face
	steps   int
	// goal is where a straight walk is heading, and warmed the last piece in which
	// its way there has been fetched. That is nil unless there is such a walk.
	goal   Point
	warmed *piece.Piece
	// The cursor looks at its context, and at how long the walk has become,
	// when untilCheck runs out.
	untilCheck, checksLeft int64
	err                    error
}

const stepsPerCheck = 1 << 10

// maxVisits is far more than the times that any query steps on one triangle.
// A longer walk goes round in circles, through blocks that disagree.
const maxVisits = 64

// Cursor returns a cursor that reads blocks for a query that has begun.
func (t *Terrain) Cursor(ctx context.Context, q *blocking.Query) Cursor {
	return Cursor{terrain: t, ctx: ctx, query: q}
}

// Terrain returns the terrain that the cursor walks on.
func (c *Cursor) Terrain() *Terrain { return c.terrain }

// Err returns what stopped the cursor: damage, or the end of its context.
func (c *Cursor) Err() error { return c.err }

// Steps returns the number of triangles that the cursor has been on: one for
// each step, and one for each start that it had to search for.
func (c *Cursor) Steps() int { return c.steps }

// Loads returns the blocks that the cursor's query has loaded so far.
func (c *Cursor) Loads() int { return c.query.Loads() }

// Corner returns corner i of the current triangle.
func (c *Cursor) Corner(i int) Vertex { return c.piece.Vertex(c.face.Corners[i]) }

// Corners returns the corners of the current triangle.
func (c *Cursor) Corners() [3]Vertex { return [3]Vertex{c.Corner(0), c.Corner(1), c.Corner(2)} }

// Void reports whether the current triangle is no ground. Such triangles fill the
// holes and bays of a terrain, so that a walk can always go straight on. Their
// corners are ground all the same.
func (c *Cursor) Void() bool { return c.piece.Void(c.index) }

// Cross steps over a side of the current triangle, and returns which side of
// the new triangle that is. It fails, and stays, at the hull or on an error.
//
// A walk must call Locate again before it has taken 64 steps for each triangle
// of the terrain: that is how the cursor tells a cycle in a damaged file.
func (c *Cursor) Cross(side int) (entry int, ok bool) {
	if c.untilCheck--; c.untilCheck < 0 && !c.check() {
		return 0, false
	}
	neighbour := c.face.Neighbours[side]
	if int(neighbour) >= len(c.piece.Faces) {
		return c.leave(side)
	}
	// The entry side ends at the corner where the side crossed starts.
	start := c.face.Corners[side]
	c.index, c.face = neighbour, &c.piece.Faces[neighbour]
	c.steps++
	if c.face.Corners[2] == start {
		entry = 1
	}
	if c.face.Corners[0] == start {
		entry = 2
	}
	return entry, true
}

// Aim says that the walk goes straight towards a point from here on. It changes
// no result: it lets the cursor fetch the memory on the way in advance.
func (c *Cursor) Aim(goal Point) {
	c.goal, c.warmed = goal, c.piece
	c.piece.WarmLine(c.Corner(0).Point, goal)
}

// warm fetches the way to the goal in the piece that lies beyond a side.
func (c *Cursor) warm(next *piece.Piece, side int) {
	if c.warmed != nil && next != nil && next != c.warmed {
		c.warmed = next
		next.WarmLine(c.Corner(side).Point, c.goal)
	}
}

// Stride is a run of steps that [Cursor.Stride] has taken.
type Stride = piece.Stride

// Stride follows the segment from a to b over a side that it crosses, and on for as
// many steps as need no care, which may be none. It does what [Cursor.Cross] would,
// several times faster, and returns the side by which the segment goes on.
func (c *Cursor) Stride(s *Stride, a, b Point, side int) (exit int) {
	if s.Steps = 0; c.untilCheck <= 0 {
		return side
	}
	exit = c.piece.Stride(s, a, b, c.index, side)
	c.stand(c.block, c.piece, s.Faces[s.Steps])
	c.steps += s.Steps
	c.untilCheck -= int64(s.Steps)
	// The next piece's memory comes while the caller works on these steps.
	if neighbour := c.face.Neighbours[exit]; int(neighbour) >= len(c.piece.Faces) {
		if link := c.piece.Beyond(neighbour); link != piece.Hull {
			c.warm(c.terrain.pieces.Cached(blocking.BlockID(link-1)), exit)
		}
	}
	return exit
}

// leave steps off the collar, into the block that owns the triangle there.
func (c *Cursor) leave(side int) (entry int, ok bool) {
	link := c.piece.Beyond(c.face.Neighbours[side])
	if link == piece.Hull {
		return 0, false
	}
	id := blocking.BlockID(link - 1)
	next, err := c.terrain.pieces.Get(c.query, id)
	if err != nil {
		return 0, c.fail(err)
	}
	c.warm(next, side)
	face, entry, ok := next.FindEdge(c.Corner((side+1)%3).Point, c.Corner(side).Point)
	if !ok {
		return 0, c.damaged(fmt.Errorf("block %d lacks the triangle that it leads to", id))
	}
	c.stand(id, next, face)
	c.steps++
	return entry, true
}

// renew starts a new walk.
func (c *Cursor) renew() bool {
	c.checksLeft = 2 + c.terrain.header.Triangles*maxVisits/stepsPerCheck
	return c.check()
}

func (c *Cursor) check() bool {
	if c.err != nil {
		return false
	}
	if err := c.ctx.Err(); err != nil {
		return c.fail(err)
	}
	if c.checksLeft--; c.checksLeft < 0 {
		return c.damaged(errors.New("a walk through it does not end"))
	}
	c.untilCheck = stepsPerCheck
	return true
}

// fail records an error, and returns false.
func (c *Cursor) fail(err error) bool {
	c.err, c.untilCheck = err, 0
	return false
}

func (c *Cursor) stand(id blocking.BlockID, p *piece.Piece, face uint16) {
	c.block, c.piece, c.index, c.face = id, p, face, &p.Faces[face]
}

func (c *Cursor) damaged(cause error) bool {
	return c.fail(c.terrain.store.Damaged(fmt.Sprintf("block %d of %s", c.block, piecesSection), cause))
}

// Around moves through the triangles at a vertex of the current one, itself
// first, and yields which of their corners that vertex is. Breaking out of the
// loop leaves the cursor on the triangle in hand.
func (c *Cursor) Around(vertex Point) iter.Seq[int] {
	return func(yield func(int) bool) {
		corner := 0
		for corner < 2 && c.Corner(corner).Point != vertex {
			corner++
		}
		first, turns := c.Corner((corner+1)%3).Point, 0
		for ; ; turns++ {
			if !yield(corner) {
				return
			}
			if c.Corner((corner+2)%3).Point == first {
				return
			}
			entry, ok := c.Cross((corner + 2) % 3)
			if !ok {
				break
			}
			corner = entry
		}
		// The hull is in the way: go back past the start, and on to the other end.
		for ; ; turns-- {
			entry, ok := c.Cross(corner)
			if corner = (entry + 1) % 3; !ok || turns <= 0 && !yield(corner) {
				return
			}
		}
	}
}

// OnHull reports whether a side of the current triangle has none beyond it.
func (c *Cursor) OnHull(side int) bool {
	neighbour := c.face.Neighbours[side]
	return int(neighbour) >= len(c.piece.Faces) && c.piece.Beyond(neighbour) == piece.Hull
}
