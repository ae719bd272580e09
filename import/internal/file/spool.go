package file

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/tinquery/tinquery/internal/scratch"
)

// A pipe cannot be read twice, so its content is kept: in memory up to this size.
const maxHeldPipe = 1 << 20

// spool copies a stream into a temporary file, which the caller closes.
func spool(r io.Reader, dir string) (*scratch.File, int64, error) {
	temp, err := scratch.Create(dir)
	if err != nil {
		return nil, 0, err
	}
	size, err := io.Copy(temp, r)
	if err != nil {
		_ = temp.Close()
		return nil, 0, err
	}
	return temp, size, nil
}

// keepPipe reads a pipe to its end. The temporary file of a long one lasts as long
// as the result.
func keepPipe(path string, pipe io.Reader, tempDir string) (*File, error) {
	head, err := io.ReadAll(io.LimitReader(pipe, maxHeldPipe))
	if err != nil {
		return nil, plain(path, err)
	}
	f := InMemory(path, head)
	if f.TempDir = tempDir; len(head) == maxHeldPipe {
		if f.content, f.Size, err = spool(io.MultiReader(bytes.NewReader(head), pipe), tempDir); err != nil {
			return nil, plain(path, err)
		}
	}
	return f, nil
}

// Unpacked returns a temporary copy of the file's content, for a format that cannot
// be read from start to end. The caller must call release.
func (f *File) Unpacked(watch Watcher) (_ *File, release func(), err error) {
	stream, err := f.Open(watch)
	if err != nil {
		return nil, nil, err
	}
	defer stream.Close()
	temp, size, err := spool(stream, f.TempDir)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", f.Path, err)
	}
	return &File{Path: f.Path, Size: size, TempDir: f.TempDir, content: temp}, func() { _ = temp.Close() }, nil
}

// UnpackedPath is [File.Unpacked] for a library that opens files by their names.
func (f *File) UnpackedPath(watch Watcher) (path string, release func(), err error) {
	stream, err := f.Open(watch)
	if err != nil {
		return "", nil, err
	}
	defer stream.Close()
	folder, err := scratch.NewFolder(f.TempDir)
	if err != nil {
		return "", nil, fmt.Errorf("%s has to be unpacked into a temporary folder: %w", f.Path, err)
	}
	path = folder.Path("unpacked")
	temp, err := os.Create(path)
	if err == nil {
		_, err = io.Copy(temp, stream)
		err = errors.Join(err, temp.Close())
	}
	if err != nil {
		folder.Remove()
		return "", nil, fmt.Errorf("%s: %w", f.Path, scratch.Cause(err))
	}
	return path, folder.Remove, nil
}
