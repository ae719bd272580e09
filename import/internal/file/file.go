// Package file opens an input, plain or packed by gzip, bzip2 or zip, as often as a
// reader needs, and finds the files that belong with it.
package file

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const (
	// DEFLATE cannot pack more bytes than this into one.
	maxInflation = 1032
	// Nor can bzip2, whose block of some 40 bytes may hold 46 MB.
	maxBzip2Inflation = 1 << 21
)

// File is an input that exists.
type File struct {
	// Path names the file in messages.
	Path string
	// Size is the number of bytes as stored.
	Size int64
	// TempDir is where reading it makes temporary files, by default the system's.
	TempDir string

	packing packing
	content io.ReaderAt // of a pipe, or of a temporary copy
	member  *member     // for a file in an archive
}

// Find checks that a path can be read.
func Find(path string) (*File, error) { return FindWith(path, "") }

// FindWith is [Find] with a folder for temporary files.
func FindWith(path, tempDir string) (*File, error) {
	handle, err := os.Open(path)
	if err != nil {
		return nil, plain(path, err)
	}
	defer func() { _ = handle.Close() }()
	info, err := handle.Stat()
	if err != nil {
		return nil, plain(path, err)
	}
	if info.IsDir() {
		return nil, fmt.Errorf("%s is a folder: name the files in it", path)
	}
	if !info.Mode().IsRegular() {
		return keepPipe(path, handle, tempDir)
	}
	head, err := io.ReadAll(io.LimitReader(handle, magicSize))
	if err != nil {
		return nil, plain(path, err)
	}
	return &File{Path: path, Size: info.Size(), TempDir: tempDir, packing: packingOf(head)}, nil
}

// packing is how a file as a whole is compressed.
type packing uint8

const (
	unpacked packing = iota
	gzipped
	bzipped
)

const gzipMagic, magicSize = "\x1f\x8b", 10

func packingOf(head []byte) packing {
	switch {
	case bytes.HasPrefix(head, []byte(gzipMagic)):
		return gzipped
	case len(head) >= magicSize && string(head[:3]) == "BZh" && string(head[4:magicSize]) == "1AY&SY":
		return bzipped
	}
	return unpacked
}

// InMemory returns a file with the given content and nothing beside it.
func InMemory(name string, content []byte) *File {
	return &File{Path: name, Size: int64(len(content)), packing: packingOf(content), content: bytes.NewReader(content)}
}

// plain drops the name of the system call from an error.
func plain(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}

// Capacity returns the most bytes that the file can hold once unpacked.
func (f *File) Capacity() int64 {
	switch {
	case f.member != nil:
		return f.member.size
	case f.packing == gzipped:
		return f.Size * maxInflation
	case f.packing == bzipped:
		return min(f.Size, 1<<40) * maxBzip2Inflation
	}
	return f.Size
}

// Extension returns the extension before any ".gz" or ".bz2", in lower case.
func (f *File) Extension() string {
	_, extension := splitName(f.Path)
	return extension
}

func splitName(path string) (stem, extension string) {
	if gz := filepath.Ext(path); strings.EqualFold(gz, ".gz") || strings.EqualFold(gz, ".bz2") {
		path = strings.TrimSuffix(path, gz)
	}
	extension = filepath.Ext(path)
	return strings.TrimSuffix(path, extension), strings.ToLower(extension)
}

// Beside returns the file of the same name with another extension, such as
// ".dbf", in either case and packed or not. It returns nil if there is none.
func (f *File) Beside(extension string) (*File, error) {
	stem, _ := splitName(f.Path)
	if f.member != nil {
		return f.member.siblings[strings.ToLower(stem+extension)], nil
	}
	if f.content != nil {
		return nil, nil
	}
	upper := strings.ToUpper(extension)
	for _, gz := range []string{"", ".gz", ".GZ", ".bz2"} {
		for _, spelling := range []string{extension, upper, upper[:2] + extension[2:]} {
			if found, err := FindWith(stem+spelling+gz, f.TempDir); !errors.Is(err, fs.ErrNotExist) {
				return found, err
			}
		}
	}
	return nil, nil
}

// Head returns up to n bytes from the start of the unpacked file.
func (f *File) Head(n int64) ([]byte, error) {
	stream, err := f.Open(nil)
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	head, err := io.ReadAll(io.LimitReader(stream, n))
	if err != nil {
		return nil, plain(f.Path, err)
	}
	return head, nil
}
