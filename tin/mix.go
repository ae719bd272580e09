package tin

import (
	"errors"
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/inside"
	"github.com/tinquery/tinquery/internal/tiling"
)

// kind is a set of the sources that bring their own outline. A vertex of neither
// is a loose point.
type kind uint8

const (
	ofRaster kind = 1 << iota
	ofTriangles
)

// mixed reports whether cells or triangles come with something else.
func (s *Survey) mixed() bool {
	all := s.count + s.lineEnds
	return s.cellCount > 0 && s.cellCount < all || s.hasTriangles() && 3*s.triangleCount < all
}

// mix is the ground that the rasters and the given triangles of a mixed survey have alone.
type mix struct{ rasters, given *tiling.Outline }

// rasterOutline returns the outline of the ground that the cells give alone.
func (s *shaper) rasterOutline() (*tiling.Outline, error) {
	borders := tiling.NewSink[inside.Border](s.space)
	if s.survey.cellCount > 0 {
		s.cloud.Rest()
		cells, err := tiling.Deal(s.ctx, s.space, s.cloud.Source(uint8(ofRaster)), s.tilingOptions())
		if err != nil {
			return nil, err
		}
		defer cells.Free()
		r := rules{back: s.rules.back, rasters: newRulers(s.survey.cells, s.header, s.opts.PlanStep)}
		dressers := make([]dresser, cells.Workers())
		_, err = cells.Triangulate(s.ctx, "outlining rasters", 1, func(worker int, t *tiling.Tile) error {
			dressers[worker].dress(&r, t)
			for from, to := range shore(t) {
				borders.Add(inside.Border{A: from, B: to, Flip: 1})
			}
			return nil
		})
		if err != nil && !errors.Is(err, delaunay.ErrCollinear) {
			return nil, err
		}
	}
	return tiling.NewOutline(s.space, borders.Drain().All()), nil
}

// join marks the voids of a mixed survey. A triangle is ground if a raster or
// a given triangle covers its centroid. Elsewhere it is ground if it has a loose
// corner that they do not cover, or leads from a raster to given triangles that
// lie beyond it, and no gap opens it. So holes stay, unless another source has data in them.
func (m *mix) join(r *rules, mesh *delaunay.Mesh, kinds []uint8, void []bool) {
	centroids, covered, under := centroids(mesh), make([]bool, len(void)), slices.Clone(kinds)
	for of, outline := range map[kind]*tiling.Outline{ofRaster: m.rasters, ofTriangles: m.given} {
		if outline.Len() == 0 {
			continue
		}
		for t, label := range outline.Label(centroids, 3) {
			covered[t] = covered[t] || label != 0
		}
		for v, covers := range outline.Covers(mesh.Points, 1) {
			if covers {
				under[v] |= uint8(of)
			}
		}
	}
	for t, triangle := range mesh.Triangles {
		var seen [ofRaster | ofTriangles + 1]bool
		for _, v := range triangle.Corners {
			if under[v] == kinds[v] {
				seen[under[v]] = true
			}
		}
		bridges := seen[0] || seen[ofRaster] && seen[ofTriangles]
		void[t] = !covered[t] && (!bridges || r.gaps != nil && r.gaps.opens(&r.header, mesh.Corners(delaunay.TriangleID(t))))
	}
}

// centroids returns those of a mesh's triangles, tripled.
func centroids(mesh *delaunay.Mesh) []geom.Point {
	centroids := make([]geom.Point, len(mesh.Triangles))
	for t := range centroids {
		centroids[t] = mesh.Centroid(delaunay.TriangleID(t))
	}
	return centroids
}
