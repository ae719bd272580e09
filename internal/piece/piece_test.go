package piece

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/testpoints"
)

// content is what a block says of each edge, by the edge's ends.
type content map[[2]geom.Vertex]beside

type beside struct {
	apex geom.Vertex
	void bool
	key  uint32
	// border says that the block has no neighbour there, and link where it is.
	border bool
	link   Link
}

func (g ground) content(stored []delaunay.TriangleID) content {
	c := content{}
	at := func(e delaunay.EdgeID) geom.Vertex { return testFrame.apply(g.vertex(e)) }
	has := map[delaunay.TriangleID]bool{}
	for _, t := range stored {
		has[t] = true
	}
	for _, t := range stored {
		for i := range 3 {
			e, b := t.Edge(i), beside{void: g.Void[t], key: g.keys[t]}
			if b.apex, b.border = at(e.Previous()), !has[g.Twin(e).Triangle()]; b.border {
				b.link = g.link(g.Twin(e))
			}
			c[[2]geom.Vertex{at(e), at(e.Next())}] = b
		}
	}
	return c
}

func (p *plain) content() content {
	c := content{}
	at := func(v int) geom.Vertex { return testFrame.apply(p.vertices[v]) }
	for t, corners := range p.triangles {
		for i := range corners {
			e := arrow{corners[i], corners[(i+1)%3]}
			c[[2]geom.Vertex{at(e.from), at(e.to)}] = beside{at(p.third[e]), p.voids[t], uint32(p.keys[t]), !p.neighbours[e], p.links[e]}
		}
	}
	return c
}

// contentOf also checks what a [Face] promises.
func contentOf(t *testing.T, p *Piece) content {
	t.Helper()
	c := content{}
	for face := range uint16(len(p.Faces)) {
		if at := p.Corners(face); !at[0].Less(at[1]) || !at[0].Less(at[2]) {
			t.Fatalf("face %d does not start at its least corner", face)
		}
		corners := p.Faces[face].Corners
		for i, neighbour := range p.Faces[face].Neighbours {
			from, to := p.Vertex(corners[i]), p.Vertex(corners[(i+1)%3])
			b := beside{apex: p.Vertex(corners[(i+2)%3]), void: p.Void(face), key: p.Key(face), border: int(neighbour) >= len(p.Faces)}
			if found, side, ok := p.FindEdge(from.Point, to.Point); !ok || found != face || side != i {
				t.Fatalf("side %d of face %d is not found", i, face)
			}
			if b.border {
				b.link = p.Beyond(neighbour)
			} else if other, _, _ := p.FindEdge(to.Point, from.Point); other != neighbour {
				t.Fatalf("side %d of face %d has the wrong neighbour", i, face)
			}
			c[[2]geom.Vertex{from, to}] = b
		}
	}
	return c
}

var allKinds = slices.Concat(testpoints.Kinds, rasters)

func TestAnySetOfTrianglesComesBackAsTheFormatSays(t *testing.T) {
	// One encoder serves all, so that what it keeps between meshes is tested too.
	var e Encoder
	forms, random := map[int]int{}, rand.New(rand.NewPCG(1, 1))
	for _, kind := range allKinds {
		for _, share := range []float64{0, 0.05, 0.3, 1} {
			// Heights are smooth, rough, like the bits of a float32, and as wild as they may be.
			for _, rough := range []int64{1, 40, 1 << 24, MaxStep / 2} {
				n, scale := 30+random.IntN(400), []int64{1, 1, 1 << 26}[random.IntN(3)]
				name := fmt.Sprintf("%s, %d points, share %v, scale %d, noise %d", kind, n, share, scale, rough)
				g := makeGround(t, kind, n, scale, rough, false)
				block := g.encode(&e, share)
				want := g.content(e.stored)
				p, err := Decode(block, testFrame)
				if err != nil || !maps.Equal(contentOf(t, &p), want) {
					t.Fatalf("%s: the block came back changed: %v", name, err)
				}
				twin := readPlainly(block, true)
				if forms[twin.form]++; !maps.Equal(twin.content(), want) || twin.a != 65536 || twin.b != 65536 {
					t.Fatalf("%s: the plain reader finds something else in form %d", name, twin.form)
				}
			}
		}
	}
	if min(forms[0], forms[1], forms[2]) < 10 {
		t.Errorf("the forms came up %v times", forms)
	}
}

func TestABlockDoesNotDependOnTheIdsOfItsTriangles(t *testing.T) {
	for _, kind := range allKinds {
		for _, share := range []float64{0.1, 1} {
			first := makeGround(t, kind, 900, 1, 40, false).encode(new(Encoder), share)
			if !bytes.Equal(first, makeGround(t, kind, 900, 1, 40, true).encode(new(Encoder), share)) {
				t.Errorf("%s, share %v: the blocks differ", kind, share)
			}
		}
	}
}

// Predictions use floating point, which a compiler may fuse unless it is told not to.
func TestBlocksAreTheSameOnEveryMachine(t *testing.T) {
	var all []byte
	for _, kind := range []string{"uniform", "lines", "full", "speckled", "sparse"} {
		for _, rough := range []int64{40, MaxStep / 2} {
			all = append(all, makeGround(t, kind, 900, 1, rough, false).encode(new(Encoder), 1)...)
		}
	}
	if sum := crc32.ChecksumIEEE(all); sum != 0x8dd8d980 {
		t.Errorf("the blocks have the checksum %#x; if the coding has changed, so must docs/format.md", sum)
	}
}

func TestAGridCostsLittleMoreThanItsHeights(t *testing.T) {
	// The noise has 4 bits, and prediction adds some of the neighbours'.
	for kind, most := range map[string]float64{"full": 5.1, "rounded": 6, "lake": 5.5, "speckled": 7, "tall": 6.5, "mosaic": 6.5, "strays": 10} {
		g := makeGround(t, kind, 4000, 1, 16, false)
		clear(g.Void)
		clear(g.keys)
		if bits := 8 * float64(len(g.encode(new(Encoder), 1))) / float64(len(g.Points)); bits > most {
			t.Errorf("%s: %.2f bits a point", kind, bits)
		}
	}
}

func TestTooManyTrianglesOrVerticesOverflow(t *testing.T) {
	g, e := makeGround(t, "full", 90_000, 1, 1, false), new(Encoder)
	e.Reset(g.Mesh, g.heights, nil, 0, [2]int64{1, 1}, false)
	var many, apart []delaunay.TriangleID
	used := map[delaunay.VertexID]bool{}
	for t, triangle := range g.Triangles {
		many = append(many, delaunay.TriangleID(t))
		if c := triangle.Corners; !used[c[0]] && !used[c[1]] && !used[c[2]] {
			used[c[0]], used[c[1]], used[c[2]], apart = true, true, true, append(apart, delaunay.TriangleID(t))
		}
	}
	// The last has few vertices, and too many border edges.
	for _, owned := range [][]delaunay.TriangleID{many, apart, apart[:MaxSize/4+1]} {
		if draft := e.Encode(owned, geom.Box{}); draft.Entries <= MaxSize {
			t.Errorf("%d triangles have %d entries", len(owned), draft.Entries)
		}
	}
	if draft := e.Encode(apart[:10], geom.Box{}); draft.Entries != 40 {
		t.Errorf("10 triangles have %d entries after that", draft.Entries)
	}
}
