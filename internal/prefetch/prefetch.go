// Package prefetch asks the processor for memory that will soon be read. Unlike a
// read it does not wait, so many lines can be on their way while other work goes on.
package prefetch

import "unsafe"

// Slice asks for the lines of the cache that hold a slice.
func Slice[T any](values []T) {
	var one T
	lines(unsafe.Pointer(unsafe.SliceData(values)), uintptr(len(values))*unsafe.Sizeof(one))
}
