package extmem

import (
	"math"
	"math/bits"
)

// A tournament finds the least record among sorted runs, by a tree of losers.
// Of equal keys, that of the earlier run wins.
type tournament[T any] struct {
	key  func(*T) Key
	runs []*Reader[T]
	// tree[0] is the winner, and tree[i] the loser of the match between the
	// winners below 2i and 2i+1. Run r is the leaf len(runs)+r.
	tree []player
}

// A player is the key at the front of a run.
type player struct {
	Key
	run uint64
}

// ended loses to every record.
var ended = player{Key{math.MaxUint64, math.MaxUint64}, math.MaxUint64}

// beats returns 1 if p comes before o, and otherwise 0.
func (p player) beats(o player) uint64 {
	_, borrow := bits.Sub64(p.run, o.run, 0)
	_, borrow = bits.Sub64(p.Lo, o.Lo, borrow)
	_, borrow = bits.Sub64(p.Hi, o.Hi, borrow)
	return borrow
}

func newTournament[T any](runs []*Reader[T], key func(*T) Key) tournament[T] {
	t := tournament[T]{key: key, runs: runs, tree: make([]player, max(len(runs), 1))}
	t.tree[0] = ended
	if len(runs) > 0 {
		t.tree[0] = t.play(1)
	}
	return t
}

// play fills the tree below a node, and returns the winner there.
func (t *tournament[T]) play(node int) player {
	if node >= len(t.runs) {
		return t.front(node - len(t.runs))
	}
	a, b := t.play(2*node), t.play(2*node+1)
	if b.beats(a) == 1 {
		a, b = b, a
	}
	t.tree[node] = b
	return a
}

func (t *tournament[T]) front(run int) player {
	if v := t.runs[run].Peek(); v != nil {
		return player{t.key(v), uint64(run)}
	}
	return ended
}

func (t *tournament[T]) empty() bool { return t.tree[0].run == ended.run }

// pop removes the least record, which must exist.
func (t *tournament[T]) pop() T {
	tree := t.tree
	run := int(tree[0].run)
	r := t.runs[run]
	v := r.block[r.at]
	r.at++
	p := t.front(run)
	for node := (len(tree) + run) >> 1; node > 0; node >>= 1 {
		// The swap is by masks, since a branch here is a coin toss.
		o := &tree[node]
		swap := -o.beats(p)
		hi, lo, id := (o.Hi^p.Hi)&swap, (o.Lo^p.Lo)&swap, (o.run^p.run)&swap
		o.Hi, o.Lo, o.run = o.Hi^hi, o.Lo^lo, o.run^id
		p.Hi, p.Lo, p.run = p.Hi^hi, p.Lo^lo, p.run^id
	}
	tree[0] = p
	return v
}

// A merger is the source of a reader of merged runs.
type merger[T any] struct {
	tournament[T]
	space  *Space
	buffer []T
}

// merge reads sorted runs as one.
func merge[T any](s *Space, runs []*Reader[T], key func(*T) Key) *Reader[T] {
	if len(runs) == 1 {
		return runs[0]
	}
	return &Reader[T]{space: s, source: &merger[T]{newTournament(runs, key), s, newBlock[T](s)}}
}

func (m *merger[T]) next() []T {
	block := m.buffer
	for len(block) < cap(block) && !m.empty() {
		block = append(block, m.pop())
	}
	return block
}

func (m *merger[T]) close() {
	for _, r := range m.runs {
		r.Close()
	}
	freeBlock(m.space, m.buffer)
}
