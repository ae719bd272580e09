package tin

import (
	"context"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/tiling"
)

// tally counts the triangles that a job owns.
type tally struct {
	Triangles, Voids, Long, Unkeyed, Forced int64
	// Shortest is the least of the longest sides, among the Long triangles.
	Shortest, Area float64
}

func (t *tally) add(other tally) {
	if t.Long == 0 || other.Long > 0 && other.Shortest < t.Shortest {
		t.Shortest = other.Shortest
	}
	t.Triangles, t.Voids, t.Long, t.Area = t.Triangles+other.Triangles, t.Voids+other.Voids, t.Long+other.Long, t.Area+other.Area
	t.Unkeyed, t.Forced = t.Unkeyed+other.Unkeyed, t.Forced+other.Forced
}

// drafter turns tiles into drafts on one goroutine. What it returns depends on the
// rules and the tile alone, and lasts until the next call.
type drafter struct {
	cutter
	dresser
}

func (d *drafter) draft(ctx context.Context, h *header, r *rules, t *tiling.Tile) (*drafts, tally, error) {
	keys, counts := d.dress(r, t)
	r.count(h, t, &counts)
	d.header = h
	made, err := d.run(ctx, t, keys)
	return made, counts, err
}

// count adds up the forced edges and the area of what a tile owns. That is the area of the
// triangles from one point to each edge of the ground's outline.
func (r *rules) count(h *header, t *tiling.Tile, counts *tally) {
	apex := h.point(Point{})
	ring := orb.Ring{apex, apex, apex, apex}
	for from, to := range shore(t) {
		ring[1], ring[2] = h.point(from), h.point(to)
		counts.Area += r.area(ring)
	}
	if !t.Constrained() {
		return
	}
	for e := range ownedEdges(t) {
		if h.forced(t.Mesh, e) {
			counts.Forced++
		}
	}
}

// roundArea keeps twelve digits, on which all machines can be expected to agree.
func roundArea(area float64) float64 {
	area, _ = strconv.ParseFloat(strconv.FormatFloat(area, 'g', 12, 64), 64)
	return area
}
