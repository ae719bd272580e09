package tin

import (
	"errors"
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/inside"
)

// kind is a set of the sources that bring their own outline. A vertex of neither
// is a loose point.
type kind uint8

const (
	ofRaster kind = 1 << iota
	ofTriangles
)

func (s *surface) sortKinds(survey *Survey) {
	s.kinds = make([]kind, len(s.points))
	ids := s.ids
	for _, b := range survey.batches {
		for _, v := range ids[:b.points.Len()] {
			s.kinds[v] |= b.kind
		}
		ids = ids[b.points.Len():]
	}
}

// rasterOutline returns the outline of the ground that the cells give alone.
func (s *surface) rasterOutline(survey *Survey) (edges [][2]geom.Point, err error) {
	var cells []geom.Point
	for v, p := range s.points {
		if s.kinds[v]&ofRaster != 0 {
			cells = append(cells, p)
		}
	}
	mesh, err := s.delaunay(cells)
	if errors.Is(err, delaunay.ErrCollinear) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	mesh.Void = s.betweenCells(survey, mesh)
	for e := range outline(mesh) {
		edges = append(edges, [2]geom.Point{cells[e[0]], cells[e[1]]})
	}
	return edges, nil
}

// joinKinds marks the voids of a mixed survey. A triangle is ground if a raster or
// a given triangle covers its centroid. Elsewhere it is ground if it has a loose
// corner that they do not cover, or leads from a raster to given triangles that
// lie beyond it. So holes stay, unless another source has data in them.
func (s *surface) joinKinds(rasters [][2]geom.Point) {
	given, centroids := s.rim(), s.centroids()
	covered := make([]kind, len(centroids))
	within(centroids, 3, rasters, func(t int) { covered[t] |= ofRaster })
	within(centroids, 3, given, func(t int) { covered[t] |= ofTriangles })
	under := slices.Clone(s.kinds)
	onOrWithin(s.points, 1, rasters, func(v int) { under[v] |= ofRaster })
	onOrWithin(s.points, 1, given, func(v int) { under[v] |= ofTriangles })

	s.mesh.Void = make([]bool, len(covered))
	for t, triangle := range s.mesh.Triangles {
		var seen [ofRaster | ofTriangles + 1]bool
		for _, v := range triangle.Corners {
			if under[v] == s.kinds[v] {
				seen[under[v]] = true
			}
		}
		ground := covered[t] != 0 || seen[0] || seen[ofRaster] && seen[ofTriangles]
		s.mesh.Void[t] = !ground
	}
	s.openGaps(covered)
	s.kinds = nil
}

// centroids returns those of the mesh's triangles, tripled.
func (s *surface) centroids() []geom.Point {
	centroids := make([]geom.Point, len(s.mesh.Triangles))
	for t := range centroids {
		centroids[t] = s.mesh.Centroid(delaunay.TriangleID(t))
	}
	return centroids
}

// within calls found for the points, in parts of a step, that an outline holds.
func within(points []geom.Point, parts int64, outline [][2]geom.Point, found func(int)) {
	if len(outline) == 0 {
		return
	}
	inside.New(points).FindWithin(func(yield func(p, q geom.Point) bool) {
		for _, e := range outline {
			if !yield(geom.Point{X: e[0].X * parts, Y: e[0].Y * parts}, geom.Point{X: e[1].X * parts, Y: e[1].Y * parts}) {
				return
			}
		}
	}, found)
}

// onOrWithin is within for the outline's edges too. It probes a little to each side.
func onOrWithin(points []geom.Point, parts int64, outline [][2]geom.Point, found func(int)) {
	const finer = 16
	left := make([]int, len(points))
	for i := range left {
		left[i] = i
	}
	for _, nudge := range []geom.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}} {
		probes := make([]geom.Point, len(left))
		for j, i := range left {
			probes[j] = geom.Point{X: finer*points[i].X + nudge.X, Y: finer*points[i].Y + nudge.Y}
		}
		within(probes, finer*parts, outline, func(j int) {
			found(left[j])
			left[j] = -1
		})
		left = slices.DeleteFunc(left, func(i int) bool { return i < 0 })
	}
}
