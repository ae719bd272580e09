package delaunay

import (
	"context"
	"fmt"

	"github.com/tinquery/tinquery/internal/geom"
)

// CrossingError says that an edge of a given triangle crosses that of another.
type CrossingError struct{ From, To VertexID }

func (e CrossingError) Error() string {
	return fmt.Sprintf("the edge from vertex %d to %d crosses another", e.From, e.To)
}

// The flags of an edge while edges are forced.
const (
	fixed    = 1 << iota // it is part of a given edge
	bounding             // and has a given triangle on its left
)

// Keep flips edges until the mesh has those of the given counter-clockwise
// triangles, split where a vertex lies on them. The result is their constrained
// Delaunay triangulation. It returns which triangles are outside all given ones.
func (m *Mesh) Keep(ctx context.Context, given [][3]VertexID) (outside []bool, err error) {
	f := forcer{Mesh: m, leaving: make([]EdgeID, len(m.Points)), flags: make([]uint8, 4*len(m.Triangles))}
	for t := range m.Triangles {
		for side, v := range m.Triangles[t].Corners {
			f.leaving[v] = TriangleID(t).Edge(side)
		}
	}
	degree := make([]int32, len(m.Points))
	for _, corners := range given {
		for _, v := range corners {
			degree[v]++
		}
	}
	for _, corners := range given {
		for i, from := range corners {
			// The search goes round the start, so a hub makes a poor one.
			if to := corners[(i+1)%3]; degree[from] <= degree[to] {
				err = f.force(ctx, from, to, true)
			} else {
				err = f.force(ctx, to, from, false)
			}
			if err != nil {
				return nil, err
			}
		}
	}
	return f.outside(), nil
}

type forcer struct {
	*Mesh
	// leaving holds an edge that starts at each vertex.
	leaving []EdgeID
	flags   []uint8
	// suspects are the edges that may no longer be Delaunay. Flips move edges
	// about, so here they go by their ends.
	suspects [][2]VertexID
}

// around returns the first edge out of v for which found is true.
func (f *forcer) around(v VertexID, found func(EdgeID) bool) (EdgeID, bool) {
	first := f.leaving[v]
	for e := first; e != Hull; e = f.Twin(e.Previous()) {
		if found(e) {
			return e, true
		}
		if f.Twin(e.Previous()) == first {
			return 0, false
		}
	}
	for e := f.Twin(first); e != Hull; e = f.Twin(e.Next()) {
		if found(e.Next()) {
			return e.Next(), true
		}
	}
	return 0, false
}

func (f *forcer) edge(ends [2]VertexID) (EdgeID, bool) {
	return f.around(ends[0], func(e EdgeID) bool { return f.Origin(e.Next()) == ends[1] })
}

func (f *forcer) at(e EdgeID) geom.Point { return f.Points[f.Origin(e)] }

// force makes the segment between two vertices a chain of fixed edges. onLeft
// says on which side of it the given triangle is.
func (f *forcer) force(ctx context.Context, start, end VertexID, onLeft bool) error {
	a, b := f.Points[start], f.Points[end]
	for from := start; from != end; {
		e, _ := f.around(from, func(e EdgeID) bool {
			return geom.Orient(a, b, f.at(e.Next())) <= 0 && geom.Orient(a, b, f.at(e.Previous())) >= 0
		})
		switch {
		case geom.Orient(a, b, f.at(e.Next())) == 0:
			from = f.Origin(e.Next())
			f.fix(e, onLeft)
		case geom.Orient(a, b, f.at(e.Previous())) == 0:
			from = f.Origin(e.Previous())
			f.fix(e.Previous(), !onLeft)
		default:
			crossing, ok := f.crossings(e.Next(), a, b)
			if !ok {
				return CrossingError{start, end}
			}
			if err := f.clear(ctx, crossing, a, b); err != nil {
				return err
			}
		}
	}
	f.restore()
	return ctx.Err()
}

func (f *forcer) fix(e EdgeID, onLeft bool) {
	left, right := uint8(fixed|bounding), uint8(fixed)
	if !onLeft {
		left, right = right, left
	}
	f.flags[e] |= left
	if twin := f.Twin(e); twin != Hull {
		f.flags[twin] |= right
	}
}

// crossings lists the edges that the line crosses, from e on, until it meets a
// vertex. It fails at a fixed one.
func (f *forcer) crossings(e EdgeID, a, b geom.Point) (list [][2]VertexID, ok bool) {
	for f.flags[e]&fixed == 0 {
		list = append(list, [2]VertexID{f.Origin(e), f.Origin(e.Next())})
		e = f.Twin(e)
		switch turn := geom.Orient(a, b, f.at(e.Previous())); {
		case turn > 0:
			e = e.Next()
		case turn < 0:
			e = e.Previous()
		default:
			return list, true
		}
	}
	return nil, false
}

// clear flips edges until none crosses the line. One of them always lies in a
// convex quadrilateral.
func (f *forcer) clear(ctx context.Context, queue [][2]VertexID, a, b geom.Point) error {
	opposed := func(p, q int64) bool { return p < 0 && q > 0 || p > 0 && q < 0 }
	for ; len(queue) > 0 && ctx.Err() == nil; queue = queue[1:] {
		e, _ := f.edge(queue[0])
		apex, other := f.at(e.Previous()), f.at(f.Twin(e).Previous())
		if !opposed(geom.Orient(apex, other, f.at(e)), geom.Orient(apex, other, f.at(e.Next()))) {
			queue = append(queue, queue[0])
		} else if diagonal := f.flip(e); opposed(geom.Orient(a, b, apex), geom.Orient(a, b, other)) {
			queue = append(queue, diagonal)
		} else {
			f.suspects = append(f.suspects, diagonal)
		}
	}
	return ctx.Err()
}

// restore flips suspects until all are Delaunay or fixed.
func (f *forcer) restore() {
	for len(f.suspects) > 0 {
		e, ok := f.edge(f.suspects[len(f.suspects)-1])
		f.suspects = f.suspects[:len(f.suspects)-1]
		if ok && f.flags[e]&fixed == 0 && f.Twin(e) != Hull &&
			geom.InCircle(f.at(e), f.at(e.Next()), f.at(e.Previous()), f.at(f.Twin(e).Previous())) {
			f.flip(e)
		}
	}
}

// flip replaces an edge by the other diagonal of its quadrilateral, whose ends it
// returns, and makes the four sides suspects.
func (f *forcer) flip(e EdgeID) [2]VertexID {
	twin := f.Twin(e)
	s, t := e.Triangle(), twin.Triangle()
	var corners [4]VertexID
	var twins [4]EdgeID
	var flags [4]uint8
	for i, old := range [4]EdgeID{e.Previous(), twin.Next(), twin.Previous(), e.Next()} {
		corners[i], twins[i], flags[i] = f.Origin(old), f.Twin(old), f.flags[old]
	}
	f.Triangles[s] = Triangle{[3]VertexID{corners[0], corners[1], corners[2]}, [3]EdgeID{twins[0], twins[1], t.Edge(2)}}
	f.Triangles[t] = Triangle{[3]VertexID{corners[2], corners[3], corners[0]}, [3]EdgeID{twins[2], twins[3], s.Edge(2)}}
	f.flags[s.Edge(2)], f.flags[t.Edge(2)] = 0, 0
	for i, side := range [4]EdgeID{s.Edge(0), s.Edge(1), t.Edge(0), t.Edge(1)} {
		f.flags[side], f.leaving[corners[i]] = flags[i], side
		if twins[i] != Hull {
			f.Triangles[twins[i].Triangle()].Twins[twins[i].Side()] = side
		}
		f.suspects = append(f.suspects, [2]VertexID{corners[i], corners[(i+1)%4]})
	}
	return [2]VertexID{corners[0], corners[2]}
}

// outside spreads from the inner side of each given edge, as far as the fixed
// edges, and returns what it does not reach.
func (f *forcer) outside() []bool {
	outside := make([]bool, len(f.Triangles))
	var stack []TriangleID
	for t := range TriangleID(len(f.Triangles)) {
		if outside[t] = (f.flags[t.Edge(0)]|f.flags[t.Edge(1)]|f.flags[t.Edge(2)])&bounding == 0; !outside[t] {
			stack = append(stack, t)
		}
	}
	for len(stack) > 0 {
		t := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for side, twin := range f.Triangles[t].Twins {
			if twin != Hull && f.flags[t.Edge(side)]&fixed == 0 && outside[twin.Triangle()] {
				outside[twin.Triangle()], stack = false, append(stack, twin.Triangle())
			}
		}
	}
	return outside
}
