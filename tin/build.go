package tin

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/tinquery/tinquery/internal/extmem"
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
	// tileSize is 0 for the default.
	tileSize int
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
		TileSize: b.tileSize, Workers: b.opts.Workers, Progress: b.opts.Progress,
	}
}

// tiled drafts the blocks of a survey, and returns the tree of the jobs' cells.
func (b *builder) tiled(survey *Survey, pl *placement) (_ locator.Plan, err error) {
	defer b.free()
	s := shaper{builder: b, survey: survey, pl: pl, segments: extmem.NewStream[tiling.Segment](b.space.Space), conflicts: extmem.NewStream[conflict](b.space.Space)}
	b.tileSize = cmp.Or(b.opts.Tuning.TileSize, survey.tileSize(b.opts))
	if err := s.shape(); err != nil {
		return nil, err
	}
	s.segments.Free()
	defer s.cloud.Free()
	keys := s.rules.keys
	cells, err := b.encode(s.cloud, &s.rules)
	if err == nil && keys != nil && keys.dropUnused() {
		// Keys count only the texts that some triangle has.
		b.shelf.free()
		b.summary.Long -= b.shelf.total().Long
		cells, err = b.encode(s.cloud, &s.rules)
	}
	if keys != nil {
		b.texts = keys.used()
	}
	b.header.Keys, b.header.KeyField, b.header.MaxError = int64(len(b.texts)), b.opts.KeyField, b.opts.MaxError
	return cells, err
}

// tileSize returns how many points a tile can hold beside its segments and labels, or 0
// if there are none.
func (s *Survey) tileSize(opts *Options) int {
	segments := s.size() - s.count + length(s.draped) + 2*s.triangleCount
	switch {
	case 8*segments > s.count || opts.MaxError != nil && *opts.MaxError == 0:
		return 32 << 10
	case segments > 0 || s.mixed() || len(opts.Areas) > 0:
		return 64 << 10
	}
	return 0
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
func (b *builder) reduce(cloud *tiling.Cloud, plan, height int64) tiling.Frame {
	h := b.header
	back, extent := cloud.Reduce(plan, height)
	for i, offset := range [3]int64{back.Origin.X, back.Origin.Y, back.Origin.Z} {
		h.Origin[i] += offset * h.axis(i).Step
	}
	h.Plan.Step, h.Height.Step = h.Plan.Step*back.Plan, h.Height.Step*back.Height
	h.Extent = [3]int64{extent.X, extent.Y, extent.Z}
	return back
}

// encode drafts the blocks of a reduced cloud, and counts them in the header.
func (b *builder) encode(cloud *tiling.Cloud, r *rules) (locator.Plan, error) {
	h := b.header
	h.Points = cloud.Count()
	drafters := make([]drafter, cloud.Workers())
	// The links of a collar lead one step beyond it.
	cells, err := b.triangulate(cloud, "triangulating", h.Collar+1, func(worker int, t *tiling.Tile) error {
		d, counts, err := drafters[worker].draft(b.ctx, h, r, t)
		if err == nil {
			b.shelf.put(t.Index, d, counts)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	all := b.shelf.total()
	h.Triangles, h.Voids, h.Forced, h.Area, b.summary.Unkeyed = all.Triangles, all.Voids, all.Forced, roundArea(all.Area), all.Unkeyed
	return cells, b.accept(r, all)
}
