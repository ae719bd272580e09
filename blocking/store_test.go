package blocking

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"testing"
	"unsafe"

	"go.etcd.io/bbolt"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// write makes a file whose sections "a" and "b" take the blocks in turn.
func write(t *testing.T, path string, count, maxSize int) (blocks [][]byte) {
	t.Helper()
	w, err := Create(path)
	must(t, err)
	source := rand.NewChaCha8([32]byte{byte(count)})
	for i := range count {
		block := make([]byte, rand.New(source).IntN(maxSize))
		_, _ = source.Read(block)
		_, err := w.Section("ab"[i%2:][:1]).Append(block)
		must(t, err)
		blocks = append(blocks, block)
	}
	w.Section("a").SetHeader([]byte("header"))
	_, err = w.Commit()
	must(t, err)
	return blocks
}

func rawTable(s *Store, name string) *Table[[]byte] {
	return NewTable(s.Section(name), func(_ BlockID, block []byte) ([]byte, int, error) { return block, len(block), nil })
}

// get reads blocks in one query, and returns copies and the loads.
func get(s *Store, table *Table[[]byte], ids ...BlockID) (blocks [][]byte, loads int, err error) {
	var q Query
	if err := s.Begin(&q); err != nil {
		return nil, 0, err
	}
	defer q.End(&err)
	for _, id := range ids {
		block, err := table.Get(&q, id)
		if err != nil {
			return nil, 0, err
		}
		if len(*block) > 0 && uintptr(unsafe.Pointer(&(*block)[0]))%blockAlign != 0 {
			return nil, 0, errors.New("a block is not aligned")
		}
		blocks = append(blocks, bytes.Clone(*block))
	}
	return blocks, q.Loads(), nil
}

var errWrongBlock = errors.New("a block came back changed")

// readAll opens a file of write's and compares all of it.
func readAll(path string, want [][]byte) error {
	s, err := Open(path, CacheLimit{})
	if err != nil {
		return err
	}
	defer func() { _ = s.Close() }()
	if string(s.Section("a").Header()) != "header" {
		return errWrongBlock
	}
	tables := [2]*Table[[]byte]{rawTable(s, "a"), rawTable(s, "b")}
	for i, block := range want {
		got, _, err := get(s, tables[i%2], BlockID(i/2))
		if err != nil {
			return err
		}
		if !bytes.Equal(got[0], block) {
			return errWrongBlock
		}
	}
	return nil
}

func open(t *testing.T, path string, limit CacheLimit) *Store {
	t.Helper()
	s, err := Open(path, limit)
	must(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func TestBlocksComeBackAcrossExtents(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f.tinq")
	blocks := write(t, path, 5000, 9000)
	must(t, readAll(path, blocks))
	s := open(t, path, CacheLimit{})
	must(t, s.Check(t.Context()))
	if payload := int64(len(bytes.Join(blocks, nil))); payload < 16*extentSize || s.Size() > payload*101/100 {
		t.Errorf("%d bytes of blocks make a file of %d", payload, s.Size())
	}
	if _, _, err := get(s, rawTable(s, "a"), 2500); !errors.Is(err, ErrDamaged) {
		t.Errorf("a block past the end: %v", err)
	}

	// bbolt itself finds the file sound, while the store has it open too.
	db, err := bbolt.Open(path, 0, &bbolt.Options{ReadOnly: true, PreLoadFreelist: true})
	must(t, err)
	must(t, errors.Join(db.View(func(tx *bbolt.Tx) error { return <-tx.Check() }), db.Close()))
}

func TestLookUpAgreesWithBboltOnADeepTree(t *testing.T) {
	path := filepath.Join(t.TempDir(), "other.db")
	db, err := bbolt.Open(path, 0o600, &bbolt.Options{PageSize: 1024, NoSync: true})
	must(t, err)
	const keys = 6000
	must(t, db.Update(func(tx *bbolt.Tx) error {
		bucket, err := tx.CreateBucket([]byte("theirs"))
		for i := 0; i < keys && err == nil; i += 2 {
			err = bucket.Put(extentName(1, i), bytes.Repeat([]byte{byte(i)}, i%50))
		}
		return err
	}))
	data, err := os.ReadFile(path)
	must(t, err)
	p, err := openPages(data)
	must(t, err)
	for i := range keys {
		value, err := p.get("theirs", string(extentName(1, i)))
		if i%2 == 1 && !errors.Is(err, errNoKey) || i%2 == 0 && (err != nil || !bytes.Equal(value, bytes.Repeat([]byte{byte(i)}, i%50))) {
			t.Fatalf("key %d: %v, %v", i, value, err)
		}
	}
	// The other program still holds its write lock, and nothing waits for it.
	if _, err := Open(path, CacheLimit{}); !errors.Is(err, ErrNotTinq) {
		t.Errorf("another program's file: %v", err)
	}
	must(t, db.Close())
}

func TestCacheKeepsItsBoundAndCountsLoads(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f.tinq")
	blocks := write(t, path, 20, 1000)
	for _, c := range []struct {
		limit CacheLimit
		loads int
	}{
		{CacheLimit{}, 3},
		{CacheLimit{Blocks: 3}, 3},
		{CacheLimit{Blocks: 2}, 5},
		{CacheLimit{Blocks: 1}, 6},
		{CacheLimit{Bytes: 1}, 6},
		{CacheLimit{Bytes: int64(len(blocks[0]) + len(blocks[2]) + len(blocks[4]) + 3*entryOverhead)}, 3},
	} {
		s := open(t, path, c.limit)
		table := rawTable(s, "a")
		for range 2 {
			if _, loads, err := get(s, table, 0, 0, 1, 2, 0, 1, 2); err != nil || loads != c.loads {
				t.Errorf("%+v: %d loads, not %d (%v)", c.limit, loads, c.loads, err)
			}
			s.EmptyCache()
		}
	}
}

func TestDamageIsNamedAndNeverMisread(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f.tinq")
	blocks := write(t, path, 40, 300)
	sound, err := os.ReadFile(path)
	must(t, err)
	try := func(data []byte) error {
		must(t, os.WriteFile(path, data, 0o600))
		err := readAll(path, blocks)
		if err != nil && !errors.Is(err, ErrDamaged) && !errors.Is(err, ErrNotTinq) {
			t.Fatal(err)
		}
		return err
	}
	random, caught := rand.New(rand.NewPCG(1, 2)), 0
	for i := range 4000 {
		// Half of the flips hit the heads of pages, which have no checksum.
		at := random.IntN(len(sound))
		if i%2 == 0 {
			at = at/pageSize*pageSize + random.IntN(96)
		}
		data := bytes.Clone(sound)
		if data[at] ^= 1 << random.IntN(8); try(data) != nil {
			caught++
		}
	}
	if caught < 500 {
		t.Errorf("only %d flips were noticed", caught)
	}
	for size := 0; size < len(sound); size += 1 + random.IntN(500) {
		if try(sound[:size]) == nil {
			t.Fatalf("a file cut to %d bytes was read", size)
		}
	}
}

func TestNewerFormatIsRefusedByName(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f.tinq")
	write(t, path, 2, 10)
	db, err := bbolt.Open(path, 0o600, nil)
	must(t, err)
	must(t, errors.Join(db.Update(func(tx *bbolt.Tx) error {
		return tx.Bucket([]byte(rootBucket)).Put([]byte(manifestKey), encodeManifest(FormatVersion+1, nil))
	}), db.Close()))
	if _, err := Open(path, CacheLimit{}); !errors.Is(err, ErrNewerFormat) {
		t.Error(err)
	}
}

func TestOldFileStaysUntilCommit(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "f.tinq")
	blocks := write(t, path, 4, 100)
	w, err := Create(path)
	must(t, err)
	_, err = w.Section("a").Append(make([]byte, extentSize))
	must(t, err)
	must(t, readAll(path, blocks))
	w.Abort()
	must(t, readAll(path, blocks))
	if entries, _ := os.ReadDir(folder); len(entries) != 1 {
		t.Errorf("left behind: %v", entries)
	}
	if _, err := w.Commit(); err == nil {
		t.Error("an aborted file was committed")
	}
}

func TestFileThatShrinksWhileOpenIsAnError(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not let a mapped file shrink")
	}
	path := filepath.Join(t.TempDir(), "f.tinq")
	write(t, path, 40, 3000)
	s := open(t, path, CacheLimit{})
	must(t, os.Truncate(path, 0))
	if _, _, err := get(s, rawTable(s, "a"), 7); !errors.Is(err, ErrDamaged) {
		t.Error(err)
	}
}

func TestCloseWaitsForNoQueryAndBreaksNone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f.tinq")
	blocks := write(t, path, 40, 3000)
	s := open(t, path, CacheLimit{Blocks: 1})
	table := rawTable(s, "a")
	var started, finished sync.WaitGroup
	for worker := range 4 {
		started.Add(1)
		finished.Go(func() {
			for i := 0; ; i++ {
				if i == 200 {
					started.Done()
				}
				id := (i + worker) % 20
				got, _, err := get(s, table, BlockID(id))
				if errors.Is(err, ErrClosed) {
					return
				}
				if err != nil || !bytes.Equal(got[0], blocks[2*id]) {
					t.Errorf("block %d: %v", id, err)
				}
			}
		})
	}
	started.Wait()
	must(t, errors.Join(s.Close(), s.Close()))
	finished.Wait()
}
