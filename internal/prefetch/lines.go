//go:build (amd64 || arm64) && !purego

package prefetch

import "unsafe"

//go:noescape
func lines(start unsafe.Pointer, bytes uintptr)

//go:noescape
func pair(a, b unsafe.Pointer)
