package blocking

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"sync/atomic"
)

// Store is an open file. It is safe for many goroutines.
type Store struct {
	path     string
	data     []byte
	pages    pages
	version  uint64
	sections []*Section
	users    users
	// Only loads write what follows, so it has other cache lines.
	_     [64]byte
	cache cache
	// firstLoads counts the loads, until it passes sparingLoads.
	firstLoads atomic.Int64
}

// Open maps a file and reads its manifest, and no block.
func Open(path string, limit CacheLimit) (*Store, error) {
	data, err := mapPath(path)
	if err != nil {
		return nil, err
	}
	s := &Store{path: path, data: data}
	advise(data, readSparingly)
	s.cache.limit = limit
	s.users.lanes = newLanes()
	if err := s.readManifest(); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func mapPath(path string) ([]byte, error) {
	// Stat comes first, because opening a named pipe would wait for a writer.
	info, err := os.Stat(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: %w: it is not a regular file", path, ErrNotTinq)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	// A build may have replaced the file in between.
	if info, err = f.Stat(); err != nil {
		return nil, err
	}
	if info.Size() == 0 {
		return nil, fmt.Errorf("%s: %w: it is empty", path, ErrNotTinq)
	}
	data, err := mapFile(f, int(info.Size()))
	if err != nil {
		return nil, fmt.Errorf("cannot map %s: %w", path, err)
	}
	return data, nil
}

func (s *Store) readManifest() (err error) {
	var q Query
	if err := s.Begin(&q); err != nil {
		return err
	}
	defer q.End(&err)
	if s.pages, err = openPages(s.data); err != nil {
		return s.named(err)
	}
	if _, err := s.pages.get(rootBucket); errors.Is(err, errNoKey) {
		return s.named(fmt.Errorf("%w: it is another program's bbolt file", ErrNotTinq))
	}
	manifest, err := s.pages.get(rootBucket, manifestKey)
	if err != nil {
		return s.named(damaged("the manifest", err))
	}
	// The copy lets headers be read outside a query.
	var entries []sectionEntry
	if s.version, entries, err = decodeManifest(bytes.Clone(manifest)); err != nil {
		return s.named(err)
	}
	for i, entry := range entries {
		section, err := newSection(s, i+1, entry)
		if err != nil {
			return err
		}
		s.sections = append(s.sections, section)
	}
	return nil
}

func (s *Store) named(err error) error { return fmt.Errorf("%s: %w", s.path, err) }

// Path returns the path that the store was opened with.
func (s *Store) Path() string { return s.path }

// Size returns the size of the file in bytes.
func (s *Store) Size() int64 { return int64(len(s.data)) }

// Version returns the format version of the file.
func (s *Store) Version() int { return int(s.version) }

// Section returns the section of that name, or nil.
func (s *Store) Section(name string) *Section {
	for _, section := range s.sections {
		if section.name == name {
			return section
		}
	}
	return nil
}

// Damaged returns an [ErrDamaged] that names the file, the place and the cause,
// for a fault that a reader of blocks finds.
func (s *Store) Damaged(place string, cause error) error { return s.named(damaged(place, cause)) }

// Close makes later queries fail with [ErrClosed]. Those that are running go
// on, and the last of them releases the file.
func (s *Store) Close() error {
	if s.users.closed.Store(true); s.users.last() {
		return s.release()
	}
	return nil
}

func (s *Store) release() error {
	s.cache.clear()
	return unmap(s.data)
}

// Narrow holds the cache to at most so many bytes, until restore is called.
func (s *Store) Narrow(bytes int64) (restore func()) { return s.cache.narrow(bytes) }

// EmptyCache drops every cached block, so that the next query counts all the
// blocks that it needs.
func (s *Store) EmptyCache() { s.cache.clear() }
