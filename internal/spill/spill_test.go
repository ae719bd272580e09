package spill

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tinquery/tinquery/internal/budget"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/scratch"
)

func within(t *testing.T, memory int64, work func(*Pool) error) error {
	t.Helper()
	return Within(t.Context(), t.TempDir(), memory, func(ctx context.Context) (err error) {
		defer extmem.Catch(&err)
		return work(In(ctx))
	})
}

func TestGroupsAgreeWithAStableSort(t *testing.T) {
	type item struct{ id, order int64 }
	for _, count := range []int{0, 1, 100, 150_000} {
		random, want := rand.New(rand.NewPCG(1, 2)), make([]item, count)
		for i := range want {
			want[i] = item{(random.Int64N(1000) - 500) * (math.MaxInt64 / 500), int64(i)}
		}
		var got []item
		err := within(t, 1, func(p *Pool) error {
			list := NewList[item](p)
			for part := range slices.Chunk(want, 999) {
				list.Add(part...)
			}
			for run := range Groups(list, func(i *item) extmem.Key { return ID(i.id) }) {
				if run[0].id != run[len(run)-1].id || len(got) > 0 && got[len(got)-1].id == run[0].id {
					t.Errorf("a run goes from %v to %v", run[0], run[len(run)-1])
				}
				got = append(got, run...)
			}
			if len(p.files)+len(p.spaces) > 0 {
				t.Errorf("%d files and %d sorters are left", len(p.files), len(p.spaces))
			}
			return nil
		})
		slices.SortStableFunc(want, func(a, b item) int { return cmp.Compare(a.id, b.id) })
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%d items are not in order: %v", count, err)
		}
	}
}

func TestASliceTakesAFileOnlyWhenTheBudgetIsUsedUp(t *testing.T) {
	err := within(t, 8<<20, func(p *Pool) error {
		first, second := Make[uint32](p, 200_000), Make[uint32](p, 200_000)
		if len(p.files) != 1 || len(second) != len(first) || slices.Max(second) != 0 {
			t.Errorf("two slices have %d files", len(p.files))
		}
		second[len(second)-1] = 7
		Free(p, &first)
		Free(p, &second)
		if Make[uint32](p, 200_000); len(p.files) != 0 {
			t.Error("the room of a slice did not come back")
		}
		return p.Reserve(1<<20, 7<<20, "this")
	})
	if !errors.Is(err, budget.ErrTooSmall) || !strings.Contains(err.Error(), "this needs 11MiB") {
		t.Errorf("got %v", err)
	}
}

func TestAListIsCountedToItsEndOnAFullDisk(t *testing.T) {
	err := within(t, 1, func(p *Pool) error {
		list := NewList[int64](p)
		list.err = scratch.ErrNoRoom
		for range 100_000 {
			list.Add(1)
		}
		if list.Len() != 100_000 || p.Err() != nil {
			t.Errorf("%d items, %v", list.Len(), p.Err())
		}
		return p.Room(1, 2_500_000, "this")
	})
	if !errors.Is(err, scratch.ErrNoRoom) || !strings.Contains(err.Error(), "this needs up to 3 MB") {
		t.Errorf("got %v", err)
	}
}

func TestAMissingFolderFailsBeforeTheWork(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "missing")
	if err := Within(t.Context(), dir, 0, func(context.Context) error { return nil }); err == nil || !strings.Contains(err.Error(), dir) {
		t.Errorf("got %v", err)
	}
}
