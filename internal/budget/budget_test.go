package budget

import (
	"errors"
	"strings"
	"testing"
)

func TestNeedNamesASizeThatSuffices(t *testing.T) {
	if err := Need(96<<20, 96<<20, "a terrain"); err != nil {
		t.Error(err)
	}
	err := Need(96<<20, 96<<20+1, "a terrain")
	if !errors.Is(err, ErrTooSmall) || !strings.HasSuffix(err.Error(), "a terrain needs 97MiB, and the budget is 96MiB") {
		t.Errorf("got %v", err)
	}
	if err := Need(512, 64<<20, "a terrain"); err == nil || !strings.HasSuffix(err.Error(), "the budget is 512 bytes") {
		t.Errorf("got %v", err)
	}
}

func TestResolveKeepsAnOptionAndHasADefault(t *testing.T) {
	if given, absent := Resolve(5), Resolve(0); given != 5 || absent < least {
		t.Errorf("got %d and %d", given, absent)
	}
}
