package thinning

import (
	"context"
	"maps"
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/greedy"
	"github.com/tinquery/tinquery/internal/tiling"
	"github.com/tinquery/tinquery/separator"
)

const (
	// reachOfMends is within how many steps of a flawed triangle the points are taken
	// along, so that mending it makes few new flaws.
	reachOfMends = 3
	// loosePerTile times the size of a tile is the most points that a job holds.
	loosePerTile = 3
	// So few flawed triangles are mended by a sample of their points, if those are too
	// many. More are halved.
	fewFlaws = 256
)

// flaw is the worst point of a triangle.
type flaw struct {
	at     geom.Point
	height float64
}

// mender is the job of one tile in a round. Its surface is stretched.
type mender struct {
	*thinner
	tile    *tiling.Tile
	surface greedy.Surface
	flaws   map[delaunay.TriangleID]flaw
	loaded  tiling.Points
}

// mend adds points for the triangles that a tile owns and that are too far from one.
func (th *thinner) mend(ctx context.Context, t *tiling.Tile) error {
	// A new point changes only the triangles of which it is a corner.
	var suspects []delaunay.TriangleID
	for _, id := range t.Owned {
		if c := &t.Mesh.Triangles[id].Corners; t.Tags[c[0]]|t.Tags[c[1]]|t.Tags[c[2]] == fresh {
			suspects = append(suspects, id)
		}
	}
	if len(suspects) == 0 {
		return nil
	}
	m := mender{thinner: th, tile: t, flaws: map[delaunay.TriangleID]flaw{}}
	m.surface = greedy.Surface{Mesh: delaunay.Mesh{Points: slices.Clone(t.At), Triangles: t.Mesh.Triangles}, Heights: t.Heights, Fixed: t.Ends}
	for i, p := range t.At {
		m.surface.Mesh.Points[i] = th.stretched(p)
	}
	gauge := m.surface.Gauge(th.tolerance)
	m.scan(suspects, func(id delaunay.TriangleID, v geom.Vertex) bool {
		if height, beyond := gauge.Miss(id, v); beyond && height >= m.flaws[id].height {
			m.flaws[id] = flaw{v.Point, height}
		}
		return true
	})
	if len(m.flaws) == 0 {
		return nil
	}
	flawed := slices.Sorted(maps.Keys(m.flaws))
	for _, id := range flawed {
		// The next round measures it again, should it outlast the new points.
		th.kept.Add(th.vertex(&m.surface, t.Mesh.Triangles[id].Corners[0]))
	}
	return m.refine(ctx, flawed)
}

// scan passes on each point of the full cloud that lies in some triangles and is no corner,
// until take returns false.
func (m *mender) scan(triangles []delaunay.TriangleID, take func(delaunay.TriangleID, geom.Vertex) bool) bool {
	mesh := m.tile.Mesh
	marked, parts := make([]bool, len(mesh.Triangles)), map[int]geom.Box{}
	for _, id := range triangles {
		corners := mesh.Corners(id)
		box := geom.BoxOf(corners[:]...)
		marked[id] = true
		m.full.Meeting(box, func(tile int) {
			if part, ok := parts[tile]; ok {
				parts[tile] = part.Extend(box.Min).Extend(box.Max)
			} else if m.full.Box(tile).Meets(corners) {
				parts[tile] = box
			}
		})
	}
	gauge := m.surface.Gauge(m.tolerance)
	for _, tile := range slices.Sorted(maps.Keys(parts)) {
		m.full.Load(tile, &m.loaded)
		part := parts[tile]
		for i, p := range m.loaded.At {
			if !part.Touches(geom.Box{Min: p, Max: p}) {
				continue
			}
			v := geom.Vertex{Point: m.stretched(p), Z: m.loaded.Heights[i]}
			if id, ok := gauge.Locate(v.Point, marked); ok && !take(id, v) {
				return false
			}
		}
	}
	return true
}

// around returns some triangles and the owned ones within reach of them.
func (m *mender) around(triangles []delaunay.TriangleID) []delaunay.TriangleID {
	mesh := m.tile.Mesh
	open, found := make([]bool, len(mesh.Triangles)), slices.Clone(triangles)
	for _, id := range m.tile.Owned {
		open[id] = true
	}
	for _, id := range found {
		open[id] = false
	}
	for done, depth := 0, 0; depth < reachOfMends; depth++ {
		ring := found[done:]
		done = len(found)
		for _, id := range ring {
			for _, twin := range &mesh.Triangles[id].Twins {
				if twin != delaunay.Hull && open[twin.Triangle()] {
					open[twin.Triangle()], found = false, append(found, twin.Triangle())
				}
			}
		}
	}
	return found
}

// gather returns the points round some flawed triangles, or nil if they are to be halved.
func (m *mender) gather(flawed []delaunay.TriangleID) []geom.Vertex {
	var sample, worst []geom.Vertex
	most, threshold := loosePerTile*m.opts.TileSize, ^uint64(0)
	if !m.scan(m.around(flawed), func(id delaunay.TriangleID, v geom.Vertex) bool {
		if f, ok := m.flaws[id]; ok && f.at == v.Point {
			worst = append(worst, v)
		} else if tiling.Hash(v.Point) <= threshold {
			sample = append(sample, v)
		}
		if len(sample) >= most && len(flawed) <= fewFlaws {
			threshold -= threshold / 4
			sample = slices.DeleteFunc(sample, func(v geom.Vertex) bool { return tiling.Hash(v.Point) > threshold })
			return true
		}
		return len(sample) < most
	}) {
		return nil
	}
	return append(sample, worst...)
}

// refine mends some flawed triangles, on a copy of the mesh.
func (m *mender) refine(ctx context.Context, flawed []delaunay.TriangleID) error {
	loose := m.gather(flawed)
	if loose == nil {
		_, n := separator.Bisect(flawed, func(id delaunay.TriangleID) (x, y int64) {
			centroid := m.tile.Mesh.Centroid(id)
			return centroid.X, centroid.Y
		}, 0.5)
		if err := m.refine(ctx, flawed[:n]); err != nil {
			return err
		}
		return m.refine(ctx, flawed[n:])
	}
	s := m.surface
	s.Mesh.Triangles = slices.Clone(s.Mesh.Triangles)
	s.Mesh.Points, s.Heights = slices.Grow(slices.Clip(s.Mesh.Points), len(loose)), slices.Grow(slices.Clip(s.Heights), len(loose))
	for _, v := range loose {
		s.Mesh.Points, s.Heights = append(s.Mesh.Points, v.Point), append(s.Heights, v.Z)
	}
	added, err := s.Refine(ctx, m.tolerance)
	for _, v := range added {
		m.kept.Add(m.vertex(&s, v))
	}
	return err
}
