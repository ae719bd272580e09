package blocking

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"go.etcd.io/bbolt"

	"github.com/tinquery/tinquery/internal/scratch"
	"github.com/tinquery/tinquery/succinct"
)

const (
	extentSize   = 1 << 20
	smallSection = extentSize / 16
	maxBlockSize = 1 << 30
)

// Writer makes a file. Nothing has the file's name until [Writer.Commit]. A
// Writer and its sections are for one goroutine at a time.
type Writer struct {
	path, temporary string
	folder          *scratch.Folder
	db              *bbolt.DB
	sections        []*SectionWriter
	err             error
	// extent is the memory that every extent is put together in.
	extent []byte
}

// SectionWriter appends blocks to one section of a [Writer]'s file.
type SectionWriter struct {
	writer     *Writer
	index      int
	name       string
	header     []byte
	extentEnds []uint64
	count      BlockID
	// The extent being filled.
	blocks    []byte
	blockEnds []uint64
}

// Create starts a file that will replace whatever is at path. The caller must
// call Commit or Abort.
func Create(path string) (*Writer, error) {
	w := &Writer{path: path}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, w.failed(errors.New("it is not a regular file"))
	}
	folder, err := scratch.NewFolder(filepath.Dir(path))
	if err != nil {
		return nil, w.failed(err)
	}
	w.folder, w.temporary = folder, folder.Path("file")
	// Commit syncs once, before the rename; until then nothing needs to last.
	db, err := bbolt.Open(w.temporary, 0o666, &bbolt.Options{PageSize: pageSize, NoSync: true, NoGrowSync: true, NoFreelistSync: true})
	if err != nil {
		w.Abort()
		return nil, w.failed(err)
	}
	w.db = db
	return w, nil
}

func (w *Writer) failed(err error) error {
	return fmt.Errorf("cannot write %s: %w", w.path, scratch.Cause(err))
}

// Section returns the section of that name, which it adds if it is new.
// Blocks may be appended to several sections in turn.
func (w *Writer) Section(name string) *SectionWriter {
	for _, s := range w.sections {
		if s.name == name {
			return s
		}
	}
	s := &SectionWriter{writer: w, index: len(w.sections) + 1, name: name}
	w.sections = append(w.sections, s)
	return s
}

// SetHeader sets the section's header. Every Open reads all headers, so they
// must stay small however large the file.
func (s *SectionWriter) SetHeader(header []byte) { s.header = append(s.header[:0], header...) }

// Len returns the number of blocks so far, which is the next block's id.
func (s *SectionWriter) Len() int { return int(s.count) }

// Append copies a block to the end of the section and returns its id. When it
// is read, the block starts at a multiple of eight bytes.
func (s *SectionWriter) Append(block []byte) (BlockID, error) {
	if len(block) > maxBlockSize {
		return 0, s.writer.failed(fmt.Errorf("a block of %s has %d bytes, and the limit is %d", s.name, len(block), maxBlockSize))
	}
	if len(s.blocks) > smallSection {
		// Growing by a quarter at a time would copy the extent five times over.
		s.blocks = slices.Grow(s.blocks, extentSize+smallSection-len(s.blocks))
	}
	s.blocks = append(s.blocks, make([]byte, align(len(s.blocks))-len(s.blocks))...)
	s.blocks = seal(s.blocks, s.index, s.count, block)
	s.blockEnds = append(s.blockEnds, uint64(len(s.blocks)))
	s.count++
	if len(s.blocks) >= extentSize {
		if err := s.endExtent(); err != nil {
			return 0, s.writer.failed(err)
		}
	}
	return s.count - 1, nil
}

// endExtent writes the blocks so far. Each extent has a transaction to itself,
// which bounds memory and makes the file the same on every run: bbolt places the
// buckets of one transaction in random order.
func (s *SectionWriter) endExtent() error {
	if len(s.blockEnds) == 0 {
		return nil
	}
	name := extentName(s.index, len(s.extentEnds))
	value := encodeExtent(s.writer.extent, s.index, s.count-BlockID(len(s.blockEnds)), s.blockEnds, s.blocks)
	s.writer.extent = value
	s.extentEnds = append(s.extentEnds, uint64(s.count))
	s.blocks, s.blockEnds = s.blocks[:0], s.blockEnds[:0]
	return s.writer.update(func(root *bbolt.Bucket) error {
		bucket, err := root.CreateBucket(name)
		if err != nil {
			return err
		}
		return bucket.Put([]byte(extentKey), value)
	})
}

// update runs a transaction. After one fails, so do all others: the file would
// lack blocks.
func (w *Writer) update(change func(root *bbolt.Bucket) error) error {
	if w.err == nil {
		w.err = w.db.Update(func(tx *bbolt.Tx) error {
			root, err := tx.CreateBucketIfNotExists([]byte(rootBucket))
			if err != nil {
				return err
			}
			return change(root)
		})
	}
	return w.err
}

// Commit syncs the file, gives it its name and returns its size. If it fails
// before the rename, the old file is as it was.
func (w *Writer) Commit() (size int64, err error) {
	defer w.Abort()
	entries := make([]sectionEntry, len(w.sections))
	for i, s := range w.sections {
		if err := s.endExtent(); err != nil {
			return 0, w.failed(err)
		}
		entries[i] = sectionEntry{s.name, s.header, succinct.NewEliasFano(s.extentEnds)}
	}
	manifest := encodeManifest(FormatVersion, entries)
	if err := w.update(func(root *bbolt.Bucket) error { return root.Put([]byte(manifestKey), manifest) }); err != nil {
		return 0, w.failed(err)
	}
	err = w.db.View(func(tx *bbolt.Tx) error { size = tx.Size(); return nil })
	if err = errors.Join(err, w.db.Close()); err == nil {
		err = w.publish(size)
	}
	if err != nil {
		return 0, w.failed(err)
	}
	return size, nil
}

// publish cuts off bbolt's slack, syncs and renames.
func (w *Writer) publish(size int64) error {
	f, err := os.OpenFile(w.temporary, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	if old, err := os.Stat(w.path); err == nil {
		// A private file stays private. Not every file system has permissions.
		_ = f.Chmod(old.Mode().Perm())
	}
	if err := errors.Join(f.Truncate(size), f.Sync(), f.Close()); err != nil {
		return err
	}
	if err := os.Rename(w.temporary, w.path); err != nil {
		return err
	}
	return syncFolder(filepath.Dir(w.path))
}

// Abort discards the file. After Commit it does nothing, so it can be deferred.
func (w *Writer) Abort() {
	if w.db != nil {
		_ = w.db.Close()
	}
	w.err = ErrClosed
	w.folder.Remove()
}
