package tiling

import (
	"context"
	"slices"
	"sync"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/lattice"
	"github.com/tinquery/tinquery/internal/locator"
)

// Points are points with a height and a tag each.
type Points struct {
	At      []geom.Point
	Heights []int64
	Tags    []uint8
}

// Add appends a point.
func (p *Points) Add(at geom.Point, z int64, tag uint8) {
	p.At, p.Heights, p.Tags = append(p.At, at), append(p.Heights, z), append(p.Tags, tag)
}

// Reset empties the points, and makes room for n.
func (p *Points) Reset(n int) {
	p.At, p.Heights, p.Tags = slices.Grow(p.At[:0], n), slices.Grow(p.Heights[:0], n), slices.Grow(p.Tags[:0], n)
}

// Record is a point as it is stored.
type Record struct {
	geom.Point
	tagged int64
}

// NewRecord returns the record of a point whose numbers have at most 48 bits.
func NewRecord(v geom.Vertex, tag uint8) Record { return Record{v.Point, v.Z<<8 | int64(tag)} }

func (r Record) height() int64 { return r.tagged >> 8 }
func (r Record) tag() uint8    { return uint8(r.tagged) }

// Frame turns steps into finer units: a coordinate is Origin + steps × Plan, or
// × Height.
type Frame struct {
	Origin       geom.Vertex
	Plan, Height int64
}

func steps(units, step int64) int64 {
	if step == 1 {
		return units
	}
	return units / step
}

func (f *Frame) point(units geom.Point) geom.Point {
	return geom.Point{X: steps(units.X-f.Origin.X, f.Plan), Y: steps(units.Y-f.Origin.Y, f.Plan)}
}

func (f *Frame) units(p geom.Point) geom.Point {
	return geom.Point{X: f.Origin.X + p.X*f.Plan, Y: f.Origin.Y + p.Y*f.Plan}
}

// span sums up some vertices.
type span struct {
	count        int64
	first        geom.Vertex
	box          geom.Box
	low, high    int64
	plan, height int64 // divide all differences
}

func (s *span) add(v geom.Vertex) {
	if s.count++; s.count == 1 {
		s.first, s.box, s.low, s.high = v, geom.Box{Min: v.Point, Max: v.Point}, v.Z, v.Z
	}
	s.box, s.low, s.high = s.box.Extend(v.Point), min(s.low, v.Z), max(s.high, v.Z)
	s.plan = lattice.GCD(lattice.GCD(s.plan, v.X-s.first.X), v.Y-s.first.Y)
	s.height = lattice.GCD(s.height, v.Z-s.first.Z)
}

func (s *span) join(other span) {
	if other.count == 0 {
		return
	}
	s.add(other.first)
	s.count += other.count - 1
	s.box, s.low, s.high = s.box.Extend(other.box.Min).Extend(other.box.Max), min(s.low, other.low), max(s.high, other.high)
	s.plan, s.height = lattice.GCD(s.plan, other.plan), lattice.GCD(s.height, other.height)
}

// tile holds distinct points in Hilbert order, in the units of the source.
type tile struct {
	records *extmem.Stream[Record]
	box     geom.Box
	span
}

// reach is beyond every coordinate, and leaves room for stretching.
const reach = 1 << 48

var everywhere = geom.Box{Min: geom.Point{X: -reach, Y: -reach}, Max: geom.Point{X: reach, Y: reach}}

// Cloud is a set of distinct points, by tile. Different tiles may be loaded and
// stored at once.
type Cloud struct {
	space *Space
	opts  Options
	// plan leads from a point to its tile.
	plan  locator.Plan
	tiles []tile
	// frame leads from the steps that callers see to the units that are stored.
	frame   Frame
	guides  span
	merged  int64
	workers []worker

	mu       sync.Mutex
	segments *extmem.Stream[Segment]
	sorters  []*delaunay.Workspace
}

// worker is the memory in which one goroutine works through tiles.
type worker struct {
	Mesher
	job Job
	gatherer
}

// Len returns the number of tiles.
func (c *Cloud) Len() int { return len(c.tiles) }

// Workers returns how many goroutines work on tiles at once.
func (c *Cloud) Workers() int { return len(c.workers) }

// Count returns the number of points.
func (c *Cloud) Count() int64 { return c.span().count }

// Merged returns how many points [Deal] merged into another.
func (c *Cloud) Merged() int64 { return c.merged }

func (c *Cloud) span() (all span) {
	for i := range c.tiles {
		all.join(c.tiles[i].span)
	}
	return all
}

// Box returns the part of the plane that belongs to a tile, without its upper and
// right sides. Those of the outer tiles reach beyond all points.
func (c *Cloud) Box(tile int) geom.Box { return c.tiles[tile].box }

// Find returns the tile to which a point belongs.
func (c *Cloud) Find(p geom.Point) int { return int(c.plan.Find(p)) }

// Meeting calls visit for the tiles whose boxes meet a box, outlines included.
func (c *Cloud) Meeting(b geom.Box, visit func(tile int)) {
	c.plan.Leaves(everywhere, b.Touches, func(leaf int, _ geom.Box) { visit(int(c.plan[leaf].Value)) })
}

// along calls visit for the leaves that come within a step of a segment.
func along(plan locator.Plan, a, b geom.Point, visit func(int)) {
	plan.Leaves(everywhere, func(box geom.Box) bool {
		box.Min.X, box.Min.Y = box.Min.X-1, box.Min.Y-1
		return box.Meets([3]geom.Point{a, b, a})
	}, func(leaf int, _ geom.Box) { visit(int(plan[leaf].Value)) })
}

// Load replaces p by the points of a tile.
func (c *Cloud) Load(tile int, p *Points) {
	records, f := c.tiles[tile].records, &c.frame
	p.Reset(int(records.Len()))
	for r := range records.Reader().All() {
		p.Add(f.point(r.Point), steps(r.height()-f.Origin.Z, f.Height), r.tag())
	}
}

// Store replaces the points of a tile by distinct ones in its box, in any order.
func (c *Cloud) Store(tile int, p *Points) {
	c.mu.Lock()
	sorter := new(delaunay.Workspace)
	if n := len(c.sorters); n > 0 {
		sorter, c.sorters = c.sorters[n-1], c.sorters[:n-1]
	}
	c.mu.Unlock()

	t, f := &c.tiles[tile], &c.frame
	t.records.Free()
	t.span = span{}
	for _, i := range sorter.HilbertOrder(p.At) {
		t.append(geom.Vertex{Point: f.units(p.At[i]), Z: f.Origin.Z + p.Heights[i]*f.Height}, p.Tags[i])
	}
	t.records.Flush()

	c.mu.Lock()
	defer c.mu.Unlock()
	c.sorters = append(c.sorters, sorter)
}

func (t *tile) append(v geom.Vertex, tag uint8) {
	t.add(v)
	t.records.Append(NewRecord(v, tag))
}

// Each runs work on all tiles in parallel, as a phase of the progress.
func (c *Cloud) Each(ctx context.Context, phase string, work func(worker, tile int) error) error {
	defer func() { c.sorters = nil }()
	return c.each(ctx, phase, len(c.tiles), work)
}

func (c *Cloud) each(ctx context.Context, phase string, n int, work func(worker, i int) error) error {
	return Parallel(ctx, len(c.workers), n, Counted(c.opts.Progress, phase, n, work))
}

// Counted returns work for [Parallel] that reports each of n jobs when it is done.
func Counted(progress func(phase string, done, total int64), phase string, n int, work func(worker, i int) error) func(worker, i int) error {
	var mu sync.Mutex
	var done int64
	progress(phase, 0, int64(n))
	return func(worker, i int) error {
		if err := work(worker, i); err != nil {
			return err
		}
		mu.Lock()
		defer mu.Unlock()
		done++
		progress(phase, done, int64(n))
		return nil
	}
}

// Reduce counts coordinates from their least value, in the largest multiple of the
// present steps that they all share and that divides the given ones: the cells of a
// 30 m grid are then one step apart. It returns the frame that leads back to the
// steps so far, and the greatest coordinates from now on. There must be a point.
func (c *Cloud) Reduce(plan, height int64) (back Frame, extent geom.Vertex) {
	all, old := c.span(), c.frame
	all.join(c.guides)
	c.guides = span{}
	c.frame = Frame{
		Origin: geom.Vertex{Point: all.box.Min, Z: all.low},
		Plan:   max(lattice.GCD(all.plan, plan*old.Plan), old.Plan),
		Height: max(lattice.GCD(all.height, height*old.Height), old.Height),
	}
	back = Frame{
		Origin: geom.Vertex{Point: old.point(all.box.Min), Z: (all.low - old.Origin.Z) / old.Height},
		Plan:   c.frame.Plan / old.Plan, Height: c.frame.Height / old.Height,
	}
	for i, n := range c.plan {
		if n.Below() != 0 {
			// Rounding up keeps each point on its side of the line.
			units := n.Value - [2]int64{back.Origin.X, back.Origin.Y}[n.Line().Axis]
			c.plan[i].Value = units/back.Plan + max(min(units%back.Plan, 1), 0)
		}
	}
	c.findBoxes()
	return back, geom.Vertex{Point: c.frame.point(all.box.Max), Z: (all.high - all.low) / c.frame.Height}
}

func (c *Cloud) findBoxes() {
	c.plan.Leaves(everywhere, nil, func(leaf int, box geom.Box) { c.tiles[c.plan[leaf].Value].box = box })
}

// Free gives back the memory and the disk of the points and segments.
func (c *Cloud) Free() {
	for i := range c.tiles {
		c.tiles[i].records.Free()
	}
	c.ClearSegments()
	c.tiles, c.workers, c.sorters = nil, nil, nil
}
