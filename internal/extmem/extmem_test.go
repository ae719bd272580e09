package extmem

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
)

type record struct{ Hi, Lo, Serial uint64 }

func keyOf(r *record) Key { return Key{r.Hi, r.Lo} }

func compare(a, b record) int { return cmp.Or(cmp.Compare(a.Hi, b.Hi), cmp.Compare(a.Lo, b.Lo)) }

// testSpace returns a space that must have all its blocks back when the test ends.
func testSpace(t *testing.T, memory int64) *Space {
	s := NewSpace(t.Context(), t.TempDir(), memory)
	resident := s.resident.Load()
	t.Cleanup(func() {
		if len(s.vacant) != int(s.slots) || s.resident.Load() != resident {
			t.Errorf("%d of %d slots and %d of %d resident blocks are back", len(s.vacant), s.slots, s.resident.Load(), resident)
		}
		s.Close()
	})
	return s
}

func TestStreamsGiveBackWhatWasAppended(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	s := testSpace(t, 32<<10)
	for range 100 {
		st := NewStream[[3]uint32](s)
		var want [][3]uint32
		for range random.IntN(12) {
			more := make([][3]uint32, 1+random.IntN(200))
			for i := range more {
				more[i][random.IntN(3)] = random.Uint32()
			}
			st.Append(more[0])
			st.AppendAll(more[1:])
			want = append(want, more...)
			if random.IntN(2) == 0 {
				st.Flush()
			}
		}
		from := random.IntN(len(want) + 1)
		to := from + random.IntN(len(want)-from+1)
		part := make([][3]uint32, to-from)
		for i := from; i < (from+to)/2; i++ {
			want[i][0]++
		}
		st.WriteAt(want[from:(from+to)/2], int64(from))
		st.ReadAt(part, int64(from))
		if !slices.Equal(part, want[from:to]) || !slices.Equal(slices.Collect(st.Range(int64(from), int64(to)).All()), part) {
			t.Fatalf("records %d to %d of %d differ", from, to, len(want))
		}
		copied := st.Reader().Collect()
		if !slices.Equal(slices.Collect(copied.Drain().All()), want) {
			t.Fatalf("the copy of %d records differs", len(want))
		}
		r := st.Drain()
		for _, w := range want[:from] {
			if v, ok := r.Next(); !ok || v != w {
				t.Fatalf("got %v, %v; want %v", v, ok, w)
			}
		}
		r.Close()
	}
}

func TestSortIsStableUnderAnyMemory(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for name, key := range map[string]func() (hi, lo uint64){
		"wide":     func() (uint64, uint64) { return random.Uint64(), random.Uint64() },
		"few":      func() (uint64, uint64) { return random.Uint64N(3), random.Uint64N(3) },
		"low":      func() (uint64, uint64) { return 7, random.Uint64() },
		"skewed":   func() (uint64, uint64) { return 1 << random.IntN(64), random.Uint64() >> random.IntN(64) },
		"greatest": func() (uint64, uint64) { return math.MaxUint64, math.MaxUint64 - random.Uint64N(2) },
	} {
		for _, n := range []int{0, 1, 13, 700, 30000} {
			records := make([]record, n)
			for i := range records {
				hi, lo := key()
				records[i] = record{hi, lo, uint64(i)}
			}
			want := slices.SortedStableFunc(slices.Values(records), compare)
			for _, memory := range []int64{1, 40 << 10, 8 << 20} {
				so := NewSorter(testSpace(t, memory), memory, keyOf)
				for _, r := range records {
					so.Add(r)
				}
				if !slices.Equal(slices.Collect(so.Sorted().All()), want) {
					t.Errorf("%d %s keys in %d bytes are out of order", n, name, memory)
				}
			}
		}
	}
}

func TestSortTransfersEachBlockTwiceAPass(t *testing.T) {
	const memory = 64 << 10
	for _, c := range []struct{ blocks, passes int64 }{{30, 0}, {1000, 1}, {8000, 2}} {
		s := testSpace(t, memory)
		so := NewSorter(s, memory, func(v *uint64) Key { return Key{Lo: *v} })
		for i := range uint64(c.blocks) * uint64(s.BlockSize()) / 8 {
			so.Add(i * 0x9e3779b97f4a7c15)
		}
		for r := so.Sorted(); r.Peek() != nil; {
			r.Skip()
		}
		if got, most := s.Transfers(), 2*c.passes*c.blocks; got > most || got < most*3/4 {
			t.Errorf("%d blocks took %d transfers; want just under %d", c.blocks, got, most)
		}
		if held := int64(len(s.buffers) * s.BlockSize()); held > memory {
			t.Errorf("%d blocks took %d bytes of memory", c.blocks, held)
		}
		if disk := s.Disk() / int64(s.BlockSize()); disk > c.blocks*21/20 {
			t.Errorf("%d blocks took %d on disk", c.blocks, disk)
		}
	}
}

func TestQueueGivesTheLeast(t *testing.T) {
	for _, memory := range []int64{1, 32 << 10, 8 << 20} {
		random := rand.New(rand.NewPCG(3, 3))
		q := NewQueue(testSpace(t, memory), memory, keyOf)
		var want []record
		for step := range 40000 {
			if pushes := 8 - step/10000%2*5; random.IntN(10) < pushes {
				r := record{Hi: random.Uint64N(50), Lo: random.Uint64N(50)}
				q.Push(r)
				at, _ := slices.BinarySearchFunc(want, r, compare)
				want = slices.Insert(want, at, r)
			} else if len(want) > 0 {
				peeked := *q.Peek()
				if got := q.Pop(); peeked != want[0] || got != want[0] {
					t.Fatalf("in %d bytes, step %d: got %v and %v, want %v", memory, step, peeked, got, want[0])
				}
				want = want[1:]
			}
		}
		if q.Free(); q.Peek() != nil {
			t.Error("a freed queue has a record")
		}
	}
}

func TestFailuresUnwindToCatch(t *testing.T) {
	fill := func(ctx context.Context, dir string) (err error) {
		s := NewSpace(ctx, dir, 1)
		defer s.Close()
		defer Catch(&err)
		NewStream[byte](s).AppendAll(make([]byte, 1<<16))
		return nil
	}
	if fill(t.Context(), filepath.Join(t.TempDir(), "missing")) == nil {
		t.Error("a missing folder is no error")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := fill(ctx, t.TempDir()); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}
