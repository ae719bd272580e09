package heap

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestEntriesComeInTheOrderOfASort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var tied Heap[float64, uint32, int]
	var plain Heap[int64, NoTie, int64]
	var want []Entry[float64, uint32, int]
	for i := 0; i < 4000 || len(want) > 0; i++ {
		if i < 4000 && (len(want) == 0 || random.IntN(5) < 3) {
			e := Entry[float64, uint32, int]{float64(random.IntN(50) - 25), random.Uint32(), i}
			tied.Push(e.Key, e.Tie, e.Value)
			plain.Push(int64(e.Key), 0, -int64(e.Key))
			at, _ := slices.BinarySearchFunc(want, e, func(a, b Entry[float64, uint32, int]) int {
				return cmp.Or(cmp.Compare(a.Key, b.Key), cmp.Compare(a.Tie, b.Tie))
			})
			want = slices.Insert(want, at, e)
			continue
		}
		if a, b := tied.Pop(), plain.Pop(); a != want[0] || float64(b.Key) != a.Key || b.Value != -b.Key {
			t.Fatalf("step %d: got %v and %v, want %v", i, a, b, want[0])
		}
		want = want[1:]
	}
	if len(tied)+len(plain) > 0 {
		t.Error("entries are left")
	}
}
