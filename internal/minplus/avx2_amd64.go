//go:build !purego

package minplus

import (
	"golang.org/x/sys/cpu"
)

// lanes is the number of costs in a vector. The assembly needs at least one
// full vector, since it covers the tail by a vector that overlaps the one before.
const lanes = 8

func lower(best []uint32, label []byte, base uint32) {
	if len(best) >= lanes && cpu.X86.HasAVX2 {
		lowerAVX2(&best[0], &label[0], len(best), base)
	} else {
		lowerGo(best, label, base)
	}
}

func least(a, b []uint32) uint32 {
	if len(a) >= lanes && cpu.X86.HasAVX2 {
		return leastAVX2(&a[0], &b[0], len(a))
	}
	return leastGo(a, b)
}

func leastStored(a, b []byte) uint32 {
	if len(a) >= 4*lanes && cpu.X86.HasAVX2 {
		return leastStoredAVX2(&a[0], &b[0], len(a)/4)
	}
	return leastStoredGo(a, b)
}

func relax(best, marks, label []uint32, base, mark uint32) {
	if len(label) >= lanes && cpu.X86.HasAVX2 {
		relaxAVX2(&best[0], &marks[0], &label[0], len(label), base, mark)
	} else {
		relaxGo(best, marks, label, base, mark)
	}
}

//go:noescape
func relaxAVX2(best, marks, label *uint32, n int, base, mark uint32)

//go:noescape
func lowerAVX2(best *uint32, label *byte, n int, base uint32)

//go:noescape
func leastAVX2(a, b *uint32, n int) uint32

//go:noescape
func leastStoredAVX2(a, b *byte, n int) uint32
