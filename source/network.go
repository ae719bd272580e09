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

// Structure says what carries a line.
type Structure uint8

// The structures. Only a line on the ground follows a terrain.
const (
	OnGround Structure = iota
	Bridge
	Tunnel
	Ferry
)

// Mode is a way of travelling.
type Mode string

// The modes. Slopes change the speeds of Bike and Foot.
const (
	Car  Mode = "car"
	Bike Mode = "bike"
	Foot Mode = "foot"
)

// Line is a road, or one part of a road in several parts. Lines join wherever
// they share a vertex exactly.
type Line struct {
	// Feature is the source's number for the line's feature: its own id, or else
	// its place in the file, from 1. ID is set where the id is no whole number.
	Feature int64
	ID      string
	// Name is that of the street, if any.
	Name string

	Path orb.LineString
	// Nodes, if set, holds an id for each vertex. Lines then join where they share
	// an id, and not by position. Either all lines have ids or none has.
	Nodes     []int64
	Direction Direction
	// Local marks a road with no through traffic: a route may begin and end on such
	// lines, but does not take one between two others that are not.
	Local bool

	// Speed is in km/h on level ground, forwards and backwards. Either all lines
	// have a speed above 0 in each open direction, or none has any.
	Speed [2]float64
	// Costs holds what the whole line costs in each of [Info.Costs]: a finite
	// number that is not negative.
	Costs []float64

	// Lines cross on the level only if they agree in Structure and Layer.
	Structure Structure
	Layer     int
}

// Turn restricts how a route may go on, on lines with ids.
type Turn struct {
	// Nodes holds at least three ids, each next to the one before on some line. A
	// route that has passed all but the last must not go on to the last, or, if
	// Only is set, must not leave them anywhere after the second.
	Nodes []int64
	Only  bool
}

// Node is a node of a graph that comes with its own ids and costs.
type Node struct {
	ID int64
	// At is the node's position, if Placed is set. Either all nodes of a
	// graph are placed or none is.
	At     orb.Point
	Placed bool
}

// Arc leads from one [Node] to another, at a cost that is not negative. The cost
// is that of the first of [Info.Costs], if there are any, and is scaled as
// [Info.Decimals] says.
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

	// Turn takes the next turn restriction, and Barrier the id of a vertex at which
	// a route may start or end, but which it must not pass.
	Turn    func(Turn) error
	Barrier func(node int64) error

	// Nodes takes the next nodes, and Arcs the next arcs, in any order. Each
	// node comes once. Beside lines that have no ids, placed nodes give their ids to
	// the vertices at their positions, and other nodes get negative ids.
	Nodes func([]Node) error
	Arcs  func([]Arc) error
	// MoreCosts follows each call of Arcs in a graph with several [Info.Costs]. It
	// takes, arc by arc, all costs but the first.
	MoreCosts func([]int64) error

	// Expect, if set, may be told what is still to come, so that a build which cannot
	// fit ends early. Its error ends the reading.
	Expect func(NetworkSize) error

	// Progress says how much has been read, in any unit.
	Progress func(done, total int64)
}

// NetworkSize is what a source has yet to send. A count is 0 if it is unknown.
type NetworkSize struct {
	Nodes, Arcs int
	// Points counts the vertices of all the lines.
	Lines, Points int
	// Costs is the length of [Info.Costs].
	Costs int
	// TempBytes is the most that the source's own temporary files take.
	TempBytes int64
}

// Announce calls Expect, if that is set.
func (s NetworkSink) Announce(size NetworkSize) error {
	if s.Expect == nil {
		return nil
	}
	return s.Expect(size)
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
