package source

import (
	"context"

	"github.com/paulmach/orb"
)

// Direction says which way a line may be travelled.
type Direction uint8

// The directions of a line.
const (
	BothWays Direction = iota
	Forward            // from its first vertex to its last
	Backward           // from its last vertex to its first
)

// Line is a road, or one part of a road in several parts. Lines join wherever
// they share a vertex exactly.
type Line struct {
	// Feature is the place of the line's feature in its source, from 1.
	Feature   int64
	Path      orb.LineString
	Direction Direction
}

// Node is a node of a graph that comes with its own ids and costs.
type Node struct {
	ID int64
	// At is the node's position, if Placed is set. Either all nodes of a
	// graph are placed or none is.
	At     orb.Point
	Placed bool
}

// Arc leads from one [Node] to another, at a cost that is not negative.
type Arc struct{ From, To, Cost int64 }

// Network is a stream of what a network is built from: either lines, or nodes
// and arcs.
type Network interface {
	ReadNetwork(ctx context.Context, sink NetworkSink) (Info, error)
}

// NetworkSink receives the content of a [Network].
type NetworkSink struct {
	// Line takes the next line.
	Line func(Line) error

	// Nodes takes the next nodes, and Arcs the next arcs, in any order. Each
	// node comes once.
	Nodes func([]Node) error
	Arcs  func([]Arc) error

	// Progress says how much has been read, in any unit.
	Progress func(done, total int64)
}

// Lines returns a [Network] that streams the given lines.
func Lines(info Info, lines []Line) Network { return lineSlice{info, lines} }

type lineSlice struct {
	info  Info
	lines []Line
}

func (s lineSlice) ReadNetwork(_ context.Context, sink NetworkSink) (Info, error) {
	for _, line := range s.lines {
		if err := sink.Line(line); err != nil {
			return s.info, err
		}
	}
	return s.info, nil
}
