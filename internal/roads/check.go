package roads

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/sssp"
)

const routedEdges = 8192

// Check reads every block of the network and verifies its structure: the
// hierarchy, that ids and ranks are each other's inverse, and that the R-tree
// holds every edge once. It also routes between the ends of up to routedEdges
// edges, spread evenly, and compares each route with the edges.
func (n *Network) Check(ctx context.Context) error {
	return n.withTrip(func(t *trip) error {
		if err := n.index.Check(ctx, &t.query); err != nil {
			return err
		}
		// inTree has a flag for each edge.
		inTree, edges := make([][]bool, n.edges.Len()), 0
		for id := range blocking.BlockID(n.edges.Len()) {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := t.checkNodes(id); err != nil {
				return err
			}
			rows, err := t.checkEdges(id)
			if err != nil {
				return err
			}
			inTree[id], edges = make([]bool, rows), edges+rows
		}
		if edges != n.Edges {
			return n.damaged(fmt.Sprintf("it has %d edges, and its header says %d", edges, n.Edges))
		}
		found := 0
		if n.tree.Len() > 0 && n.Placed {
			everywhere := orb.Bound{Min: orb.Point{math.Inf(-1), math.Inf(-1)}, Max: orb.Point{math.Inf(1), math.Inf(1)}}
			var err error
			if found, err = t.checkTree(ctx, blocking.BlockID(n.tree.Len()-1), everywhere, maxTreeHeight, inTree); err != nil {
				return err
			}
		}
		if n.Placed && found != edges {
			return n.damaged(fmt.Sprintf("its R-tree has %d of its %d edges", found, edges))
		}
		return nil
	})
}

func (t *trip) checkNodes(id blocking.BlockID) error {
	block, err := t.nodes.Get(&t.query, id)
	if err != nil {
		return err
	}
	for row := range block.key.Len() {
		nodeID := idOf(block.key.At(row))
		v, err := t.rank(&t.query, nodeID)
		if err != nil && !errors.Is(err, ErrUnknownNode) {
			return err
		}
		if err != nil || int(v) != int(id)*blockNodes+row {
			return t.damaged(fmt.Sprintf("the id %d does not lead to its node", nodeID))
		}
		if t.Placed && !within(t.Scale.point(block.x.At(row), block.y.At(row)), t.bound()) {
			return t.damaged(fmt.Sprintf("node %d lies outside the bounds", nodeID))
		}
	}
	return nil
}

// within is false for NaN, unlike [orb.Bound.Contains].
func within(p orb.Point, box orb.Bound) bool {
	return box.Min[0] <= p[0] && p[0] <= box.Max[0] && box.Min[1] <= p[1] && p[1] <= box.Max[1]
}

// checkEdges returns the number of edges in a block.
func (t *trip) checkEdges(id blocking.BlockID) (int, error) {
	rows, err := t.edgeRows(id)
	if err != nil {
		return 0, err
	}
	all := treeEntry{edgeID: edgeID{block: id}, edges: rows.rise.Len()}
	stride := max(blocksFor(t.Edges, routedEdges), 1)
	return all.edges, t.eachEdge(&all, func(e edge) error {
		for from, cost := range e.cost {
			if cost == closed || e.row%stride != 0 {
				continue
			}
			if err := t.checkArc(e.ends[from], e.ends[1-from], cost); err != nil {
				return err
			}
		}
		return nil
	})
}

// checkArc verifies that the route between an arc's ends costs no more than the
// arc, and what its own edges add up to.
func (t *trip) checkArc(from, to sssp.Rank, cost int64) (err error) {
	var best int64
	t.ranks, best, err = t.index.AppendPath(&t.query, t.ranks[:0], from, to)
	if errors.Is(err, sssp.ErrUnreachable) || errors.Is(err, sssp.ErrOverflow) || best > cost {
		return t.damaged(fmt.Sprintf("the hierarchy misses the edge from rank %d to rank %d", from, to))
	} else if err != nil {
		return err
	}
	for i := 1; i < len(t.ranks); i++ {
		e, err := t.cheapest(t.ranks[i-1], t.ranks[i])
		if err != nil {
			return err
		}
		if t.ranks[i-1] < t.ranks[i] {
			best -= e.cost[0]
		} else {
			best -= e.cost[1]
		}
	}
	if best != 0 {
		return t.damaged(fmt.Sprintf("the hierarchy and the edges disagree on the cost from rank %d to rank %d", from, to))
	}
	return nil
}

// checkTree returns the number of edges under a block of the tree.
func (t *trip) checkTree(ctx context.Context, id blocking.BlockID, box orb.Bound, height int, inTree [][]bool) (edges int, err error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	node, err := t.tree.Get(&t.query, id)
	if err != nil {
		return 0, err
	}
	for _, entry := range *node {
		if height == 0 || !within(entry.box.Min, box) || !within(entry.box.Max, box) {
			return 0, t.damaged("a box of its R-tree lies outside its parent")
		}
		below := entry.edges
		if below == 0 {
			below, err = t.checkTree(ctx, entry.block, entry.box, height-1, inTree)
		} else {
			err = t.eachEdge(&entry, func(e edge) error { return t.checkLeaf(&e, entry.box, inTree) })
		}
		if err != nil {
			return 0, err
		}
		edges += below
	}
	return edges, nil
}

func (t *trip) checkLeaf(e *edge, box orb.Bound, inTree [][]bool) error {
	if inTree[e.block][e.row] {
		return t.damaged("its R-tree has an edge twice")
	}
	inTree[e.block][e.row] = true
	line, err := t.vertices(e)
	if err != nil {
		return err
	}
	for _, p := range line {
		if !within(p, box) {
			return t.damaged("an edge lies outside its box in the R-tree")
		}
	}
	// An edge costs its length in each direction that is open.
	if cost := float64(max(e.cost[0], e.cost[1])); t.unit != 0 && math.Abs(length(&t.CRS, line)/t.unit-cost) > 1+1e-4*cost {
		return t.damaged("an edge's cost is not its length")
	}
	return nil
}
