// Package testenv finds the real data that some tests run on.
package testenv

import (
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
