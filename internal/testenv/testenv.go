// Package testenv finds the real data that some tests run on.
package testenv

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"testing"
)

// Path returns the path of a file in the folder that TINQUERY_DATA names, such
// as "data/roads/monaco-directed.gr.gz". It skips the test when the variable is
// unset, and fails it when the file is missing.
func Path(tb testing.TB, name string) string {
	tb.Helper()
	root := os.Getenv("TINQUERY_DATA")
	if root == "" {
		tb.Skip("TINQUERY_DATA is not set")
	}
	path := filepath.Join(root, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		tb.Fatal(err)
	}
	return path
}

// Table reads a CSV file of that folder, which must have a header and a row.
func Table(tb testing.TB, name string) (header []string, rows [][]string) {
	tb.Helper()
	f, err := os.Open(Path(tb, name))
	if err != nil {
		tb.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	records, err := csv.NewReader(f).ReadAll()
	if err != nil || len(records) < 2 {
		tb.Fatalf("%d rows: %v", len(records), err)
	}
	return records[0], records[1:]
}
