// Package scratch makes temporary files that outlast no run.
//
// A [File] has no name, so the system removes it however the process ends. What
// needs a name goes in a [Folder], which is locked while in use: the next run
// removes those that nobody holds.
package scratch

import (
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

const (
	prefix, suffix = ".tinquery-", ".tmp"
	randomLetters  = 12
)

func newName(dir string) string {
	return filepath.Join(dir, prefix+rand.Text()[:randomLetters]+suffix)
}

func isName(name string) bool {
	return len(name) == len(prefix)+randomLetters+len(suffix) && strings.HasPrefix(name, prefix) && strings.HasSuffix(name, suffix)
}

// File is a temporary file with no name. Its errors name its folder.
type File struct {
	file *os.File
	dir  string
}

// Create makes a file on the disk of dir, by default the system's folder for
// temporary files.
func Create(dir string) (*File, error) {
	dir = orDefault(dir)
	file, err := createNameless(newName(dir))
	if err != nil {
		return nil, fmt.Errorf("cannot make a temporary file in %s: %w", dir, Cause(err))
	}
	return &File{file, dir}, nil
}

func (f *File) failed(verb string, err error) error {
	if err == nil || err == io.EOF { //nolint:errorlint // A reader's end is never wrapped.
		return err
	}
	return fmt.Errorf("cannot %s a temporary file in %s: %w", verb, f.dir, Cause(err))
}

// Write adds bytes after those of the last Write.
func (f *File) Write(p []byte) (int, error) {
	n, err := f.file.Write(p)
	return n, f.failed("write", err)
}

// WriteAt writes bytes at an offset. Several goroutines may call it at once.
func (f *File) WriteAt(p []byte, offset int64) (int, error) {
	n, err := f.file.WriteAt(p, offset)
	return n, f.failed("write", err)
}

// ReadAt reads bytes at an offset. Several goroutines may call it at once.
func (f *File) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.file.ReadAt(p, offset)
	return n, f.failed("read", err)
}

// Truncate sets the size.
func (f *File) Truncate(size int64) error { return f.failed("write", f.file.Truncate(size)) }

// Close frees the file's space.
func (f *File) Close() error { return f.failed("close", f.file.Close()) }
