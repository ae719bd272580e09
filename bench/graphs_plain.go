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
