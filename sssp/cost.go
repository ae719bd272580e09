package sssp

import (
	"math"
	"math/bits"
)

// Costs saturate: every sum beyond 63 bits is tooLarge, which is still better
// than noPath. So one huge arc spoils only the routes that need it.
const (
	tooLarge uint64 = 1 << 63
	noPath   uint64 = math.MaxUint64
)

// Labels have 32-bit costs where each half of every route costs less than
// narrowLimit. Then no sum wraps round, and only a sum with narrowNoPath in it
// reaches narrowNoPath.
const (
	narrowLimit  = 1 << 30
	narrowNoPath = 1<<31 - 1
)

func add(a, b uint64) uint64 {
	if sum, carry := bits.Add64(a, b, 0); carry|sum>>63 == 0 {
		return sum
	}
	if max(a, b) == noPath {
		return noPath
	}
	return tooLarge
}

// extend is add for costs that are known to be paths.
func extend(a, b uint64) uint64 { return a + min(b, tooLarge-a) }

func widen(narrow uint32) uint64 {
	if narrow >= narrowNoPath {
		return noPath
	}
	return uint64(narrow)
}
