package piece

import (
	"math/rand/v2"
	"testing"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/testpoints"
)

var testFrame = Frame{Plan: 2, Height: 1, Keys: 3}

// scattered encodes a random share of a mesh's triangles, which makes a piece
// with holes, pinches and many parts. A link names the triangle beyond.
func scattered(tb testing.TB, kind string, n int, scale int64, share float64) (*delaunay.Mesh, []int64, *Encoder, []byte) {
	tb.Helper()
	random, points := rand.New(rand.NewPCG(uint64(n), uint64(scale))), testpoints.Make(kind, n, 1)
	heights := make([]int64, len(points))
	for i, p := range points {
		points[i], heights[i] = geom.Point{X: p.X * scale, Y: p.Y * scale}, random.Int64N(scale<<20)
	}
	mesh, err := delaunay.Triangulate(tb.Context(), points, func(_, _ int64) {})
	if err != nil {
		tb.Fatal(err)
	}
	owned := []delaunay.TriangleID{0}
	mesh.Void = make([]bool, len(mesh.Triangles))
	for t := 1; t < len(mesh.Triangles); t++ {
		if mesh.Void[t] = random.IntN(5) == 0; random.Float64() < share {
			owned = append(owned, delaunay.TriangleID(t))
		}
	}
	keys := make([]uint32, len(mesh.Triangles))
	for t := range keys {
		keys[t] = uint32(t / 50 % 4)
	}
	e := NewEncoder(mesh, heights, keys, 1, [2]int64{1, 1})
	draft := e.Encode(owned, geom.Box{Max: geom.Point{X: 9, Y: 9}})
	links := make([]Link, len(draft.Beyond))
	for i, twin := range draft.Beyond {
		if twin != delaunay.Hull {
			links[i] = Link(twin.Triangle()) + 1
		}
	}
	return mesh, heights, e, draft.Finish(links)
}

func TestAnySetOfTrianglesComesBack(t *testing.T) {
	for _, kind := range testpoints.Kinds {
		for _, share := range []float64{0, 0.05, 0.3, 1} {
			for _, scale := range []int64{1, 1 << 26} {
				mesh, heights, e, block := scattered(t, kind, 400, scale, share)
				p, err := Decode(block, testFrame)
				if err != nil || len(p.Faces) != len(e.stored) {
					t.Fatalf("%s: %d faces of %d: %v", kind, len(p.Faces), len(e.stored), err)
				}
				vertex := func(edge delaunay.EdgeID) geom.Vertex {
					return testFrame.apply(geom.Vertex{Point: mesh.Points[mesh.Origin(edge)], Z: heights[mesh.Origin(edge)]})
				}
				faceOf := map[delaunay.TriangleID]uint16{}
				for _, id := range e.stored {
					faceOf[id], _, _ = p.FindEdge(vertex(id.Edge(0)).Point, vertex(id.Edge(1)).Point)
				}
				for _, id := range e.stored {
					for i := range 3 {
						edge := id.Edge(i)
						face, side, ok := p.FindEdge(vertex(edge).Point, vertex(edge.Next()).Point)
						if !ok {
							t.Fatalf("%s: an edge of triangle %d is missing", kind, id)
						}
						corners, neighbour, twin := p.Corners(face), p.Faces[face].Neighbours[side], mesh.Twin(edge)
						right := face == faceOf[id] && p.Void(face) == mesh.Void[id] && p.Key(face) == e.keys[id] &&
							p.Vertex(p.Faces[face].Corners[side]) == vertex(edge) &&
							corners[0].Less(corners[1]) && corners[0].Less(corners[2])
						if want, stored := faceOf[twin.Triangle()]; twin == delaunay.Hull {
							right = right && p.Beyond(neighbour) == Hull
						} else if stored {
							right = right && neighbour == want
						} else {
							right = right && p.Beyond(neighbour) == Link(twin.Triangle())+1
						}
						if !right {
							t.Fatalf("%s, share %v: side %d of triangle %d came back changed", kind, share, i, id)
						}
					}
				}
			}
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, kind := range []string{"uniform", "grid", "wheel"} {
		_, _, _, block := scattered(f, kind, 60, 1, 0.3)
		f.Add(block)
	}
	f.Fuzz(func(t *testing.T, block []byte) {
		p, err := Decode(block, testFrame)
		if err != nil {
			return
		}
		for face := range uint16(min(len(p.Faces), 200)) {
			if found, _ := p.Find(p.Corners(face)[0]); int(found) >= len(p.Faces) {
				t.Fatal("a search ends on no face")
			}
			if p.Void(face); p.Key(face) > testFrame.Keys {
				t.Fatal("a key is out of range")
			}
			for _, neighbour := range p.Faces[face].Neighbours {
				if int(neighbour) >= len(p.Faces) {
					p.Beyond(neighbour)
				}
			}
		}
	})
}
