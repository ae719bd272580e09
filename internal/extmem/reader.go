package extmem

import "iter"

// A Reader gives records one at a time. It closes itself at its end.
type Reader[T any] struct {
	space  *Space
	source source[T] // nil once closed
	block  []T
	at     int
}

// A source gives a reader its records, up to a block at a time.
type source[T any] interface {
	next() []T // empty at the end
	close()
}

// Peek returns the next record without passing it, or nil at the end. The
// pointer holds until the next Peek or Next after the record is passed.
func (r *Reader[T]) Peek() *T {
	if r.at < len(r.block) {
		return &r.block[r.at]
	}
	return r.fill()
}

// Skip passes the record that Peek returned.
func (r *Reader[T]) Skip() { r.at++ }

// Next returns the next record, or false at the end.
func (r *Reader[T]) Next() (v T, ok bool) {
	if r.at >= len(r.block) && r.fill() == nil {
		return v, false
	}
	r.at++
	return r.block[r.at-1], true
}

func (r *Reader[T]) fill() *T {
	if r.source == nil {
		return nil
	}
	if r.block, r.at = r.source.next(), 0; len(r.block) == 0 {
		r.Close()
		return nil
	}
	return &r.block[0]
}

// All yields the remaining records, and closes the reader.
func (r *Reader[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		for r.at < len(r.block) || r.fill() != nil {
			r.at++
			if !yield(r.block[r.at-1]) {
				r.Close()
				return
			}
		}
	}
}

// Collect returns the remaining records as a new stream.
func (r *Reader[T]) Collect() *Stream[T] { return r.appendTo(NewStream[T](r.space)) }

func (r *Reader[T]) appendTo(st *Stream[T]) *Stream[T] {
	for r.Peek() != nil {
		st.AppendAll(r.block[r.at:])
		r.at = len(r.block)
	}
	return st
}

// Close gives back the memory of a reader that has not reached its end.
func (r *Reader[T]) Close() {
	if r.source != nil {
		r.source.close()
	}
	r.source, r.block = nil, nil
}
