// Package hugepage asks the system for huge pages under those parts of Go's heap
// that hold long-lived data which is read at random. A read then waits for its
// cache line, and not for the page tables first.
//
// It changes no byte and no address. Only Linux, from 6.1 on, does anything.
package hugepage

import (
	"sync"
	"unsafe"
)

// size is that of a huge page, where small ones have 4 KiB.
const size = 2 << 20

var (
	mu sync.Mutex
	// noted counts the bytes of each huge page of the heap, up to enough.
	noted map[uintptr]uintptr
)

// enough leaves little of a huge page to be memory that was not in use already.
const enough = size * 3 / 4

// Note says that values on the heap will be read many times. Once such values fill
// most of a huge page, the system is asked to make it one, in the background.
func Note[T any](values []T) {
	var one T
	from := uintptr(unsafe.Pointer(unsafe.SliceData(values)))
	for end := from + uintptr(len(values))*unsafe.Sizeof(one); from < end; from = from&^(size-1) + size {
		if page, ripe := note(from, end-from); ripe {
			go collapse(page)
		}
	}
}

// note reports each page as ripe once.
func note(address, bytes uintptr) (page uintptr, ripe bool) {
	page = address &^ (size - 1)
	mu.Lock()
	defer mu.Unlock()
	if noted[page] >= enough {
		return page, false
	}
	if noted == nil {
		noted = make(map[uintptr]uintptr)
	}
	noted[page] += min(bytes, page+size-address)
	return page, noted[page] >= enough
}
