package extmem

import "slices"

// A Sorter sorts records stably by a key, in O((N/B) log_{M/B} (N/B)) block
// transfers. It sorts small batches by radix, merges those into a run on disk
// whenever they fill its memory, and merges the runs as they are read.
type Sorter[T any] struct {
	space  *Space
	batch  batch[T]
	blocks int // that it may hold
	room   allowance
	held   []*Stream[T] // sorted batches, in memory
	runs   []*Stream[T] // on disk, and older than those held
	count  int64
}

// NewSorter returns a sorter that holds up to so many bytes of memory, until
// the reader of its result ends.
func NewSorter[T any](s *Space, memory int64, key func(*T) Key) *Sorter[T] {
	b, rest := newBatch(memory, key)
	so := &Sorter[T]{space: s, batch: b, blocks: max(int(rest/int64(s.blockSize))-2, 4)}
	// Batches of whole blocks waste no memory while they are held.
	if per := s.blockSize / SizeOf[T](); b.limit > per {
		so.batch.limit -= b.limit % per
	}
	so.room.Store(int64(so.blocks))
	return so
}

// Sort reads r to its end, and returns its records in order.
func Sort[T any](r *Reader[T], memory int64, key func(*T) Key) *Reader[T] {
	so := NewSorter(r.space, memory, key)
	for v := range r.All() {
		so.Add(v)
	}
	return so.Sorted()
}

// Len returns the number of records added.
func (so *Sorter[T]) Len() int64 { return so.count }

// Add adds a record.
func (so *Sorter[T]) Add(v T) {
	so.count++
	if so.batch.add(v) {
		so.hold()
	}
}

// hold sorts the batch, and keeps it in memory.
func (so *Sorter[T]) hold() {
	st := newStream[T](so.space, &so.room)
	if int64(len(so.batch.records)) > so.room.Load()*st.per {
		so.spill()
	}
	so.batch.moveTo(st)
	st.Flush()
	so.held = append(so.held, st)
}

func (so *Sorter[T]) spill() {
	if len(so.held) > 0 {
		so.runs, so.held = append(so.runs, writeRun(so.merge(so.held))), nil
	}
}

func (so *Sorter[T]) merge(runs []*Stream[T]) *Reader[T] {
	readers := make([]*Reader[T], len(runs))
	for i, run := range runs {
		readers[i] = run.Drain()
	}
	return merge(so.space, readers, so.batch.key)
}

// writeRun moves records to a stream that lies wholly on disk.
func writeRun[T any](r *Reader[T]) *Stream[T] {
	run := r.appendTo(newStream[T](r.space, new(allowance)))
	run.Flush()
	return run
}

// Sorted returns the records in order. The sorter cannot be used again.
func (so *Sorter[T]) Sorted() *Reader[T] {
	so.hold()
	so.batch = batch[T]{key: so.batch.key}
	if int64(len(so.runs)) > so.room.Load() {
		so.spill()
	}
	// Merging neighbours keeps the sort stable. No more is merged than brings
	// the runs down to one for each block of memory.
	for at := 0; len(so.runs) > so.blocks; at++ {
		n := min(so.blocks, len(so.runs)-so.blocks+1)
		if at+n > len(so.runs) {
			at = 0
		}
		so.runs = slices.Replace(so.runs, at, at+n, writeRun(so.merge(so.runs[at:at+n])))
	}
	r := so.merge(append(so.runs, so.held...))
	so.runs, so.held = nil, nil
	return r
}
