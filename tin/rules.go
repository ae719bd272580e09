package tin

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/tiling"
)

// rules are what all tiles share. Each goes by a triangle's corners alone, so a tile
// that copies a triangle into a collar makes of it what its owner does.
type rules struct {
	// header describes the steps that the rules are in, and back leads to those from a tile's.
	header header
	back   tiling.Frame
	// ground has the label 0 in voids. Elsewhere it has 1, plus the rank of the text if
	// it is keyed. It is rounded if lines have bent it.
	ground         *tiling.Outline
	keyed, rounded bool
	mix            *mix
	rasters        rulers
	gaps           *gapIndex
	maxEdge        float64
	keys           *keyer
	// These are those of the terrain's coordinate system.
	distance func(a, b orb.Point) float64
	area     func(orb.Ring) float64
}

func (r *rules) hasVoids() bool {
	return r.ground != nil || r.mix != nil || r.rasters != nil || r.gaps != nil || r.maxEdge > 0
}

// bound puts an outline in the place of all rules for voids.
func (r *rules) bound(ground *tiling.Outline) {
	if r.ground != nil {
		r.ground.Free()
	}
	r.ground, r.mix, r.rasters, r.gaps, r.maxEdge = ground, nil, nil, nil, 0
}

// dresser applies the rules to tiles on one goroutine.
type dresser struct{ void []bool }

// dress marks the voids among all triangles of a tile's mesh. It returns their keys, if
// there are any, and counts those that the tile owns.
func (d *dresser) dress(r *rules, t *tiling.Tile) (keys []uint32, counts tally) {
	counts.Triangles = int64(len(t.Owned))
	if !r.hasVoids() && r.keys == nil {
		return nil, counts
	}
	mesh := *t.Mesh
	if back := r.back; back.Plan != 1 || back.Origin.Point != (geom.Point{}) {
		mesh.Points = slices.Clone(mesh.Points)
		for i, p := range mesh.Points {
			mesh.Points[i] = geom.Point{X: back.Origin.X + p.X*back.Plan, Y: back.Origin.Y + p.Y*back.Plan}
		}
	}
	d.void = slices.Grow(d.void[:0], cap(mesh.Triangles))[:len(mesh.Triangles)]
	void := d.void
	switch {
	case r.ground != nil:
		labels := r.ground.Label(centroids(&mesh), 3)
		for id, label := range labels {
			void[id], labels[id] = label == 0, max(label, 1)-1
		}
		if r.keyed {
			keys = labels
		}
	case r.mix != nil:
		r.mix.join(r, &mesh, t.Tags, void)
	default:
		for id := range void {
			corners := mesh.Corners(delaunay.TriangleID(id))
			void[id] = r.rasters != nil && r.rasters.spanned(corners) || r.gaps != nil && r.gaps.opens(&r.header, corners)
		}
	}
	mesh.Void = void
	r.removeLong(&mesh, t.Owned, &counts)
	if r.hasVoids() {
		t.Mesh.Void = void
	}
	if r.keys != nil {
		if !r.keyed {
			keys = r.keys.rank(&mesh)
		}
		if r.keys.give(keys, t.Owned); r.keys.none {
			keys = nil
		}
	}
	for _, id := range t.Owned {
		if void[id] {
			counts.Voids++
		} else if keys != nil && keys[id] == 0 {
			counts.Unkeyed++
		}
	}
	return keys, counts
}

// removeLong voids the triangles with a side beyond the limit.
func (r *rules) removeLong(mesh *delaunay.Mesh, owned []delaunay.TriangleID, counts *tally) {
	if r.maxEdge == 0 {
		return
	}
	limit := edgeLimit(r.maxEdge)
	counts.Shortest = math.Inf(1)
	for id := range delaunay.TriangleID(len(mesh.Triangles)) {
		if mesh.Void[id] {
			continue
		}
		if longest := longestSide(&r.header, r.distance, mesh.Corners(id)); longest > limit {
			mesh.Void[id] = true
			if _, owned := slices.BinarySearch(owned, id); owned {
				counts.Long, counts.Shortest = counts.Long+1, min(counts.Shortest, longest)
			}
		}
	}
}
