//go:build !purego

package minplus

// lanes is the number of costs in a vector. The assembly needs at least one
// full vector, since it covers the tail by a vector that overlaps the one before.
const lanes = 4

func lower(best []uint32, label []byte, base uint32) {
	if len(best) >= lanes {
		lowerNEON(&best[0], &label[0], len(best), base)
	} else {
		lowerGo(best, label, base)
	}
}

func least(a, b []uint32) uint32 {
	if len(a) >= lanes {
		return leastNEON(&a[0], &b[0], len(a))
	}
	return leastGo(a, b)
}

func leastStored(a, b []byte) uint32 {
	if len(a) >= 4*lanes {
		return leastStoredNEON(&a[0], &b[0], len(a)/4)
	}
	return leastStoredGo(a, b)
}

func relax(best, marks, label []uint32, base, mark uint32) {
	if len(label) >= lanes {
		relaxNEON(&best[0], &marks[0], &label[0], len(label), base, mark)
	} else {
		relaxGo(best, marks, label, base, mark)
	}
}

//go:noescape
func relaxNEON(best, marks, label *uint32, n int, base, mark uint32)

//go:noescape
func lowerNEON(best *uint32, label *byte, n int, base uint32)

//go:noescape
func leastNEON(a, b *uint32, n int) uint32

//go:noescape
func leastStoredNEON(a, b *byte, n int) uint32
