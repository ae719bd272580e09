package hugepage

import (
	"bytes"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

// allowed obeys the system's setting, which MADV_COLLAPSE would pass over, and Go's.
var allowed = sync.OnceValue(func() bool {
	mode, err := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	return err == nil && !bytes.Contains(mode, []byte("[never]")) && !strings.Contains(os.Getenv("GODEBUG"), "disablethp=1")
})

func collapse(page uintptr) {
	// A page that is being filled may be busy for a moment. A system that refuses for
	// good keeps the small pages, which serve as well.
	for wait := time.Millisecond; wait < time.Second && allowed(); wait *= 4 {
		if _, _, err := unix.Syscall(unix.SYS_MADVISE, page, size, unix.MADV_COLLAPSE); err != unix.EAGAIN {
			return
		}
		time.Sleep(wait)
	}
}
