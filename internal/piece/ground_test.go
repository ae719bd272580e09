package piece

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/testpoints"
)

var testFrame = Frame{Plan: 2, Height: 1, Keys: 3}

// rasters names the kinds of points that [raster] makes.
var rasters = []string{"full", "strip", "lake", "speckled", "sparse", "rounded", "tall", "mosaic", "strays"}

// raster returns the centres of about n cells, in an odd number of columns.
func raster(kind string, n int, random *rand.Rand) (points []geom.Point) {
	columns := int64(math.Sqrt(float64(n))) | 1
	if kind == "strip" {
		columns = 3
	}
	for i := range int64(n) {
		column, row := i%columns, i/columns
		p, keep := geom.Point{X: 10 * column, Y: 10 * row}, true
		switch kind {
		case "lake":
			keep = math.Hypot(float64(column-columns/2), float64(row-columns/3)) > float64(columns)/4
		case "speckled":
			keep = random.IntN(4) > 0
		case "sparse":
			p = geom.Point{X: 10 * random.Int64N(12*columns), Y: 10 * random.Int64N(12*columns)}
		case "rounded":
			p = geom.Point{X: 2500 * column / 3, Y: 2500 * row / 3}
		case "tall":
			p.Y, keep = 37*row, random.IntN(6) > 0
		case "mosaic":
			if column > columns/2 {
				p = geom.Point{X: 2*p.X - 5*columns + 3, Y: 2*p.Y + 7}
			}
		case "strays":
			if random.IntN(20) == 0 {
				p = geom.Point{X: p.X + random.Int64N(9), Y: p.Y + random.Int64N(9)}
			}
		}
		if keep {
			points = append(points, p)
		}
	}
	slices.SortFunc(points, compare)
	return slices.Compact(points)
}

// ground is a mesh with heights, voids and keys.
type ground struct {
	*delaunay.Mesh
	heights []int64
	keys    []uint32
}

// makeGround has hills that are scale times as wide, and noise of up to rough. Shuffling
// changes the ids, and nothing else.
func makeGround(tb testing.TB, kind string, n int, scale, rough int64, shuffled bool) ground {
	tb.Helper()
	var points []geom.Point
	if slices.Contains(rasters, kind) {
		points = raster(kind, n, rand.New(rand.NewPCG(uint64(n), 1)))
	} else {
		points = testpoints.Make(kind, n, 1)
	}
	if shuffled {
		rand.New(rand.NewPCG(1, 2)).Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
	}
	g := ground{heights: make([]int64, len(points))}
	for i, p := range points {
		g.heights[i] = p.X/3 + p.Y*p.Y/900%(1<<30) + chance(p).Int64N(rough)
		points[i] = geom.Point{X: p.X * scale, Y: p.Y * scale}
	}
	var err error
	if g.Mesh, err = delaunay.Triangulate(tb.Context(), points, func(_, _ int64) {}); err != nil {
		tb.Fatal(err)
	}
	for t := range delaunay.TriangleID(len(g.Triangles)) {
		centroid := g.Centroid(t)
		g.Void, g.keys = append(g.Void, chance(centroid).IntN(5) == 0), append(g.keys, uint32(centroid.X/scale/100)%4)
	}
	return g
}

// chance returns random numbers that depend on a point.
func chance(p geom.Point) *rand.Rand { return rand.New(rand.NewPCG(uint64(p.X), uint64(p.Y))) }

func (g ground) vertex(e delaunay.EdgeID) geom.Vertex {
	return geom.Vertex{Point: g.Points[g.Origin(e)], Z: g.heights[g.Origin(e)]}
}

// link stands for the block beyond an edge that has this twin.
func (g ground) link(twin delaunay.EdgeID) Link {
	if twin == delaunay.Hull {
		return Hull
	}
	return Link(chance(g.Centroid(twin.Triangle())).IntN(5)*1000 + 1)
}

// encode makes a block that owns a random share of the triangles, and so has holes,
// pinches and many parts. Its cell is the lower left quarter of the mesh.
func (g ground) encode(e *Encoder, share float64) []byte {
	var owned []delaunay.TriangleID
	box, least := geom.Box{Min: g.Centroid(0), Max: g.Centroid(0)}, delaunay.TriangleID(0)
	for t := range delaunay.TriangleID(len(g.Triangles)) {
		if box = box.Extend(g.Centroid(t)); g.Centroid(t).Less(g.Centroid(least)) {
			least = t
		}
	}
	for t := range delaunay.TriangleID(len(g.Triangles)) {
		if t == least || float64(chance(g.Centroid(t)).Uint32()) < share*(1<<32) {
			owned = append(owned, t)
		}
	}
	box.Max = geom.Point{X: (box.Min.X + box.Max.X) / 2, Y: (box.Min.Y + box.Max.Y) / 2}
	e.Reset(g.Mesh, g.heights, g.keys, 1, [2]int64{1, 1}, false)
	draft := e.Encode(owned, box)
	links := make([]Link, len(draft.Beyond))
	for i, twin := range draft.Beyond {
		links[i] = g.link(twin)
	}
	return Finish(nil, draft.Body(), links)
}
