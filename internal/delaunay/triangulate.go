package delaunay

import (
	"context"
	"errors"

	"github.com/tinquery/tinquery/internal/geom"
)

// ErrCollinear is returned for points that span no area.
var ErrCollinear = errors.New("all points lie on one line")

// ghost is a vertex at infinity. While points are inserted, each hull edge has
// a triangle to it, so that a point outside the hull is no special case.
const ghost = ^VertexID(0)

// Triangulate returns the Delaunay triangulation of distinct points. It is fast
// when they are in [HilbertOrder], and right in any order.
func Triangulate(ctx context.Context, points []geom.Point, progress func(done, total int64)) (*Mesh, error) {
	return new(Workspace).Triangulate(ctx, points, progress)
}

// Workspace is memory that serves one sorting or triangulation after another. Each
// ends the life of the last one's result. It grows as needed.
type Workspace struct {
	// These may be nil. One insertion uses them, and at worst needs an entry for each point.
	Stack  []EdgeID
	Cavity []TriangleID
	Rim    []RimEdge
	// Triangles needs room for two a point, and Order for one.
	Triangles []Triangle
	Order     []VertexID
	// These serve [Workspace.Constrain]. Leaving needs room for one a point, and Marks
	// for nine.
	Leaving []EdgeID
	Marks   []uint8
}

func (w *Workspace) grow(points int) {
	if cap(w.Triangles) < 2*points || cap(w.Order) < points {
		// One that has been outgrown is likely to be so again.
		room := points + min(cap(w.Order), points/4)
		w.Triangles, w.Order = make([]Triangle, 2*room), make([]VertexID, room)
	}
}

// Triangulate is [Triangulate] in the workspace.
func (w *Workspace) Triangulate(ctx context.Context, points []geom.Point, progress func(done, total int64)) (*Mesh, error) {
	w.grow(len(points))
	b := builder{Mesh: Mesh{Points: points, Triangles: w.Triangles[:0]}, stack: w.Stack, cavity: w.Cavity, rim: w.Rim}
	third, err := b.start()
	if err != nil {
		return nil, err
	}
	for done, v := range insertionOrder(w.Order[:len(points)]) {
		if done%(1<<14) == 0 {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			progress(int64(done), int64(len(points)))
		}
		if v > 1 && v != third {
			b.insert(v)
		}
	}
	b.removeGhosts()
	return &b.Mesh, nil
}

// insertionOrder deals the points into rounds, each eight times the last, and
// keeps their order within a round. Chance keeps the expected work low on any
// input, and the order keeps each point near the one before.
func insertionOrder(order []VertexID) []VertexID {
	const rounds = 8
	round := func(i int) int {
		hash := uint64(i+1) * 0x9E3779B97F4A7C15
		hash = (hash ^ hash>>32) * 0xD6E8FEB86659FD93
		r := rounds - 1
		for ; r > 0 && hash>>61 == 0; hash <<= 3 {
			r--
		}
		return r
	}
	var starts [rounds + 1]int
	for i := range order {
		starts[round(i)+1]++
	}
	for r := range rounds {
		starts[r+1] += starts[r]
	}
	for i := range order {
		r := round(i)
		order[starts[r]] = VertexID(i)
		starts[r]++
	}
	return order
}

type builder struct {
	Mesh
	// last is a real triangle at the point inserted last.
	last TriangleID
	// Scratch space of insert.
	stack  []EdgeID
	cavity []TriangleID
	rim    []RimEdge
}

// RimEdge is an edge of a cavity: the edge beyond it, and where that one ends.
type RimEdge struct {
	outer EdgeID
	from  VertexID
}

// start makes a triangle of the first two points and a third, which it returns.
func (b *builder) start() (VertexID, error) {
	for i := 2; i < len(b.Points); i++ {
		turn := geom.Orient(b.Points[0], b.Points[1], b.Points[i])
		if turn == 0 {
			continue
		}
		corners := [3]VertexID{0, 1, VertexID(i)}
		if turn < 0 {
			corners[0], corners[1] = 1, 0
		}
		b.Triangles = append(b.Triangles, Triangle{Corners: corners})
		for side := range 3 {
			next, previous := (side+1)%3, (side+2)%3
			b.Triangles[0].Twins[side] = TriangleID(1 + side).Edge(0)
			b.Triangles = append(b.Triangles, Triangle{
				Corners: [3]VertexID{corners[next], corners[side], ghost},
				Twins:   [3]EdgeID{EdgeID(side), TriangleID(1 + previous).Edge(2), TriangleID(1 + next).Edge(1)},
			})
		}
		return VertexID(i), nil
	}
	return 0, ErrCollinear
}

// locate returns a triangle that holds p, or a ghost triangle whose hull edge
// has p strictly outside. Stepping over any edge that has p beyond it cannot go
// round in a circle in a Delaunay triangulation.
func (b *builder) locate(p geom.Point) TriangleID {
	points := b.Points
	e, corners := Hull, b.Corners(b.last)
	for side := range 3 {
		if geom.Orient(corners[side], corners[(side+1)%3], p) < 0 {
			e = b.Triangles[b.last].Twins[side]
			break
		}
	}
	if e == Hull {
		return b.last
	}
	for {
		t, next, previous := &b.Triangles[e.Triangle()], e.Next().Side(), e.Previous().Side()
		if t.Corners[previous] == ghost {
			return e.Triangle()
		}
		apex := points[t.Corners[previous]]
		switch {
		case geom.Orient(points[t.Corners[next]], apex, p) < 0:
			e = t.Twins[next]
		case geom.Orient(apex, points[t.Corners[e.Side()]], p) < 0:
			e = t.Twins[previous]
		default:
			return e.Triangle()
		}
	}
}

// insert removes the triangles whose circles hold the point, and joins it to
// the rim of that cavity. The cavity has no vertex inside, so its triangles
// form a tree: a search needs no marks, and meets the rim in order.
func (b *builder) insert(v VertexID) {
	points, p := b.Points, b.Points[v]
	first := b.locate(p)
	twins := &b.Triangles[first].Twins
	stack, cavity, rim := append(b.stack[:0], twins[2], twins[1]), append(b.cavity[:0], first), b.rim[:0]
	for e := twins[0]; ; {
		t := &b.Triangles[e.Triangle()]
		var conflict bool
		if c := &t.Corners; !t.isGhost() {
			conflict = geom.InCircle(points[c[0]], points[c[1]], points[c[2]], p)
		} else {
			conflict = b.ghostHolds(t, p)
		}
		next := e.Next().Side()
		if conflict {
			cavity, stack = append(cavity, e.Triangle()), append(stack, t.Twins[e.Previous().Side()])
			e = t.Twins[next]
			continue
		}
		rim = append(rim, RimEdge{e, t.Corners[next]})
		if len(stack) == 0 {
			break
		}
		e, stack = stack[len(stack)-1], stack[:len(stack)-1]
	}

	n := TriangleID(len(b.Triangles))
	b.Triangles, cavity = b.Triangles[:n+2], append(cavity, n, n+1)
	triangles := b.Triangles
	next, to := cavity[0], rim[0].from
	for i := len(rim) - 1; i >= 0; i-- {
		id, edge, previous := cavity[i], rim[i], n+1
		if i > 0 {
			previous = cavity[i-1]
		}
		t := &triangles[id]
		t.Corners[0], t.Corners[1], t.Corners[2] = edge.from, to, v
		t.Twins[0], t.Twins[1], t.Twins[2] = edge.outer, next.Edge(2), previous.Edge(1)
		triangles[edge.outer.Triangle()].Twins[edge.outer.Side()] = id.Edge(0)
		if int32(edge.from|to) >= 0 {
			b.last = id
		}
		next, to = id, edge.from
	}
	b.stack, b.cavity, b.rim = stack, cavity, rim
}

// ghostHolds reports whether p is in the circle of a ghost triangle: the open
// half-plane beyond its hull edge, and the inside of that edge.
func (b *builder) ghostHolds(t *Triangle, p geom.Point) bool {
	side := t.hullSide()
	from, to := b.Points[t.Corners[side]], b.Points[t.Corners[(side+1)%3]]
	if turn := geom.Orient(from, to, p); turn != 0 {
		return turn > 0
	}
	return from.Less(p) == p.Less(to)
}

func (t *Triangle) isGhost() bool { return int32(t.Corners[0]|t.Corners[1]|t.Corners[2]) < 0 }

// hullSide returns the real side of a ghost triangle, or -1 for a real one.
func (t *Triangle) hullSide() int {
	for i, v := range t.Corners {
		if v == ghost {
			return (i + 1) % 3
		}
	}
	return -1
}

func (b *builder) removeGhosts() {
	ghosts := b.cavity[:0]
	for id := range b.Triangles {
		if t := &b.Triangles[id]; t.isGhost() {
			inner := t.Twins[t.hullSide()]
			b.Triangles[inner.Triangle()].Twins[inner.Side()] = Hull
			ghosts = append(ghosts, TriangleID(id))
		}
	}
	// Going down, the last triangle is either real or the ghost in hand.
	for i := len(ghosts) - 1; i >= 0; i-- {
		id, end := ghosts[i], TriangleID(len(b.Triangles)-1)
		if id != end {
			b.Triangles[id] = b.Triangles[end]
			for side, twin := range b.Triangles[id].Twins {
				if twin != Hull {
					b.Triangles[twin.Triangle()].Twins[twin.Side()] = id.Edge(side)
				}
			}
		}
		b.Triangles = b.Triangles[:end]
	}
}
