// Package dimacs reads the graphs of the 9th DIMACS Implementation Challenge:
//
//	.gr  p sp NODES ARCS     then for each arc   a FROM TO COST
//	.co  p aux sp co NODES   then for each node  v ID X Y
//
// Nodes count from 1, and a line that begins with c is a comment.
package dimacs

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/internal/table/text"
	"github.com/tinquery/tinquery/source"
)

const (
	batchSize    = 4096
	shortestLine = int64(len("a 1 1 0\n"))
	// A node with no arc takes no room in a .gr, so only this limit keeps a
	// header from claiming billions of them.
	maxLoneNodes = 1 << 20
)

// ReadArcs passes the arcs of a .gr to yield, and returns the number of nodes.
// expect, if set, is first told what the header claims.
func ReadArcs(gr *file.File, watch file.Watcher, expect func(source.NetworkSize) error, yield func([]source.Arc) error) (nodes int64, err error) {
	claimed, count := int64(-1), int64(0)
	batch := make([]source.Arc, 0, batchSize)
	var refusal error
	err = eachLine(gr, watch, func(words [][]byte) (err error) {
		if claimed < 0 {
			if nodes, claimed, err = problem(words, gr); err == nil && expect != nil {
				refusal = expect(source.NetworkSize{Nodes: int(nodes), Arcs: int(claimed)})
			}
			return cmp.Or(err, refusal)
		}
		arc, err := parseArc(words, nodes)
		if err != nil {
			return err
		}
		count++
		if batch = append(batch, arc); len(batch) == batchSize {
			err, batch = yield(batch), batch[:0]
		}
		return err
	})
	switch {
	case err != nil:
		// A refusal is no fault of a line.
		return 0, cmp.Or(refusal, err)
	case claimed < 0:
		return 0, fmt.Errorf(`%s has no line "p sp NODES ARCS"`, gr.Path)
	case count != claimed:
		return 0, fmt.Errorf("%s has %d arcs and its p line claims %d: copy the file again, or correct that line", gr.Path, count, claimed)
	case len(batch) > 0:
		err = yield(batch)
	}
	return nodes, err
}

func problem(words [][]byte, gr *file.File) (nodes, arcs int64, err error) {
	if len(words) > 1 && string(words[1]) == "aux" {
		return 0, 0, fmt.Errorf("%s is not the graph itself: give the .gr file, and keep the .co beside it", gr.Path)
	}
	if len(words) != 4 || string(words[0]) != "p" || string(words[1]) != "sp" {
		return 0, 0, unexpected(words, "p sp NODES ARCS")
	}
	nodes, nodesOK := natural(words[2])
	arcs, arcsOK := natural(words[3])
	switch {
	case !nodesOK || !arcsOK:
		err = unexpected(words, "p sp NODES ARCS")
	case nodes == 0:
		err = errors.New("the graph has no nodes")
	case arcs > gr.Capacity()/shortestLine:
		err = fmt.Errorf("the header claims %d arcs, more than %d bytes can hold: the file is truncated or the line is wrong", arcs, gr.Size)
	case nodes > 2*arcs+maxLoneNodes:
		err = fmt.Errorf("the header claims %d nodes for %d arcs, and at most %d nodes may have no arc: renumber them", nodes, arcs, maxLoneNodes)
	}
	return nodes, arcs, err
}

func parseArc(words [][]byte, nodes int64) (arc source.Arc, err error) {
	if len(words) != 4 || string(words[0]) != "a" {
		return arc, unexpected(words, "a FROM TO COST")
	}
	if arc.From, err = nodeID(words[1], nodes); err != nil {
		return arc, err
	}
	if arc.To, err = nodeID(words[2], nodes); err != nil {
		return arc, err
	}
	var ok bool
	if arc.Cost, ok = natural(words[3]); ok {
		return arc, nil
	}
	fault := "is not a whole number below 2^63"
	if cost, ok := text.Float(words[3]); ok && cost < 0 {
		fault = "is negative"
	}
	return arc, fmt.Errorf("the cost %.30q of the arc from %d to %d %s", words[3], arc.From, arc.To, fault)
}

// ReadPositions sets the position of each node as a .co writes it, that of node 1
// first.
func ReadPositions(co *file.File, watch file.Watcher, positions []orb.Point) error {
	nodes := int64(len(positions))
	for i := range positions {
		positions[i][0] = math.NaN()
	}
	err := eachLine(co, watch, func(words [][]byte) error {
		if string(words[0]) == "p" {
			if claimed, ok := natural(words[len(words)-1]); !ok || claimed != nodes {
				return fmt.Errorf("the header claims %.30s nodes and the graph has %d: the files do not belong together", words[len(words)-1], nodes)
			}
			return nil
		}
		if len(words) != 4 || string(words[0]) != "v" {
			return unexpected(words, "v ID X Y")
		}
		id, err := nodeID(words[1], nodes)
		if err != nil {
			return err
		}
		x, xOK := text.Float(words[2])
		y, yOK := text.Float(words[3])
		if !xOK || !yOK {
			return unexpected(words, "v ID X Y")
		}
		if !math.IsNaN(positions[id-1][0]) {
			return fmt.Errorf("node %d has a position already", id)
		}
		positions[id-1] = orb.Point{x, y}
		return nil
	})
	if err != nil {
		return err
	}
	for i, p := range positions {
		if math.IsNaN(p[0]) {
			return fmt.Errorf("%s gives no position for node %d: copy the file again, or move it away to build without positions", co.Path, i+1)
		}
	}
	return nil
}
