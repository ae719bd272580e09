package blocking

import (
	"bytes"
	"errors"
	"path/filepath"
	"testing"
)

func TestQueriesThatRunTogetherComeToLanesOfTheirOwn(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f.tinq")
	write(t, path, 2, 100)
	s := open(t, path, CacheLimit{})
	a, b := Query{store: s}, Query{store: s}
	var err error
	for round := range 100 {
		must(t, errors.Join(s.Begin(&a), s.Begin(&b)))
		if shared := a.lane == b.lane; round == 0 && !shared || round > 90 && shared {
			t.Fatalf("round %d: sharing a lane is %v", round, shared)
		}
		a.End(&err)
		b.End(&err)
	}

	must(t, errors.Join(s.Begin(&a), s.Begin(&b), s.Close()))
	if a.End(&err); s.users.released.Load() || !errors.Is(s.Begin(&a), ErrClosed) {
		t.Error("the file is released under a query, or takes new ones")
	}
	if b.End(&err); !s.users.released.Load() {
		t.Error("the last query has not released the file")
	}
}

func TestOtherQueriesCannotMakeOneLoadItsBlockAgain(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f.tinq")
	blocks := write(t, path, 4, 100)
	s := open(t, path, CacheLimit{Blocks: 1})
	table := rawTable(s, "a")
	var queries [2]Query
	for i := range 10 {
		block, err := table.Get(&queries[i%2], BlockID(i%2))
		if err != nil || !bytes.Equal(*block, blocks[2*(i%2)]) || queries[i%2].Loads() != 1 {
			t.Fatalf("turn %d: %d loads (%v)", i, queries[i%2].Loads(), err)
		}
	}
}
