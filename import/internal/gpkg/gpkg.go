// Package gpkg streams the features and the elevation coverages of a
// GeoPackage, after OGC 12-128 and its extension for tiled gridded coverages,
// OGC 17-066. It never changes the database.
package gpkg

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/raster"
)

const (
	magic      = "SQLite format 3\x00"
	headerSize = 100
)

// Detect reports whether the start of a file is that of an SQLite database.
func Detect(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }

// DB is an open GeoPackage, for one goroutine at a time. Its errors name the
// file and the place.
type DB struct {
	file    *file.File
	size    int64  // of the database and its log
	release func() // of an unpacked copy
	pool    *sql.DB
	conn    *sql.Conn

	// stored tells for each name in lower case whether it is that of a plain
	// table, as against one whose rows are computed.
	stored map[string]bool
	layers []Layer
}

// Open opens a GeoPackage and reads its list of layers. The caller must close it.
func Open(ctx context.Context, f *file.File) (*DB, error) {
	db, path := &DB{file: f}, f.Path
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() != f.Capacity() {
		if path, db.release, err = f.UnpackedPath(func(int) error { return ctx.Err() }); err != nil {
			return nil, err
		}
	}
	err := db.connect(ctx, path)
	if err == nil {
		err = db.readSchema(ctx)
	}
	if err == nil {
		err = db.readLayers(ctx)
	}
	if err != nil {
		db.Close()
		return nil, fmt.Errorf("%s: %w", f.Path, explain(err))
	}
	return db, nil
}

// Close releases the file. Nothing was written, so nothing can be lost.
func (db *DB) Close() {
	if db.conn != nil {
		_ = db.conn.Close()
	}
	if db.pool != nil {
		_ = db.pool.Close()
	}
	if db.release != nil {
		db.release()
	}
}

func (db *DB) connect(ctx context.Context, path string) error {
	address, err := db.address(path)
	if err != nil {
		return err
	}
	if db.pool, err = sql.Open("sqlite", address); err != nil {
		return err
	}
	if db.conn, err = db.pool.Conn(ctx); err != nil {
		return err
	}
	// No value that is stored can be longer than the file.
	if _, err := sqlite.Limit(db.conn, sqlite3.SQLITE_LIMIT_LENGTH, int(min(db.size+1<<20, 1<<30))); err != nil {
		return err
	}
	return db.conn.Raw(func(conn any) error {
		registerer, ok := conn.(sqlite.AuthorizerRegisterer)
		if !ok {
			return errors.New(`another driver has taken the name "sqlite"`)
		}
		return registerer.RegisterAuthorizer(func(action sqlite.AuthorizerActionCode, _, _, _, _ string) sqlite.AuthorizerReturnCode {
			if action == sqlite.AuthRecursive {
				return sqlite3.SQLITE_DENY
			}
			return sqlite3.SQLITE_OK
		})
	})
}

// address returns the URI that opens a database for reading. With no log beside
// it the database counts as immutable, which needs no lock and no scratch file.
func (db *DB) address(path string) (string, error) {
	f, err := file.Find(path)
	if err != nil {
		return "", err
	}
	head, err := f.Head(headerSize)
	switch {
	case err != nil:
		return "", err
	case !Detect(head) || f.Capacity() != f.Size:
		return "", errors.New("the header is not that of a GeoPackage")
	case len(head) < headerSize:
		return "", raster.ErrTruncated
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if path, err = filepath.Abs(path); err != nil {
		return "", err
	}
	db.size = f.Size
	for _, suffix := range []string{"-wal", "-journal"} {
		if info, err := os.Stat(path + suffix); err == nil {
			db.size += info.Size()
		}
	}
	options := "mode=ro&_pragma=busy_timeout(2000)&_pragma=query_only(1)&_pragma=trusted_schema(0)&_pragma=cell_size_check(1)"
	if db.size == f.Size {
		options += "&immutable=1"
		if claimed := claimedSize(head); claimed > f.Size {
			return "", fmt.Errorf("the header claims %d bytes and the file has %d: %w", claimed, f.Size, raster.ErrTruncated)
		}
	}
	address := url.URL{Scheme: "file", Path: filepath.ToSlash(path), RawQuery: options}
	if !strings.HasPrefix(address.Path, "/") { // a drive's letter
		address.Path = "/" + address.Path
	}
	return address.String(), nil
}

// claimedSize returns zero where the header's count of pages is out of date.
func claimedSize(head []byte) int64 {
	const pageSizeAt, changesAt, pagesAt, validForAt = 16, 24, 28, 92
	if binary.BigEndian.Uint32(head[changesAt:]) != binary.BigEndian.Uint32(head[validForAt:]) {
		return 0
	}
	pageSize := int64(binary.BigEndian.Uint16(head[pageSizeAt:]))
	if pageSize == 1 {
		pageSize = 1 << 16
	}
	return pageSize * int64(binary.BigEndian.Uint32(head[pagesAt:]))
}

// explain adds the way out to an error of SQLite.
func explain(err error) error {
	cause, ok := errors.AsType[*sqlite.Error](err)
	if !ok {
		return err
	}
	switch cause.Code() & 0xff {
	case sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB:
		return fmt.Errorf("%w: %w", err, raster.ErrDamaged)
	case sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN:
		return fmt.Errorf("%w: another program has unfinished changes in it; open and close it there, or read a copy in a folder that you can write to", err)
	case sqlite3.SQLITE_AUTH:
		return errors.New("a recursive view is not run, since it may have no end: " + copyOut)
	}
	return fmt.Errorf("%w: %s", err, copyOut)
}

const copyOut = "copy the layer into a plain table with `ogr2ogr out.gpkg in.gpkg LAYER`"

// meter tells a watcher of the bytes that are read, up to the file's size.
type meter struct {
	watch         file.Watcher
	left, pending int64
}

func (db *DB) newMeter(watch file.Watcher) *meter {
	if watch == nil {
		watch = func(int) error { return nil }
	}
	return &meter{watch: watch, left: db.file.Size}
}

func (m *meter) add(bytes int) error {
	if m.pending += int64(bytes); m.pending < 64<<10 {
		return nil
	}
	n := min(m.pending, m.left)
	m.left, m.pending = m.left-n, 0
	return m.watch(int(n))
}
