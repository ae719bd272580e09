package partition

import "github.com/tinquery/tinquery/internal/extmem"

// A list is a sequence of records in a stream, or else in a slice.
type list[T any] struct {
	stream *extmem.Stream[T]
	slice  []T
}

func (l *list[T]) len() int64 {
	if l.stream != nil {
		return l.stream.Len()
	}
	return int64(len(l.slice))
}

func (l *list[T]) add(v T) {
	if l.stream != nil {
		l.stream.Append(v)
		return
	}
	l.slice = append(l.slice, v)
}

func (l *list[T]) flush() {
	if l.stream != nil {
		l.stream.Flush()
	}
}

func (l *list[T]) free() {
	if l.stream != nil {
		l.stream.Free()
	}
}

// load moves the records of a stream to a buffer, which it returns.
func (l *list[T]) load(buffer []T) []T {
	buffer = resized(buffer, int(l.len()))
	l.stream.ReadAt(buffer, 0)
	l.stream.Free()
	*l = list[T]{slice: buffer}
	return buffer
}

// A window reads a list, mostly forwards, with one block of memory.
type window[T any] struct {
	list   *list[T]
	buffer []T
	// held are the records from start.
	held  []T
	start int64
}

func (w *window[T]) open(l *list[T]) { w.list, w.held, w.start = l, l.slice, 0 }

// from returns some of the records from i on, and none from end on.
func (w *window[T]) from(i, end int64) []T {
	if i < w.start || i >= w.start+int64(len(w.held)) {
		w.fill(i)
	}
	return w.held[i-w.start : min(end-w.start, int64(len(w.held)))]
}

func (w *window[T]) fill(i int64) {
	w.start = i - i%int64(len(w.buffer))
	w.held = w.buffer[:min(int64(len(w.buffer)), w.list.len()-w.start)]
	w.list.stream.ReadAt(w.held, w.start)
}

// resized returns n records of any value, in buffer if they fit.
func resized[T any](buffer []T, n int) []T {
	if n > cap(buffer) {
		return make([]T, n, n+n/8)
	}
	return buffer[:n]
}

// filled returns n copies of value, in buffer if they fit.
func filled[T any](buffer []T, n int, value T) []T {
	buffer = resized(buffer, n)
	for i := range buffer {
		buffer[i] = value
	}
	return buffer
}
