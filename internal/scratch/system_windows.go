package scratch

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/windows"
)

func createNameless(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL|windows.O_FILE_FLAG_DELETE_ON_CLOSE, 0o600)
}

// lock has nothing to do: a file that Go holds open cannot be removed.
func lock(*os.File) {}

// ifAbandoned removes the lock file and calls clean, unless somebody holds it.
func ifAbandoned(path string, clean func()) {
	if os.Remove(path) == nil {
		clean()
	}
}

func isFull(err error) bool {
	return errors.Is(err, windows.ERROR_DISK_FULL) || errors.Is(err, windows.ERROR_HANDLE_DISK_FULL)
}

// SameDisk reports whether two folders share their free space.
func SameDisk(a, b string) bool {
	a, _ = filepath.Abs(a)
	b, _ = filepath.Abs(b)
	return strings.EqualFold(filepath.VolumeName(a), filepath.VolumeName(b))
}
