// Package heap is a binary heap whose comparisons compile to those of its key's
// own type. container/heap would call a method for each, and allocate for each
// entry.
package heap

import (
	"cmp"
	"unsafe"
)

// Entry is a member of a [Heap]. Tie orders those of equal keys. Neither may be NaN.
type Entry[K, T cmp.Ordered, V any] struct {
	Key   K
	Tie   T
	Value V
}

// NoTie is the type of Tie where equal keys may come in any order. No tie of one
// byte is ever compared.
type NoTie uint8

// Heap has its least entry first.
type Heap[K, T cmp.Ordered, V any] []Entry[K, T, V]

func (e *Entry[K, T, V]) before(other *Entry[K, T, V]) bool {
	if unsafe.Sizeof(e.Tie) == 1 {
		return e.Key < other.Key
	}
	return e.Key < other.Key || e.Key == other.Key && e.Tie < other.Tie
}

// Push adds an entry.
func (h *Heap[K, T, V]) Push(key K, tie T, value V) {
	e := Entry[K, T, V]{key, tie, value}
	heap := append(*h, e)
	gap := uint(len(heap) - 1)
	for ; gap > 0 && e.before(&heap[(gap-1)/2]); gap = (gap - 1) / 2 {
		heap[gap] = heap[(gap-1)/2]
	}
	heap[gap], *h = e, heap
}

// Pop removes the least entry.
func (h *Heap[K, T, V]) Pop() Entry[K, T, V] {
	heap := *h
	least, last := heap[0], heap[len(heap)-1]
	// The last entry belongs near the bottom, so the gap goes all the way down first,
	// with no branch to mispredict.
	var gap uint
	for child := uint(1); child+1 < uint(len(heap)); gap, child = child, 2*child+1 {
		var right uint
		if heap[child+1].before(&heap[child]) {
			right = 1
		}
		child += right
		heap[gap] = heap[child]
	}
	for ; gap > 0 && last.before(&heap[(gap-1)/2]); gap = (gap - 1) / 2 {
		heap[gap] = heap[(gap-1)/2]
	}
	heap[gap], *h = last, heap[:len(heap)-1]
	return least
}
