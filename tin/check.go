package tin

import (
	"context"
	"errors"
	"fmt"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/locator"
	"github.com/tinquery/tinquery/internal/piece"
)

// Check decodes every block and verifies the terrain's invariants: the cells
// tile the plane, neighbouring blocks agree on what they share, each collar is
// as deep as the header says, every edge is Delaunay but for just as many as
// the build had to force, the hull is convex, and the counts are right.
// Its memory is that of the cache. progress, if not nil, is told of each block.
func (t *Terrain) Check(ctx context.Context, progress func(done, total int64)) (err error) {
	var q blocking.Query
	if err := t.store.Begin(&q); err != nil {
		return err
	}
	defer q.End(&err)
	if _, err := t.Keys(); err != nil {
		return err
	}
	k := checker{Terrain: t, cursor: t.Cursor(ctx, &q)}
	err = t.locator.Cells(&q, t.header.rootCell(), func(id blocking.BlockID, cell geom.Box) error {
		if progress != nil {
			progress(int64(k.blocks), int64(t.pieces.Len()))
		}
		return k.block(id, cell)
	})
	switch {
	case errors.Is(err, locator.ErrCells):
		return t.store.Damaged(locatorSection, err)
	case err != nil:
		return err
	case k.blocks != t.pieces.Len() || k.triangles != t.header.Triangles ||
		k.voids != t.header.Voids || k.triangles+k.hull+2 != 2*t.header.Points:
		return t.store.Damaged("the terrain's header", fmt.Errorf(
			"it counts %d blocks, %d triangles and %d points, but there are %d blocks, %d triangles and %d hull edges",
			t.pieces.Len(), t.header.Triangles, t.header.Points, k.blocks, k.triangles, k.hull))
	case k.forced != t.header.Forced:
		return t.store.Damaged("the terrain's header", fmt.Errorf("it counts %d edges that are not Delaunay, but there are %d", t.header.Forced, k.forced))
	}
	return nil
}

type checker struct {
	*Terrain
	cursor          Cursor
	blocks          int
	triangles, hull int64
	voids, forced   int64
}

// steps returns a vertex in steps of the lattice, from the origin.
func (k *checker) steps(v Vertex) Point {
	return Point{X: (v.X - k.frame.Origin.X) / k.frame.Plan, Y: (v.Y - k.frame.Origin.Y) / k.frame.Plan}
}

// centroid returns the tripled centroid of a cursor's triangle, in steps.
func (k *checker) centroid(c *Cursor) Point {
	p, q, r := k.steps(c.Corner(0)), k.steps(c.Corner(1)), k.steps(c.Corner(2))
	return Point{X: p.X + q.X + r.X, Y: p.Y + q.Y + r.Y}
}

// on returns a cursor on a face of a block.
func (k *checker) on(id blocking.BlockID, p *piece.Piece, face int) Cursor {
	c := k.cursor
	c.stand(id, p, uint16(face))
	c.untilCheck, c.checksLeft = stepsPerCheck, k.header.Triangles
	return c
}

func (k *checker) block(id blocking.BlockID, cell geom.Box) error {
	if err := k.cursor.ctx.Err(); err != nil {
		return err
	}
	p, err := k.pieces.Get(k.cursor.query, id)
	if err != nil {
		return err
	}
	damaged := func(cause error) error {
		return k.store.Damaged(fmt.Sprintf("block %d of %s", id, piecesSection), cause)
	}
	if k.blocks++; id != blocking.BlockID(k.blocks-1) || p.Cell != cell {
		return damaged(errors.New("the locator has it in another place"))
	}
	for i := range p.VertexCount() {
		v := p.Vertex(uint16(i))
		at, z := k.steps(v), (v.Z-k.frame.Origin.Z)/k.frame.Height
		if min(at.X, at.Y, z) < 0 || at.X > k.header.Extent[0] || at.Y > k.header.Extent[1] || z > k.header.Extent[2] {
			return damaged(errors.New("a vertex is out of bounds"))
		}
	}
	var owned []uint16
	for face := range p.Faces {
		c, check := k.on(id, p, face), k.copied
		if p.Cell.Holds(k.centroid(&c)) {
			owned, check = append(owned, uint16(face)), k.owned
		}
		cause := check(&c)
		if cause == nil {
			cause = k.links(&c)
		}
		if errors.Is(cause, blocking.ErrDamaged) || errors.Is(cause, context.Canceled) || errors.Is(cause, context.DeadlineExceeded) {
			return cause
		} else if cause != nil {
			return damaged(fmt.Errorf("the triangle at %s %w", k.header.text(k.steps(c.Corner(0))), cause))
		}
	}
	if !k.collared(p, owned) {
		return damaged(errors.New("its collar is too thin"))
	}
	return nil
}

// owned checks the sides of a triangle in the block that owns it.
func (k *checker) owned(c *Cursor) error {
	if k.triangles++; c.Void() {
		if k.voids++; c.Key() != 0 {
			return errors.New("is void and has a key")
		}
	}
	round := func(v Vertex) Point { return k.header.stretched(k.steps(v)) }
	corners := c.Corners()
	if c.turn(0, corners[2].Point) <= 0 {
		return errors.New("is folded")
	}
	for side := range 3 {
		walker := *c
		if c.OnHull(side) {
			k.hull++
			next := walker.nextOnHull(side, 1)
			if walker.err == nil && c.turn(side, walker.Corner((next+1)%3).Point) < 0 {
				return errors.New("lies where the hull is not convex")
			}
		} else if corners[side].Less(corners[(side+1)%3].Point) {
			// Each edge runs this way in one of its two triangles.
			entry, ok := walker.Cross(side)
			if ok && geom.InCircle(round(corners[0]), round(corners[1]), round(corners[2]), round(walker.Corner((entry+2)%3))) {
				if k.forced++; k.header.Forced == 0 {
					return errors.New("is not Delaunay")
				}
			}
		}
		if walker.err != nil {
			return walker.err
		}
	}
	return nil
}

// copied checks that a triangle of a collar is as its owner has it.
func (k *checker) copied(c *Cursor) error {
	corners := c.Corners()
	id, err := k.locator.Find(c.query, k.centroid(c))
	if err != nil {
		return err
	}
	owner, err := k.pieces.Get(c.query, id)
	if err != nil {
		return err
	}
	face, _, ok := owner.FindEdge(corners[0].Point, corners[1].Point)
	original := k.on(id, owner, int(face))
	for side := range 3 {
		if !ok || original.Corner(side) != corners[side] || original.OnHull(side) != c.OnHull(side) ||
			original.Void() != c.Void() || original.Key() != c.Key() {
			return fmt.Errorf("differs from its original in block %d", id)
		}
	}
	return nil
}

// links checks that each step out of the block lands on an owned triangle.
func (k *checker) links(c *Cursor) error {
	for side, neighbour := range c.face.Neighbours {
		if int(neighbour) < len(c.piece.Faces) {
			continue
		}
		walker := *c
		if _, ok := walker.Cross(side); ok && !walker.piece.Cell.Holds(k.centroid(&walker)) {
			return fmt.Errorf("leads to block %d, which does not own its neighbour", walker.block)
		}
		if walker.err != nil {
			return walker.err
		}
	}
	return nil
}

// collared reports whether the block holds every triangle within the collar's
// depth of those that it owns.
func (k *checker) collared(p *piece.Piece, ring []uint16) bool {
	seen := make([]bool, len(p.Faces))
	for _, face := range ring {
		seen[face] = true
	}
	for range k.header.Collar {
		var next []uint16
		for _, face := range ring {
			for _, neighbour := range p.Faces[face].Neighbours {
				if int(neighbour) >= len(p.Faces) {
					if p.Beyond(neighbour) != piece.Hull {
						return false
					}
				} else if !seen[neighbour] {
					seen[neighbour], next = true, append(next, neighbour)
				}
			}
		}
		ring = next
	}
	return true
}
