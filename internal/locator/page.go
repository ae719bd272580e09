package locator

import (
	"errors"
	"unsafe"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/wire"
	"github.com/tinquery/tinquery/succinct"
)

// A page lists its nodes in level order:
//
//	inner bits | kind bits | the inner nodes' lines | the exits' block ids
//
// The children of the inner node of rank k are nodes 2k+1 and 2k+2. The kind of
// an inner node is its axis, and that of an exit says where it leads. Pages come
// after those that they lead to.
const (
	cellExit = 0
	pageExit = 1
)

// bytesPerNode is more than an inner node and an exit can take together: 50
// bits of line, 48 of id and 4 of flags.
const bytesPerNode = 14

// Write stores a tree whose lines are not negative, in pages of at most
// blockSize bytes. It returns the most pages that a search reads.
func Write(section *blocking.SectionWriter, plan Plan, blockSize int) (depth int, err error) {
	return plan.write(section, 0, blockSize)
}

func (p Plan) write(section *blocking.SectionWriter, root, blockSize int) (depth int, err error) {
	var inner, kinds succinct.BitBuilder
	var lines, exits []uint64
	for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
		n := p[queue[0]]
		split := n.Below() != 0 && len(lines) < blockSize/bytesPerNode-2
		inner.Add(split)
		switch {
		case split:
			kinds.Add(n.Line().Axis == 1)
			lines, queue = append(lines, uint64(n.Value)), append(queue, n.Below(), n.Below()+1)
		case n.Below() == 0:
			kinds.Add(false)
			exits = append(exits, uint64(n.Value))
		default:
			below, err := p.write(section, queue[0], blockSize)
			if err != nil {
				return 0, err
			}
			kinds.Add(true)
			exits, depth = append(exits, uint64(section.Len()-1)), max(depth, below)
		}
	}
	block := kinds.Build().Append(inner.Build().Append(nil))
	_, err = section.Append(succinct.Pack(exits).Append(succinct.Pack(lines).Append(block)))
	return depth + 1, err
}

type page struct{ nodes []node }

type node struct {
	// value is a line's place, or an exit's block.
	value int64
	// children is the first of an inner node's two children, and 0 at an exit.
	children int32
	kind     uint8
}

var errMalformed = errors.New("it is malformed")

func decodePage(id blocking.BlockID, block []byte) (page, int, error) {
	r := wire.NewReader(block)
	inner, kinds, lines, exits := r.BitVector(), r.BitVector(), r.Packed(), r.Packed()
	n := inner.Len()
	if r.Failed() || n > 1<<20 || n != 2*inner.Ones()+1 || kinds.Len() != n || lines.Len() != n/2 || exits.Len() != n-n/2 {
		return page{}, 0, errMalformed
	}
	nodes := make([]node, n)
	for i := range nodes {
		if kinds.Get(i) {
			nodes[i].kind = 1
		}
		// Children and pages must lead onwards, or a search might not end.
		var onwards bool
		if rank := inner.Rank1(i); inner.Get(i) {
			nodes[i].value, nodes[i].children = int64(lines.Get(rank)), int32(2*rank+1)
			onwards = 2*rank+1 > i
		} else {
			nodes[i].value = int64(exits.Get(i - rank))
			onwards = nodes[i].kind != pageExit || blocking.BlockID(nodes[i].value) < id
		}
		if !onwards {
			return page{}, 0, errMalformed
		}
	}
	return page{nodes}, n * int(unsafe.Sizeof(node{})), nil
}
