package extmem

import (
	"math"
	"math/bits"
	"slices"
)

// A Key orders records, as an unsigned number of 128 bits.
type Key struct{ Hi, Lo uint64 }

func (k Key) less(o Key) bool { return k.Hi < o.Hi || k.Hi == o.Hi && k.Lo < o.Lo }

// A batch gathers as many records as the processor's cache holds, and sorts
// them by radix.
type batch[T any] struct {
	key     func(*T) Key
	limit   int
	records []T
	keys    []Key
	// An entry of order has a record's index in its low half, and the digits
	// being sorted in its high half.
	order, spare []uint64
}

const (
	batchBytes = 2 << 20
	digitBits  = 11
)

// newBatch returns a batch that takes at most a quarter of memory, and the
// bytes that it leaves.
func newBatch[T any](memory int64, key func(*T) Key) (b batch[T], rest int64) {
	each := int64(SizeOf[T]() + SizeOf[Key]() + 2*SizeOf[uint64]())
	limit := max(min(memory/4, batchBytes)/each, 16)
	return batch[T]{key: key, limit: int(limit)}, memory - limit*each
}

// add adds a record, and reports whether the batch is now full.
func (b *batch[T]) add(v T) bool {
	if n := len(b.records); n == cap(b.records) {
		b.records = append(make([]T, 0, min(max(8*n, 64), b.limit)), b.records...)
	}
	b.records = append(b.records, v)
	return len(b.records) == b.limit
}

// moveTo appends the records to a stream in order, and empties the batch.
func (b *batch[T]) moveTo(st *Stream[T]) {
	n := len(b.records)
	if len(b.keys) < n {
		b.keys, b.order, b.spare = make([]Key, n), make([]uint64, n), make([]uint64, n)
	}
	order := b.order[:n]
	for i := range order {
		b.keys[i], order[i] = b.key(&b.records[i]), uint64(i)
	}
	radixSort(order, b.spare, b.keys)
	for _, entry := range order {
		st.Append(b.records[uint32(entry)])
	}
	b.records = b.records[:0]
}

// radixSort sorts indices stably by their keys. It sorts by the leading bits
// in which the keys differ, and then each group that ties in those.
func radixSort(order, spare []uint64, keys []Key) {
	if len(order) <= 12 {
		insertionSort(order, keys)
		return
	}
	least, most := Key{math.MaxUint64, math.MaxUint64}, Key{}
	for _, entry := range order {
		k := keys[uint32(entry)]
		least, most = Key{min(least.Hi, k.Hi), min(least.Lo, k.Lo)}, Key{max(most.Hi, k.Hi), max(most.Lo, k.Lo)}
	}
	hi, lo := uint(bits.Len64(most.Hi-least.Hi)), uint(bits.Len64(most.Lo-least.Lo))
	if hi+lo == 0 {
		return
	}
	for i, entry := range order {
		k := keys[uint32(entry)]
		leading := (k.Hi-least.Hi)<<(64-hi) | (k.Lo-least.Lo)<<(64-lo)>>hi
		order[i] = leading>>(64-2*digitBits)<<32 | entry&math.MaxUint32
	}
	sortDigits(order, spare[:len(order)])
	if hi+lo <= 2*digitBits {
		return
	}
	for start, end := 0, 1; start < len(order); start, end = end, end+1 {
		for end < len(order) && order[end]>>32 == order[start]>>32 {
			end++
		}
		if end-start > 1 {
			radixSort(order[start:end], spare, keys)
		}
	}
}

// sortDigits sorts entries, which are in order of index, by their two digits.
func sortDigits(order, spare []uint64) {
	if len(order) < 200 {
		slices.Sort(order)
		return
	}
	const mask = 1<<digitBits - 1
	var low, high [1 << digitBits]uint32
	for _, entry := range order {
		low[entry>>32&mask]++
		high[entry>>(32+digitBits)&mask]++
	}
	var lows, highs uint32
	for d := range low {
		low[d], lows = lows, lows+low[d]
		high[d], highs = highs, highs+high[d]
	}
	for _, entry := range order {
		at := &low[entry>>32&mask]
		spare[*at] = entry
		*at++
	}
	for _, entry := range spare {
		at := &high[entry>>(32+digitBits)&mask]
		order[*at] = entry
		*at++
	}
}

func insertionSort(order []uint64, keys []Key) {
	for i := 1; i < len(order); i++ {
		entry, j := order[i], i
		for k := keys[uint32(entry)]; j > 0 && k.less(keys[uint32(order[j-1])]); j-- {
			order[j] = order[j-1]
		}
		order[j] = entry
	}
}
