package blocking

import (
	"math/bits"
	"math/rand/v2"
	"runtime"
	"sync/atomic"
)

// users counts the running queries of a [Store], so that the last one after Close
// can release the file. The count is spread over lanes, each in cache lines of its
// own, so that queries on different cores write to no line that they share.
type users struct {
	lanes            []lane
	closed, released atomic.Bool
}

type lane struct {
	running atomic.Int64
	// Processors fetch lines in pairs.
	_ [120]byte
}

func newLanes() []lane { return make([]lane, 4<<bits.Len(uint(runtime.GOMAXPROCS(0)-1))) }

// enter counts a query in the lane of its number. If another query is there, the
// number changes for the next time, so queries that are reused drift apart.
func (u *users) enter(number *uint32) *lane {
	l := &u.lanes[*number&uint32(len(u.lanes)-1)]
	if l.running.Add(1) > 1 {
		*number = rand.Uint32()
	}
	return l
}

// last reports, to one caller only, that the store is closed and no query is running.
// A query that enters later finds it closed before it reads anything.
func (u *users) last() bool {
	if !u.closed.Load() {
		return false
	}
	for i := range u.lanes {
		if u.lanes[i].running.Load() != 0 {
			return false
		}
	}
	return u.released.CompareAndSwap(false, true)
}
