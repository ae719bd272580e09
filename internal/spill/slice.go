package spill

import (
	"unsafe"

	"github.com/tinquery/tinquery/internal/extmem"
)

// bufferBytes is the size up to which a slice needs no file.
const bufferBytes = 128 << 10

// A List is a slice that is written once, in order. Adding to it never unwinds, so a
// source's sink may do so: after a failure it only counts.
type List[T any] struct {
	pool    *Pool
	buffer  []T
	flushed int
	backing *backing
	err     error
}

// NewList returns an empty list.
func NewList[T any](p *Pool) *List[T] { return &List[T]{pool: p} }

// Len returns the number of items so far.
func (l *List[T]) Len() int { return l.flushed + len(l.buffer) }

// Add appends items.
func (l *List[T]) Add(items ...T) {
	if l.buffer = append(l.buffer, items...); len(l.buffer)*extmem.SizeOf[T]() >= bufferBytes && l.pool.memory > 0 {
		l.flush()
	}
}

func (l *List[T]) flush() {
	if l.backing == nil && l.err == nil {
		l.backing, l.err = l.pool.create()
	}
	if l.err == nil {
		l.err = l.pool.write(l.backing, extmem.BytesOf(l.buffer))
	}
	if l.flushed, l.buffer = l.Len(), l.buffer[:0]; l.err != nil {
		l.pool.mu.Lock()
		defer l.pool.mu.Unlock()
		if l.pool.failure == nil {
			l.pool.failure = l.err
		}
	}
}

// Seal ends the list, and returns its items, or nil.
func (l *List[T]) Seal() []T {
	if l.flushed == 0 {
		return l.buffer
	}
	if l.flush(); l.err != nil {
		extmem.Fail(l.err)
	}
	l.buffer = nil
	return mapped[T](l.pool, l.backing)
}

func mapped[T any](p *Pool, b *backing) []T {
	data, unmap, err := b.file.Map(int(b.bytes))
	if err != nil {
		extmem.Fail(err)
	}
	start := unsafe.Pointer(unsafe.SliceData(data))
	p.mu.Lock()
	defer p.mu.Unlock()
	b.unmap, p.slices[start] = unmap, b
	return unsafe.Slice((*T)(start), len(data)/extmem.SizeOf[T]())
}

// Make returns n zero items that may be changed: on the heap while the budget has
// room, and else in a file.
func Make[T any](p *Pool, n int) []T {
	bytes := int64(n) * int64(extmem.SizeOf[T]())
	if bytes < bufferBytes || p.memory == 0 {
		return make([]T, n)
	}
	p.Collect(0)
	p.mu.Lock()
	if bytes <= p.room {
		defer p.mu.Unlock()
		items := make([]T, n)
		p.room, p.slices[unsafe.Pointer(&items[0])] = p.room-bytes, &backing{bytes: bytes}
		return items
	}
	p.mu.Unlock()
	b, err := p.create()
	for zeros := make([]byte, bufferBytes); err == nil && b.bytes < bytes; p.Check() {
		err = p.write(b, zeros[:min(bytes-b.bytes, bufferBytes)])
	}
	if err != nil {
		extmem.Fail(err)
	}
	return mapped[T](p, b)
}

// Free gives up what [Make] or [List.Seal] returned, and sets it to nil. No other
// slice of the same items may be used after it.
func Free[T any](p *Pool, items *[]T) {
	start := unsafe.Pointer(unsafe.SliceData(*items))
	*items = nil
	p.mu.Lock()
	defer p.mu.Unlock()
	switch b := p.slices[start]; {
	case b == nil:
	case b.file == nil:
		p.room, p.garbage = p.room+b.bytes, p.garbage+b.bytes
	default:
		p.remove(b)
	}
	delete(p.slices, start)
}
