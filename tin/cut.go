package tin

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/locator"
	"github.com/tinquery/tinquery/internal/piece"
	"github.com/tinquery/tinquery/separator"
)

const (
	// checksumSize is what the store adds to a block.
	checksumSize = 4
	// Cells are planned to fill this many sixteenths of a block. Blocks lie back
	// to back, so room left over is not lost; a cell that overflows is halved.
	plannedFill = 14
)

// cell is a rectangle of the plane, with the triangles whose centroids it holds.
type cell struct {
	node  *locator.Node
	box   geom.Box
	owned []delaunay.TriangleID
	// parts is how many blocks the cell is planned to become.
	parts int
	draft *piece.Draft
	block []byte
}

// cutter cuts a mesh into cells that each fit a block.
type cutter struct {
	ctx      context.Context
	mesh     *delaunay.Mesh
	heights  []int64
	keys     []uint32
	header   *header
	opts     *Options
	encoders []*piece.Encoder
	encoded  atomic.Int64
}

// run returns the tree of cuts, and its leaves in order, with their blocks.
func (c *cutter) run() (*locator.Node, []cell, error) {
	c.encoders = make([]*piece.Encoder, c.opts.Workers)
	all := make([]delaunay.TriangleID, len(c.mesh.Triangles))
	for i := range all {
		all[i] = delaunay.TriangleID(i)
	}
	root := new(locator.Node)
	cells := []cell{{node: root, box: c.header.rootCell(), owned: all, parts: c.planParts(all)}}
	for slices.ContainsFunc(cells, func(each cell) bool { return each.block == nil }) {
		// Cutting and drafting go a level at a time, and linking comes last: it
		// needs the ids of all blocks, and may make one overflow after all.
		drafted := !slices.ContainsFunc(cells, func(each cell) bool { return each.parts > 1 || each.draft == nil })
		for i := range cells {
			cells[i].node.Leaf = blocking.BlockID(i)
		}
		halves := make([][]cell, len(cells))
		err := c.parallel(len(cells), func(worker, i int) (err error) {
			switch each := &cells[i]; {
			case drafted:
				c.link(root, each)
			case each.parts > 1:
				halves[i], err = c.halve(each)
				return err
			case each.draft == nil:
				c.draft(worker, each)
			}
			halves[i] = cells[i : i+1]
			return nil
		})
		if err != nil {
			return nil, nil, err
		}
		cells = slices.Concat(halves...)
	}
	return root, cells, nil
}

// parallel runs n jobs on the workers, and stops at an error.
func (c *cutter) parallel(n int, job func(worker, i int) error) error {
	var next atomic.Int64
	var group sync.WaitGroup
	errs := make([]error, min(c.opts.Workers, n))
	for worker := range errs {
		group.Go(func() {
			for i := int(next.Add(1) - 1); i < n && errs[worker] == nil; i = int(next.Add(1) - 1) {
				if errs[worker] = c.ctx.Err(); errs[worker] == nil {
					errs[worker] = job(worker, i)
				}
			}
		})
	}
	group.Wait()
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *cutter) encoder(worker int) *piece.Encoder {
	if c.encoders[worker] == nil {
		c.encoders[worker] = piece.NewEncoder(c.mesh, c.heights, c.keys, c.header.Collar, c.header.Stretch)
	}
	return c.encoders[worker]
}

// planParts estimates how many blocks the mesh needs, by encoding a few patches.
func (c *cutter) planParts(all []delaunay.TriangleID) int {
	const patches = 5
	size := min(c.header.BlockSize/2, len(all))
	var costs []int
	for i := range patches {
		patch := c.patch(all[(2*i+1)*len(all)/(2*patches)], size)
		draft := c.encoder(0).Encode(patch, geom.Box{})
		costs = append(costs, max(expectedSize(&draft), draft.Entries*c.header.BlockSize/piece.MaxEntries(c.header.BlockSize)))
	}
	slices.Sort(costs)
	return costs[patches/2]*len(all)/size*16/(plannedFill*c.header.BlockSize) + 1
}

// patch returns the n triangles nearest to one, in steps.
func (c *cutter) patch(centre delaunay.TriangleID, n int) []delaunay.TriangleID {
	patch, seen := []delaunay.TriangleID{centre}, map[delaunay.TriangleID]bool{centre: true}
	for i := 0; len(patch) < n; i++ {
		for _, twin := range c.mesh.Triangles[patch[i]].Twins {
			if twin != delaunay.Hull && !seen[twin.Triangle()] {
				seen[twin.Triangle()], patch = true, append(patch, twin.Triangle())
			}
		}
	}
	return patch[:n]
}

// expectedSize is the size of a block, with a guess at that of its links.
func expectedSize(draft *piece.Draft) int {
	return draft.Len() + len(draft.Beyond)/6 + 24 + checksumSize
}

func (c *cutter) halve(whole *cell) ([]cell, error) {
	parts := whole.parts / 2
	line, n := separator.Bisect(whole.owned, func(t delaunay.TriangleID) (x, y int64) {
		centroid := c.mesh.Centroid(t)
		return centroid.X, centroid.Y
	}, float64(parts)/float64(whole.parts))
	if n == 0 {
		return nil, errors.New("one triangle and its collar do not fit in a block; use a larger block size")
	}
	*whole.node = locator.Node{Line: line, Below: new(locator.Node), Above: new(locator.Node)}
	below, above := locator.Halves(whole.box, line)
	return []cell{
		{node: whole.node.Below, box: below, owned: whole.owned[:n], parts: min(parts, n)},
		{node: whole.node.Above, box: above, owned: whole.owned[n:], parts: min(whole.parts-parts, len(whole.owned)-n)},
	}, nil
}

func (c *cutter) draft(worker int, each *cell) {
	draft := c.encoder(worker).Encode(each.owned, each.box)
	if size := expectedSize(&draft); size > c.header.BlockSize || draft.Entries > piece.MaxEntries(c.header.BlockSize) {
		each.parts = max(2, min(size*16/(plannedFill*c.header.BlockSize)+1, len(each.owned)))
		return
	}
	each.draft = &draft
	total := int64(len(c.mesh.Triangles))
	c.opts.Progress("encoding", min(c.encoded.Add(int64(len(each.owned))), total), total)
}

func (c *cutter) link(root *locator.Node, each *cell) {
	links := make([]piece.Link, len(each.draft.Beyond))
	for i, twin := range each.draft.Beyond {
		if twin != delaunay.Hull {
			links[i] = piece.Link(root.Find(c.mesh.Centroid(twin.Triangle())) + 1)
		}
	}
	if each.block = each.draft.Finish(links); len(each.block)+checksumSize > c.header.BlockSize {
		each.block, each.parts = nil, 2
	}
}
