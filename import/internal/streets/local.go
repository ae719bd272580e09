package streets

import (
	"slices"

	"github.com/tinquery/tinquery/import/internal/osm"
	"github.com/tinquery/tinquery/internal/spill"
)

// enclaves finds the roads that carry no through traffic: those that are tagged so,
// and the public ones that depend on them. Without the latter, a driveway off a
// street for residents could not be reached.
//
// The core of a connected network is its largest part in which public roads lead
// from every node to every other. The nodes outside it form groups, and a group that
// a tagged road touches is an enclave. So no route is lost: any way through can keep
// to the core from the first node there to the last.
type enclaves struct {
	// inside holds the nodes of the table that lie in one, if exist is set.
	inside spill.Bits
	exist  bool
}

// eachSegment visits the segments of the roads by their nodes' places in the table,
// but for those at a barrier.
func (m *Map) eachSegment(visit func(w *way, a, b uint32)) {
	for i := range m.ways {
		m.pool.Step(i)
		w, last := &m.ways[i], -1
		for _, place := range m.places[w.start:w.end] {
			node := int(place)
			if m.nodes.blocking.Has(node) || m.nodes.at[node] == osm.Nowhere {
				node = -1
			} else if last >= 0 {
				visit(w, uint32(last), place)
			}
			last = node
		}
	}
}

// publicParts labels the nodes by the strong components of the public roads.
func (m *Map) publicParts() []uint32 {
	eachArc := func(visit func(from, to uint32)) {
		m.eachSegment(func(w *way, a, b uint32) {
			if !w.Local && w.Speed[0] > 0 {
				visit(a, b)
			}
			if !w.Local && w.Speed[1] > 0 {
				visit(b, a)
			}
		})
	}
	n := len(m.nodes.ids)
	first := spill.Make[uint32](m.pool, n+1)
	defer spill.Free(m.pool, &first)
	eachArc(func(from, _ uint32) { first[from]++ })
	for v := range n {
		first[v+1] += first[v]
	}
	heads := spill.Make[uint32](m.pool, int(first[n]))
	defer spill.Free(m.pool, &heads)
	eachArc(func(from, to uint32) {
		first[from]--
		heads[first[from]] = to
	})
	return strongParts(m.pool, first, heads)
}

// outsideCores returns the nodes that are not in the core of their network.
func (m *Map) outsideCores() spill.Bits {
	p, parts := m.pool, m.publicParts()
	networks := newSets(p, len(parts))
	m.eachSegment(func(_ *way, a, b uint32) { networks.join(a, b) })
	sizes, cores := spill.Make[uint32](p, len(parts)), spill.Make[uint32](p, len(parts)) // the core is kept at each network's root
	copy(cores, parts)
	for _, part := range parts {
		sizes[part]++
	}
	for v, part := range parts {
		p.Step(v)
		if root := networks.find(uint32(v)); sizes[part] > sizes[cores[root]] {
			cores[root] = part
		}
	}
	outside := spill.NewBits(p, len(parts))
	for v, part := range parts {
		if p.Step(v); part != cores[networks.find(uint32(v))] {
			outside.Add(v)
		}
	}
	for _, done := range []*[]uint32{&parts, (*[]uint32)(&networks), &sizes, &cores} {
		spill.Free(p, done)
	}
	return outside
}

func (m *Map) findEnclaves() enclaves {
	if !slices.ContainsFunc(m.ways, func(w way) bool { return w.Local }) {
		return enclaves{}
	}
	p, outside := m.pool, m.outsideCores()
	defer outside.Free(p)
	groups, inside := newSets(p, len(m.nodes.ids)), spill.NewBits(p, len(m.nodes.ids))
	defer spill.Free(p, (*[]uint32)(&groups))
	m.eachSegment(func(_ *way, a, b uint32) {
		if outside.Has(int(a)) && outside.Has(int(b)) {
			groups.join(a, b)
		}
	})
	m.eachSegment(func(w *way, a, b uint32) {
		for _, v := range [...]uint32{a, b} {
			if w.Local && outside.Has(int(v)) {
				inside.Add(int(groups.find(v)))
			}
		}
	})
	for v := range outside.All() {
		if inside.Has(int(groups.find(uint32(v)))) {
			inside.Add(v)
		}
	}
	return enclaves{inside, true}
}

// holds reports whether a segment has an end in an enclave.
func (e *enclaves) holds(a, b uint32) bool {
	return e.exist && (e.inside.Has(int(a)) || e.inside.Has(int(b)))
}

// sets are disjoint sets of nodes, each of which points towards the least of its set.
type sets []uint32

func newSets(p *spill.Pool, n int) sets {
	s := spill.Make[uint32](p, n)
	for v := range s {
		s[v] = uint32(v)
	}
	return s
}

func (s sets) find(v uint32) uint32 {
	for ; s[v] != v; v = s[v] {
		s[v] = s[s[v]]
	}
	return v
}

func (s sets) join(a, b uint32) {
	a, b = s.find(a), s.find(b)
	s[max(a, b)] = min(a, b)
}

// strongParts labels each node with one node of its strong component, by Tarjan's
// depth-first search. The arcs out of v lead to heads[first[v]:first[v+1]].
func strongParts(p *spill.Pool, first, heads []uint32) []uint32 {
	const done = 1<<32 - 1
	n := len(first) - 1
	parts, low := spill.Make[uint32](p, n), spill.Make[uint32](p, n) // low is 0 until a node is met
	type call struct{ node, arc, number uint32 }
	calls, open := spill.Make[call](p, n)[:0], spill.Make[uint32](p, n)[:0]
	defer spill.Free(p, &low)
	defer spill.Free(p, &calls)
	defer spill.Free(p, &open)
	enter := func(v uint32) {
		p.Step(int(v))
		open = append(open, v)
		low[v] = uint32(len(open))
		calls = append(calls, call{v, first[v], low[v]})
	}
	for root := range uint32(n) {
		if low[root] == 0 {
			enter(root)
		}
		for len(calls) > 0 {
			c := &calls[len(calls)-1]
			switch v := c.node; {
			case c.arc < first[v+1] && low[heads[c.arc]] == 0:
				enter(heads[c.arc])
			case c.arc < first[v+1]:
				low[v], c.arc = min(low[v], low[heads[c.arc]]), c.arc+1
			default:
				if low[v] == c.number {
					for _, member := range open[c.number-1:] {
						parts[member], low[member] = v, done
					}
					open = open[:c.number-1]
				}
				calls = calls[:len(calls)-1]
			}
		}
	}
	return parts
}
