package main

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/source"
)

// roadGraph is a DIMACS graph in memory. Node i has the id i + 1.
type roadGraph struct {
	info  source.Info
	nodes []source.Node
	arcs  []source.Arc
}

func readRoadGraph(ctx context.Context, src source.Network) (g *roadGraph, err error) {
	g = new(roadGraph)
	g.info, err = src.ReadNetwork(ctx, source.NetworkSink{
		Line:     func(source.Line) error { return errors.New("the source has lines, and not a graph") },
		Nodes:    func(more []source.Node) error { g.nodes = append(g.nodes, more...); return nil },
		Arcs:     func(more []source.Arc) error { g.arcs = append(g.arcs, more...); return nil },
		Progress: func(_, _ int64) {},
	})
	slices.SortFunc(g.nodes, func(a, b source.Node) int { return int(a.ID - b.ID) })
	return g, err
}

// beside returns a point some tens of metres from a node.
func (g *roadGraph) beside(id int64) orb.Point {
	at := g.nodes[id-1].At
	return orb.Point{at[0] + 0.0003, at[1] + 0.0002}
}

// roadCopies is a source of copies of a graph, side by side, with a few roads
// between each and the next. The first keeps its ids and its place.
type roadCopies struct {
	*roadGraph
	copies int64
}

func (c roadCopies) ReadNetwork(_ context.Context, sink source.NetworkSink) (source.Info, error) {
	const degreesApart, bridges, bridgeCost = 1.5, 5, 2_000_000
	n := int64(len(c.nodes))
	for k := range c.copies {
		nodes, arcs := slices.Clone(c.nodes), slices.Clone(c.arcs)
		for i := range nodes {
			nodes[i].ID += k * n
			nodes[i].At[0] = math.Round((nodes[i].At[0]+degreesApart*float64(k))*1e6) / 1e6
		}
		for i := range arcs {
			arcs[i].From, arcs[i].To = arcs[i].From+k*n, arcs[i].To+k*n
		}
		for i := int64(0); k > 0 && i < bridges; i++ {
			here := 1 + k*n + i*n/bridges
			arcs = append(arcs, source.Arc{From: here, To: here - n, Cost: bridgeCost}, source.Arc{From: here - n, To: here, Cost: bridgeCost})
		}
		if err := errors.Join(sink.Nodes(nodes), sink.Arcs(arcs)); err != nil {
			return c.info, err
		}
	}
	return c.info, nil
}
