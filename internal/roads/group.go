package roads

// groupBy returns the items in the order of their keys, which are less than keys.
// Items with the same key keep their order.
func groupBy[T any](items []T, keys int, key func(*T) int) []T {
	next := make([]int, keys+1)
	for i := range items {
		next[key(&items[i])+1]++
	}
	for k := range keys {
		next[k+1] += next[k]
	}
	grouped := make([]T, len(items))
	for i := range items {
		at := &next[key(&items[i])]
		grouped[*at] = items[i]
		*at++
	}
	return grouped
}
