package engine

import (
	"context"
	"errors"
	"sync"

	"github.com/tinquery/tinquery/blocking"
)

// DB is an open .tinq file. It is read-only, and safe for many goroutines.
type DB struct {
	store   *blocking.Store
	terrain lazy[Terrain]
	network lazy[Network]
}

// lazy holds a part of the file that is opened when first asked for.
type lazy[T Terrain | Network] struct {
	once  sync.Once
	value *T
	err   error
}

func (l *lazy[T]) get(open func() (*T, error)) (*T, error) {
	l.once.Do(func() { l.value, l.err = open() })
	return l.value, l.err
}

// Stats says what a query cost.
type Stats struct {
	// Steps counts the triangles or edges walked.
	Steps int
	// BlockLoads counts the blocks read from the file, and not from the cache.
	BlockLoads int
}

// defaultCacheBytes bounds the cache unless an option does.
const defaultCacheBytes = 256 << 20

// OpenOption is an option of [Open].
type OpenOption struct{ limit blocking.CacheLimit }

// CacheBlocks bounds the cache to n blocks, and at least one.
func CacheBlocks(n int) OpenOption { return OpenOption{blocking.CacheLimit{Blocks: max(n, 1)}} }

// CacheBytes bounds the cache to n bytes of decoded blocks, though it always
// holds one block. Without a bound of either kind, it holds 256 MiB.
func CacheBytes(n int64) OpenOption { return OpenOption{blocking.CacheLimit{Bytes: max(n, 1)}} }

// Open opens a file. It reads no block, so it takes the same short time
// whatever the file's size.
func Open(path string, opts ...OpenOption) (*DB, error) {
	var limit blocking.CacheLimit
	for _, opt := range opts {
		if opt.limit.Blocks > 0 {
			limit.Blocks = opt.limit.Blocks
		}
		if opt.limit.Bytes > 0 {
			limit.Bytes = opt.limit.Bytes
		}
	}
	if limit == (blocking.CacheLimit{}) {
		limit.Bytes = defaultCacheBytes
	}
	store, err := blocking.Open(path, limit)
	if err != nil {
		return nil, err
	}
	return &DB{store: store}, nil
}

// Close closes the file. Running queries finish; later ones get [ErrClosed].
func (db *DB) Close() error { return db.store.Close() }

// Size returns the size of the file in bytes.
func (db *DB) Size() int64 { return db.store.Size() }

// FormatVersion returns the version of the format that the file is in.
func (db *DB) FormatVersion() int { return db.store.Version() }

// EmptyCache drops all cached blocks, so that the next query reports every
// block that it needs.
func (db *DB) EmptyCache() { db.store.EmptyCache() }

// CheckOption is an option of [DB.Check].
type CheckOption struct{ progress func(Progress) }

// CheckProgress has a check tell how far it has come.
func CheckProgress(report func(Progress)) CheckOption { return CheckOption{report} }

// Check reads the whole file, and verifies every checksum and the structure of
// its terrain and network. Damage is an [ErrDamaged] that names its place.
func (db *DB) Check(ctx context.Context, opts ...CheckOption) error {
	var progress reporter
	for _, o := range opts {
		progress.callback = o.progress
	}
	progress.report("verifying checksums", 0, 0)
	if err := db.store.Check(ctx); err != nil {
		return err
	}
	terrain, err := db.Terrain()
	if err == nil {
		err = terrain.tin.Check(ctx, progress.phase("checking the terrain"))
	}
	if err == nil {
		_, _, err = terrain.sourceGrid()
	}
	if err != nil && !errors.Is(err, ErrNoTerrain) {
		return err
	}
	network, err := db.Network()
	if errors.Is(err, ErrNoNetwork) {
		return nil
	} else if err != nil {
		return err
	}
	progress.report("checking the network", 0, 0)
	return network.check(ctx)
}
