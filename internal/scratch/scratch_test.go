package scratch

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func names(t *testing.T, dir string) (all []string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	for _, entry := range entries {
		all = append(all, entry.Name())
	}
	return all
}

func TestFileReadsBackAndLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	f, err := Create(dir)
	must(t, err)
	_, err = f.Write([]byte("blocks"))
	must(t, err)
	_, err = f.WriteAt([]byte("c"), 0)
	must(t, err)
	got := make([]byte, 8)
	if n, err := f.ReadAt(got, 0); string(got[:n]) != "clocks" || err != io.EOF { //nolint:errorlint // Readers compare it so.
		t.Errorf("read %q, %v", got[:n], err)
	}
	if left := names(t, dir); len(left) > 0 && runtime.GOOS != "windows" {
		t.Errorf("the open file has a name: %v", left)
	}
	must(t, f.Close())
	if left := names(t, dir); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}

func TestErrorsNameTheFolderAndAFullDisk(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing")
	if _, err := Create(missing); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), missing+": ") {
		t.Errorf("got %v", err)
	}
	if runtime.GOOS != "linux" {
		return
	}
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	must(t, err)
	f := &File{full, "disk"}
	if _, err := f.Write([]byte{1}); !errors.Is(err, ErrNoRoom) {
		t.Errorf("got %v", err)
	}
	must(t, f.Close())
}

func TestNewFolderRemovesOnlyWhatNobodyHolds(t *testing.T) {
	dir := t.TempDir()
	var folders [2]*Folder
	for i := range folders {
		var err error
		folders[i], err = NewFolder(dir)
		must(t, err)
		must(t, os.WriteFile(folders[i].Path("file"), []byte("half"), 0o600))
	}
	live, killed := folders[0], folders[1]
	defer live.Remove()
	// The system closes the files of a process that is killed.
	must(t, killed.lock.Close())
	must(t, os.Mkdir(newName(dir), 0o700))
	must(t, os.Mkdir(filepath.Join(dir, ".tinquery-mine.tmp"), 0o700))

	next, err := NewFolder(dir)
	must(t, err)
	next.Remove()
	if got, want := names(t, dir), []string{filepath.Base(live.path), ".tinquery-mine.tmp"}; !slices.Equal(got, want) {
		t.Errorf("left %v, want %v", got, want)
	}
	_, err = os.Stat(live.Path("file"))
	must(t, err)
}

func TestFoldersMadeAtOnceSpareEachOther(t *testing.T) {
	dir := t.TempDir()
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			for range 50 {
				f, err := NewFolder(dir)
				if err == nil {
					err = errors.Join(os.WriteFile(f.Path("a"), nil, 0o600), os.Rename(f.Path("a"), f.Path("b")))
					f.Remove()
				}
				if err != nil {
					t.Error(err)
				}
			}
		})
	}
	group.Wait()
	if left := names(t, dir); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}
