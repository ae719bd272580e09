package raster

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/tinquery/tinquery/import/internal/file"
)

// Spool unpacks f into a temporary file, for a format that cannot be read from
// start to end. It returns the path, which the caller must remove.
func Spool(f *file.File, watch file.Watcher) (string, error) {
	stream, err := f.Open(watch)
	if err != nil {
		return "", err
	}
	defer stream.Close()
	temp, err := os.CreateTemp("", "tinquery-*")
	if err != nil {
		return "", fmt.Errorf("%s has to be unpacked first: %w", f.Path, err)
	}
	_, err = io.Copy(temp, stream)
	if err = errors.Join(err, temp.Close()); err != nil {
		_ = os.Remove(temp.Name())
		return "", fmt.Errorf("%s: %w", f.Path, err)
	}
	return temp.Name(), nil
}
