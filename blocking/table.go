package blocking

import (
	"sync/atomic"
	"unsafe"

	"github.com/tinquery/tinquery/internal/hugepage"
)

// Decoder turns a block into a T, and says how many bytes that keeps in use.
// The block's checksum has been verified, but its content may still be nonsense;
// an error is reported as [ErrDamaged]. The block is read-only. A T may refer to
// it, and must then be used only during a [Query].
type Decoder[T any] func(id BlockID, block []byte) (value T, size int, err error)

// Table gives the blocks of a section in decoded form, through the store's
// cache. It is safe for many goroutines. A hit takes no lock, and writes nothing
// unless the cache has looked for a block to drop.
type Table[T any] struct {
	// Slots come in chunks, made when first needed, so that opening a large
	// file costs next to nothing.
	chunks  []atomic.Pointer[chunk[T]]
	section *Section
	decode  Decoder[T]
}

const chunkSize = 256

type chunk[T any] [chunkSize]slot[T]

// slot keeps the mark beside the pointer, so that a hit touches no line of the
// value but those that the caller reads.
type slot[T any] struct {
	value atomic.Pointer[T]
	used  atomic.Bool
}

func (s *slot[T]) spare() bool { return s.used.Swap(false) }
func (s *slot[T]) evict()      { s.value.Store(nil) }

// NewTable returns a table of the section's blocks.
func NewTable[T any](section *Section, decode Decoder[T]) *Table[T] {
	return &Table[T]{make([]atomic.Pointer[chunk[T]], (section.count+chunkSize-1)/chunkSize), section, decode}
}

// Len returns the number of blocks.
func (t *Table[T]) Len() int { return t.section.count }

// Cached returns a block if the cache has it, or else nil. If a T does not refer to
// the file, this needs no [Query].
func (t *Table[T]) Cached(id BlockID) *T {
	if i := id / chunkSize; i < BlockID(len(t.chunks)) {
		if c := t.chunks[i].Load(); c != nil {
			s := &c[id%chunkSize]
			// Writing only on a change keeps the line shared between cores.
			if !s.used.Load() {
				s.used.Store(true)
			}
			return s.value.Load()
		}
	}
	return nil
}

// Get returns a block, which the caller must not change. It stays valid when
// the cache drops it. If the block is not cached, the query counts a load.
func (t *Table[T]) Get(q *Query, id BlockID) (*T, error) {
	if value := t.Cached(id); value != nil {
		return value, nil
	}
	return t.load(q, id)
}

// largeValue is the size from which a T is the block's data, and not a view of it.
const largeValue = 4 << 10

func (t *Table[T]) load(q *Query, id BlockID) (*T, error) {
	if q.last.table == unsafe.Pointer(t) && q.last.id == id {
		return (*T)(q.last.value), nil
	}
	block, err := t.section.read(id)
	if err != nil {
		return nil, t.section.damaged(id, err)
	}
	q.loads++
	value, size := new(T), 0
	if *value, size, err = t.decode(id, block); err != nil {
		return nil, t.section.damaged(id, err)
	}
	q.last = loaded{unsafe.Pointer(t), unsafe.Pointer(value), id}
	holder := &t.chunks[id/chunkSize]
	if holder.Load() == nil {
		holder.CompareAndSwap(nil, new(chunk[T]))
	}
	// Of two goroutines that load a block at once, one caches it.
	if s := &holder.Load()[id%chunkSize]; s.value.CompareAndSwap(nil, value) {
		s.used.Store(false)
		if full := t.section.store.cache.add(s, int64(size)); !full {
			settle(value)
		}
	}
	return value, nil
}

// settle asks for huge pages under a block that is likely to stay in the cache. A T
// whose data lies in arrays of its own does that itself, by a method Settle.
func settle[T any](value *T) {
	if own, ok := any(value).(interface{ Settle() }); ok {
		own.Settle()
	} else if unsafe.Sizeof(*value) >= largeValue {
		hugepage.Note(unsafe.Slice(value, 1))
	}
}
