package tiling

import (
	"context"

	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/geom"
)

// Add appends batches for the items of a stream, which must last until they are dealt.
// record is given each with its place in the stream, and may leave it out.
func Add[T any](src Source, items *extmem.Stream[T], record func(i int64, item T) (Record, bool)) Source {
	const batchSize = 1 << 16
	first, before := src.Batches, src.Read
	src.Batches, src.Count = first+int((items.Len()+batchSize-1)/batchSize), src.Count+items.Len()
	src.Read = func(batch int, last bool, take func([]Record)) {
		if batch < first {
			before(batch, last, take)
			return
		}
		i := int64(batch-first) * batchSize
		passOn(items.Range(i, min(i+batchSize, items.Len())), take, func(item T) (Record, bool) {
			i++
			return record(i-1, item)
		})
	}
	return src
}

func passOn[T any](items *extmem.Reader[T], take func([]Record), record func(T) (Record, bool)) {
	records := make([]Record, 0, 1<<10)
	for item := range items.All() {
		if r, ok := record(item); ok {
			records = append(records, r)
		}
		if len(records) == cap(records) {
			take(records)
			records = records[:0]
		}
	}
	take(records)
}

// Source returns the points that have all of some tags, in the present steps.
func (c *Cloud) Source(tags uint8) Source {
	f := c.frame
	return Source{Batches: len(c.tiles), Count: c.Count(), Read: func(i int, _ bool, take func([]Record)) {
		passOn(c.tiles[i].records.Reader(), take, func(r Record) (Record, bool) {
			return NewRecord(geom.Vertex{Point: f.point(r.Point), Z: steps(r.height()-f.Origin.Z, f.Height)}, r.tag()), r.tag()&tags == tags
		})
	}}
}

// MakeRoom cuts the plane anew, if a tile would grow too large by the points that are to
// come. Only a half of them is expected to be distinct. It removes the segments.
func (c *Cloud) MakeRoom(ctx context.Context, coming *extmem.Stream[geom.Point]) error {
	c.ClearSegments()
	counts, fits := make([]int64, len(c.tiles)), true
	for p := range coming.Reader().All() {
		i := c.Find(p)
		counts[i]++
		fits = fits && c.tiles[i].count+counts[i]/2 <= int64(c.opts.TileSize)*3/2
	}
	if fits {
		return nil
	}
	c.Rest()
	src := Add(c.Source(0), coming, func(_ int64, p geom.Point) (Record, bool) { return Record{Point: p}, true })
	src.Guides = src.Batches - len(c.tiles)
	next, err := Deal(ctx, c.space, src, c.opts)
	if err != nil {
		return err
	}
	c.Free()
	c.plan, c.tiles, c.frame, c.workers = next.plan, next.tiles, next.frame, next.workers
	return nil
}

// Rest gives back the memory of the workers, until they are needed again.
func (c *Cloud) Rest() { clear(c.workers) }
