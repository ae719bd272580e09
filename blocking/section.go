package blocking

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
)

// Section is a named sequence of blocks in a [Store]. A [Table] reads them.
type Section struct {
	sectionEntry
	store   *Store
	index   int
	count   int
	extents []atomic.Pointer[extent]
}

var errNoBlock = errors.New("there is no such block")

func newSection(store *Store, index int, entry sectionEntry) (*Section, error) {
	s := &Section{sectionEntry: entry, store: store, index: index}
	if n := entry.ends.Len(); n > 0 {
		count := entry.ends.Get(n - 1)
		if count > uint64(len(store.data)/checksumSize) {
			return nil, store.Damaged(entry.name, errors.New("it claims more blocks than the file can hold"))
		}
		s.count, s.extents = int(count), make([]atomic.Pointer[extent], n)
	}
	return s, nil
}

// Header returns the section's header, which the caller must not change.
func (s *Section) Header() []byte { return s.header }

// Len returns the number of blocks.
func (s *Section) Len() int { return s.count }

func (s *Section) damaged(id BlockID, cause error) error {
	if errors.Is(cause, ErrDamaged) {
		return cause
	}
	return s.store.Damaged(fmt.Sprintf("block %d of %s", id, s.name), cause)
}

// read returns a block in place, after checking it.
func (s *Section) read(id BlockID) ([]byte, error) {
	i := s.ends.Rank(uint64(id) + 1)
	var first BlockID
	if i > 0 {
		first = BlockID(s.ends.Get(i - 1))
	}
	if id >= BlockID(s.count) || i >= len(s.extents) || first > id {
		return nil, errNoBlock
	}
	e, err := s.extent(i, first)
	if err != nil {
		return nil, fmt.Errorf("the directory of its extent: %w", err)
	}
	if id-first >= BlockID(e.ends.Len()) {
		return nil, errNoBlock
	}
	sealed := e.sealed(int(id - first))
	s.store.expect(sealed)
	return unseal(sealed, s.index, id)
}

func (s *Section) extent(i int, first BlockID) (*extent, error) {
	if e := s.extents[i].Load(); e != nil {
		return e, nil
	}
	value, err := s.store.pages.get(rootBucket, string(extentName(s.index, i)), extentKey)
	if err != nil {
		return nil, err
	}
	e, err := decodeExtent(s.index, first, value)
	if err != nil {
		return nil, err
	}
	s.extents[i].Store(&e)
	return &e, nil
}

// Check verifies the checksum of every block.
func (s *Store) Check(ctx context.Context) (err error) {
	var q Query
	if err := s.Begin(&q); err != nil {
		return err
	}
	defer q.End(&err)
	for _, section := range s.sections {
		for id := range BlockID(section.count) {
			if err := ctx.Err(); err != nil {
				return err
			}
			if _, err := section.read(id); err != nil {
				return section.damaged(id, err)
			}
		}
	}
	return nil
}
