package scratch

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// ErrNoRoom says that a disk is full, or would become so.
var ErrNoRoom = errors.New("there is not enough free disk space")

// Room fails with [ErrNoRoom] if a folder's disk has no room for that many more
// bytes. Where the system does not tell, it succeeds.
func Room(dir string, bytes int64) error {
	dir = orDefault(dir)
	if free, known := freeBytes(dir); known && bytes > 0 && uint64(bytes) > free {
		return fmt.Errorf("%w: it needs about %s, and the disk of %s has %s free", ErrNoRoom, sizeText(uint64(bytes)), dir, sizeText(free))
	}
	return nil
}

// Cause returns why an operation on a temporary file failed, without the file's
// name, which would only puzzle the reader. A full disk is [ErrNoRoom].
func Cause(err error) error {
	if isFull(err) {
		return ErrNoRoom
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

func orDefault(dir string) string { return cmp.Or(dir, os.TempDir()) }

func sizeText(bytes uint64) string {
	size, units := float64(bytes)/1e3, "kMGTPE"
	for size >= 1000 {
		size, units = size/1000, units[1:]
	}
	return fmt.Sprintf("%.1f %cB", size, units[0])
}
