package roads

import (
	"slices"
	"sort"
	"unsafe"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/column"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/sssp"
)

// turnBlock describes those of a block's ranks that are copies, have copies, or
// have rules.
type turnBlock struct {
	// entry holds each rank's place in entries, from 1, or 0.
	entry   [blockNodes]uint16
	entries []turnEntry
}

type turnEntry struct {
	// base is the node itself, and next the following rank in the ring of the node
	// and its copies.
	base, next sssp.Rank
	rules      []rule
}

// rule says where it leads to leave by one end of an edge: to a copy, or nowhere.
type rule struct {
	edgeID
	end    int
	to     sssp.Rank
	barred bool
}

// The columns of a turnBlock. For each entry: slot, base, next, and first, which
// has one more value. For each rule: block, twice the row plus the end, and the
// rank plus one or 0.
const turnColumns = 7

func (w *writer) writeTurns() error {
	m, rank := w.model, w.hierarchy.Rank
	byRank := spill.NewSorter(m.pool, func(r *move) extmem.Key { return extmem.Key{Lo: uint64(rank(r.from))} })
	for _, r := range m.rules {
		byRank.Add(r)
	}
	sorted := byRank.Seal()
	defer spill.Free(m.pool, &sorted)
	exits := sorted
	firstRows := m.firstRows()
	for nodes := range slices.Chunk(w.byRank, blockNodes) {
		m.pool.Check()
		var slots, bases, nexts, blocks, darts, targets []uint64
		first := []uint64{0}
		for slot, v := range nodes {
			if m.next[v] == v && (len(exits) == 0 || exits[0].from != v) {
				continue
			}
			for ; len(exits) > 0 && exits[0].from == v; exits = exits[1:] {
				way, target := exits[0].way, uint64(0)
				if to := exits[0].to; to != barred {
					target = uint64(rank(to)) + 1
				}
				block := sort.SearchInts(firstRows, way.edge()+1) - 1
				blocks, targets = append(blocks, uint64(block)), append(targets, target)
				darts = append(darts, uint64(dartOf(way.edge()-firstRows[block], way.end())))
			}
			slots, first = append(slots, uint64(slot)), append(first, uint64(len(targets)))
			bases, nexts = append(bases, uint64(rank(m.original(v)))), append(nexts, uint64(rank(m.next[v])))
		}
		if _, err := w.Section(turnSection).Append(column.Encode(slots, bases, nexts, first, blocks, darts, targets)); err != nil {
			return err
		}
	}
	return nil
}

func (n *Network) decodeTurns(id blocking.BlockID, block []byte) (b turnBlock, size int, err error) {
	var c [turnColumns]column.Column
	slots, bases, nexts, first, blocks, darts, targets := &c[0], &c[1], &c[2], &c[3], &c[4], &c[5], &c[6]
	if err := column.Decode(block, slots, bases, nexts, first, blocks, darts, targets); err != nil {
		return b, 0, err
	}
	entries, count, ranks := slots.Len(), targets.Len(), uint64(n.Ranks)
	if entries > blockNodes || bases.Len() != entries || nexts.Len() != entries || first.Len() != entries+1 || !first.Divides(count) ||
		blocks.Len() != count || darts.Len() != count || !slots.Below(uint64(n.nodesIn(id))) || !bases.Below(ranks) ||
		!nexts.Below(ranks) || !targets.Below(ranks+1) || !blocks.Below(uint64(n.edges.Len())) || !darts.Below(1<<32) {
		return b, 0, column.ErrMalformed
	}
	rules := make([]rule, count)
	for i := range rules {
		way, target := dart(darts.At(i)), targets.At(i)
		rules[i] = rule{edgeID{blocking.BlockID(blocks.At(i)), way.edge()}, way.end(), sssp.Rank(target - 1), target == 0}
	}
	b.entries = make([]turnEntry, entries)
	for i := range b.entries {
		b.entry[slots.At(i)] = uint16(i + 1)
		b.entries[i] = turnEntry{sssp.Rank(bases.At(i)), sssp.Rank(nexts.At(i)), rules[first.At(i):first.At(i+1)]}
	}
	return b, int(unsafe.Sizeof(b)) + entries*int(unsafe.Sizeof(turnEntry{})) + count*int(unsafe.Sizeof(rule{})), nil
}

func (info *Info) hasCopies() bool { return info.Ranks > info.Nodes }

// turnsAt returns what the turns say of a rank.
func (t *trip) turnsAt(v sssp.Rank) (turnEntry, error) {
	if t.hasCopies() {
		block, err := t.held.turns.get(&t.query, t.turns, blocking.BlockID(v/blockNodes))
		if err != nil {
			return turnEntry{}, err
		}
		if i := block.entry[v%blockNodes]; i > 0 {
			return block.entries[i-1], nil
		}
	}
	return turnEntry{base: v, next: v}, nil
}

// base returns the node of which a rank is a copy, or the rank.
func (t *trip) base(v sssp.Rank) (sssp.Rank, error) {
	entry, err := t.turnsAt(v)
	return entry.base, err
}

// leave returns the rank that a route reaches from the entry's by one end of an
// edge, unless that turn is barred.
func (entry *turnEntry) leave(e *edge, end int) (to sssp.Rank, allowed bool) {
	for _, r := range entry.rules {
		if r.edgeID == e.edgeID && r.end == end {
			return r.to, !r.barred
		}
	}
	return e.ends[1-end], true
}

// eachCopy visits a node, and then its copies.
func (t *trip) eachCopy(node sssp.Rank, visit func(sssp.Rank, turnEntry)) error {
	for v, left := node, t.Ranks-t.Nodes; ; left-- {
		entry, err := t.turnsAt(v)
		if err != nil {
			return err
		}
		if entry.base != node || left < 0 {
			return t.damaged("the copies of a node do not form a ring")
		}
		visit(v, entry)
		if v = entry.next; v == node {
			return nil
		}
	}
}

// readTurns adds the file's copies and rules to its frame.
func (t *trip) readTurns(f *frame) error {
	rules := newRules(f.pool)
	f.next = make([]graph.NodeID, f.nodes)
	firstRows, followed := f.firstRows(), make([]bool, f.nodes)
	for v := range sssp.Rank(f.nodes) {
		entry, err := t.turnsAt(v)
		if err != nil {
			return err
		}
		if followed[entry.next] {
			return t.damaged("the copies of a node do not form a ring")
		}
		f.next[v], followed[entry.next] = graph.NodeID(entry.next), true
		for _, r := range entry.rules {
			if r.row >= f.rows[r.block] {
				return t.damaged("a turn names an edge that is missing")
			}
			to := graph.NodeID(r.to)
			if r.barred {
				to = barred
			}
			rules.Add(move{dartOf(firstRows[r.block]+r.row, r.end), graph.NodeID(v), to})
		}
		f.pool.Step(int(v))
	}
	f.rules = rules.Seal()
	return nil
}
