//go:build !purego

package minplus

import "golang.org/x/sys/cpu"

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

//go:noescape
func lowerAVX2(best *uint32, label *byte, n int, base uint32)

//go:noescape
func leastAVX2(a, b *uint32, n int) uint32
