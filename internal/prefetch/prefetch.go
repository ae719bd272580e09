// Package prefetch asks the processor for memory that will soon be read. Unlike a
// read it does not wait, so many lines can be on their way while other work goes on.
package prefetch

import "unsafe"

// Slice asks for the lines of the cache that hold a slice.
func Slice[T any](values []T) {
	var one T
	lines(unsafe.Pointer(unsafe.SliceData(values)), uintptr(len(values))*unsafe.Sizeof(one))
}

// PairBytes is how much [Pair] asks for.
const PairBytes = 256

// Pair asks for the bytes at each of two addresses, with no loop to guess the end of.
// It never faults.
func Pair(a, b unsafe.Pointer) { pair(a, b) }
