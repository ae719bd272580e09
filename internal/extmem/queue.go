package extmem

import "slices"

// A Queue is a priority queue. New records go to a heap in memory, which
// becomes a sorted run on disk when it is full, and the least record is the
// least of the heap and the runs' fronts. Runs of like length are merged when
// there are too many, so a record costs O((1/B) log_{M/B} (N/B)) block
// transfers, amortised. Records of equal keys come in no set order.
type Queue[T any] struct {
	space *Space
	key   func(*T) Key
	heap  []keyed[T]
	limit int // of the heap's length
	disk  tournament[T]
	// levels tells how often the records of each run have been merged. It
	// never rises from one run to the next.
	levels  []int
	maxRuns int
}

type keyed[T any] struct {
	key    Key
	record T
}

// NewQueue returns an empty queue that holds up to so many bytes of memory.
func NewQueue[T any](s *Space, memory int64, key func(*T) Key) *Queue[T] {
	return &Queue[T]{
		space: s, key: key, disk: newTournament(nil, key),
		limit:   max(int(memory/2)/SizeOf[keyed[T]](), 16),
		maxRuns: max(int(memory/2)/s.blockSize-2, 8),
	}
}

// Push adds a record.
func (q *Queue[T]) Push(v T) {
	if len(q.heap) == q.limit {
		q.spill()
	}
	at := len(q.heap)
	if at == cap(q.heap) {
		size := q.limit
		for size/4 > max(at, 64) {
			size /= 4
		}
		q.heap = append(make([]keyed[T], 0, size), q.heap...)
	}
	q.heap = append(q.heap, keyed[T]{record: v})
	heap := q.heap
	entry := keyed[T]{q.key(&heap[at].record), v}
	for ; at > 0 && entry.key.less(heap[(at-1)/4].key); at = (at - 1) / 4 {
		heap[at] = heap[(at-1)/4]
	}
	heap[at] = entry
}

func (q *Queue[T]) leastOnDisk() bool {
	return !q.disk.empty() && (len(q.heap) == 0 || q.disk.tree[0].less(q.heap[0].key))
}

// Peek returns the least record, or nil if there is none. The pointer holds
// until the queue changes.
func (q *Queue[T]) Peek() *T {
	switch {
	case q.leastOnDisk():
		return q.disk.runs[q.disk.tree[0].run].Peek()
	case len(q.heap) > 0:
		return &q.heap[0].record
	}
	return nil
}

// Pop removes the least record, which must exist.
func (q *Queue[T]) Pop() T {
	if q.leastOnDisk() {
		return q.disk.pop()
	}
	return q.popHeap()
}

// popHeap removes the top of the heap, whose nodes have four children.
func (q *Queue[T]) popHeap() T {
	heap, n := q.heap, len(q.heap)-1
	top, last, at := heap[0].record, heap[n], 0
	for first := 1; first < n; first = 4*at + 1 {
		least := first
		for child := first + 1; child < min(first+4, n); child++ {
			if heap[child].key.less(heap[least].key) {
				least = child
			}
		}
		if !heap[least].key.less(last.key) {
			break
		}
		heap[at], at = heap[least], least
	}
	heap[at], q.heap = last, heap[:n]
	return top
}

// spill turns the heap into a run.
func (q *Queue[T]) spill() {
	runs, levels := q.disk.runs[:0], q.levels[:0]
	for i, r := range q.disk.runs {
		if r.Peek() != nil {
			runs, levels = append(runs, r), append(levels, q.levels[i])
		}
	}
	if len(runs) >= q.maxRuns {
		// The lowest level that has two runs is merged, with those below it.
		from := len(runs) - 2
		for from > 0 && levels[from] != levels[from+1] {
			from--
		}
		from = slices.Index(levels, levels[from])
		merged := writeRun(merge(q.space, runs[from:], q.key))
		runs, levels = append(runs[:from], merged.Drain()), append(levels[:from], levels[from]+1)
	}
	run := newStream[T](q.space, new(allowance))
	for len(q.heap) > 0 {
		run.Append(q.popHeap())
	}
	run.Flush()
	q.disk, q.levels = newTournament(append(runs, run.Drain()), q.key), append(levels, 0)
}

// Free empties the queue, and gives back its memory and its part of the file.
func (q *Queue[T]) Free() {
	for _, r := range q.disk.runs {
		r.Close()
	}
	q.heap, q.levels, q.disk = nil, nil, newTournament(nil, q.key)
}
