package sssp

import (
	"encoding/binary"
	"errors"
	"math/bits"
	"unsafe"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/minplus"
)

// Two nodes far apart share only the hubs at the top of the tree. So an oracle with
// 32-bit costs repeats the start of each label in a front, a record of one size
// whose place follows from the node's number. Most distances then wait for memory
// once, for both ends together, and touch nothing of the file.
const (
	frontCosts, frontStairs = 56, 4
	frontSize               = 256
	// beyondFront stands for any number of shared ancestors that fronts cannot serve.
	beyondFront = frontCosts + 1
	// mostFronts is the number in a block, unless blocks of labels are smaller.
	mostFronts = 32
)

// front is stored as it is declared, little-endian.
type front struct {
	rank Rank
	// The label's first stairs, then zeros. No depth is above beyondFront.
	first [frontStairs]Rank
	depth [frontStairs]uint8
	// rest has in its top byte the number of ancestors shared with a rank that is
	// below none of these stairs. Its other bytes say where the label starts.
	rest  uint64
	costs [frontCosts]uint32
}

const labelStartBits = 56

type frontBlock [mostFronts]front

// fronts are in the order of ranks or, if keyed, in that of the first field of the
// nodes' payloads, which then counts up from firstKey.
type fronts struct {
	blocks   [2]*blocking.Table[frontBlock]
	bits     uint
	keyed    bool
	firstKey uint64
}

func frontSection(name string, s side) string { return name + "/" + s.String() + "/fronts" }

func (h header) frontsPerBlock() int { return min(h.labelBytes()/frontSize, mostFronts) }

func (x *Index) openFronts() error {
	f, perBlock := &x.fronts, x.frontsPerBlock()
	for s := range f.blocks {
		if side(s) == falling && x.symmetric {
			f.blocks[s] = f.blocks[rising]
			break
		}
		section := x.store.Section(frontSection(x.name, side(s)))
		if section == nil || section.Len() != (x.nodes+perBlock-1)/perBlock {
			return x.damaged("some of its blocks are missing")
		}
		f.blocks[s] = blocking.NewTable(section, x.decodeFronts)
	}
	head := x.store.Section(frontSection(x.name, rising)).Header()
	if f.bits, f.keyed = uint(bits.TrailingZeros(uint(perBlock))), len(head) == 8; f.keyed {
		f.firstKey = binary.LittleEndian.Uint64(head)
	} else if len(head) > 0 {
		return x.damaged("the header of its fronts is malformed")
	}
	return nil
}

var errFront = errors.New("the front of a label is malformed")

// decodeFronts copies, so that fronts lie on whole cache lines and outlast a query.
func (x *Index) decodeFronts(id blocking.BlockID, block []byte) (b frontBlock, size int, err error) {
	perBlock := x.frontsPerBlock()
	if len(block) != frontSize*min(perBlock, x.nodes-int(id)*perBlock) {
		return b, 0, errFront
	}
	for i := range len(block) / frontSize {
		f, stored := &b[i], (*[frontSize]byte)(block[i*frontSize:])
		f.rank, f.depth, f.rest = Rank(u32(stored[:], 0)), [frontStairs]uint8(stored[20:]), binary.LittleEndian.Uint64(stored[24:])
		for k := range f.first {
			f.first[k] = Rank(u32(stored[:], 4+4*k))
		}
		for k := range f.costs {
			f.costs[k] = binary.LittleEndian.Uint32(stored[32+4*k : 36+4*k])
		}
		if int(f.rank) >= x.nodes {
			return b, 0, errFront
		}
	}
	return b, int(unsafe.Sizeof(b)), nil
}

func (f *front) append(block []byte) []byte {
	block = binary.LittleEndian.AppendUint32(block, uint32(f.rank))
	for _, first := range f.first {
		block = binary.LittleEndian.AppendUint32(block, uint32(first))
	}
	block = binary.LittleEndian.AppendUint64(append(block, f.depth[:]...), f.rest)
	for _, cost := range &f.costs {
		block = binary.LittleEndian.AppendUint32(block, cost)
	}
	return block
}

// newFront returns the front of the label that starts at a place, and has these
// stairs and costs as they are stored.
func newFront(v Rank, start uint64, stairs, costs []byte) (f front) {
	length := len(costs) / 4
	rest := min(length, beyondFront)
	if len(stairs) > frontStairs*pairSize {
		stairs, rest = stairs[:frontStairs*pairSize], beyondFront
	}
	f.rank, f.rest = v, uint64(rest)<<labelStartBits|start
	for k := range len(stairs) / pairSize {
		f.first[k], f.depth[k] = Rank(u32(stairs, k*pairSize)), uint8(min(u32(stairs, k*pairSize+4), beyondFront))
	}
	for k := range min(length, frontCosts) {
		f.costs[k] = u32(costs, 4*k)
	}
	return f
}

func (f *front) labelStart() uint64 { return f.rest & (1<<labelStartBits - 1) }

// shared is [sharedAncestors], with no branch to mispredict.
func (f *front) shared(lower Rank) uint {
	n, d0, d1, d2, d3 := uint(f.rest>>labelStartBits), uint(f.depth[0]), uint(f.depth[1]), uint(f.depth[2]), uint(f.depth[3])
	if f.first[3] > lower {
		n = d3
	}
	if f.first[2] > lower {
		n = d2
	}
	if f.first[1] > lower {
		n = d1
	}
	if f.first[0] > lower {
		n = d0
	}
	return n
}

// meetInFronts returns the least sum of two labels, if their fronts hold all that
// they share.
func meetInFronts(up, down *front) (cost uint32, ok bool) {
	shared, other := up.shared(down.rank), down.shared(up.rank)
	if up.rank < down.rank {
		shared = other
	}
	if shared > frontCosts {
		return 0, false
	}
	return minplus.Least(up.costs[:shared], down.costs[:]), true
}

func (f *fronts) block(place uint64) blocking.BlockID {
	return blocking.BlockID(place >> (f.bits % 64))
}

func (f *fronts) in(block *frontBlock, place uint64) *front {
	return &block[place&(1<<(f.bits%64)-1)%mostFronts]
}

func (f *fronts) get(q *blocking.Query, s side, place uint64) (*front, error) {
	block, err := f.blocks[s].Get(q, f.block(place))
	if err != nil {
		return nil, err
	}
	return f.in(block, place), nil
}

// frontDistance is [Index.oracleDistance] for two places among the fronts.
func (x *Index) frontDistance(q *blocking.Query, from, to uint64) (uint64, error) {
	a, err := x.fronts.get(q, rising, from)
	if err != nil {
		return 0, err
	}
	b, err := x.fronts.get(q, falling, to)
	if err != nil {
		return 0, err
	}
	minplus.Prefetch(unsafe.Pointer(a), unsafe.Pointer(b))
	if cost, ok := meetInFronts(a, b); ok {
		return widen(cost), nil
	}
	var up, down tape
	if err := x.oracle.seek(q, &up, rising, a.labelStart()); err != nil {
		return 0, err
	}
	if err := x.oracle.seek(q, &down, falling, b.labelStart()); err != nil {
		return 0, err
	}
	return x.leastSum(q, &up, &down, a.rank, b.rank)
}

// HasKeys reports whether two keys are those of nodes that [Index.KeyDistance] takes.
// An oracle with 32-bit costs has keys if the first fields of its nodes' payloads
// are consecutive numbers, in any order.
func (x *Index) HasKeys(from, to uint64) bool {
	return x.fronts.keyed && max(from-x.fronts.firstKey, to-x.fronts.firstKey) < uint64(x.nodes)
}

// KeyDistance is [Index.Distance] for two keys that [Index.HasKeys] accepts. It needs
// no ranks, and so fewer loads.
func (x *Index) KeyDistance(q *blocking.Query, from, to uint64) (int64, error) {
	if !x.HasKeys(from, to) {
		return 0, errors.New("the index has no such keys")
	}
	return answer(x.frontDistance(q, from-x.fronts.firstKey, to-x.fronts.firstKey))
}

// CachedKeyDistance is [Index.KeyDistance] where there is a route, and the cache has
// all that it takes. It needs no query, and writes to no memory.
func (x *Index) CachedKeyDistance(from, to uint64) (cost int64, ok bool) {
	if !x.HasKeys(from, to) {
		return 0, false
	}
	f := &x.fronts
	from, to = from-f.firstKey, to-f.firstKey
	up, down := f.blocks[rising].Cached(f.block(from)), f.blocks[falling].Cached(f.block(to))
	if up == nil || down == nil || x.store.Closed() {
		return 0, false
	}
	a, b := f.in(up, from), f.in(down, to)
	minplus.Prefetch(unsafe.Pointer(a), unsafe.Pointer(b))
	narrow, ok := meetInFronts(a, b)
	return int64(narrow), ok && narrow < narrowNoPath
}
