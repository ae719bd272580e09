package dimacs

import (
	"bytes"
	"errors"

	"github.com/tinquery/tinquery/import/internal/file"
)

// IsEmpty reports whether a .gr holds the graph with no nodes, which is no network.
func IsEmpty(gr *file.File) (empty bool) {
	err := eachLine(gr, nil, func(words [][]byte) error {
		if empty || string(bytes.Join(words, []byte{' '})) != "p sp 0 0" {
			return errors.New("there is more")
		}
		empty = true
		return nil
	})
	return empty && err == nil
}
