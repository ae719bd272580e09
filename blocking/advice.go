package blocking

import (
	"os"
	"unsafe"
)

// sparingLoads is how many loads of a store read just their own pages from the disk.
// Left alone, a system may read megabytes round each, which would slow a first answer.
// A store that goes on to load more is scanned or busy, and gains by that read-ahead.
const sparingLoads = 256

// expect says that a block of the mapped file is about to be read.
func (s *Store) expect(block []byte) {
	if s.firstLoads.Load() > sparingLoads {
		return
	}
	if s.firstLoads.Add(1) == sparingLoads+1 {
		advise(s.data, readAhead)
		return
	}
	// One request for all its pages saves waiting for each in turn.
	start := int(uintptr(unsafe.Pointer(unsafe.SliceData(block))) - uintptr(unsafe.Pointer(unsafe.SliceData(s.data))))
	if page := os.Getpagesize(); len(block) > 0 && start%page+len(block) > page {
		advise(s.data[start-start%page:start+len(block)], readNow)
	}
}
