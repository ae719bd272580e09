package roads

import (
	"slices"

	"github.com/tinquery/tinquery/graph"
)

// A piece is a strong component with its edges, or an edge that is in none. It is
// tiny if it has fewer than tinyEdges edges, and at most tinyShare of the length of
// the longest piece.
const (
	tinyEdges = 1000
	tinyShare = 0.2
)

// pieceID numbers the pieces that are not tiny, from 1.
type pieceID uint64

const tiny pieceID = 0

// strongParts is the strong components of a frame's graph.
type strongParts struct {
	of    []graph.ComponentID
	sizes []uint32
}

func newStrongParts(g *graph.Graph) strongParts {
	of, count := g.StrongComponents()
	sizes := make([]uint32, count)
	for _, part := range of {
		sizes[part]++
	}
	return strongParts{of, sizes}
}

// pieces returns the piece of each edge. g is the frame's graph under the costs.
// Through the copies of its ends an edge may be in several, and the largest counts.
func (f *frame) pieces(g *graph.Graph, costs [][2]int64) []uint32 {
	// of holds each edge's strong component from 1, or 0, and in the end its piece.
	of := make([]uint32, len(f.edges))
	if !slices.ContainsFunc(f.edges, func(e link) bool { return e.metres > 0 }) {
		return of
	}
	strong := newStrongParts(g)
	for m := range f.moves(costs) {
		part, best := strong.of[m.to], &of[m.way.edge()]
		if strong.of[m.from] == part && (*best == 0 || strong.sizes[part] > strong.sizes[*best-1]) {
			*best = uint32(part) + 1
		}
	}
	type piece struct {
		metres    float64
		edges, id uint32
	}
	// The first piece stands for each edge in turn that is in no component.
	pieces, longest := make([]piece, len(strong.sizes)+1), 0.0
	add := func(edge int) *piece {
		p := &pieces[of[edge]]
		if of[edge] == 0 {
			*p = piece{}
		}
		if costs[edge] != [2]int64{closed, closed} {
			p.metres, p.edges = p.metres+f.edges[edge].metres, p.edges+1
		}
		return p
	}
	for i := range of {
		longest = max(longest, add(i).metres)
	}
	var last uint32
	for i := range of {
		p := &pieces[of[i]]
		if of[i] == 0 {
			add(i)
		}
		if p.id == 0 && (p.edges >= tinyEdges || p.metres > tinyShare*longest) {
			last++
			p.id = last
		}
		of[i] = p.id
	}
	return of
}

// components counts the parts of the network that no road joins, and those within
// which every route exists. g is the model's graph. A node belongs to the largest
// strong component that holds one of its copies.
func (m *model) components(g *graph.Graph) (weak, strong int, err error) {
	parts := newStrongParts(g)
	if len(m.originals) == 0 {
		_, weak = g.Components()
		return weak, len(parts.sizes), nil
	}
	m.pool.Check()
	of := parts.of[:len(m.ids)]
	for i, v := range m.originals {
		if part := parts.of[len(m.ids)+i]; parts.sizes[part] > parts.sizes[of[v]] {
			of[v] = part
		}
	}
	seen := make([]bool, len(parts.sizes))
	for _, part := range of {
		strong, seen[part] = strong+oneIf(!seen[part]), true
	}
	plain, err := (&frame{pool: m.pool, nodes: len(m.ids), edges: m.edges}).graph(nil)
	if err != nil {
		return 0, 0, err
	}
	_, weak = plain.Components()
	return weak, strong, nil
}
