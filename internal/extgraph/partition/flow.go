package partition

// unbounded is a capacity that no cut can afford.
const unbounded = 1<<30 - 1

// A network carries a flow from its sources to its sinks.
type network struct {
	// The arcs out of v are those from first[v] up to first[v+1].
	first []int32
	arcs  []arc
	roles []role
	value int64
	// level is the number of steps from a source, plus 1, or 0 if there is no way.
	level       []int32
	next, queue []int32
	path        []int32
}

type arc struct{ head, twin, spare int32 }

type role uint8

const (
	inner role = iota
	source
	sink
)

// build makes a network of the pairs of arcs that list gives, on both of its calls.
func (f *network) build(nodes int, list func(join func(a, b, forth, back int32))) {
	first := filled(f.first, nodes+2, 0)
	list(func(a, b, _, _ int32) {
		first[a+2]++
		first[b+2]++
	})
	for v := range nodes {
		first[v+2] += first[v+1]
	}
	f.arcs = resized(f.arcs, int(first[nodes+1]))
	list(func(a, b, forth, back int32) {
		i, j := first[a+1], first[b+1]
		f.arcs[i], f.arcs[j] = arc{b, j, forth}, arc{a, i, back}
		first[a+1]++
		first[b+1]++
	})
	f.first, f.roles, f.value = first[:nodes+1], filled(f.roles, nodes, inner), 0
	f.level, f.next, f.queue = resized(f.level, nodes), resized(f.next, nodes), resized(f.queue, nodes)
}

// search sets the levels, from the sources or backwards from the sinks. It
// passes no node of the other role, and leaves what it reaches in f.queue.
func (f *network) search(from role) {
	level, queue := f.level, f.queue[:0]
	for v, r := range f.roles {
		if level[v] = 0; r == from {
			level[v], queue = 1, append(queue, int32(v))
		}
	}
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		if r := f.roles[v]; r != inner && r != from {
			continue
		}
		for _, a := range f.arcs[f.first[v]:f.first[v+1]] {
			if level[a.head] != 0 {
				continue
			}
			if from == sink {
				a.spare = f.arcs[a.twin].spare
			}
			if a.spare > 0 {
				level[a.head], queue = level[v]+1, append(queue, a.head)
			}
		}
	}
	f.queue = queue
}

// saturate makes the flow maximal, unless it reaches a bound first. The nodes
// with a level are then the source side of a minimum cut. This is Dinic's
// algorithm, except that a phase serves all sinks and not only the nearest.
func (f *network) saturate(bound int64) bool {
	for f.value < bound {
		before := f.value
		f.search(source)
		copy(f.next, f.first)
		for _, v := range f.queue {
			if f.roles[v] == sink {
				f.feed(v)
			}
		}
		if f.value == before {
			return true
		}
	}
	return false
}

// feed traces paths back from a sink, level by level, and fills them.
func (f *network) feed(end int32) {
	path, v := f.path[:0], end // path holds arcs that point towards the sink
	for {
		if f.level[v] == 1 {
			f.fill(path)
			path, v = path[:0], end
		}
		i, last := f.next[v], f.first[v+1]
		for ; i < last; i++ {
			if a := f.arcs[i]; f.level[a.head] == f.level[v]-1 && f.arcs[a.twin].spare > 0 && f.roles[a.head] != sink {
				break
			}
		}
		switch f.next[v] = i; {
		case i < last:
			path, v = append(path, f.arcs[i].twin), f.arcs[i].head
		case v == end:
			f.path = path
			return
		default:
			f.level[v] = 0
			path, v = path[:len(path)-1], f.arcs[path[len(path)-1]].head
		}
	}
}

func (f *network) fill(path []int32) {
	amount := int32(unbounded)
	for _, i := range path {
		amount = min(amount, f.arcs[i].spare)
	}
	for _, i := range path {
		f.arcs[i].spare -= amount
		f.arcs[f.arcs[i].twin].spare += amount
	}
	f.value += int64(amount)
}
