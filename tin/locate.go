package tin

import (
	"errors"
	"math/rand/v2"

	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/piece"
)

// Locate moves to the triangle that holds p, and reports whether there is one.
// Edges and vertices count as inside. Of several triangles, it picks one that is
// not void if it can, and always the same. If the current triangle holds p,
// there is no search.
func (c *Cursor) Locate(p Point) bool {
	if !c.renew() || c.terrain.clamp(p) != p {
		return false
	}
	if c.face != nil && c.settle(p) {
		return c.err == nil
	}
	// The steps of a search depend on the blocks, so they count as one.
	steps := c.steps
	inside := c.search(p) && c.settle(p) && c.err == nil
	if c.steps = steps; inside {
		c.steps++
	}
	return inside
}

// search moves to a triangle that holds p, or to one that has p beyond a side
// on the hull.
func (c *Cursor) search(p Point) (inside bool) {
	t := c.terrain
	// Cells are in thirds of a step. A point beyond them goes to the nearest.
	near, origin := t.clamp(p), t.frame.Origin
	id, err := t.locator.Find(c.query, Point{X: 3 * (near.X - origin.X) / t.frame.Plan, Y: 3 * (near.Y - origin.Y) / t.frame.Plan})
	if err != nil {
		return c.fail(err)
	}
	block, err := t.pieces.Get(c.query, id)
	if err != nil {
		return c.fail(err)
	}
	block.WarmPoint(p)
	face, place := block.Find(p)
	c.stand(id, block, face)
	if place != piece.Elsewhere {
		return place == piece.Inside
	}
	// The block does not cover its cell, or p is outside both cell and hull.
	// Outside a Delaunay triangulation, only chance keeps this walk from circling.
	for chance := rand.NewPCG(uint64(p.X), uint64(p.Y)); ; {
		side := c.sideFacing(p, int(chance.Uint64()%3), false)
		if side < 0 {
			return true
		}
		if _, ok := c.Cross(side); !ok {
			return false
		}
	}
}

// clamp returns the point within the terrain's bounds that is nearest to p.
func (t *Terrain) clamp(p Point) Point {
	origin, extent := t.frame.Origin, &t.header.Extent
	return Point{X: min(max(p.X, origin.X), origin.X+extent[0]*t.frame.Plan), Y: min(max(p.Y, origin.Y), origin.Y+extent[1]*t.frame.Plan)}
}

// turn is positive if p is on the inner side of a side of the current triangle.
func (c *Cursor) turn(side int, p Point) int64 {
	return geom.Orient(c.Corner(side).Point, c.Corner((side+1)%3).Point, p)
}

// sideFacing returns a side that has p strictly beyond it, or -1. It starts
// looking at the side first.
func (c *Cursor) sideFacing(p Point, first int, hullOnly bool) int {
	for i := range 3 {
		if side := (first + i) % 3; c.turn(side, p) < 0 && (!hullOnly || c.OnHull(side)) {
			return side
		}
	}
	return -1
}

// settle reports whether the current triangle holds p, and if so moves to the
// least of those that do.
func (c *Cursor) settle(p Point) bool {
	on := -1
	for side := range 3 {
		switch turn := c.turn(side, p); {
		case turn < 0:
			return false
		case turn == 0 && c.Corner((side+1)%3).Point != p:
			on = side
		}
	}
	if on < 0 {
		return true
	}
	least := c.rank()
	if c.Corner(on).Point != p {
		if entry, ok := c.Cross(on); ok && least.less(c.rank()) {
			c.Cross(entry)
		}
		return true
	}
	for range c.Around(p) {
		if c.rank().less(least) {
			least = c.rank()
		}
	}
	for range c.Around(p) {
		if c.rank() == least {
			break
		}
	}
	return true
}

// rank orders triangles: ground before void, and then by their first side.
type rank struct {
	void     bool
	from, to Point
}

func (c *Cursor) rank() rank { return rank{c.Void(), c.Corner(0).Point, c.Corner(1).Point} }

func (r rank) less(other rank) bool {
	if r.void != other.void {
		return other.void
	}
	return r.from.Less(other.from) || r.from == other.from && r.to.Less(other.to)
}

// Enter moves to where the segment from a to b first meets the terrain, for an
// a that is outside. It returns the side there, which is on the hull, and fails
// if the segment misses. It follows the hull from near a.
func (c *Cursor) Enter(a, b Point) (side int, ok bool) {
	steps := c.steps
	if c.renew() && !c.search(a) && c.err == nil {
		side, ok = c.followHull(a, b)
	}
	if c.steps = steps; ok {
		c.steps++
	}
	return side, ok
}

func (c *Cursor) followHull(a, b Point) (side int, ok bool) {
	if side = c.sideFacing(a, 0, true); side < 0 {
		return 0, c.damaged(errors.New("its hull is not where it says"))
	}
	// The segment can enter only by a side that parts a from b.
	for c.err == nil && c.turn(side, a) < 0 && c.turn(side, b) >= 0 {
		from, to := c.Corner(side).Point, c.Corner((side+1)%3).Point
		switch {
		case geom.Orient(a, b, to) > 0:
			side = c.nextOnHull(side, 1)
		case geom.Orient(a, b, from) < 0:
			side = c.nextOnHull(side, 2)
		default:
			return side, true
		}
	}
	return 0, false
}

// nextOnHull moves to the next side of the hull: counter-clockwise for a turn
// of 1, and clockwise for 2.
func (c *Cursor) nextOnHull(side, turn int) int {
	for {
		side = (side + turn) % 3
		entry, ok := c.Cross(side)
		if !ok {
			return side
		}
		side = entry
	}
}
