package sssp

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/column"
	"github.com/tinquery/tinquery/internal/minplus"
	"github.com/tinquery/tinquery/internal/prefetch"
)

// oracle is a metric in which every node has a label, and is the root of a
// shortest-path tree over its subtree. docs/oracle.md has the layout.
type oracle struct {
	directory *blocking.Table[directoryBlock]
	labels    [2]*blocking.Table[[]byte]
	entrances [2]*blocking.Table[column.Column]
	trees     [2]*blocking.Tree
	// A block has 1<<entryBits entries, and one of labels 1<<byteBits bytes.
	entryBits, byteBits uint
}

// directoryBlock has, by rank, where a node's label starts. By preorder, it has
// where the entrances of a node's tree start.
type directoryBlock struct{ label, entrances column.Column }

func treeSection(name string, s side) string     { return name + "/" + s.String() + "/trees" }
func entranceSection(name string, s side) string { return name + "/" + s.String() + "/entrances" }

func (h header) labelBytes() int { return h.entries * costSize(h.wide) }

func (x *Index) openOracle(directory *blocking.Section) (err error) {
	o := &oracle{
		directory: blocking.NewTable(directory, x.decodeDirectory),
		entryBits: uint(bits.TrailingZeros(uint(x.entries))), byteBits: uint(bits.TrailingZeros(uint(x.labelBytes()))),
	}
	for _, s := range []side{rising, falling} {
		if s == falling && x.symmetric {
			o.labels[s], o.entrances[s], o.trees[s] = o.labels[rising], o.entrances[rising], o.trees[rising]
			break
		}
		labels, trees := x.store.Section(labelSection(x.name, s)), x.store.Section(treeSection(x.name, s))
		entrances := x.store.Section(entranceSection(x.name, s))
		if labels == nil || trees == nil || entrances == nil || directory.Len() != (x.nodes+x.entries-1)/x.entries {
			return x.damaged("some of its blocks are missing")
		}
		o.labels[s], o.entrances[s] = blocking.NewTable(labels, keepBytes), blocking.NewTable(entrances, decodeColumn)
		if o.trees[s], err = blocking.OpenTree(trees); err != nil {
			return err
		}
		if fields := o.trees[s].Options().Fields; fields == 0 || fields != o.trees[rising].Options().Fields {
			return x.damaged("its trees lack fields")
		}
	}
	if x.oracle = o; x.wide {
		return nil
	}
	return x.openFronts()
}

func (x *Index) decodeDirectory(id blocking.BlockID, block []byte) (d directoryBlock, size int, err error) {
	if err := column.Decode(block, &d.label, &d.entrances); err != nil {
		return d, 0, err
	}
	if rows := min(x.entries, x.nodes-int(id)*x.entries); d.label.Len() != rows || d.entrances.Len() != rows {
		return d, 0, column.ErrMalformed
	}
	return d, len(block) + int(unsafe.Sizeof(d)), nil
}

// IsOracle reports whether the metric was written with [Options.Oracle].
func (x *Index) IsOracle() bool { return x.oracle != nil }

// tape reads a label of an oracle:
//
//	length u32 | stairs u32 | (first rank u32 | depth u32)... | cost u32 or u64...
//
// The stairs and costs are those of a [label]. Only the costs may run on into the
// next blocks.
type tape struct {
	// stairs holds those pairs, and costs what the block has after them.
	stairs, costs []byte
	length        int
	block         blocking.BlockID
	side          side
}

const tapeHeadSize = 8

// labelStart returns the block of a node's label times the size of a block, plus its
// offset there.
func (o *oracle) labelStart(q *blocking.Query, v Rank) (uint64, error) {
	rows, err := o.directory.Get(q, blocking.BlockID(v>>o.entryBits))
	if err != nil {
		return 0, err
	}
	return rows.label.At(int(v & (1<<o.entryBits - 1))), nil
}

func (o *oracle) find(q *blocking.Query, t *tape, s side, v Rank) error {
	at, err := o.labelStart(q, v)
	if err != nil {
		return err
	}
	return o.seek(q, t, s, at)
}

// seek sets t.costs to the bytes from a label's start on, and touches none of them.
func (o *oracle) seek(q *blocking.Query, t *tape, s side, at uint64) error {
	t.side, t.block = s, blocking.BlockID(at>>o.byteBits)
	block, err := o.labels[s].Get(q, t.block)
	if err != nil {
		return err
	}
	t.costs = (*block)[min(int(at&(1<<o.byteBits-1)), len(*block)):]
	return nil
}

// start reads the head of a label that was found.
func (t *tape) start(nodes int) (ok bool) {
	if len(t.costs) < tapeHeadSize {
		return false
	}
	t.length = int(u32(t.costs, 0))
	end := tapeHeadSize + int(u32(t.costs, 4))*pairSize
	if end > len(t.costs) || t.length == 0 || t.length > nodes {
		return false
	}
	t.stairs, t.costs = t.costs[tapeHeadSize:end], t.costs[end:]
	return true
}

const malformedTape = "a label does not fit its blocks"

func (x *Index) openTape(q *blocking.Query, t *tape, s side, v Rank) error {
	if err := x.oracle.find(q, t, s, v); err != nil {
		return err
	}
	if !t.start(x.nodes) {
		return x.damaged(malformedTape)
	}
	return nil
}

// ready returns the number of costs at hand, after a load if there were none.
func (x *Index) ready(q *blocking.Query, t *tape) (int, error) {
	if len(t.costs) == 0 {
		t.block++
		block, err := x.oracle.labels[t.side].Get(q, t.block)
		if err != nil {
			return 0, err
		}
		t.costs = *block
	}
	if n := len(t.costs) / costSize(x.wide); n > 0 {
		return n, nil
	}
	return 0, x.damaged(malformedTape)
}

// subtreeStart returns the lowest rank below the node's ancestor at depth.
func (t *tape) subtreeStart(depth int) (start Rank) {
	for at := 0; at < len(t.stairs) && int(u32(t.stairs, at+4)) <= depth; at += pairSize {
		start = Rank(u32(t.stairs, at))
	}
	return start
}

// findEnds finds the labels of both ends of a route.
func (o *oracle) findEnds(q *blocking.Query, up, down *tape, from, to Rank) error {
	if err := o.find(q, up, rising, from); err != nil {
		return err
	}
	return o.find(q, down, falling, to)
}

// startEnds starts the labels of both ends of a route, and returns the number of
// ancestors that they share.
func (x *Index) startEnds(up, down *tape, from, to Rank) (shared int, err error) {
	prefetch.Pair(unsafe.Pointer(unsafe.SliceData(up.costs)), unsafe.Pointer(unsafe.SliceData(down.costs)))
	if !up.start(x.nodes) || !down.start(x.nodes) {
		return 0, x.damaged(malformedTape)
	}
	later := up
	if from < to {
		later = down
	}
	return sharedAncestors(later.stairs, min(from, to), min(up.length, down.length)), nil
}

// oracleDistance returns the least sum of two labels, which may be noPath.
func (x *Index) oracleDistance(q *blocking.Query, from, to Rank) (uint64, error) {
	if !x.wide && !x.fronts.keyed {
		return x.frontDistance(q, uint64(from), uint64(to))
	}
	var up, down tape
	if err := x.oracle.findEnds(q, &up, &down, from, to); err != nil {
		return 0, err
	}
	return x.leastSum(q, &up, &down, from, to)
}

// leastSum is [Index.oracleDistance] for labels that have been found.
func (x *Index) leastSum(q *blocking.Query, up, down *tape, from, to Rank) (uint64, error) {
	shared, err := x.startEnds(up, down, from, to)
	if err != nil {
		return 0, err
	}
	if size := 4 * shared; !x.wide && size <= min(len(up.costs), len(down.costs)) {
		return widen(minplus.LeastStored(up.costs[:size], down.costs)), nil
	}
	cost, _, err := x.bestHub(q, up, down, shared)
	return cost, err
}

// bestHub returns the least sum of two labels, and the depth at which it is.
func (x *Index) bestHub(q *blocking.Query, up, down *tape, shared int) (cost uint64, depth int, err error) {
	cost = noPath
	for done := 0; done < shared; {
		n := shared - done
		for _, t := range [...]*tape{up, down} {
			atHand, err := x.ready(q, t)
			if err != nil {
				return 0, 0, err
			}
			n = min(n, atHand)
		}
		for k := range n {
			if sum := add(costAt(up.costs, k, x.wide), costAt(down.costs, k, x.wide)); sum < cost {
				cost, depth = sum, done+k
			}
		}
		up.costs, down.costs, done = up.costs[n*costSize(x.wide):], down.costs[n*costSize(x.wide):], done+n
	}
	return cost, depth, nil
}

func costAt(costs []byte, k int, wide bool) uint64 {
	if wide {
		return binary.LittleEndian.Uint64(costs[8*k:])
	}
	return widen(u32(costs, 4*k))
}

// appendTape appends all the costs of a label, as they are stored.
func (x *Index) appendTape(q *blocking.Query, costs []byte, t *tape) ([]byte, error) {
	for left := t.length; left > 0; {
		n, err := x.ready(q, t)
		if err != nil {
			return costs, err
		}
		size := min(n, left) * costSize(x.wide)
		costs, t.costs, left = append(costs, t.costs[:size]...), t.costs[size:], left-min(n, left)
	}
	return costs, nil
}
