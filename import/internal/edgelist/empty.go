package edgelist

import (
	"errors"
	"io"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/internal/table"
)

// IsEmpty reports whether a file is the header of an edge list, and no more.
func IsEmpty(f *file.File) bool {
	err := withRows(f, nil, func(rows *table.Reader) error { _, err := rows.Next(); return err })
	return errors.Is(err, io.EOF) && IsNamed(f)
}
