// Package thinning keeps few of the points of a cloud, so that their constrained
// Delaunay triangulation is within a height of them all, a tile at a time.
//
// First each tile is thinned by itself, with package greedy, and gives up what it chose
// along its sides. Then rounds mend the whole. A round triangulates the points that are
// kept, on tiles of their own. Each job measures the cloud's points in its new
// triangles, and refines where one is too far. Rounds only add points, so they end, and
// the last has found every point within the bound of the very mesh that is returned.
//
// Each job is a pure function of its inputs, so the result does not depend on the memory
// or the workers.
package thinning

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/greedy"
	"github.com/tinquery/tinquery/internal/inside"
	"github.com/tinquery/tinquery/internal/tiling"
)

// roundTile is how many kept points a tile of a round holds. Its job needs the rest of
// a worker's memory for the points between them.
const roundTile = 32 << 10

type thinner struct {
	full      *tiling.Cloud
	opts      tiling.Options
	tolerance float64
	pins      *tiling.Index[geom.Vertex]
	lines     *tiling.Index[[2]geom.Point]
	// kept may have a point more than once.
	kept *tiling.Sink[geom.Vertex]
}

// Thin returns the points of a cloud that are kept, in its present steps, with the
// segments that hold the frame. It uses up the frame. The tolerance is in steps of
// height, and not negative.
func Thin(ctx context.Context, space *tiling.Space, full *tiling.Cloud, frame *Frame, tolerance float64, opts tiling.Options) (*tiling.Cloud, error) {
	// No two heights are further apart than this tolerance.
	th := &thinner{full: full, opts: opts, tolerance: min(tolerance, math.MaxInt64), kept: tiling.NewSink[geom.Vertex](space)}
	defer th.kept.Free()
	full.Rest()
	th.lines = frame.straighten(th.kept)
	defer th.lines.Free()
	th.pins = tiling.NewIndex(space, th.kept.Reader().All(), func(v *geom.Vertex) geom.Box { return geom.BoxOf(v.Point) })
	err := full.Each(ctx, "thinning", func(_, tile int) error { return th.alone(ctx, tile) })
	if th.pins.Free(); err != nil {
		return nil, err
	}

	th.opts.TileSize, th.opts.Progress = min(cmp.Or(opts.TileSize, roundTile), roundTile), func(string, int64, int64) {}
	for round, checked := int64(0), int64(0); ; round++ {
		// Each round mends a small share of what the last did.
		opts.Progress("mending", round, round+2)
		cloud, err := th.deal(ctx, space, checked, th.opts)
		if err != nil {
			return nil, err
		}
		checked = th.kept.Len()
		_, err = cloud.Triangulate(ctx, "mending", reachOfMends, func(_ int, t *tiling.Tile) error { return th.mend(ctx, t) })
		if cloud.Free(); err != nil {
			return nil, err
		}
		if th.kept.Len() == checked {
			opts.Progress("mending", round+2, round+2)
			return th.deal(ctx, space, checked, opts)
		}
	}
}

// fresh is the tag of a point whose triangles have not been measured.
const fresh = 1

// deal returns a cloud of the kept points, of which so many have been checked.
func (th *thinner) deal(ctx context.Context, space *tiling.Space, checked int64, opts tiling.Options) (*tiling.Cloud, error) {
	cloud, err := tiling.Deal(ctx, space, tiling.Add(tiling.Source{}, th.kept.Stream, func(i int64, v geom.Vertex) (tiling.Record, bool) {
		if i < checked {
			return tiling.NewRecord(v, 0), true
		}
		return tiling.NewRecord(v, fresh), true
	}), opts)
	if err != nil {
		return nil, err
	}
	for ends := range th.lines.All() {
		cloud.AddSegment(tiling.Segment{A: ends[0], B: ends[1]})
	}
	return cloud, nil
}

func (th *thinner) stretched(p geom.Point) geom.Point {
	return geom.Point{X: p.X * th.opts.Stretch[0], Y: p.Y * th.opts.Stretch[1]}
}

func (th *thinner) vertex(s *greedy.Surface, v delaunay.VertexID) geom.Vertex {
	p := s.Mesh.Points[v]
	return geom.Vertex{Point: geom.Point{X: p.X / th.opts.Stretch[0], Y: p.Y / th.opts.Stretch[1]}, Z: s.Heights[v]}
}

// alone thins a tile as if there were no others. The rounds make up for that.
func (th *thinner) alone(ctx context.Context, tile int) error {
	var points tiling.Points
	if th.full.Load(tile, &points); len(points.At) < 3 {
		return nil
	}
	box, s := th.full.Box(tile), greedy.Surface{Mesh: delaunay.Mesh{Points: points.At}, Heights: points.Heights}
	var pins []delaunay.VertexID
	pins, s.Fixed = th.frameOf(points.At, box)
	for i, p := range points.At {
		points.At[i] = th.stretched(p)
	}
	corners, err := s.Span(ctx, pins)
	if errors.Is(err, delaunay.ErrCollinear) {
		return nil
	} else if err != nil {
		return err
	}
	added, err := s.Refine(ctx, th.tolerance)
	// Points near a side only hold up the tile's own hull. This is a share of the mean
	// distance between those that are kept.
	const near = 0.75
	all := geom.BoxOf(points.At...)
	margin := near * math.Sqrt(float64(float64(all.Max.X-all.Min.X)*float64(all.Max.Y-all.Min.Y))/float64(len(corners)+len(added)))
	for _, id := range added {
		v := th.vertex(&s, id)
		dx, dy := min(v.X-box.Min.X, box.Max.X-1-v.X), min(v.Y-box.Min.Y, box.Max.Y-1-v.Y)
		if min(float64(dx)*float64(th.opts.Stretch[0]), float64(dy)*float64(th.opts.Stretch[1])) > margin {
			th.kept.Add(v)
		}
	}
	return err
}

// frameOf returns those of a tile's points that are pins, and the parts of the lines
// between its points.
func (th *thinner) frameOf(points []geom.Point, box geom.Box) (pins []delaunay.VertexID, parts [][2]delaunay.VertexID) {
	index := inside.New(points)
	on := func(a, b geom.Point) (ends [2]delaunay.VertexID, count int) {
		index.Between(a, b, func(i int) {
			if count++; count == 1 || points[i].Less(points[ends[0]]) {
				ends[0] = delaunay.VertexID(i)
			}
			if count == 1 || points[ends[1]].Less(points[i]) {
				ends[1] = delaunay.VertexID(i)
			}
		})
		return ends, count
	}
	for pin := range th.pins.Meeting(box) {
		if ends, count := on(pin.Point, pin.Point); count > 0 {
			pins = append(pins, ends[0])
		}
	}
	for line := range th.lines.Meeting(box) {
		if ends, count := on(line[0], line[1]); count > 1 {
			parts = append(parts, ends)
		}
	}
	// The mesh is the same in any order, but not the ids of its triangles.
	slices.SortFunc(parts, func(a, b [2]delaunay.VertexID) int { return slices.Compare(a[:], b[:]) })
	return pins, parts
}
