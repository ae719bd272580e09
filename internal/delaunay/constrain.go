package delaunay

import (
	"context"
	"fmt"
	"slices"

	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/lattice"
)

// OverlapError says that a given edge crosses another.
type OverlapError struct{ From, To VertexID }

func (e OverlapError) Error() string {
	return fmt.Sprintf("the edge from vertex %d to %d crosses another", e.From, e.To)
}

// fixed is the flag of an edge that is part of a given one.
const fixed = 1

// Constrain changes a mesh until it has the given edges, split where a vertex lies on
// them: their constrained Delaunay triangulation. They must not cross.
func (w *Workspace) Constrain(ctx context.Context, m *Mesh, given [][2]VertexID) error {
	f, n := w.newForcer(m, given, 4*len(m.Triangles)), int64(len(given))
	// In their own order, each of a run of slivers could cross most of the mesh. Strides
	// of the golden section halve such a run again and again.
	stride := n * 618034 / 1000000
	for n > 0 && lattice.GCD(n, stride) != 1 {
		stride++
	}
	for i, next := int64(0), int64(0); i < n; i, next = i+1, (next+stride)%n {
		from, to := f.orient(given[next])
		if err := f.force(ctx, from, to); err != nil {
			return err
		}
	}
	return nil
}

// Trace calls visit with each edge that lies along one of the lines, which the mesh
// must have been given. along says that the edge runs the way of the line.
func (m *Mesh) Trace(lines [][2]VertexID, visit func(line int, e EdgeID, along bool)) {
	if len(lines) == 0 {
		return
	}
	f := new(Workspace).newForcer(m, lines, 0)
	for i, ends := range lines {
		from, to := f.orient(ends)
		along := from == ends[0]
		for a, b := m.Points[from], m.Points[to]; from != to; {
			e, way := f.towards(from, a, b), along
			if from = m.Origin(e.Next()); geom.Orient(a, b, m.Points[from]) != 0 {
				e, from, way = e.Previous(), m.Origin(e.Previous()), !along
			}
			if geom.Orient(a, b, m.Points[from]) != 0 {
				break
			}
			if visit(i, e, way); m.Twin(e) != Hull {
				visit(i, m.Twin(e), !way)
			}
		}
	}
}

func (w *Workspace) newForcer(m *Mesh, lines [][2]VertexID, flags int) *forcer {
	n := len(m.Points)
	w.Leaving, w.Marks = slices.Grow(w.Leaving[:0], n)[:n], slices.Grow(w.Marks[:0], n+flags)[:n+flags]
	clear(w.Marks)
	f := &forcer{Mesh: m, leaving: w.Leaving, degree: w.Marks[:n], flags: w.Marks[n:]}
	for _, ends := range lines {
		for _, v := range ends {
			f.degree[v] = max(f.degree[v], f.degree[v]+1)
		}
	}
	for t := range m.Triangles {
		for side, v := range m.Triangles[t].Corners {
			f.leaving[v] = TriangleID(t).Edge(side)
		}
	}
	return f
}

type forcer struct {
	*Mesh
	// leaving holds an edge that starts at each vertex.
	leaving []EdgeID
	// degree counts the lines at each vertex, as far as it can.
	degree, flags []uint8
	// suspects are the edges that may no longer be Delaunay.
	suspects []EdgeID
}

// orient returns the ends of a line. A search goes round the start, so a hub makes a
// poor one.
func (f *forcer) orient(ends [2]VertexID) (from, to VertexID) {
	if f.degree[ends[0]] > f.degree[ends[1]] {
		return ends[1], ends[0]
	}
	return ends[0], ends[1]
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

// towards returns the edge out of v, which is on the line from a to b, whose
// triangle that line goes on in or along.
func (f *forcer) towards(v VertexID, a, b geom.Point) EdgeID {
	e, _ := f.around(v, func(e EdgeID) bool {
		return geom.Orient(a, b, f.at(e.Next())) <= 0 && geom.Orient(a, b, f.at(e.Previous())) >= 0
	})
	return e
}

func (f *forcer) at(e EdgeID) geom.Point { return f.Points[f.Origin(e)] }

// force makes the segment between two vertices a chain of fixed edges.
func (f *forcer) force(ctx context.Context, start, end VertexID) error {
	a, b := f.Points[start], f.Points[end]
	for from := start; from != end; {
		switch e := f.towards(from, a, b); {
		case geom.Orient(a, b, f.at(e.Next())) == 0:
			from = f.Origin(e.Next())
			f.fix(e)
		case geom.Orient(a, b, f.at(e.Previous())) == 0:
			from = f.Origin(e.Previous())
			f.fix(e.Previous())
		case !f.cut(e, a, b):
			return OverlapError{start, end}
		}
	}
	return f.restore(ctx)
}

func (f *forcer) fix(e EdgeID) {
	if f.flags[e] = fixed; f.Twin(e) != Hull {
		f.flags[f.Twin(e)] = fixed
	}
}
