// Package locator finds the cell of the plane that holds a point, through a k-d
// tree that is stored in blocks.
//
// Cells do not overlap, so a search follows one path from the root. A page
// holds the top Θ(lg B) levels of a subtree, which makes that O(log_B N) loads.
package locator

import (
	"errors"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/separator"
)

// Halves returns the parts of a cell below and above a line.
func Halves(cell geom.Box, line separator.Line) (below, above geom.Box) {
	below, above = cell, cell
	if line.Axis == 0 {
		below.Max.X, above.Min.X = line.At, line.At
	} else {
		below.Max.Y, above.Min.Y = line.At, line.At
	}
	return below, above
}

// Tree is a stored tree. Its root is in its last page.
type Tree struct{ pages *blocking.Table[page] }

// Open returns the tree in a section.
func Open(section *blocking.Section) Tree { return Tree{blocking.NewTable(section, decodePage)} }

func (t Tree) root() blocking.BlockID { return blocking.BlockID(t.pages.Len() - 1) }

// Find returns the block of the cell that holds p.
func (t Tree) Find(q *blocking.Query, p geom.Point) (blocking.BlockID, error) {
	coordinates := [2]int64{p.X, p.Y}
	for id := t.root(); ; {
		page, err := t.pages.Get(q, id)
		if err != nil {
			return 0, err
		}
		n := &page.nodes[0]
		for n.children != 0 {
			child := n.children
			if coordinates[n.kind&1] >= n.value {
				child++
			}
			n = &page.nodes[child]
		}
		if id = blocking.BlockID(n.value); n.kind == cellExit {
			return id, nil
		}
	}
}

// ErrCells is returned by [Tree.Cells] for lines that do not cut their cells.
var ErrCells = errors.New("a line lies outside the cell that it cuts")

// Cells calls visit with the block and the extent of each cell, given that of
// the root, until it returns an error.
func (t Tree) Cells(q *blocking.Query, root geom.Box, visit func(blocking.BlockID, geom.Box) error) error {
	type place struct {
		page *page
		node int32
		cell geom.Box
	}
	top, err := t.pages.Get(q, t.root())
	for stack := []place{{top, 0, root}}; len(stack) > 0 && err == nil; {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		switch n := at.page.nodes[at.node]; {
		case at.cell.Min.X >= at.cell.Max.X || at.cell.Min.Y >= at.cell.Max.Y:
			err = ErrCells
		case n.children != 0:
			below, above := Halves(at.cell, separator.Line{Axis: int(n.kind), At: n.value})
			stack = append(stack, place{at.page, n.children + 1, above}, place{at.page, n.children, below})
		case n.kind == cellExit:
			err = visit(blocking.BlockID(n.value), at.cell)
		default:
			at.page, err = t.pages.Get(q, blocking.BlockID(n.value))
			stack = append(stack, place{at.page, 0, at.cell})
		}
	}
	return err
}
