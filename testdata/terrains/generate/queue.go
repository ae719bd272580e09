package main

// queue is a binary heap that yields the item with the least key.
type queue[T any] []keyed[T]

type keyed[T any] struct {
	item T
	key  float64
}

func (q *queue[T]) push(item T, key float64) {
	*q = append(*q, keyed[T]{item, key})
	h := *q
	for i := len(h) - 1; i > 0 && h[i].key < h[(i-1)/2].key; i = (i - 1) / 2 {
		h[i], h[(i-1)/2] = h[(i-1)/2], h[i]
	}
}

func (q *queue[T]) pop() (item T, key float64) {
	h, last := *q, len(*q)-1
	least := h[0]
	h[0], *q = h[last], h[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && h[child+1].key < h[child].key {
			child++
		}
		if h[i].key <= h[child].key {
			break
		}
		h[i], h[child] = h[child], h[i]
	}
	return least.item, least.key
}
