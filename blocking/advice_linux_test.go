package blocking

import (
	"os"
	"path/filepath"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// residentPages counts the pages of a mapping that the page cache holds.
func residentPages(t *testing.T, data []byte) (n int) {
	t.Helper()
	pages := make([]byte, (len(data)-1)/os.Getpagesize()+1)
	if _, _, errno := unix.Syscall(unix.SYS_MINCORE, uintptr(unsafe.Pointer(&data[0])), uintptr(len(data)), uintptr(unsafe.Pointer(&pages[0]))); errno != 0 {
		t.Skip("the system does not say which pages it holds:", errno)
	}
	for _, page := range pages {
		n += int(page & 1)
	}
	return n
}

func TestFirstLoadsReadOnlyTheirOwnPages(t *testing.T) {
	const maxSize = 16 << 10
	path := filepath.Join(t.TempDir(), "f.tinq")
	write(t, path, 600, maxSize)
	f, err := os.Open(path)
	must(t, err)
	must(t, unix.Fadvise(int(f.Fd()), 0, 0, unix.FADV_DONTNEED))
	must(t, f.Close())

	s, err := Open(path, CacheLimit{})
	must(t, err)
	defer func() { must(t, s.Close()) }()
	size, opened := os.Getpagesize(), residentPages(t, s.data)
	if opened*size >= len(s.data) {
		t.Skip("the file system keeps its files in memory")
	}
	blocks, _, err := get(s, rawTable(s, "a"), 20, 150, 280)
	must(t, err)
	// A block may start and end within a page, and its extent has a directory.
	most := opened
	for _, block := range blocks {
		most += len(block)/size + 4
	}
	if got := residentPages(t, s.data); opened > 8 || got > most {
		t.Errorf("opening read %d pages, and three loads made that %d; want at most 8 and %d", opened, got, most)
	}
}
