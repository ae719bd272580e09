package delaunay

import (
	"context"
	"slices"

	"github.com/tinquery/tinquery/internal/geom"
)

// wall is an edge round a cavity, or a diagonal across it, seen from inside.
type wall struct {
	from, to VertexID
	// old is its id before the cut, or Hull for a diagonal. twin is beyond it.
	old, twin EdgeID
	flags     uint8
}

func (f *forcer) wall(e EdgeID) wall {
	return wall{f.Origin(e), f.Origin(e.Next()), e, f.Twin(e), f.flags[e]}
}

// cut removes the triangles that the line from a to b crosses, from that of the
// edge first, whose origin is on the line, to the next vertex on it. It fills
// both sides of the line again, in linear time. It fails at a fixed edge.
func (f *forcer) cut(first EdgeID, a, b geom.Point) bool {
	free := []TriangleID{first.Triangle()}
	right, left := []wall{f.wall(first)}, []wall{f.wall(first.Previous())}
	for e, turn := first.Next(), int64(1); turn != 0; {
		if f.flags[e]&fixed != 0 {
			return false
		}
		entry := f.Twin(e)
		free, turn = append(free, entry.Triangle()), geom.Orient(a, b, f.at(entry.Previous()))
		if turn <= 0 {
			right, e = append(right, f.wall(entry.Next())), entry.Previous()
		}
		if turn >= 0 {
			left, e = append(left, f.wall(entry.Previous())), entry.Next()
		}
	}
	slices.Reverse(left)

	// A wall may hang into the cavity, with the cavity on both its sides. So
	// walls are joined to their twins last, when all have their new ids.
	moved := make(map[EdgeID]EdgeID, len(free)+2)
	rightBase, leftBase := f.fill(right, free[:len(right)-1], moved), f.fill(left, free[len(right)-1:], moved)
	f.join(rightBase, leftBase)
	for _, w := range append(right, left...) {
		if twin, hangs := moved[w.twin]; hangs {
			w.twin = twin
		}
		f.join(moved[w.old], w.twin)
	}
	return true
}

// fill triangulates the polygon of a counter-clockwise chain of walls and the
// line, and returns its edge on the line. Every vertex sees the line, so a scan
// that cuts off each convex corner is enough.
func (f *forcer) fill(chain []wall, free []TriangleID, moved map[EdgeID]EdgeID) EdgeID {
	var stack []wall
	for _, w := range chain {
		for len(stack) > 0 {
			top := stack[len(stack)-1]
			if geom.Orient(f.Points[top.from], f.Points[top.to], f.Points[w.to]) <= 0 {
				break
			}
			t := free[0]
			free, stack = free[1:], stack[:len(stack)-1]
			f.Triangles[t].Corners, f.flags[t.Edge(2)] = [3]VertexID{top.from, w.from, w.to}, 0
			for side, each := range [2]wall{top, w} {
				e := t.Edge(side)
				if f.flags[e], f.leaving[each.from] = each.flags, e; each.old != Hull {
					moved[each.old] = e
				} else {
					f.join(e, each.twin)
					f.suspects = append(f.suspects, e)
				}
			}
			w = wall{from: top.from, to: w.to, old: Hull, twin: t.Edge(2)}
		}
		stack = append(stack, w)
	}
	return stack[0].twin
}

func (f *forcer) join(e, twin EdgeID) {
	if f.Triangles[e.Triangle()].Twins[e.Side()] = twin; twin != Hull {
		f.Triangles[twin.Triangle()].Twins[twin.Side()] = e
	}
}

// restore flips suspects until all are Delaunay or fixed.
func (f *forcer) restore(ctx context.Context) error {
	for i := 0; len(f.suspects) > 0; i++ {
		if i%(1<<16) == 0 && ctx.Err() != nil {
			break
		}
		e := f.suspects[len(f.suspects)-1]
		f.suspects = f.suspects[:len(f.suspects)-1]
		if f.flags[e]&fixed == 0 && f.Twin(e) != Hull &&
			geom.InCircle(f.at(e), f.at(e.Next()), f.at(e.Previous()), f.at(f.Twin(e).Previous())) {
			f.flip(e)
		}
	}
	return ctx.Err()
}

// flip replaces an edge by the other diagonal of its quadrilateral, and makes the
// four sides suspects.
func (f *forcer) flip(e EdgeID) {
	twin := f.Twin(e)
	s, t := e.Triangle(), twin.Triangle()
	sides := [4]wall{f.wall(e.Previous()), f.wall(twin.Next()), f.wall(twin.Previous()), f.wall(e.Next())}
	f.Triangles[s].Corners = [3]VertexID{sides[0].from, sides[1].from, sides[2].from}
	f.Triangles[t].Corners = [3]VertexID{sides[2].from, sides[3].from, sides[0].from}
	f.join(s.Edge(2), t.Edge(2))
	f.flags[s.Edge(2)], f.flags[t.Edge(2)] = 0, 0
	for i, side := range [4]EdgeID{s.Edge(0), s.Edge(1), t.Edge(0), t.Edge(1)} {
		f.join(side, sides[i].twin)
		f.flags[side], f.leaving[sides[i].from] = sides[i].flags, side
		f.suspects = append(f.suspects, side)
	}
}
