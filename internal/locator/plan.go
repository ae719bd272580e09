package locator

import (
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/separator"
)

// Plan is a k-d tree while it is built. Its root is node 0. It has no pointers, so
// that it can be stored as it is.
type Plan []Node

// Node is a node of a [Plan]. The zero value is a leaf.
type Node struct {
	// Value is the place of an inner node's line, or the number of a leaf.
	Value int64
	// children is twice the index of the child below, plus the axis, or 0 for a
	// leaf. The child above comes next.
	children int64
}

// Below returns the child below an inner node's line, or 0 for a leaf. The next
// node is the child above.
func (n Node) Below() int { return int(n.children >> 1) }

// Line returns an inner node's line.
func (n Node) Line() separator.Line { return separator.Line{Axis: int(n.children & 1), At: n.Value} }

// Split cuts a leaf in two, and returns the one below the line.
func (p *Plan) Split(leaf int, line separator.Line) (below int) {
	below = len(*p)
	(*p)[leaf] = Node{line.At, int64(below<<1 | line.Axis)}
	*p = append(*p, Node{}, Node{})
	return below
}

// Graft puts another tree in the place of a leaf, with first added to the numbers of
// its leaves.
func (p *Plan) Graft(leaf int, other Plan, first int64) {
	shift := int64(len(*p)-1) << 1
	for i, n := range other {
		if n.children == 0 {
			n.Value += first
		} else {
			n.children += shift
		}
		if i == 0 {
			(*p)[leaf] = n
		} else {
			*p = append(*p, n)
		}
	}
}

// Find returns the number of the leaf whose cell holds a point.
func (p Plan) Find(at geom.Point) int64 {
	n := p[0]
	for n.children != 0 {
		// There is no branch to guess: x or y by a mask, and the side by a sign.
		coordinate := at.X ^ (at.X^at.Y)&-(n.children&1)
		n = p[n.children>>1+1+(coordinate-n.Value)>>63]
	}
	return n.Value
}

// Leaves calls visit with the index and the cell of each leaf, below a line before
// above. It passes over the cells, of leaves or not, that enter refuses, unless
// that is nil.
func (p Plan) Leaves(root geom.Box, enter func(geom.Box) bool, visit func(leaf int, cell geom.Box)) {
	p.leaves(0, root, enter, visit)
}

func (p Plan) leaves(node int, cell geom.Box, enter func(geom.Box) bool, visit func(int, geom.Box)) {
	switch n := p[node]; {
	case enter != nil && !enter(cell):
	case n.children == 0:
		visit(node, cell)
	default:
		below, above := Halves(cell, n.Line())
		p.leaves(n.Below(), below, enter, visit)
		p.leaves(n.Below()+1, above, enter, visit)
	}
}
