package tiling

import (
	"slices"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/locator"
	"github.com/tinquery/tinquery/separator"
)

// cell is the place of a job, in thirds.
type cell struct {
	part int
	box  geom.Box
	// seeds are the triangles of the seams whose centroids it holds, or if there are
	// none, one that meets it.
	seeds []delaunay.TriangleID
}

// limit is the most triangles of the seams that a job owns. Twice as many may meet it.
func (s *seams) limit() int { return min(max(s.cloud.opts.TileSize, 512), 32<<10) }

// cells returns the cells of the jobs, and their tree. A part is one cell, unless it
// owns many triangles between the points of others, as the middle of a fan does.
func (s *seams) cells() (plan locator.Plan, cells []cell) {
	plan = slices.Clone(s.plan)
	for i, n := range plan {
		if n.Below() != 0 {
			plan[i].Value *= 3
		}
	}
	seeds := make([][]delaunay.TriangleID, len(s.parts))
	if s.mesh != nil {
		s.sortTriangles(plan, seeds)
	}
	var split func(leaf int, whole cell)
	split = func(leaf int, whole cell) {
		if len(whole.seeds) <= s.limit() {
			plan[leaf].Value, cells = int64(len(cells)), append(cells, whole)
			return
		}
		line, n := separator.Bisect(whole.seeds, func(t delaunay.TriangleID) (x, y int64) { return position(s.mesh.Centroid(t)) }, 0.5)
		below, above := locator.Halves(whole.box, line)
		leaf = plan.Split(leaf, line)
		split(leaf, cell{whole.part, below, whole.seeds[:n]})
		split(leaf+1, cell{whole.part, above, whole.seeds[n:]})
	}
	least, most := s.parts[0].box.Min, s.parts[len(s.parts)-1].box.Max
	root := geom.Box{Min: geom.Point{X: 3 * least.X, Y: 3 * least.Y}, Max: geom.Point{X: 3*most.X - 2, Y: 3*most.Y - 2}}
	slices.Clone(plan).Leaves(root, nil, func(leaf int, box geom.Box) {
		part := int(s.plan[leaf].Value)
		split(leaf, cell{part, box, seeds[part]})
	})
	return plan, cells
}

// sortTriangles finds the seeds of each part.
func (s *seams) sortTriangles(plan locator.Plan, seeds [][]delaunay.TriangleID) {
	mesh, counts := s.mesh, make([]int, len(s.parts))
	for t := range delaunay.TriangleID(len(mesh.Triangles)) {
		counts[plan.Find(mesh.Centroid(t))]++
	}
	room, bare := held[delaunay.TriangleID](s, len(mesh.Triangles)), map[delaunay.VertexID]int{}
	for i, count := range counts {
		if seeds[i], room = room[:0:count], room[count:]; count == 0 {
			bare[delaunay.VertexID(s.parts[i].vertices.from)] = i
		}
	}
	for t := range delaunay.TriangleID(len(mesh.Triangles)) {
		i := plan.Find(mesh.Centroid(t))
		seeds[i] = append(seeds[i], t)
		for _, v := range &mesh.Triangles[t].Corners {
			if i, ok := bare[v]; ok {
				seeds[i] = append(seeds[i], t)
				delete(bare, v)
			}
		}
	}
}

// gatherer is the memory in which seams are found, and far points picked from them.
type gatherer struct {
	band    band
	records []Record
	found   []delaunay.TriangleID
	far     []delaunay.VertexID
	// seen has the found triangles of the seams, and listed the far points.
	seen, listed bitSet
}

type bitSet []uint64

func (s *seams) newBitSet(n int) bitSet { return held[uint64](s, n/64+1) }

func (b bitSet) has(i uint32) bool { return b[i/64]>>(i%64)&1 != 0 }
func (b bitSet) flip(i uint32)     { b[i/64] ^= 1 << (i % 64) }

func (g *gatherer) add(t delaunay.TriangleID) {
	g.seen.flip(uint32(t))
	g.found = append(g.found, t)
}

// spread adds the unseen neighbours of a triangle that pass a test, if there is one.
func (g *gatherer) spread(mesh *delaunay.Mesh, t delaunay.TriangleID, meeting *geom.Box) {
	for _, twin := range &mesh.Triangles[t].Twins {
		if twin == delaunay.Hull || g.seen.has(uint32(twin.Triangle())) {
			continue
		}
		if meeting == nil || meeting.Meets(thirds(mesh.Corners(twin.Triangle()))) {
			g.add(twin.Triangle())
		}
	}
}

func (g *gatherer) start(seeds []delaunay.TriangleID) {
	for _, t := range g.found {
		g.seen.flip(uint32(t))
	}
	g.found = g.found[:0]
	for _, t := range seeds {
		g.add(t)
	}
}

// gather adds to a job the far corners of the seams' triangles that meet its cell or
// are within the depth of those.
//
// That is all that its mesh lacks. A triangle that it needs is final in the tile, or
// else the way to it from the cell passes one that is final nowhere. Then all that way
// is in the bands, and so in the seams.
func (g *gatherer) gather(s *seams, job *Job, c *cell) {
	mesh := s.mesh
	g.start(c.seeds)
	for i := 0; i < len(g.found) && !job.Crowded; i++ {
		g.spread(mesh, g.found[i], &c.box)
		job.Crowded = len(g.found) > 2*s.limit()
	}
	if job.Anchor = mesh.Centroid(c.seeds[0]); job.Crowded {
		g.start(c.seeds)
		for _, t := range c.seeds {
			job.Centroids = append(job.Centroids, mesh.Centroid(t))
		}
	}
	for done, depth := 0, 0; depth < s.depth; depth++ {
		ring := g.found[done:]
		done = len(g.found)
		for _, t := range ring {
			g.spread(mesh, t, nil)
		}
	}

	own := s.parts[c.part].vertices
	isFar := func(v delaunay.VertexID) bool { return int64(v) < own.from || int64(v) >= own.to }
	g.far = g.far[:0]
	for _, t := range g.found {
		triangle := &mesh.Triangles[t]
		for _, v := range &triangle.Corners {
			if isFar(v) && !g.listed.has(uint32(v)) {
				g.listed.flip(uint32(v))
				g.far = append(g.far, v)
			}
		}
		// A triangle with a far corner is true.
		for side := 0; side < 3 && s.segments.Len() > 0 && slices.ContainsFunc(triangle.Corners[:], isFar); side++ {
			job.Forced = append(job.Forced, Segment{A: s.At[triangle.Corners[side]], B: s.At[triangle.Corners[(side+1)%3]]})
		}
	}
	slices.Sort(g.far)
	for _, v := range g.far {
		g.listed.flip(uint32(v))
		job.Add(s.At[v], s.Heights[v], s.Tags[v])
	}
}
