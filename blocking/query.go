package blocking

import (
	"errors"
	"math/rand/v2"
	"runtime/debug"
	"unsafe"
)

// Query is one reading of a [Store], on one goroutine:
//
//	var q blocking.Query
//	if err := store.Begin(&q); err != nil {
//		return err
//	}
//	defer q.End(&err)
//
// The file's bytes may be touched only between the two calls. A Query that is used
// again, as from a [sync.Pool], writes to no memory that other cores use.
type Query struct {
	store        *Store
	loads        int
	panicOnFault bool
	lane         *lane
	laneNumber   uint32
	// last is the block that the query loaded last. Other queries may push it out of
	// the cache, and this one still loads no more than it would alone in a cache of one.
	last loaded
}

// loaded is a block of a [Table], whatever its type.
type loaded struct {
	table, value unsafe.Pointer
	id           BlockID
}

// Begin starts a query. It fails only after Close.
func (s *Store) Begin(q *Query) error {
	if q.store == nil {
		q.laneNumber = rand.Uint32()
	}
	q.store, q.loads, q.lane = s, 0, s.users.enter(&q.laneNumber)
	if s.Closed() {
		s.leave(q.lane)
		return s.named(ErrClosed)
	}
	q.panicOnFault = debug.SetPanicOnFault(true)
	return nil
}

// Closed reports whether Close has been called.
func (s *Store) Closed() bool { return s.users.closed.Load() }

func (s *Store) leave(l *lane) {
	if l.running.Add(-1); s.Closed() && s.users.last() {
		// Close has returned, so there is nobody to tell of a failure.
		_ = s.release()
	}
}

// End ends the query, and must be deferred directly. If the file could not be
// read, because it shrank or its disk failed, End stops the resulting panic and
// sets *err.
func (q *Query) End(err *error) {
	s := q.store
	debug.SetPanicOnFault(q.panicOnFault)
	q.last = loaded{}
	s.leave(q.lane)
	panicked := recover()
	if panicked == nil {
		return
	}
	fault, ok := panicked.(interface{ Addr() uintptr })
	if !ok || fault.Addr()-uintptr(unsafe.Pointer(unsafe.SliceData(s.data))) >= uintptr(len(s.data)) {
		panic(panicked)
	}
	*err = s.Damaged("while reading", errors.New("it was cut short, or its disk failed"))
}

// Loads returns the number of blocks that the query has read from the file.
func (q *Query) Loads() int { return q.loads }
