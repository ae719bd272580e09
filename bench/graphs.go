package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"

	"github.com/tinquery/tinquery/internal/extgraph"
	"github.com/tinquery/tinquery/internal/extgraph/paths"
	"github.com/tinquery/tinquery/internal/extmem"
)

const (
	graphBudget = 32 << 20
	// graphSpace is the part of that budget that a graph's streams get.
	graphSpace = 16 << 20
	// tenBudgets copies of New York have ten budgets of arcs, at 16 bytes each.
	tenBudgets = 29
	maxPart    = 10_000
)

// A graphTask is a graph command, and a check of its rows. Where the growth of its
// transfers has a target, inside is the same work in a space of any size.
type graphTask struct {
	name   string
	flags  []string
	inside func(*extgraph.Graph)
	agrees func(g *roadGraph, rows [][3]int64) bool
}

var graphTasks = []graphTask{
	pathsTask("sssp", false),
	pathsTask("bfs", true),
	{"mst", nil, func(g *extgraph.Graph) {
		edges, _ := g.SpanningForest()
		passOver(g.ByEnds(edges))
	}, isMinimumForest},
	{"components", nil, func(g *extgraph.Graph) { passOver(g.Components().Labels()) }, areComponents},
	{"separator", []string{"--max-part", fmt.Sprint(maxPart)}, nil, isPartition},
	{"colour", nil, nil, isGreedyColouring},
	{"matching", nil, nil, isGreedyMatching},
	{"independent-set", nil, nil, isGreedyIndependentSet},
}

func pathsTask(name string, unit bool) graphTask {
	return graphTask{
		name, []string{"--source", "1"},
		func(g *extgraph.Graph) { passOver(paths.From(g, 0, unit).Arcs.Reader()) },
		func(g *roadGraph, rows [][3]int64) bool { return isShortestTree(g, rows, unit) },
	}
}

func passOver[T any](r *extmem.Reader[T]) {
	for r.Peek() != nil {
		r.Skip()
	}
}

func measureGraphs(r *run) error {
	ny, err := r.newYork()
	if err != nil {
		return err
	}
	return errors.Join(r.graphCommands(roadCopies{ny, int64(r.scaled(tenBudgets))}), r.graphGrowth(ny))
}

// graphCommands runs each command in the least budget.
func (r *run) graphCommands(c roadCopies) error {
	input, output := r.temporary("copies.gr"), r.temporary("rows.csv")
	defer func() { _, _ = os.Remove(input), os.Remove(output) }()
	if err := c.writeArcs(input); err != nil {
		return err
	}
	whole := c.inMemory()
	r.figure("The graph", fmt.Sprintf("%d nodes, %d arcs: %.1f times the budget of 32 MiB", len(whole.nodes), len(whole.arcs), 16*float64(len(whole.arcs))/graphBudget))
	sort, err := r.transfers(c, graphSpace, sortArcs)
	if err != nil {
		return err
	}
	for _, task := range graphTasks {
		used, err := r.watched(append([]string{"graph", task.name, input, "--memory", "32MiB", "-o", output}, task.flags...)...)
		if err != nil {
			return err
		}
		var printed struct {
			Transfers float64 `json:"block_transfers"`
			Disk      float64 `json:"disk_bytes"`
			Separator float64 `json:"separator_size"`
			Parts     float64 `json:"part_count"`
		}
		rows, err := readRows(output)
		if err := errors.Join(err, json.Unmarshal([]byte(used.output), &printed)); err != nil {
			return err
		}
		agrees, share := task.agrees(whole, rows), float64(used.anonymous)/graphBudget
		r.target(task.name+": every row passes the check in memory", "true", fmt.Sprint(agrees), agrees)
		r.target(task.name+": peak anonymous memory, in budgets", "at most 1.25", fmt.Sprintf("%.2f", share), share <= 1.25)
		r.figure(task.name+": from text to text", fmt.Sprintf("%.1f s, %.1f s of CPU; the transfers of %.1f sorts; %.0f bytes of disk an arc",
			used.wall.Seconds(), used.cpu.Seconds(), printed.Transfers/sort, printed.Disk/float64(len(whole.arcs))))
		if n := float64(len(whole.nodes)); printed.Parts > 0 {
			r.figure(fmt.Sprintf("%s: parts of up to h = %d nodes", task.name, maxPart), fmt.Sprintf("%.0f parts, %.2f N/h; %.0f nodes between them, %.2f N/√h",
				printed.Parts, printed.Parts*maxPart/n, printed.Separator, printed.Separator*math.Sqrt(maxPart)/n))
		}
	}
	return nil
}

// graphGrowth compares graphs of about ten and a hundred times the budget. It shrinks
// the memory, the block and the graphs alike, which leaves a sort its passes.
func (r *run) graphGrowth(ny *roadGraph) error {
	const shrink, copies = 16, 2
	var sorts [2]float64
	graphs := [2]roadCopies{{ny, copies}, {ny, max(int64(r.scaled(10*copies)), copies)}}
	for i, c := range graphs {
		var err error
		if sorts[i], err = r.transfers(c, graphSpace/shrink, sortArcs); err != nil {
			return err
		}
	}
	for _, task := range graphTasks {
		if task.inside == nil {
			continue
		}
		var multiples [2]float64
		for i, c := range graphs {
			transfers, err := r.transfers(c, graphSpace/shrink, task.inside)
			if err != nil {
				return err
			}
			multiples[i] = transfers / sorts[i]
		}
		growth := multiples[1] / multiples[0]
		r.target(fmt.Sprintf("%s: transfers in sorts of the arcs, from %d to %d copies in a sixteenth of the memory", task.name, graphs[0].copies, graphs[1].copies),
			"grow less than 1.5 times", fmt.Sprintf("%.2f to %.2f: %.2f times", multiples[0], multiples[1], growth), growth < 1.5)
	}
	return nil
}

// sortArcs is the unit: it reads the arcs, sorts them, and writes them.
func sortArcs(g *extgraph.Graph) {
	extmem.Sort(g.Arcs.Reader(), g.Space.Memory()*3/4, func(a *extgraph.Arc) extmem.Key {
		return extmem.Key{Hi: uint64(a.From), Lo: uint64(a.To)}
	}).Collect()
}

// transfers counts the block transfers of some work on a graph that is on disk.
func (r *run) transfers(c roadCopies, memory int64, work func(*extgraph.Graph)) (_ float64, err error) {
	space := extmem.NewSpace(r.ctx, r.scratch, memory)
	defer space.Close()
	defer extmem.Catch(&err)
	g, _ := extgraph.Load(r.ctx, space, c, nil)
	loading := space.Transfers()
	work(g)
	return float64(space.Transfers() - loading), nil
}
