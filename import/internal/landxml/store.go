package landxml

import (
	"encoding/binary"
	"fmt"

	"github.com/tinquery/tinquery/internal/scratch"
)

const (
	recordSize = 24
	pageLength = 128 // in records
	pageSize   = pageLength * recordSize
	// A store holds so many pages before it writes them, and as many that it has
	// read back.
	pagesHeld = 256
)

// record is a point's coordinates, or the places of a face's corners.
type record [3]uint64

// store is a list that moves to a temporary file as it grows.
type store struct {
	dir            string
	count, written int64
	tail           []byte
	file           *scratch.File

	cache  []byte
	cached [pagesHeld]int64 // the page in each slot, from 1
}

func (s *store) add(r record) (err error) {
	for _, word := range r {
		s.tail = binary.LittleEndian.AppendUint64(s.tail, word)
	}
	if s.count++; len(s.tail) < pagesHeld*pageSize {
		return nil
	}
	if s.file == nil {
		s.file, err = scratch.Create(s.dir)
		s.cache = make([]byte, pagesHeld*pageSize)
	}
	if err == nil {
		_, err = s.file.Write(s.tail)
	}
	if err != nil {
		return fmt.Errorf("a large surface needs a temporary file: %w", err)
	}
	s.tail, s.written = s.tail[:0], s.count
	return nil
}

func (s *store) at(i int64) (r record, err error) {
	var b []byte
	if i >= s.written {
		b = s.tail[(i-s.written)*recordSize:]
	} else {
		page := i / pageLength
		slot := page % pagesHeld
		if b = s.cache[slot*pageSize:][:pageSize]; s.cached[slot] != page+1 {
			if _, err := s.file.ReadAt(b, page*pageSize); err != nil {
				return r, fmt.Errorf("the surface's temporary file: %w", err)
			}
			s.cached[slot] = page + 1
		}
		b = b[i%pageLength*recordSize:]
	}
	for k := range r {
		r[k] = binary.LittleEndian.Uint64(b[8*k:])
	}
	return r, nil
}

// clear empties the store. What it wrote was only for itself.
func (s *store) clear() {
	if s.file != nil {
		_ = s.file.Close()
	}
	*s = store{dir: s.dir}
}
