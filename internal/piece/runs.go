package piece

// runWriter writes bits as the lengths of their runs. The first run is of zeros, and
// may be empty. The others are written less one. Runs of ones have the second of two
// contexts.
type runWriter struct {
	w      *symbolWriter
	first  context
	ones   bool
	length uint64
}

func (r *runWriter) add(bit bool) {
	if bit == r.ones {
		r.length++
		return
	}
	r.end()
	r.ones, r.length = bit, 0
}

func (r *runWriter) end() {
	c := r.first
	if r.ones {
		c++
	}
	r.w.number(c, r.length)
}

// readRuns reads total bits, and calls ones with each run of those. It fails if that
// does, or if the last run is too long.
func readRuns(r *symbolReader, first context, total int, ones func(start, n int) bool) bool {
	at := 0
	for run := 0; at < total; run++ {
		n := int(min(r.number(first+context(run&1)), uint64(total+1))) + min(run, 1)
		if at+n > total || run&1 == 1 && !ones(at, n) {
			return false
		}
		at += n
	}
	return true
}
