// Package spool holds bytes that are written once and read later: in memory while
// they are few, and then in a temporary file.
package spool

import (
	"bytes"
	"io"

	"github.com/tinquery/tinquery/internal/scratch"
)

// inMemory is how many bytes wait before they go to the file.
const inMemory = 1 << 20

// Spool is empty as its zero value. It must be closed.
type Spool struct {
	// Dir is where the file is made, by default the system's place for such files.
	Dir     string
	file    *scratch.File
	flushed int64
	waiting []byte
}

// Len returns the number of bytes written.
func (s *Spool) Len() int64 { return s.flushed + int64(len(s.waiting)) }

// Append adds bytes at the end.
func (s *Spool) Append(p []byte) (err error) {
	if s.waiting = append(s.waiting, p...); len(s.waiting) < inMemory {
		return nil
	}
	if s.file == nil {
		if s.file, err = scratch.Create(s.Dir); err != nil {
			return err
		}
	}
	if _, err := s.file.Write(s.waiting); err != nil {
		return err
	}
	s.flushed, s.waiting = s.Len(), s.waiting[:0]
	return nil
}

// Reader reads the bytes from start to end, until the next Append.
func (s *Spool) Reader(start, end int64) io.Reader {
	return io.MultiReader(
		io.NewSectionReader(s.file, start, max(min(end, s.flushed)-start, 0)),
		bytes.NewReader(s.waiting[max(start-s.flushed, 0):max(end-s.flushed, 0)]))
}

// Close removes the file.
func (s *Spool) Close() error {
	if s.file == nil {
		return nil
	}
	return s.file.Close()
}
