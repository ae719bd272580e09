package roads

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/crs"
)

// model is a network in memory, on its way into a file.
type model struct {
	// ids holds each node's id, in ascending order, and at its position, if any.
	ids []int64
	at  []orb.Point

	edges []link
	// arcs is the number of arcs that the source counts.
	arcs   int
	metric metricInfo
}

// link is an edge of a model.
type link struct {
	ends [2]graph.NodeID
	// cost holds the cost of leaving each end for the other, or closed.
	cost [2]int64
	// shape holds the vertices between the ends, from the first.
	shape []orb.Point
}

// closed is the cost of a direction that may not be travelled.
const closed = -1

// maxCoordinate keeps every square and sum of lengths far from overflow.
const maxCoordinate = 1e15

func checkPoint(p orb.Point) error {
	if math.Abs(p[0]) <= maxCoordinate && math.Abs(p[1]) <= maxCoordinate {
		return nil
	}
	return fmt.Errorf("%v,%v is not a position; a coordinate is a finite number within ±%g", p[0], p[1], maxCoordinate)
}

func (m *model) graph() (*graph.Graph, error) {
	arcs := make([]graph.Arc, 0, 2*len(m.edges))
	for _, e := range m.edges {
		for from, cost := range e.cost {
			if cost != closed {
				arcs = append(arcs, graph.Arc{From: e.ends[from], To: e.ends[1-from], Cost: cost})
			}
		}
	}
	return graph.New(len(m.ids), arcs)
}

// appendVertices appends the whole geometry of an edge.
func (m *model) appendVertices(points []orb.Point, e *link) []orb.Point {
	return append(append(append(points, m.at[e.ends[0]]), e.shape...), m.at[e.ends[1]])
}

// points yields every vertex of the network.
func (m *model) points(yield func(orb.Point) bool) {
	for _, p := range m.at {
		if !yield(p) {
			return
		}
	}
	for _, e := range m.edges {
		for _, p := range e.shape {
			if !yield(p) {
				return
			}
		}
	}
}

// plan returns the nodes' positions in a plane with about the same scale on both
// axes. The ratio is rounded, so that no machine's cosine changes the order.
func (m *model) plan(system crs.CRS, bounds orb.Bound) []orb.Point {
	east, north := system.Scale(bounds.Center()[1])
	ratio := math.Ceil(64*east/north) / 64
	if m.at == nil || ratio == 1 {
		return m.at
	}
	plan := make([]orb.Point, len(m.at))
	for v, p := range m.at {
		plan[v] = orb.Point{p[0] * ratio, p[1]}
	}
	return plan
}

// A piece is a strong component with its edges, or an edge between two
// components. It is tiny if it has fewer than tinyEdges edges, and at most
// tinyShare of the length of the longest piece.
const (
	tinyEdges = 1000
	tinyShare = 0.2
)

// pieceID numbers the pieces that are not tiny, from 1.
type pieceID uint64

const tiny pieceID = 0

// pieces returns the piece of each edge.
func (m *model) pieces(system *crs.CRS, strong []graph.ComponentID, components int) []pieceID {
	of := make([]pieceID, len(m.edges))
	if m.at == nil {
		return of
	}
	type piece struct {
		metres float64
		edges  int
		id     pieceID
	}
	pieces, longest := make([]piece, components), 0.0
	var vertices []orb.Point
	for i := range m.edges {
		e := &m.edges[i]
		if of[i] = pieceID(strong[e.ends[0]]); strong[e.ends[0]] != strong[e.ends[1]] {
			of[i], pieces = pieceID(len(pieces)), append(pieces, piece{})
		}
		vertices = m.appendVertices(vertices[:0], e)
		p := &pieces[of[i]]
		p.metres, p.edges = p.metres+length(system, vertices), p.edges+1
		longest = max(longest, p.metres)
	}
	last := tiny
	for i := range of {
		p := &pieces[of[i]]
		if p.id == tiny && (p.edges >= tinyEdges || p.metres > tinyShare*longest) {
			last++
			p.id = last
		}
		of[i] = p.id
	}
	return of
}
