package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	importer "github.com/tinquery/tinquery/import"
)

func TestTilesAreDescribedAndSummed(t *testing.T) {
	folder := t.TempDir()
	for tiles, want := range map[int][]string{
		2:  {"1.csv: table, 1 row\n  crs      none", "bounds   501,600 to 501,600 (metre)", `numeric: "x", "y", "z_ft"`, `other: "name"`, "in all: 2 files, 2 rows"},
		30: {"1.csv: table, 1 row, no crs\n", "bounds   500,600 to 529,600", "heights  0 to 29, mean 14.5 (foot)"},
	} {
		var paths []string
		for i := range tiles {
			paths = append(paths, filepath.Join(folder, fmt.Sprint(i, ".csv")))
			if err := os.WriteFile(paths[i], fmt.Appendf(nil, "name,x,y,z_ft\na,%d,600,%d\n", 500+i, i), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		var out strings.Builder
		if err := describeSource(t.Context(), &out, paths, importer.Options{}, false); err != nil {
			t.Fatal(err)
		}
		for _, phrase := range want {
			if !strings.Contains(out.String(), phrase) {
				t.Errorf("%q is not in\n%s", phrase, &out)
			}
		}
	}
}
