package hugepage

import (
	"bytes"
	"os"
	"strings"
	"sync"

	"golang.org/x/sys/unix"
)

// allowed obeys the system's setting, which MADV_COLLAPSE would pass over, and Go's.
var allowed = sync.OnceValue(func() bool {
	mode, err := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	return err == nil && !bytes.Contains(mode, []byte("[never]")) && !strings.Contains(os.Getenv("GODEBUG"), "disablethp=1")
})

func collapse(page uintptr) {
	if allowed() {
		// A system that refuses keeps the small pages, which serve as well.
		_, _, _ = unix.Syscall(unix.SYS_MADVISE, page, size, unix.MADV_COLLAPSE)
	}
}
