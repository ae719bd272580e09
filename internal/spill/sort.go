package spill

import (
	"iter"
	"math"

	"github.com/tinquery/tinquery/internal/extmem"
)

// The memory of a sorter is an eighth of the budget, within these limits. More would
// save no pass of merging.
const leastSortBytes, mostSortBytes = 1 << 20, 64 << 20

// A Sorter is an external sort whose memory and file last only until it is read.
// The budget has room for two at a time.
type Sorter[T any] struct {
	pool   *Pool
	space  *extmem.Space
	sorter *extmem.Sorter[T]
}

// NewSorter returns a sorter. Items with equal keys keep their order.
func NewSorter[T any](p *Pool, key func(*T) extmem.Key) *Sorter[T] {
	bytes := int64(mostSortBytes)
	if p.memory > 0 {
		bytes = min(max(p.memory/8, leastSortBytes), bytes)
	}
	space := extmem.NewSpace(p.ctx, p.dir, bytes)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.spaces[space] = true
	return &Sorter[T]{p, space, extmem.NewSorter(space, bytes*3/4, key)}
}

// Add adds an item.
func (s *Sorter[T]) Add(item T) { s.sorter.Add(item) }

// Len returns the number of items.
func (s *Sorter[T]) Len() int { return int(s.sorter.Len()) }

// Sorted returns the items in order. The caller must call Close when it has read them.
func (s *Sorter[T]) Sorted() *extmem.Reader[T] { return s.sorter.Sorted() }

// Close gives up the sorter's memory and file.
func (s *Sorter[T]) Close() {
	held := min(s.sorter.Len()*int64(extmem.SizeOf[T]()), s.space.Memory())
	s.space.Close()
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	delete(s.pool.spaces, s.space)
	s.pool.garbage, s.space, s.sorter = s.pool.garbage+held, nil, nil
}

// All yields the items in order, and closes the sorter.
func (s *Sorter[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		defer s.Close()
		s.Sorted().All()(yield)
	}
}

// Seal returns the items in order, as a [List] does, and closes the sorter.
func (s *Sorter[T]) Seal() []T {
	list := NewList[T](s.pool)
	for item := range s.All() {
		s.pool.Step(list.Len())
		list.Add(item)
	}
	return list.Seal()
}

// Groups ends a list, and yields its items in runs with equal keys, in the order of
// those. The caller may change a run, and must not keep it.
func Groups[T any](l *List[T], key func(*T) extmem.Key) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		items := l.Sorted(key)
		defer Free(l.pool, &items)
		start := 0
		for end := 1; end <= len(items); end++ {
			if l.pool.Step(end); end < len(items) && key(&items[end]) == key(&items[start]) {
				continue
			}
			if !yield(items[start:end:end]) {
				return
			}
			start = end
		}
	}
}

// Sorted is [List.Seal] in the order of a key. Items with equal keys keep their order,
// and a list that is in order already is only read.
func (l *List[T]) Sorted(key func(*T) extmem.Key) []T {
	items, ordered := l.Seal(), true
	for i := 1; ordered && i < len(items); i++ {
		a, b := key(&items[i-1]), key(&items[i])
		ordered = a.Hi < b.Hi || a.Hi == b.Hi && a.Lo <= b.Lo
	}
	if ordered {
		return items
	}
	sorter := NewSorter(l.pool, key)
	for i, item := range items {
		l.pool.Step(i)
		sorter.Add(item)
	}
	Free(l.pool, &items)
	return sorter.Seal()
}

// ID returns the key of an integer.
func ID(id int64) extmem.Key { return extmem.Key{Lo: Int(id)} }

const signBit = 1 << 63

// Int returns half of a key that has the order of integers.
func Int(v int64) uint64 { return uint64(v) ^ signBit }

// Float returns half of a key that has the order of numbers. Both zeros are equal.
func Float(v float64) uint64 {
	if v < 0 {
		return ^math.Float64bits(v)
	}
	return math.Float64bits(v) | signBit
}
