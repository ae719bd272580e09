package paths

// A heap holds at most one step to each node. Each entry has four children.
type heap struct {
	steps  []step
	places []uint32 // of each node's step
}

// put adds a fresh step, or else shortens that to the same node.
func (h *heap) put(s step, fresh bool) {
	at := h.places[s.node]
	if fresh {
		at, h.steps = uint32(len(h.steps)), append(h.steps, s)
	}
	for ; at > 0 && s.less(h.steps[(at-1)/4]); at = (at - 1) / 4 {
		h.set(at, h.steps[(at-1)/4])
	}
	h.set(at, s)
}

func (h *heap) set(at uint32, s step) { h.steps[at], h.places[s.node] = s, at }

func (h *heap) pop() step {
	steps, n := h.steps, len(h.steps)-1
	top, last, at := steps[0], steps[n], 0
	for first := 1; first < n; first = 4*at + 1 {
		least := first
		for child := first + 1; child < min(first+4, n); child++ {
			if steps[child].less(steps[least]) {
				least = child
			}
		}
		if !steps[least].less(last) {
			break
		}
		h.set(uint32(at), steps[least])
		at = least
	}
	h.set(uint32(at), last)
	h.steps = steps[:n]
	return top
}
