package landxml

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sort"
)

// ids finds a point's place by its id. Writers count points up with few gaps, so
// it keeps only the runs of ids that follow one another.
type ids struct {
	runs   []run
	sorted bool
}

type run struct{ first, last, place int64 }

func (s *ids) add(id, place int64) error {
	switch last := len(s.runs) - 1; {
	case s.sorted:
		return errors.New("it comes after a face, and all points must come first")
	case last >= 0 && id > s.runs[last].last && id-1 == s.runs[last].last:
		s.runs[last].last = id
	default:
		s.runs = append(s.runs, run{id, id, place})
	}
	return nil
}

// settle prepares for find.
func (s *ids) settle() error {
	if s.sorted {
		return nil
	}
	s.sorted = true
	slices.SortFunc(s.runs, func(a, b run) int { return cmp.Compare(a.first, b.first) })
	for i := 1; i < len(s.runs); i++ {
		if s.runs[i].first <= s.runs[i-1].last {
			return fmt.Errorf("two points have the id %d: export the surface again", s.runs[i].first)
		}
	}
	return nil
}

func (s *ids) find(id int64) (place int64, found bool) {
	i := sort.Search(len(s.runs), func(i int) bool { return s.runs[i].last >= id })
	if i == len(s.runs) || s.runs[i].first > id {
		return 0, false
	}
	return s.runs[i].place + id - s.runs[i].first, true
}
