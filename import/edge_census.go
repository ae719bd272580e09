package importer

import (
	"cmp"
	"slices"

	"github.com/tinquery/tinquery/import/internal/edgelist"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

// census is what a first pass learns.
type census struct {
	// ends holds those of every row. Once they are settled, nodes holds each with the
	// least position that it is given, if any, in order of id.
	ends  *spill.List[source.Node]
	nodes []source.Node
	// points counts the vertices of the rows' lines.
	points int

	scales       []edgelist.Scale
	arcs, closed int64
	moved        bool
	// shapeless counts the rows with no line.
	shapeless int64
}

func (c *census) add(row *edgelist.Row) error {
	for direction, id := range row.Ends {
		c.ends.Add(source.Node{ID: id, At: row.At[direction], Placed: row.Placed})
		if row.Open[direction] {
			c.arcs++
			for i, cost := range row.Costs[direction] {
				c.scales[i].Add(cost)
			}
		}
	}
	if row.Open == [2]bool{} {
		c.closed++
	}
	if len(row.Shape.Vertices) < 2 {
		c.shapeless++
	}
	c.points += len(row.Shape.Vertices)
	return nil
}

func (c *census) size() source.NetworkSize {
	// The ends lie in a list, and then in a sorter.
	const endBytes = 64
	size := source.NetworkSize{Costs: len(c.scales), TempBytes: endBytes * int64(c.ends.Len())}
	if c.shapeless > 0 {
		size.Arcs = int(c.arcs)
	} else {
		size.Lines, size.Points = c.ends.Len()/2, c.points
	}
	return size
}

func byNodeID(n *source.Node) extmem.Key { return spill.ID(n.ID) }

func (c *census) settle(p *spill.Pool) {
	nodes := spill.NewList[source.Node](p)
	for ends := range spill.Groups(c.ends, byNodeID) {
		node := ends[0]
		for _, end := range ends[1:] {
			c.moved = c.moved || end.Placed && node.Placed && end.At != node.At
			if end.Placed && (!node.Placed || slices.Compare(end.At[:], node.At[:]) < 0) {
				node = end
			}
		}
		nodes.Add(node)
	}
	c.nodes = nodes.Seal()
}

func (c *census) node(id int64) (source.Node, bool) {
	if i, found := slices.BinarySearchFunc(c.nodes, id, func(n source.Node, id int64) int { return cmp.Compare(n.ID, id) }); found {
		return c.nodes[i], true
	}
	return source.Node{}, false
}
