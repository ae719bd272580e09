// Package minplus is the inner loop of a distance query: sums and minima over
// arrays of 32-bit costs.
//
// It runs in NEON on arm64, and in AVX2 on amd64 where the processor has that,
// unless the build tag purego is set. Sums wrap round; the caller keeps costs below 2³¹.
package minplus

import (
	"encoding/binary"
	"math"
)

// Lower sets each best[i] to the lesser of itself and base + label[i]. The label
// holds little-endian costs, at least as many as best.
func Lower(best []uint32, label []byte, base uint32) {
	lower(best, label[:4*len(best):len(label)], base)
}

// Least returns the least a[i] + b[i], or the greatest uint32 if a is empty. b
// is at least as long as a.
func Least(a, b []uint32) uint32 { return least(a, b[:len(a):len(b)]) }

// LeastStored is [Least] for little-endian costs.
func LeastStored(a, b []byte) uint32 { return leastStored(a, b[:len(a):len(b)]) }

func leastStoredGo(a, b []byte) uint32 {
	least := uint32(math.MaxUint32)
	for i := 0; i+4 <= len(a); i += 4 {
		least = min(least, binary.LittleEndian.Uint32(a[i:])+binary.LittleEndian.Uint32(b[i:]))
	}
	return least
}

// Relax is [Lower] for a label in memory, and also sets marks[i] to mark wherever
// it lowers best[i]. best and marks are at least as long as label.
func Relax(best, marks, label []uint32, base, mark uint32) {
	relax(best[:len(label):len(best)], marks[:len(label):len(marks)], label, base, mark)
}

func relaxGo(best, marks, label []uint32, base, mark uint32) {
	for i, cost := range label {
		if sum := base + cost; sum < best[i] {
			best[i], marks[i] = sum, mark
		}
	}
}

func lowerGo(best []uint32, label []byte, base uint32) {
	for i := range best {
		best[i] = min(best[i], base+binary.LittleEndian.Uint32(label[4*i:]))
	}
}

func leastGo(a, b []uint32) uint32 {
	least := uint32(math.MaxUint32)
	for i, cost := range a {
		least = min(least, cost+b[i])
	}
	return least
}
