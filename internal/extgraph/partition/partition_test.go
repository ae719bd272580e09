package partition

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tinquery/tinquery/internal/extgraph/testgraphs"
)

// checked returns the part of each node and the most neighbours that a part has,
// after testing all that a result promises.
func checked(t *testing.T, s testgraphs.Sample, r Result, maxPart int64) (parts []uint32, boundary int) {
	t.Helper()
	if maxPart == 0 {
		if maxPart = int64(2 * s.Nodes / 3); r.Parts > 2 {
			t.Fatalf("%d parts from one cut", r.Parts)
		}
	}
	parts, sizes, seen := make([]uint32, s.Nodes), make([]int64, r.Parts+1), make([]bool, s.Nodes)
	for l := range r.Labels.Reader().All() {
		parts[l.Node], seen[l.Node] = l.Part, true
		sizes[l.Part]++
	}
	if r.Labels.Len() != int64(s.Nodes) || slices.Contains(seen, false) {
		t.Fatal("the nodes are not labelled once each")
	}
	largest := slices.Max(append(sizes[1:], 0))
	if sizes[Separator] != r.Separator || largest != r.Largest || largest > maxPart || slices.Contains(sizes[1:], 0) {
		t.Fatalf("parts of up to %d have the sizes %v, and %+v", maxPart, sizes, r)
	}
	touching, boundaries := map[[2]uint32]bool{}, make([]int, r.Parts+1)
	for _, a := range s.Arcs {
		if parts[a.From] > parts[a.To] {
			a.From, a.To = a.To, a.From
		}
		switch pair := [2]uint32{a.From, parts[a.To]}; {
		case parts[a.From] == parts[a.To]:
		case parts[a.From] != Separator:
			t.Fatalf("an arc joins parts %d and %d", parts[a.From], parts[a.To])
		case !touching[pair]:
			touching[pair] = true
			boundaries[parts[a.To]]++
		}
	}
	return parts, slices.Max(boundaries)
}

func TestAnyGraphIsCutAlikeWithAnyMemory(t *testing.T) {
	shapes := testgraphs.Shapes(rand.New(rand.NewPCG(1, 7)), 40)
	for _, name := range slices.Sorted(maps.Keys(shapes)) {
		t.Run(name, func(t *testing.T) {
			s := shapes[name]
			// In the small room, bands and views overflow.
			for _, c := range []struct {
				maxPart int64
				room    int
			}{{0, 1 << 15}, {1, 1 << 15}, {90, 1 << 15}, {0, leastRoom}, {200, leastRoom}} {
				small, _ := checked(t, s, cut(s.Load(t, 64<<10), c.maxPart, c.room), c.maxPart)
				large, _ := checked(t, s, cut(s.Load(t, 4<<20), c.maxPart, c.room), c.maxPart)
				if !slices.Equal(small, large) {
					t.Errorf("%+v: the parts depend on the memory", c)
				}
			}
		})
	}
}

// leastRoom holds any view of even runs.
const leastRoom = 1024

func TestSmallGraphsAreCut(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 7))
	for range 1500 {
		s := testgraphs.Sample{Nodes: random.IntN(1 + 1<<random.IntN(8))}
		for range random.IntN(1 + s.Nodes<<random.IntN(5)) {
			s.Join(random.IntN(s.Nodes), random.IntN(s.Nodes))
		}
		maxPart := random.Int64N(2+int64(s.Nodes)) * random.Int64N(2)
		checked(t, s, Cut(s.Load(t, 512<<10), maxPart), maxPart)
	}
}

func TestPlainSeparatorsAreFound(t *testing.T) {
	shapes := testgraphs.Shapes(rand.New(rand.NewPCG(3, 7)), 100)
	for name, most := range map[string]int64{"lone nodes": 0, "path": 1, "star": 1, "two hubs": 2, "star of stars": 1, "tree": 3, "apex": 101} {
		r := Cut(shapes[name].Load(t, 4<<20), 0)
		if checked(t, shapes[name], r, 0); r.Separator > most {
			t.Errorf("%s is cut by %d nodes, want at most %d", name, r.Separator, most)
		}
	}
}

// bounds are the constants of a partition: parts in N/h, the separator in N/√h, a
// boundary in √h, and the balanced separator in √N.
type bounds struct{ parts, separator, boundary, balanced float64 }

func keeps(t *testing.T, s testgraphs.Sample, most bounds, maxParts ...int64) {
	n := float64(s.Nodes)
	r := Cut(s.Load(t, 16<<20), 0)
	checked(t, s, r, 0)
	balanced := float64(r.Separator) / math.Sqrt(n)
	for _, maxPart := range maxParts {
		r := Cut(s.Load(t, 16<<20), maxPart)
		_, boundary := checked(t, s, r, maxPart)
		h := float64(maxPart)
		got := bounds{float64(r.Parts) * h / n, float64(r.Separator) * math.Sqrt(h) / n, float64(boundary) / math.Sqrt(h), balanced}
		t.Logf("h = %d: %.2f", maxPart, got)
		if got.parts > most.parts || got.separator > most.separator || got.boundary > most.boundary || got.balanced > most.balanced {
			t.Errorf("h = %d: the constants are %+.2v, want at most %+v", maxPart, got, most)
		}
	}
}

func TestPlanarGraphsKeepTheBounds(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 7))
	const side = 200
	t.Run("grid", func(t *testing.T) { keeps(t, testgraphs.Grid(side).Shuffled(random), bounds{1.7, 2, 5, 1}, 100, 2000) })
	t.Run("triangulation", func(t *testing.T) {
		keeps(t, testgraphs.Triangulation(random, side).Shuffled(random), bounds{1.7, 2.4, 6, 1.1}, 100, 2000)
	})
	t.Run("roads", func(t *testing.T) {
		keeps(t, testgraphs.Roads(random, side).Shuffled(random), bounds{1.7, 0.8, 3, 0.4}, 100, 2000)
	})
}
