package blocking

import (
	"errors"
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
// The file's bytes may be touched only between the two calls.
type Query struct {
	store        *Store
	loads        int
	panicOnFault bool
}

// Begin starts a query. It fails only after Close.
func (s *Store) Begin(q *Query) error {
	for {
		users := s.users.Load()
		if users&1 == 0 {
			return s.named(ErrClosed)
		}
		if s.users.CompareAndSwap(users, users+2) {
			break
		}
	}
	*q = Query{store: s, panicOnFault: debug.SetPanicOnFault(true)}
	return nil
}

// End ends the query, and must be deferred directly. If the file could not be
// read, because it shrank or its disk failed, End stops the resulting panic and
// sets *err.
func (q *Query) End(err *error) {
	s := q.store
	debug.SetPanicOnFault(q.panicOnFault)
	if s.users.Add(-2) == 0 {
		// Close has returned, so there is nobody to tell of a failure.
		_ = s.release()
	}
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
