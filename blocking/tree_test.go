package blocking

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tinquery/tinquery/internal/column"
)

// treeShapes gives the parent of node v, which is an earlier one.
var treeShapes = map[string]func(random *rand.Rand, v int) int{
	"path":       func(_ *rand.Rand, v int) int { return v - 1 },
	"star":       func(*rand.Rand, int) int { return 0 },
	"comb":       func(_ *rand.Rand, v int) int { return max(v-2+v%2, 0) },
	"long teeth": func(_ *rand.Rand, v int) int { return v - 1 - 69*max(1-v%70, 0) },
	"broom":      func(_ *rand.Rand, v int) int { return min(v-1, 61) },
	"binary":     func(_ *rand.Rand, v int) int { return (v - 1) / 2 },
	"bushy":      func(random *rand.Rand, v int) int { return random.IntN(v) },
	"deep":       func(random *rand.Rand, v int) int { return v - 1 - random.IntN(min(v, 6)) },
	"forest":     func(random *rand.Rand, v int) int { return max(v-1-random.IntN(3)-v*max(1-random.IntN(200), 0), -1) },
}

// shuffledTree returns a shape with its nodes in random order.
func shuffledTree(random *rand.Rand, shape string, n int) []int32 {
	name, parents := random.Perm(n), make([]int32, n)
	for v := range n {
		parents[name[v]] = -1
		if v > 0 {
			if p := treeShapes[shape](random, v); p >= 0 {
				parents[name[v]] = int32(name[p])
			}
		}
	}
	return parents
}

func treePayload(v int, fields []uint64) {
	fields[0], fields[1] = uint64(v), uint64(v)*0x9e3779b97f4a7c15
}

// storeTree opens, with a cache of one block, the tree that fill writes.
func storeTree(t *testing.T, opts TreeOptions, fill func(*TreeWriter)) (*Store, *Tree) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "tree.tinq")
	w, err := Create(path)
	must(t, err)
	defer w.Abort()
	trees, err := NewTreeWriter(w.Section("tree"), opts)
	must(t, err)
	fill(trees)
	must(t, trees.Flush())
	_, err = w.Commit()
	must(t, err)
	store, err := Open(path, CacheLimit{Blocks: 1})
	must(t, err)
	t.Cleanup(func() { _ = store.Close() })
	tree, err := OpenTree(store.Section("tree"))
	must(t, err)
	return store, tree
}

// climbAndCount follows a whole path, and asserts the bound after every step.
func climbAndCount(t *testing.T, store *Store, tree *Tree, parents []int32, v int, place TreePlace) {
	t.Helper()
	store.EmptyCache()
	var q Query
	c, err := tree.At(&q, place)
	must(t, err)
	want, layer := make([]uint64, 2), tree.Options().Layer
	for steps := 0; ; steps++ {
		if treePayload(v, want); c.Field(0) != want[0] || c.Field(1) != want[1] {
			t.Fatalf("step %d is at node %d, want %d", steps, c.Field(0), v)
		}
		if bound := (steps+layer-1)/layer + 1; q.Loads() < 1 || q.Loads() > bound {
			t.Fatalf("%d steps took %d loads, want at most %d", steps, q.Loads(), bound)
		}
		moved, err := c.Up()
		if v = int(parents[v]); err != nil || moved != (v >= 0) {
			t.Fatalf("step %d towards node %d: %t, %v", steps, v, moved, err)
		}
		if !moved {
			return
		}
	}
}

func TestTreesKeepTheBoundsOfTheorem1(t *testing.T) {
	const n = 3000
	for shape := range treeShapes {
		for _, opts := range []TreeOptions{{2, 1, 2}, {16, 4, 2}, {64, 32, 2}, {64, 63, 2}, {100, 1, 2}, {Fields: 2}} {
			t.Run(fmt.Sprint(shape, opts), func(t *testing.T) {
				random := rand.New(rand.NewPCG(1, uint64(opts.Layer)))
				parents := shuffledTree(random, shape, n)
				var places []TreePlace
				store, tree := storeTree(t, opts, func(w *TreeWriter) {
					var err error
					places, err = w.Add(nil, parents, treePayload)
					must(t, err)
				})
				b := float64(tree.Options().Entries)
				tau := float64(tree.Options().Layer) / b
				theorem, own := (2+2/(1-tau))*n/b+1, math.Ceil(n/((1-tau)*b))
				if blocks := float64(tree.blocks.Len()); blocks > theorem || blocks > own {
					t.Errorf("%v blocks; the theorem allows %.1f, and the documentation %v", blocks, theorem, own)
				}
				must(t, tree.Check(t.Context(), new(Query)))
				for range 60 {
					v := random.IntN(n)
					climbAndCount(t, store, tree, parents, v, places[v])
				}
			})
		}
	}
}

func TestAPathOfAMillionNodesNeedsNoRecursion(t *testing.T) {
	parents := make([]int32, 1e6)
	for v := range parents {
		parents[v] = int32(v) - 1
	}
	var places []TreePlace
	store, tree := storeTree(t, TreeOptions{Fields: 2}, func(w *TreeWriter) { places, _ = w.Add(nil, parents, treePayload) })
	climbAndCount(t, store, tree, parents, len(parents)-1, places[len(parents)-1])
}

func TestSmallForestsShareBlocks(t *testing.T) {
	parents := []int32{1, -1, 0}
	var places []TreePlace
	store, tree := storeTree(t, TreeOptions{64, 16, 2}, func(w *TreeWriter) {
		for range 100 {
			places, _ = w.Add(places, parents, treePayload)
		}
	})
	if tree.blocks.Len() != 5 || len(places) != 300 {
		t.Fatalf("%d places in %d blocks, want 300 in 5", len(places), tree.blocks.Len())
	}
	for i, place := range places {
		climbAndCount(t, store, tree, parents, i%3, place)
	}
}

func TestWhatIsNotAForestIsRefused(t *testing.T) {
	storeTree(t, TreeOptions{}, func(w *TreeWriter) {
		for _, parents := range [][]int32{{0}, {-1, 2, 1}, {-1, 2}} {
			if _, err := w.Add(nil, parents, nil); err == nil {
				t.Errorf("the parents %v were accepted", parents)
			}
		}
		for _, opts := range []TreeOptions{{Entries: 1}, {8, 8, 0}, {Layer: -1}, {Fields: -1}, {Entries: 1 << 17}} {
			if _, err := NewTreeWriter(w.section, opts); err == nil {
				t.Errorf("the options %v were accepted", opts)
			}
		}
	})
}

func FuzzTreeBlock(f *testing.F) {
	f.Add(column.Encode([]uint64{0, 1, 3}, []uint64{1}, []uint64{7, 8, 9}))
	f.Add(column.Encode([]uint64{1, 3}, []uint64{1, 0}, []uint64{7, 8}))
	f.Fuzz(func(t *testing.T, block []byte) {
		store, tree := storeTree(t, TreeOptions{4, 2, 1}, func(w *TreeWriter) { _, _ = w.section.Append(block) })
		var q Query
		must(t, store.Begin(&q))
		defer q.End(new(error))
		checked := tree.Check(t.Context(), &q)
		for place := range TreePlace(5) {
			c, err := tree.At(&q, place)
			for moved := err == nil; moved; {
				c.Field(0)
				if moved, err = c.Up(); err != nil && checked == nil {
					t.Fatalf("Check passed, and then: %v", err)
				}
			}
			if err != nil && !errors.Is(err, ErrDamaged) {
				t.Fatal(err)
			}
		}
	})
}

func TestRoomNamesBothSizes(t *testing.T) {
	w, err := Create(filepath.Join(t.TempDir(), "large.tinq"))
	must(t, err)
	defer w.Abort()
	must(t, w.Room(1000))
	if err := w.Room(25e17); !errors.Is(err, ErrNoRoom) || !strings.Contains(err.Error(), "2.5 EB") {
		t.Errorf("got %v", err)
	}
}
