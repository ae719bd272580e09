package landxml

import (
	"context"
	"errors"
	"fmt"

	"github.com/tinquery/tinquery/internal/extmem"
)

// sortMemory is what sorting the ids may take.
const sortMemory = 4 << 20

// ids finds a point's place by its id. Writers count points up with few gaps, so
// it keeps only the runs of ids that follow one another.
type ids struct {
	// runs has the first id, the last and the place of each run before the open one.
	runs              store
	open              run
	started, shuffled bool
	settled           bool
}

type run struct{ first, last, place int64 }

func (r run) record() record { return record{uint64(r.first), uint64(r.last), uint64(r.place)} }

func (s *ids) run(i int64) (run, error) {
	r, err := s.runs.at(i)
	return run{int64(r[0]), int64(r[1]), int64(r[2])}, err
}

func (s *ids) add(id, place int64) (err error) {
	switch {
	case s.settled:
		return errors.New("it comes after a face, and all points must come first")
	case s.started && id > s.open.last && id-1 == s.open.last:
		s.open.last = id
		return nil
	case s.started:
		s.shuffled, err = s.shuffled || id <= s.open.last, s.runs.add(s.open.record())
	}
	s.open, s.started = run{id, id, place}, true
	return err
}

// settle prepares for find.
func (s *ids) settle() (err error) {
	if s.settled || !s.started {
		s.settled = true
		return nil
	}
	s.settled = true
	if err := s.runs.add(s.open.record()); err != nil || !s.shuffled {
		return err
	}
	space := extmem.NewSpace(context.Background(), s.runs.dir, sortMemory)
	defer space.Close()
	defer extmem.Catch(&err)
	sorter := extmem.NewSorter(space, sortMemory/2, func(r *run) extmem.Key { return extmem.Key{Lo: uint64(r.first) ^ 1<<63} })
	for i := range s.runs.count {
		r, err := s.run(i)
		if err != nil {
			return err
		}
		sorter.Add(r)
	}
	s.runs.clear()
	for r := range sorter.Sorted().All() {
		if s.runs.count > 0 && r.first <= s.open.last {
			return fmt.Errorf("two points have the id %d: export the surface again", r.first)
		}
		s.open = r
		if err := s.runs.add(r.record()); err != nil {
			return err
		}
	}
	return nil
}

func (s *ids) find(id int64) (place int64, found bool, err error) {
	for low, high := int64(0), s.runs.count; low < high; {
		middle := low + (high-low)/2
		switch r, err := s.run(middle); {
		case err != nil:
			return 0, false, err
		case id < r.first:
			high = middle
		case id > r.last:
			low = middle + 1
		default:
			return r.place + id - r.first, true, nil
		}
	}
	return 0, false, nil
}
