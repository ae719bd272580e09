package tin

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/tiling"
)

// rules are what all tiles share. Each goes by a triangle's corners alone, so a tile
// that copies a triangle into a collar makes of it what its owner does.
type rules struct {
	header  *header
	rasters rulers
	gaps    *gapIndex
	maxEdge float64
	// These are those of the terrain's coordinate system.
	distance func(a, b orb.Point) float64
	area     func(orb.Ring) float64
}

// tally counts the triangles that a job owns.
type tally struct {
	Triangles, Voids, Long int64
	// Shortest is the least of the longest sides, among the Long triangles.
	Shortest, Area float64
}

func (t *tally) add(other tally) {
	if t.Long == 0 || other.Long > 0 && other.Shortest < t.Shortest {
		t.Shortest = other.Shortest
	}
	t.Triangles, t.Voids, t.Long, t.Area = t.Triangles+other.Triangles, t.Voids+other.Voids, t.Long+other.Long, t.Area+other.Area
}

// drafter turns tiles into drafts on one goroutine. What it returns depends on the
// rules and the tile alone, and lasts until the next call.
type drafter struct {
	cutter
	void []bool
}

func (d *drafter) draft(ctx context.Context, r *rules, t *tiling.Tile) (*drafts, tally, error) {
	var counts tally
	d.dress(r, t, &counts)
	r.count(t, &counts)
	d.header = r.header
	made, err := d.run(ctx, t, nil)
	return made, counts, err
}

// dress marks the voids among all triangles of a tile's mesh.
func (d *drafter) dress(r *rules, t *tiling.Tile, counts *tally) {
	if r.rasters == nil && r.gaps == nil && r.maxEdge == 0 {
		return
	}
	mesh := t.Mesh
	d.void = slices.Grow(d.void[:0], cap(mesh.Triangles))[:len(mesh.Triangles)]
	for id := range d.void {
		corners := mesh.Corners(delaunay.TriangleID(id))
		d.void[id] = r.rasters != nil && r.rasters.spanned(corners) || r.gaps != nil && r.gaps.opens(r.header, corners)
	}
	mesh.Void = d.void
	r.removeLong(t, counts)
}

// removeLong voids the triangles with a side beyond the limit.
func (r *rules) removeLong(t *tiling.Tile, counts *tally) {
	if r.maxEdge == 0 {
		return
	}
	mesh, limit := t.Mesh, edgeLimit(r.maxEdge)
	counts.Shortest = math.Inf(1)
	for id := range delaunay.TriangleID(len(mesh.Triangles)) {
		if mesh.Void[id] {
			continue
		}
		if longest := longestSide(r.header, r.distance, mesh.Corners(id)); longest > limit {
			mesh.Void[id] = true
			if _, owned := slices.BinarySearch(t.Owned, id); owned {
				counts.Long, counts.Shortest = counts.Long+1, min(counts.Shortest, longest)
			}
		}
	}
}

// count adds up what a tile owns. Its area is that of the triangles from one point to
// each edge of the ground's outline.
func (r *rules) count(t *tiling.Tile, counts *tally) {
	mesh, h := t.Mesh, r.header
	apex := h.point(Point{})
	ring := orb.Ring{apex, apex, apex, apex}
	counts.Triangles = int64(len(t.Owned))
	for _, id := range t.Owned {
		if mesh.Void != nil && mesh.Void[id] {
			counts.Voids++
			continue
		}
		for side, twin := range &mesh.Triangles[id].Twins {
			if twin == delaunay.Hull || mesh.Void != nil && mesh.Void[twin.Triangle()] {
				e := id.Edge(side)
				ring[1], ring[2] = h.point(mesh.Points[mesh.Origin(e)]), h.point(mesh.Points[mesh.Origin(e.Next())])
				counts.Area += r.area(ring)
			}
		}
	}
}

// roundArea keeps twelve digits, on which all machines can be expected to agree.
func roundArea(area float64) float64 {
	area, _ = strconv.ParseFloat(strconv.FormatFloat(area, 'g', 12, 64), 64)
	return area
}
