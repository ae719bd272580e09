package tin

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/locator"
	"github.com/tinquery/tinquery/internal/piece"
	"github.com/tinquery/tinquery/internal/tiling"
	"github.com/tinquery/tinquery/separator"
)

// checksumSize is what the store adds to a block.
const checksumSize = 4

// Blocks lie back to back, so room left over is not lost, but small ones have more
// collar. These are shares of the triangles that a block is expected to hold.
const (
	plannedFill = 0.92
	// A plan stands while it is expected to fill its blocks no more than this.
	toleratedFill = 0.98
)

var errNoFit = errors.New("one triangle and its collar do not fit in a block; use a larger block size")

// cell is a rectangle of the plane, with the triangles whose centroids it holds.
type cell struct {
	// leaf is its node in the plan.
	leaf  int
	box   geom.Box
	owned []delaunay.TriangleID
	hints []hint
	// body and beyond are its runs of the cutter's slices.
	body, beyond [2]int
	covered      bool
}

// hint is the leading bits of a centroid within its tile, which nearly always tell on
// which side of a line it lies.
type hint [2]uint16

// cutter cuts tiles into cells that each fit a block, on one goroutine.
type cutter struct {
	header  *header
	encoder piece.Encoder
	tile    *tiling.Tile
	cells   []cell
	hints   []hint
	// shift is how many bits a hint drops.
	shift  int
	bodies []byte
	// beyond holds the twins of the cells' border edges.
	beyond []delaunay.EdgeID
	// A block of n triangles is expected to have n + border×√n entries of cost bytes.
	border, cost float64
	seen         []bool
	exits        []int64
	drafts
}

// run returns the drafts of a tile, which last until the next run. keys has an entry
// for each triangle, or is nil.
func (c *cutter) run(ctx context.Context, t *tiling.Tile, keys []uint32) (*drafts, error) {
	c.tile, c.cells, c.bodies, c.beyond, c.Plan = t, c.cells[:0], c.bodies[:0], c.beyond[:0], append(c.Plan[:0], locator.Node{})
	c.encoder.Reset(t.Mesh, t.Heights, keys, c.header.Collar, c.header.Stretch, !t.Crowded)
	whole := cell{box: t.Cell, owned: t.Owned}
	if len(whole.owned) == 0 {
		// A block is never empty. This one is all collar.
		whole.owned = []delaunay.TriangleID{t.Anchored()}
	}
	whole.hints = c.findHints(whole.owned)
	c.probe(whole.owned)
	if err := c.cut(ctx, whole, 0); err != nil {
		return nil, err
	}
	// Links come last: they need all cells, and may make one overflow after all.
	for {
		full := c.finish()
		if full < 0 {
			return &c.drafts, nil
		}
		whole, rest := c.cells[full], slices.Clone(c.cells[full+1:])
		c.cells = c.cells[:full]
		if err := c.halve(ctx, whole, 2); err != nil {
			return nil, err
		}
		c.cells = append(c.cells, rest...)
	}
}

func (c *cutter) findHints(owned []delaunay.TriangleID) []hint {
	mesh, box := c.tile.Mesh, c.tile.Cell
	c.shift = max(bits.Len64(uint64(max(box.Max.X-box.Min.X, box.Max.Y-box.Min.Y)))-16, 0)
	c.hints = slices.Grow(c.hints[:0], cap(owned))[:len(owned)]
	for i, t := range owned {
		centroid := mesh.Centroid(t)
		c.hints[i] = hint{uint16((centroid.X - box.Min.X) >> c.shift), uint16((centroid.Y - box.Min.Y) >> c.shift)}
	}
	return c.hints
}

// partition moves the triangles below a line to the front, and returns their number.
func (c *cutter) partition(whole cell, line separator.Line) (below int) {
	least := c.tile.Cell.Min
	at := uint16((line.At - [2]int64{least.X, least.Y}[line.Axis]) >> c.shift)
	owned, hints := whole.owned, whole.hints[:len(whole.owned)]
	for i, t := range owned {
		near := hints[i][line.Axis&1]
		isBelow := near < at
		if near == at {
			centroid := c.tile.Mesh.Centroid(t)
			isBelow = line.Below(centroid.X, centroid.Y)
		}
		if isBelow {
			owned[i], owned[below], hints[i], hints[below] = owned[below], t, hints[below], hints[i]
			below++
		}
	}
	return below
}

// probe learns what triangles cost from a patch round one in the middle.
func (c *cutter) probe(owned []delaunay.TriangleID) {
	mesh := c.tile.Mesh
	// Only owned triangles are sure to have a true collar.
	c.seen = slices.Grow(c.seen[:0], cap(mesh.Triangles))[:len(mesh.Triangles)]
	clear(c.seen)
	for _, t := range owned {
		c.seen[t] = true
	}
	size := min(c.header.BlockSize/4, len(owned))
	patch := append(make([]delaunay.TriangleID, 0, size+2), owned[len(owned)/2])
	c.seen[patch[0]] = false
	for i := 0; i < len(patch) && len(patch) < size; i++ {
		for _, twin := range &mesh.Triangles[patch[i]].Twins {
			if twin != delaunay.Hull && c.seen[twin.Triangle()] {
				c.seen[twin.Triangle()], patch = false, append(patch, twin.Triangle())
			}
		}
	}
	draft := c.encoder.Encode(patch, geom.Box{})
	c.border, c.cost = 0, 0
	c.learn(len(patch), draft.Entries, draft.Len()+len(draft.Beyond)/4, 1)
}

// learn moves the expectations towards what a block turned out to be.
func (c *cutter) learn(owned, entries, size int, weight float64) {
	c.border += float64(weight * (float64(entries-owned)/math.Sqrt(float64(owned)) - c.border))
	c.cost += float64(weight * (float64(size)/float64(entries) - c.cost))
}

// capacity returns how many triangles a block is expected to own.
func (c *cutter) capacity() float64 {
	entries := min(float64(c.header.BlockSize)/c.cost, float64(piece.MaxEntries(c.header.BlockSize)))
	root := (math.Sqrt(float64(c.border*c.border)+float64(4*entries)) - c.border) / 2
	return max(root*root, 1)
}

// cut drafts a cell, or its parts. It revises their number by the blocks so far, which
// are its neighbours.
func (c *cutter) cut(ctx context.Context, whole cell, parts int) error {
	load := float64(len(whole.owned)) / c.capacity()
	wanted := min(int(math.Ceil(load/plannedFill)), len(whole.owned))
	// Rather than halve a cell that may just fit, try it.
	if wanted < parts || load > float64(parts)*toleratedFill && (parts != 1 || load > 1/plannedFill) {
		parts = wanted
	}
	if parts > 1 {
		return c.halve(ctx, whole, parts)
	} else if err := ctx.Err(); err != nil {
		return err
	}
	draft := c.encoder.Encode(whole.owned, whole.box)
	// Most links lead to a few blocks of this tile. Each of the others may be alone.
	const fewRuns, fewLinks = 24, 8
	far := 0
	for _, twin := range draft.Beyond {
		if twin != delaunay.Hull && !c.tile.Cell.Holds(c.tile.Mesh.Centroid(twin.Triangle())) {
			far++
		}
	}
	size := draft.Len() + c.linksBound(len(draft.Beyond), far+fewRuns, far+fewLinks)
	c.learn(len(whole.owned), draft.Entries, size, 0.5)
	if size > c.header.BlockSize || draft.Entries > piece.MaxEntries(c.header.BlockSize) {
		return c.halve(ctx, whole, 2)
	}
	whole.body, whole.beyond, whole.covered = [2]int{len(c.bodies), draft.Len()}, [2]int{len(c.beyond), len(draft.Beyond)}, draft.Covered
	c.cells, c.bodies, c.beyond = append(c.cells, whole), append(c.bodies, draft.Body()...), append(c.beyond, draft.Beyond...)
	return nil
}

// linksBound returns the most that links and checksum add to a block. There are fewer
// blocks than triangles and tiles together.
func (c *cutter) linksBound(edges, runs, distinct int) int {
	return piece.LinksBound(edges, runs, distinct, piece.Link(4*c.header.Points)) + checksumSize
}

func (c *cutter) halve(ctx context.Context, whole cell, parts int) error {
	mesh := c.tile.Mesh
	line, ok := separator.Choose(whole.owned, func(t delaunay.TriangleID) (x, y int64) {
		centroid := mesh.Centroid(t)
		return centroid.X, centroid.Y
	}, float64(parts/2)/float64(parts))
	if !ok {
		return errNoFit
	}
	n := c.partition(whole, line)
	leaf := c.Plan.Split(whole.leaf, line)
	below, above := locator.Halves(whole.box, line)
	if err := c.cut(ctx, cell{leaf: leaf, box: below, owned: whole.owned[:n], hints: whole.hints[:n]}, parts/2); err != nil {
		return err
	}
	return c.cut(ctx, cell{leaf: leaf + 1, box: above, owned: whole.owned[n:], hints: whole.hints[n:]}, parts-parts/2)
}
