package extmem

// A Stream is a sequence of records that grows at its end. T has no pointers,
// and at most 1 KiB. A stream has one writer or any number of readers.
type Stream[T any] struct {
	space *Space
	keep  *allowance // pays for head
	per   int64      // records in a block
	// The records are those of head, then of slots, then of tail. Only the
	// last block may be part full.
	head   [][]T
	slots  []uint32
	tail   []T
	stored int64 // records before the tail
}

// NewStream returns an empty stream.
func NewStream[T any](s *Space) *Stream[T] { return newStream[T](s, &s.resident) }

func newStream[T any](s *Space, keep *allowance) *Stream[T] {
	return &Stream[T]{space: s, keep: keep, per: int64(s.blockSize / SizeOf[T]())}
}

// Len returns the number of records.
func (st *Stream[T]) Len() int64 { return st.stored + int64(len(st.tail)) }

// Append adds a record.
func (st *Stream[T]) Append(v T) {
	if len(st.tail) == cap(st.tail) {
		st.makeRoom()
	}
	st.tail = append(st.tail, v)
}

// AppendAll adds records.
func (st *Stream[T]) AppendAll(records []T) {
	for len(records) > 0 {
		if len(st.tail) == cap(st.tail) {
			st.makeRoom()
		}
		n := min(len(records), cap(st.tail)-len(st.tail))
		st.tail, records = append(st.tail, records[:n]...), records[n:]
	}
}

// makeRoom replaces a tail that is full or missing.
func (st *Stream[T]) makeRoom() {
	st.Flush()
	part := st.stored % st.per
	st.stored -= part
	switch {
	case part == 0:
		st.tail = newBlock[T](st.space)
	case len(st.slots) == 0:
		last := len(st.head) - 1
		st.tail, st.head = st.head[last], st.head[:last]
		st.keep.Add(1)
	default:
		last := len(st.slots) - 1
		st.tail = newBlock[T](st.space)[:part]
		st.space.read(BytesOf(st.tail), st.slots[last], 0)
		st.space.vacate(st.slots[last])
		st.slots = st.slots[:last]
	}
}

// Flush gives up the block being written, which matters where there are many
// streams. More records may still be appended.
func (st *Stream[T]) Flush() {
	if st.tail == nil {
		return
	}
	if len(st.slots) == 0 && st.keep.take() {
		st.head = append(st.head, st.tail)
	} else {
		st.slots = append(st.slots, st.space.write(BytesOf(st.tail)))
		freeBlock(st.space, st.tail)
	}
	st.stored, st.tail = st.Len(), nil
}

// Free empties the stream, and gives back its memory and its part of the file.
func (st *Stream[T]) Free() { st.freeFrom(0) }

// freeFrom is Free for a stream whose first blocks have been released.
func (st *Stream[T]) freeFrom(first int) {
	for b := first; b < len(st.head)+len(st.slots); b++ {
		st.release(b)
	}
	freeBlock(st.space, st.tail)
	st.head, st.slots, st.tail, st.stored = nil, nil, nil, 0
}

func (st *Stream[T]) release(b int) {
	if b >= len(st.head) {
		st.space.vacate(st.slots[b-len(st.head)])
		return
	}
	freeBlock(st.space, st.head[b])
	st.head[b] = nil
	st.keep.Add(1)
}

// locate finds the records from from up to to, or to the end of their block.
// It returns their number, and the records if they are in memory.
func (st *Stream[T]) locate(from, to int64) (n int64, records []T) {
	b, at := from/st.per, from%st.per
	n = min(to-from, st.per-at)
	switch {
	case b < int64(len(st.head)):
		records = st.head[b][at : at+n]
	case from >= st.stored:
		records = st.tail[at : at+n]
	}
	return n, records
}

// place returns where a record lies in the file.
func (st *Stream[T]) place(i int64) (slot uint32, offset int) {
	return st.slots[int(i/st.per)-len(st.head)], int(i%st.per) * SizeOf[T]()
}

// load reads records of one block from the file.
func (st *Stream[T]) load(dst []T, from int64) {
	slot, offset := st.place(from)
	st.space.read(BytesOf(dst), slot, offset)
}

// ReadAt fills dst with the records that start at from, which must exist.
func (st *Stream[T]) ReadAt(dst []T, from int64) {
	for len(dst) > 0 {
		n, records := st.locate(from, from+int64(len(dst)))
		if records == nil {
			st.load(dst[:n], from)
		}
		copy(dst, records)
		dst, from = dst[n:], from+n
	}
}

// WriteAt replaces the records that start at from, which must exist.
func (st *Stream[T]) WriteAt(src []T, from int64) {
	for len(src) > 0 {
		n, records := st.locate(from, from+int64(len(src)))
		if records == nil {
			slot, offset := st.place(from)
			st.space.writeAt(BytesOf(src[:n]), slot, offset)
		}
		copy(records, src)
		src, from = src[n:], from+n
	}
}

// Reader reads the whole stream.
func (st *Stream[T]) Reader() *Reader[T] { return st.Range(0, st.Len()) }

// Range reads the records from from up to, but without, to.
func (st *Stream[T]) Range(from, to int64) *Reader[T] {
	return &Reader[T]{space: st.space, source: &scan[T]{stream: st, from: from, to: to}}
}

// Drain reads the stream for the last time, and frees it block by block.
func (st *Stream[T]) Drain() *Reader[T] {
	return &Reader[T]{space: st.space, source: &scan[T]{stream: st, to: st.Len(), drain: true}}
}

// A scan is the source of a reader of a stream.
type scan[T any] struct {
	stream   *Stream[T]
	from, to int64
	buffer   []T
	drain    bool
	released int // blocks
}

func (s *scan[T]) next() []T {
	if s.from >= s.to {
		return nil
	}
	st := s.stream
	st.space.Check()
	if s.drain && s.from > 0 {
		st.release(s.released)
		s.released++
	}
	n, records := st.locate(s.from, s.to)
	if records == nil {
		if s.buffer == nil {
			s.buffer = newBlock[T](st.space)
		}
		records = s.buffer[:n]
		st.load(records, s.from)
	}
	s.from += n
	return records
}

func (s *scan[T]) close() {
	freeBlock(s.stream.space, s.buffer)
	if s.drain {
		s.stream.freeFrom(s.released)
	}
}
