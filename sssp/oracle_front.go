package sssp

import (
	"encoding/binary"
	"errors"
	"math/bits"
	"unsafe"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/minplus"
	"github.com/tinquery/tinquery/internal/prefetch"
	"github.com/tinquery/tinquery/internal/wire"
)

// Two nodes far apart share only the hubs at the top of the tree. So an oracle with
// 32-bit costs repeats the start of each label in a front, a record of one size
// whose place follows from the node's number. Most distances then wait for memory
// once, for both ends together, and touch nothing of the file.
//
//	rank u32 | first rank u32 × 4 | depth u8 × 4 | label's start u56 | rest u8 | cost u32...
//
// The ranks and depths are the label's first stairs, and zeros where it has fewer.
// rest is the number of ancestors shared with a rank that is below none of them.
type front []uint32

const (
	frontHead, frontStairs = 8, 4
	// A front has from 1<<leastFrontBits to 1<<mostFrontBits words.
	leastFrontBits, mostFrontBits = 5, 7
	// beyondFront stands for any number of shared ancestors that no front has.
	beyondFront    = 255
	labelStartBits = 56
)

// frontBlock is as large as a block of fronts may be.
type frontBlock [2048]uint32

// fronts are in the order of ranks or, if keyed, in that of the first field of the
// nodes' payloads, which then counts up from firstKey.
type fronts struct {
	blocks [2]*blocking.Table[frontBlock]
	// A front has 1<<wordBits words, and a block 1<<blockBits.
	wordBits, blockBits uint
	keyed               bool
	firstKey            uint64
}

func frontSection(name string, s side) string { return name + "/" + s.String() + "/fronts" }

func (h header) frontBlockWords() int { return min(h.entries, len(frontBlock{})) }

// The header of the rising fronts: lg of their words varint | keyed varint | first key varint
func (f *fronts) header() []byte {
	return binary.AppendUvarint([]byte{byte(f.wordBits), byte(oneIf(f.keyed))}, f.firstKey)
}

func (x *Index) openFronts() error {
	f, words := &x.fronts, x.frontBlockWords()
	for s := range f.blocks {
		if side(s) == falling && x.symmetric {
			f.blocks[s] = f.blocks[rising]
			break
		}
		section := x.store.Section(frontSection(x.name, side(s)))
		if section != nil && side(s) == rising {
			r := wire.NewReader(section.Header())
			f.wordBits, f.keyed, f.firstKey = uint(r.Count(mostFrontBits)), r.Count(1) == 1, r.Uvarint()
			if f.blockBits = uint(bits.TrailingZeros(uint(words))); r.Failed() || f.wordBits < leastFrontBits {
				return x.damaged("the header of its fronts is malformed")
			}
		}
		if section == nil || section.Len() != (x.nodes<<f.wordBits+words-1)/words {
			return x.damaged("some of its blocks are missing")
		}
		f.blocks[s] = blocking.NewTable(section, x.decodeFronts)
	}
	return nil
}

// decodeFronts copies, so that fronts lie on whole cache lines and outlast a query.
func (x *Index) decodeFronts(id blocking.BlockID, block []byte) (b frontBlock, size int, err error) {
	words := x.frontBlockWords()
	if len(block) != 4*min(words, x.nodes<<x.fronts.wordBits-int(id)*words) {
		return b, 0, errors.New("it has the wrong length")
	}
	for i := 0; len(block) >= 16; i, block = i+4, block[16:] {
		*(*[4]uint32)(b[i:]) = [4]uint32{u32(block, 0), u32(block, 4), u32(block, 8), u32(block, 12)}
	}
	return b, int(unsafe.Sizeof(b)), nil
}

// set makes f the front of the label that starts at a place, and has these stairs
// and costs as they are stored.
func (f front) set(v Rank, start uint64, stairs, costs []byte) {
	clear(f)
	length := len(costs) / 4
	rest := min(length, beyondFront)
	if len(stairs) > frontStairs*pairSize {
		stairs, rest = stairs[:frontStairs*pairSize], beyondFront
	}
	f[0], f[6], f[7] = uint32(v), uint32(start), uint32(start>>32)|uint32(rest)<<24
	for k := range len(stairs) / pairSize {
		f[1+k] = u32(stairs, k*pairSize)
		f[5] |= min(u32(stairs, k*pairSize+4), beyondFront) << (8 * k)
	}
	for k := range min(length, len(f)-frontHead) {
		f[frontHead+k] = u32(costs, 4*k)
	}
}

func (f front) rank() Rank { return Rank(f[0]) }

func (f front) labelStart() uint64 {
	return (uint64(f[6]) | uint64(f[7])<<32) & (1<<labelStartBits - 1)
}

// shared is [sharedAncestors], with no branch to mispredict.
func (f front) shared(lower Rank) uint8 {
	n, depths := f[7]>>24, f[5]
	if Rank(f[4]) > lower {
		n = depths >> 24
	}
	if Rank(f[3]) > lower {
		n = depths >> 16
	}
	if Rank(f[2]) > lower {
		n = depths >> 8
	}
	if Rank(f[1]) > lower {
		n = depths
	}
	return uint8(n)
}

// meetInFronts returns the least sum of two labels, if their fronts hold all that
// they share.
func meetInFronts(up, down front) (cost uint32, ok bool) {
	const fetched = prefetch.PairBytes / 4
	prefetch.Pair(unsafe.Pointer(&up[0]), unsafe.Pointer(&down[0]))
	// The node of the higher rank knows.
	both := uint(up.shared(down.rank())) | uint(down.shared(up.rank()))<<8
	end := frontHead + int(uint8(both>>(8*oneIf(up.rank() < down.rank()))))
	if end > len(up) {
		return 0, false
	}
	if end > fetched {
		prefetch.Pair(unsafe.Pointer(&up[fetched]), unsafe.Pointer(&down[fetched]))
	}
	return minplus.Least(up[frontHead:end], down[frontHead:]), true
}

func (f *fronts) block(place uint64) blocking.BlockID {
	return blocking.BlockID(place << (f.wordBits % 64) >> (f.blockBits % 64))
}

func (f *fronts) in(block *frontBlock, place uint64) front {
	// Slicing the array itself would check its pointer by a read of its first line.
	return unsafe.Slice((*uint32)(unsafe.Pointer(block)), len(block))[place<<(f.wordBits%64)&(1<<(f.blockBits%64)-1):][:1<<(f.wordBits%64)]
}

func (f *fronts) get(q *blocking.Query, s side, place uint64) (front, error) {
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
	return x.leastSum(q, &up, &down, a.rank(), b.rank())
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
	narrow, ok := meetInFronts(f.in(up, from), f.in(down, to))
	return int64(narrow), ok && narrow < narrowNoPath
}
