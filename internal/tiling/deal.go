package tiling

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/locator"
	"github.com/tinquery/tinquery/separator"
)

// Options are the options of a [Cloud].
type Options struct {
	Duplicates Rule
	// Stretch multiplies x and y for the in-circle test.
	Stretch [2]int64
	// TileSize, if set, is how many points a tile is planned to hold.
	TileSize int
	Workers  int
	// Progress is told how far each phase has come.
	Progress func(phase string, done, total int64)
}

// Source is points in batches, which are read twice, several at a time.
type Source struct {
	// The last Guides of the batches are not kept. They stand for points that are to
	// come: they shape the tiles, and count in the first [Cloud.Reduce].
	Batches, Guides int
	Count           int64
	// Read passes on the points of a batch, in order. After the last reading it may
	// free them.
	Read func(batch int, last bool, take func([]Record))
}

const (
	// Small tiles take little memory, and large ones have little seam.
	smallTile, largeTile = 48 << 10, 128 << 10
	// samplesPerTile makes tiles differ in size by about a sixteenth.
	samplesPerTile = 256
)

// Deal sorts points into tiles, and gives each position one height.
func Deal(ctx context.Context, space *Space, src Source, opts Options) (_ *Cloud, err error) {
	defer extmem.Catch(&err)
	opts.TileSize = cmp.Or(opts.TileSize, int(min(max(src.Count/32, smallTile), largeTile)))
	c := &Cloud{
		space: space, opts: opts, plan: locator.Plan{{}}, frame: Frame{Plan: 1, Height: 1},
		workers: make([]worker, space.Workers(opts.Workers)), segments: extmem.NewStream[Segment](space.Space),
	}
	if src.Count > int64(opts.TileSize) {
		if err := c.planTiles(ctx, src); err != nil {
			return nil, err
		}
	}
	c.tiles = make([]tile, (len(c.plan)+1)/2)
	c.findBoxes()
	for ; src.Guides > 0; src.Guides-- {
		src.Batches--
		src.Read(src.Batches, true, func(records []Record) {
			for _, r := range records {
				c.guides.add(geom.Vertex{Point: r.Point, Z: r.height()})
			}
		})
	}
	piles, err := c.distribute(ctx, src)
	if err != nil {
		return nil, err
	}
	space.Trim()
	for i := range c.workers {
		// Pages that are never touched cost nothing, and growing leaves garbage.
		c.workers[i].reserve(int(min(src.Count, int64(opts.TileSize)*3/2)))
	}
	var merged atomic.Int64
	err = c.Each(ctx, "sorting", func(worker, i int) error {
		merged.Add(c.merge(&c.workers[worker], &c.tiles[i], piles[i]))
		return nil
	})
	c.merged = merged.Load()
	return c, err
}

// Hash mixes the bits of a point.
func Hash(p geom.Point) uint64 {
	h := uint64(p.X)*0x9E3779B97F4A7C15 + 0x632BE59BD9B4E019
	h = (h ^ h>>32 ^ uint64(p.Y)) * 0xD6E8FEB86659FD93
	return (h ^ h>>32) * 0xD6E8FEB86659FD93
}

func comparePoints(p, q geom.Point) int { return cmp.Or(cmp.Compare(p.X, q.X), cmp.Compare(p.Y, q.Y)) }

func position(p geom.Point) (x, y int64) { return p.X, p.Y }

// planTiles cuts the plane by a sample of the positions. A hash chooses it, so that
// neither the order of the points nor their duplicates sway it.
func (c *Cloud) planTiles(ctx context.Context, src Source) error {
	stride := max(c.opts.TileSize/samplesPerTile, 1)
	threshold := ^uint64(0) / uint64(stride)
	var mu sync.Mutex
	chosen := extmem.NewStream[geom.Point](c.space.Space)
	err := c.each(ctx, "sampling", src.Batches, func(_, batch int) error {
		var found []geom.Point
		src.Read(batch, false, func(records []Record) {
			for i := range records {
				if Hash(records[i].Point) <= threshold {
					found = append(found, records[i].Point)
				}
			}
		})
		slices.SortFunc(found, comparePoints)
		mu.Lock()
		defer mu.Unlock()
		chosen.AppendAll(slices.Compact(found))
		return nil
	})
	if err != nil {
		return err
	}
	sample, free := Slice[geom.Point](c.space, int(chosen.Len()))
	defer free()
	chosen.ReadAt(sample, 0)
	chosen.Free()
	slices.SortFunc(sample, comparePoints)
	sample = slices.Compact(sample)

	parts := (len(sample)*stride + c.opts.TileSize - 1) / c.opts.TileSize
	if parts > 2 {
		// With few tiles, an odd one would leave workers idle.
		parts = (parts + 3) &^ 3
	}
	var tiles int64
	var split func(node int, sample []geom.Point, parts int)
	split = func(node int, sample []geom.Point, parts int) {
		// A line with few points on one side has used up a part.
		parts = max(parts, (len(sample)*stride+c.opts.TileSize*3/4)/c.opts.TileSize)
		if parts <= 1 || len(sample) < 2 {
			c.plan[node].Value = tiles
			tiles++
			return
		}
		line, n := separator.Bisect(sample, position, float64(parts/2)/float64(parts))
		// Points in a row can keep the line far from where it was wanted.
		few := min(max((2*parts*n+len(sample))/(2*len(sample)), 1), parts-1)
		below := c.plan.Split(node, line)
		split(below, sample[:n], few)
		split(below+1, sample[n:], parts-few)
	}
	split(0, sample, parts)
	return nil
}

// pile is the points of some tiles as they came, in several streams.
type pile []*extmem.Stream[Record]

func (p pile) count() (n int64) {
	for _, s := range p {
		n += s.Len()
	}
	return n
}

// dealer deals the points of a run of tiles into buckets of 1<<shift tiles.
type dealer struct {
	plan    locator.Plan
	first   int64
	shift   int
	buckets []*extmem.Stream[Record]
	// Most points are in the tile of the one before.
	tiles []tile
	last  int64
}

func (c *Cloud) newDealer(first, tiles, fanOut int) *dealer {
	d := &dealer{plan: c.plan, first: int64(first), tiles: c.tiles, last: int64(first)}
	for (tiles-1)>>d.shift >= fanOut {
		d.shift++
	}
	for range (tiles-1)>>d.shift + 1 {
		d.buckets = append(d.buckets, extmem.NewStream[Record](c.space.Space))
	}
	return d
}

func (d *dealer) deal(r Record) {
	if !d.tiles[d.last].box.Holds(r.Point) {
		d.last = d.plan.Find(r.Point)
	}
	d.buckets[(d.last-d.first)>>d.shift].Append(r)
}

func (d *dealer) flush() {
	for _, bucket := range d.buckets {
		bucket.Flush()
	}
}

// distribute returns the pile of each tile. Each worker deals a run of the batches,
// so that points keep their order. Where memory has no block for every tile, points
// go to groups of tiles first.
func (c *Cloud) distribute(ctx context.Context, src Source) ([]pile, error) {
	const mostDealers, leastFanOut = 4, 4
	dealers := make([]*dealer, max(min(len(c.workers), mostDealers, src.Batches), 1))
	fanOut := max(c.space.buckets()/len(dealers), leastFanOut)
	read := Counted(c.opts.Progress, "tiling", src.Batches, func(run, batch int) error {
		src.Read(batch, true, func(records []Record) {
			for _, r := range records {
				dealers[run].deal(r)
			}
		})
		return ctx.Err()
	})
	err := Parallel(ctx, len(dealers), len(dealers), func(_, run int) error {
		dealers[run] = c.newDealer(0, len(c.tiles), fanOut)
		for batch := run * src.Batches / len(dealers); batch < (run+1)*src.Batches/len(dealers); batch++ {
			if err := read(run, batch); err != nil {
				return err
			}
		}
		dealers[run].flush()
		return nil
	})
	if err != nil {
		return nil, err
	}
	piles, shift := make([]pile, len(c.tiles)), dealers[0].shift
	var spread func(first, shift int, points pile)
	spread = func(first, shift int, points pile) {
		tiles := min(1<<shift, len(piles)-first)
		if tiles == 1 {
			piles[first] = points
			return
		}
		d := c.newDealer(first, tiles, fanOut)
		for _, s := range points {
			for r := range s.Drain().All() {
				d.deal(r)
			}
		}
		d.flush()
		for i, bucket := range d.buckets {
			spread(first+i<<d.shift, d.shift, pile{bucket})
		}
	}
	groups := len(dealers[0].buckets)
	spreadGroup := func(_, group int) error {
		var points pile
		for _, d := range dealers {
			points = append(points, d.buckets[group])
		}
		spread(group<<shift, shift, points)
		return nil
	}
	if shift > 0 {
		spreadGroup = Counted(c.opts.Progress, "tiling finer", groups, spreadGroup)
	}
	return piles, Parallel(ctx, len(dealers), groups, spreadGroup)
}
