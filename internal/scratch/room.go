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
		return ShortageError{dir, uint64(bytes), free}
	}
	return nil
}

// ShortageError is an [ErrNoRoom] that says how much is needed.
type ShortageError struct {
	dir        string
	need, free uint64
}

func (s ShortageError) Error() string {
	return fmt.Sprintf("%v: it needs about %s, and the disk of %s has %s free", ErrNoRoom, sizeText(s.need), s.dir, sizeText(s.free))
}

func (ShortageError) Unwrap() error { return ErrNoRoom }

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
