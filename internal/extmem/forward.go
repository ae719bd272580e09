package extmem

import "iter"

// Mail is the means of time-forward processing: work done at one time sends values
// to later times, through a priority queue. To evaluate a directed acyclic graph,
// visit its nodes in topological order, and send each one's value along its arcs.
type Mail struct{ queue *Queue[message] }

type message struct{ time, value uint64 }

// NewMail returns mail that holds up to so many bytes of memory.
func NewMail(s *Space, memory int64) Mail {
	return Mail{NewQueue(s, memory, func(m *message) Key { return Key{m.time, m.value} })}
}

// Send sends a value to a time that is yet to come.
func (m Mail) Send(time, value uint64) { m.queue.Push(message{time, value}) }

// Receive yields the values that were sent to a time, least first. Those that were
// sent to earlier times are lost.
func (m Mail) Receive(time uint64) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		for next := m.queue.Peek(); next != nil && next.time <= time; next = m.queue.Peek() {
			if got := m.queue.Pop(); got.time == time && !yield(got.value) {
				return
			}
		}
	}
}

// First returns the first value that Receive would yield, if there is one.
func (m Mail) First(time uint64) (value uint64, ok bool) {
	for value = range m.Receive(time) {
		return value, true
	}
	return 0, false
}

// Free gives back the mail's memory and its part of the file.
func (m Mail) Free() { m.queue.Free() }
