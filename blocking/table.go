package blocking

import "sync/atomic"

// Decoder turns a block into a T, and says how many bytes that keeps in use.
// The block's checksum has been verified, but its content may still be nonsense;
// an error is reported as [ErrDamaged]. The block is read-only. A T may refer to
// it, and must then be used only during a [Query].
type Decoder[T any] func(id BlockID, block []byte) (value T, size int, err error)

// Table gives the blocks of a section in decoded form, through the store's
// cache. It is safe for many goroutines, and a hit takes no lock.
type Table[T any] struct {
	section *Section
	decode  Decoder[T]
	// Slots come in chunks, made when first needed, so that opening a large
	// file costs next to nothing.
	chunks []atomic.Pointer[chunk[T]]
}

const chunkSize = 512

type chunk[T any] [chunkSize]atomic.Pointer[entry[T]]

type entry[T any] struct {
	used  atomic.Bool
	value T
	slot  *atomic.Pointer[entry[T]]
}

func (e *entry[T]) spare() bool { return e.used.Swap(false) }
func (e *entry[T]) evict()      { e.slot.Store(nil) }

// NewTable returns a table of the section's blocks.
func NewTable[T any](section *Section, decode Decoder[T]) *Table[T] {
	return &Table[T]{section, decode, make([]atomic.Pointer[chunk[T]], (section.count+chunkSize-1)/chunkSize)}
}

// Len returns the number of blocks.
func (t *Table[T]) Len() int { return t.section.count }

// Get returns a block, which the caller must not change. It stays valid when
// the cache drops it. If the block is not cached, the query counts a load.
func (t *Table[T]) Get(q *Query, id BlockID) (*T, error) {
	if i := id / chunkSize; i < BlockID(len(t.chunks)) {
		if c := t.chunks[i].Load(); c != nil {
			if e := c[id%chunkSize].Load(); e != nil {
				// Writing only on a change keeps the line shared between cores.
				if !e.used.Load() {
					e.used.Store(true)
				}
				return &e.value, nil
			}
		}
	}
	return t.load(q, id)
}

func (t *Table[T]) load(q *Query, id BlockID) (*T, error) {
	block, err := t.section.read(id)
	if err != nil {
		return nil, t.section.damaged(id, err)
	}
	q.loads++
	value, size, err := t.decode(id, block)
	if err != nil {
		return nil, t.section.damaged(id, err)
	}
	holder := &t.chunks[id/chunkSize]
	if holder.Load() == nil {
		holder.CompareAndSwap(nil, new(chunk[T]))
	}
	e := &entry[T]{value: value, slot: &holder.Load()[id%chunkSize]}
	// Of two goroutines that load a block at once, one caches it.
	if e.slot.CompareAndSwap(nil, e) {
		t.section.store.cache.add(e, int64(size))
	}
	return &e.value, nil
}
