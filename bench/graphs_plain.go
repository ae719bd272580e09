package main

import (
	"bufio"
	"bytes"
	"cmp"
	"os"
	"slices"
	"strconv"

	"github.com/tinquery/tinquery/source"
)

// inMemory returns the copies as one graph, whose nodes have no positions.
func (c roadCopies) inMemory() *roadGraph {
	g := &roadGraph{nodes: make([]source.Node, c.nodeCount()), arcs: make([]source.Arc, 0, c.copies*int64(len(c.arcs)+100))}
	c.eachArc(func(a source.Arc) { g.arcs = append(g.arcs, a) })
	return g
}

// readRows reads up to three whole numbers from each line after the header.
func readRows(path string) (rows [][3]int64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	lines := bufio.NewScanner(file)
	for lines.Scan(); lines.Scan(); {
		var row [3]int64
		for i, rest := 0, lines.Bytes(); i < len(row) && len(rest) > 0; i++ {
			var field []byte
			field, rest, _ = bytes.Cut(rest, []byte{','})
			if row[i], err = strconv.ParseInt(string(field), 10, 64); err != nil {
				return nil, err
			}
		}
		rows = append(rows, row)
	}
	return rows, lines.Err()
}

// plainSets is a union-find structure whose roots are the least ids.
type plainSets []int32

func newPlainSets(g *roadGraph) plainSets {
	s := make(plainSets, len(g.nodes)+1)
	for v := range s {
		s[v] = int32(v)
	}
	return s
}

func (s plainSets) find(v int64) int64 {
	for ; int64(s[v]) != v; v = int64(s[v]) {
		s[v] = s[s[v]]
	}
	return v
}

func (s plainSets) join(a, b int64) bool {
	a, b = s.find(a), s.find(b)
	s[max(a, b)] = int32(min(a, b))
	return a != b
}

func areComponents(g *roadGraph, rows [][3]int64) bool {
	sets := newPlainSets(g)
	for _, a := range g.arcs {
		sets.join(a.From, a.To)
	}
	for i, row := range rows {
		if i >= len(g.nodes) || row != [3]int64{int64(i + 1), sets.find(int64(i + 1))} {
			return false
		}
	}
	return len(rows) == len(g.nodes)
}

// isMinimumForest runs Kruskal's algorithm. Every arc of the copies has an opposite.
func isMinimumForest(g *roadGraph, rows [][3]int64) bool {
	edges := make([][3]int64, 0, len(g.arcs)/2)
	for _, a := range g.arcs {
		if a.From < a.To {
			edges = append(edges, [3]int64{a.From, a.To, a.Cost})
		}
	}
	byEnds := func(e, f [3]int64) int { return cmp.Or(cmp.Compare(e[0], f[0]), cmp.Compare(e[1], f[1])) }
	slices.SortFunc(edges, func(e, f [3]int64) int {
		if e[2] != f[2] {
			return cmp.Compare(e[2], f[2])
		}
		return byEnds(e, f)
	})
	sets := newPlainSets(g)
	edges = slices.DeleteFunc(edges, func(e [3]int64) bool { return !sets.join(e[0], e[1]) })
	slices.SortFunc(edges, byEnds)
	return slices.Equal(edges, rows)
}

// isShortestTree takes the costs from node 1 from Dijkstra's algorithm, and finds the
// arc from each parent. Every node of the copies can be reached.
func isShortestTree(g *roadGraph, rows [][3]int64, unit bool) bool {
	y := newYardstick(g)
	for i := 0; unit && i < len(y.costs); i++ {
		y.costs[i] = 1
	}
	y.cost(1, 0)
	for i, row := range rows {
		node, cost, parent := row[0], row[1], row[2]
		if node != int64(i+1) || max(node, parent) > int64(len(g.nodes)) || cost != y.distance[node] {
			return false
		}
		found := node == 1 && parent == 0
		for a := y.first[parent]; a < y.first[parent+1]; a++ {
			found = found || int64(y.heads[a]) == node && y.distance[parent]+y.costs[a] == cost
		}
		if !found {
			return false
		}
	}
	return len(rows) == len(g.nodes)
}

// isPartition checks that each node is listed once, no part is too large, and no arc
// joins two parts.
func isPartition(g *roadGraph, rows [][3]int64) bool {
	parts, sizes := slices.Repeat([]int64{-1}, len(g.nodes)), map[int64]int{}
	for _, row := range rows {
		parts[row[0]-1] = row[1]
		if sizes[row[1]]++; row[1] != 0 && sizes[row[1]] > maxPart {
			return false
		}
	}
	return len(rows) == len(parts) && !slices.Contains(parts, -1) && !slices.ContainsFunc(g.arcs, func(a source.Arc) bool {
		from, to := parts[a.From-1], parts[a.To-1]
		return from != to && from != 0 && to != 0
	})
}

// eachNeighbourhood visits the nodes in order, each with its neighbours in order.
func eachNeighbourhood(g *roadGraph, visit func(v int32, neighbours []int32)) {
	y := newYardstick(g)
	for v := range int32(len(g.nodes)) {
		neighbours := y.heads[y.first[v+1]:y.first[v+2]]
		slices.Sort(neighbours)
		visit(v+1, neighbours)
	}
}

func greedyColours(g *roadGraph) (rows [][3]int64) {
	eachNeighbourhood(g, func(v int32, neighbours []int32) {
		colour := int64(1)
		for slices.ContainsFunc(neighbours, func(w int32) bool { return w < v && rows[w-1][1] == colour }) {
			colour++
		}
		rows = append(rows, [3]int64{int64(v), colour})
	})
	return rows
}

func isGreedyColouring(g *roadGraph, rows [][3]int64) bool {
	return slices.Equal(greedyColours(g), rows)
}

// isGreedyIndependentSet checks for the nodes of the first colour.
func isGreedyIndependentSet(g *roadGraph, rows [][3]int64) bool {
	first := slices.DeleteFunc(greedyColours(g), func(row [3]int64) bool { return row[1] != 1 })
	return slices.EqualFunc(first, rows, func(a, b [3]int64) bool { return a[0] == b[0] })
}

func isGreedyMatching(g *roadGraph, rows [][3]int64) bool {
	var edges [][3]int64
	matched := make([]bool, len(g.nodes)+1)
	eachNeighbourhood(g, func(v int32, neighbours []int32) {
		for _, w := range neighbours {
			if v < w && !matched[v] && !matched[w] {
				matched[v], matched[w], edges = true, true, append(edges, [3]int64{int64(v), int64(w)})
			}
		}
	})
	return slices.Equal(edges, rows)
}
