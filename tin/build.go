package tin

import (
	"context"
	"errors"
	"fmt"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/locator"
	"github.com/tinquery/tinquery/internal/tiling"
	"github.com/tinquery/tinquery/source"
)

var errCollinear = errors.New("all points lie on one line, so they span no area; check which columns hold x and y")

func tooFew(n int, which string) error {
	return fmt.Errorf("a terrain needs at least three points%s, and this has %d", which, n)
}

// builder takes a survey through the tiles to blocks.
type builder struct {
	ctx    context.Context
	opts   *Options
	header *header
	space  *tiling.Space
	shelf  *shelf
	// texts are those of the keys.
	texts   []string
	summary Summary
	frees   []func()
}

func (b *builder) free() {
	for _, free := range b.frees {
		free()
	}
	b.frees = nil
}

func (b *builder) tilingOptions() tiling.Options {
	return tiling.Options{
		Duplicates: tiling.Rule(b.opts.Duplicates), Stretch: b.header.Stretch,
		TileSize: b.opts.Tuning.TileSize, Workers: b.opts.Workers, Progress: b.opts.Progress,
	}
}

// tiled drafts the blocks of a survey, and returns the tree of the jobs' cells.
func (b *builder) tiled(survey *Survey, pl *placement) (_ locator.Plan, err error) {
	defer b.free()
	r := rules{header: b.header, maxEdge: b.opts.MaxEdge, distance: b.opts.Distance, area: b.opts.Area}
	if survey.gapCount() > 0 && survey.cellCount == 0 {
		if r.gaps, err = b.indexGaps(survey, pl); err != nil {
			return nil, err
		}
	}
	cloud, err := tiling.Deal(b.ctx, b.space, survey.source(pl), b.tilingOptions())
	if err != nil {
		return nil, err
	}
	defer cloud.Free()
	b.summary.Duplicates, b.summary.FullPoints = cloud.Merged(), cloud.Count()
	b.reduce(cloud, 0, 0)
	if survey.cellCount > 0 {
		r.rasters = newRulers(survey.cells, b.header, b.opts.PlanStep)
	}
	return b.encode(cloud, &r)
}

// source returns the survey's batches on the lattice, tagged with their kinds.
func (s *Survey) source(pl *placement) tiling.Source {
	return tiling.Source{Batches: len(s.batches), Count: int64(s.count), Read: func(i int, last bool, take func([]tiling.Record)) {
		b := s.batches[i]
		reader := b.points.Reader()
		if last {
			reader = b.points.Drain()
		}
		var records []tiling.Record
		reader.Blocks(func(points []source.Point) bool {
			if records == nil {
				records = make([]tiling.Record, len(points))
			}
			// No block is longer than the first.
			for j, p := range points {
				records[j] = tiling.NewRecord(pl.vertex(p), uint8(b.kind))
			}
			take(records[:len(points)])
			return true
		})
	}}
}

// reduce is [tiling.Cloud.Reduce], with the header kept in step.
func (b *builder) reduce(cloud *tiling.Cloud, plan, height int64) {
	h := b.header
	back, extent := cloud.Reduce(plan, height)
	for i, offset := range [3]int64{back.Origin.X, back.Origin.Y, back.Origin.Z} {
		h.Origin[i] += offset * h.axis(i).Step
	}
	h.Plan.Step, h.Height.Step = h.Plan.Step*back.Plan, h.Height.Step*back.Height
	h.Extent = [3]int64{extent.X, extent.Y, extent.Z}
}

// encode drafts the blocks of a reduced cloud, and counts them in the header.
func (b *builder) encode(cloud *tiling.Cloud, r *rules) (locator.Plan, error) {
	h := b.header
	if h.Points = cloud.Count(); h.Points < 3 {
		return nil, tooFew(int(h.Points), " with different x and y")
	}
	drafters := make([]drafter, cloud.Workers())
	// The links of a collar lead one step beyond it.
	cells, err := cloud.Triangulate(b.ctx, "triangulating", h.Collar+1, func(worker int, t *tiling.Tile) error {
		d, counts, err := drafters[worker].draft(b.ctx, r, t)
		if err == nil {
			b.shelf.put(t.Index, d, counts)
		}
		return err
	})
	if errors.Is(err, delaunay.ErrCollinear) {
		return nil, errCollinear
	} else if err != nil {
		return nil, err
	}
	all := b.shelf.total()
	switch {
	case all.Voids < all.Triangles:
	case all.Long > 0:
		return nil, allTooLong(r.maxEdge, all.Shortest)
	default:
		return nil, noGround(r.gaps != nil)
	}
	h.Triangles, h.Voids, h.Area, b.summary.Long = all.Triangles, all.Voids, roundArea(all.Area), all.Long
	return cells, nil
}
