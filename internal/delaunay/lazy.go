package delaunay

import (
	"math/bits"
	"slices"

	"github.com/tinquery/tinquery/internal/geom"
)

const (
	// runLength points that follow each other are inserted together.
	runLength = 16
	// sampleStride leaves no triangle so large that inserting into it is slow.
	sampleStride = 128
	// workPerPoint is how many tests of boxes and circles cost about as much as an insertion.
	workPerPoint = 30
)

// Lazy is a Delaunay triangulation that is worked out only where it is looked at,
// from the hull inwards. The triangles that it names are those of all points, and keep
// their ids. The others in its mesh are not.
//
// A triangle is sure once its circle holds no point that is still left out. Those wait
// in a tree of boxes. Where searching it does not pay, all are inserted, so the time is
// at worst a few times that of [Triangulate].
type Lazy struct {
	builder
	order          []VertexID
	inserted, sure []bool
	// Box i holds the waiting points of boxes 2i and 2i+1. The runs come last.
	boxes []geom.Box
	// outer is a ghost triangle.
	outer TriangleID
	// credit is the work left before all points are inserted.
	credit int
}

// noBox is the box of no points.
var noBox = geom.Box{Min: geom.Point{X: geom.MaxCoordinate, Y: geom.MaxCoordinate}, Max: geom.Point{X: -geom.MaxCoordinate, Y: -geom.MaxCoordinate}}

func union(a, b *geom.Box) geom.Box {
	return geom.Box{Min: geom.Point{X: min(a.Min.X, b.Min.X), Y: min(a.Min.Y, b.Min.Y)}, Max: geom.Point{X: max(a.Max.X, b.Max.X), Y: max(a.Max.Y, b.Max.Y)}}
}

func zeros[T any](room []T, n int) []T {
	room = slices.Grow(room[:0], n)[:n]
	clear(room)
	return room
}

// Start turns to distinct points, and works in w. It is fast when they are in
// [HilbertOrder]. It appends to hull the triangles that have a side on the hull.
func (l *Lazy) Start(w *Workspace, points []geom.Point, hull []TriangleID) ([]TriangleID, error) {
	w.grow(len(points))
	l.Mesh, l.last, l.order, l.outer = Mesh{Points: points, Triangles: w.Triangles[:0]}, 0, w.Order, 1
	third, err := l.start()
	if err != nil {
		return hull, err
	}
	l.inserted, l.sure, l.credit = zeros(l.inserted, len(points)), zeros(l.sure, 2*len(points)), workPerPoint*len(points)
	l.inserted[0], l.inserted[1], l.inserted[third] = true, true, true
	l.plant()
	for _, v := range insertionOrder(l.order[:len(points)/sampleStride]) {
		l.add(v * sampleStride)
	}
	for !l.sure[l.outer] {
		t := &l.Triangles[l.outer]
		side := t.hullSide()
		if l.last = t.Twins[side].Triangle(); !l.admit(&probe{triangle: t, side: side, near: points[t.Corners[side]]}) {
			l.sure[l.outer], l.outer = true, l.nextOuter(l.outer)
		}
		// An insertion may have left others behind.
		for first := l.outer; l.sure[l.outer]; {
			if l.outer = l.nextOuter(l.outer); l.outer == first {
				break
			}
		}
	}
	for outer := l.outer; ; {
		hull = append(hull, l.across(outer.Edge(l.Triangles[outer].hullSide())).Triangle())
		if outer = l.nextOuter(outer); outer == l.outer {
			return hull, nil
		}
	}
}

func (l *Lazy) nextOuter(outer TriangleID) TriangleID {
	return l.Twin(outer.Edge(l.Triangles[outer].hullSide()).Next()).Triangle()
}

// Across returns the twin of an edge of a triangle that has been named, or [Hull].
func (l *Lazy) Across(e EdgeID) EdgeID {
	if l.Triangles[l.Twin(e).Triangle()].isGhost() {
		return Hull
	}
	return l.across(e)
}

// across settles the real triangle beyond an edge of a sure one.
func (l *Lazy) across(e EdgeID) EdgeID {
	for {
		twin := l.Twin(e)
		id := twin.Triangle()
		if l.sure[id] || l.boxes[1] == noBox {
			return twin
		}
		c := l.Corners(id)
		l.last = id
		if !l.admit(&probe{triangle: &l.Triangles[id], side: -1, circle: geom.Circumcircle(c[0], c[1], c[2]), near: c[twin.Side()]}) {
			l.sure[id] = true
		}
	}
}

// plant makes the tree.
func (l *Lazy) plant() {
	runs := 1 << bits.Len(uint(len(l.Points)-1)/runLength)
	l.boxes = slices.Grow(l.boxes[:0], 2*runs)[:2*runs]
	for i := range runs {
		box := noBox
		for _, p := range l.Points[min(i*runLength, len(l.Points)):min((i+1)*runLength, len(l.Points))] {
			box = box.Extend(p)
		}
		l.boxes[runs+i] = box
	}
	for i := runs - 1; i > 0; i-- {
		l.boxes[i] = union(&l.boxes[2*i], &l.boxes[2*i+1])
	}
}

func (l *Lazy) add(v VertexID) {
	if l.inserted[v] {
		return
	}
	l.insert(v)
	l.inserted[v], l.credit = true, l.credit-len(l.cavity)
	for i, edge := range l.rim {
		if edge.from == ghost {
			l.outer = l.cavity[i]
		}
	}
}

// probe is a triangle that is in doubt.
type probe struct {
	triangle *Triangle
	// side is the real one of a ghost triangle. Others have a circle.
	side   int
	circle geom.Circle
	// The points round near are wanted first.
	near geom.Point
}

// admit inserts a run with a point in a triangle's circle, and reports whether there is one.
func (l *Lazy) admit(p *probe) bool {
	if l.boxes[1] == noBox {
		return false
	}
	if l.credit < 0 {
		for _, v := range insertionOrder(l.order[:len(l.Points)]) {
			l.add(v)
		}
		l.boxes[1] = noBox
		return true
	}
	node := l.search(p, 1)
	if node == 0 {
		return false
	}
	for v, end := l.run(node); v < end; v++ {
		l.add(v)
	}
	for l.boxes[node], node = noBox, node/2; node > 0; node /= 2 {
		l.boxes[node] = union(&l.boxes[2*node], &l.boxes[2*node+1])
	}
	return true
}

func (l *Lazy) run(node int) (from, to VertexID) {
	first := (node - len(l.boxes)/2) * runLength
	return VertexID(first), VertexID(min(first+runLength, len(l.Points)))
}

// search returns a run under a node that has a point in the probe's circle, or 0.
func (l *Lazy) search(p *probe, node int) int {
	for ; 2*node < len(l.boxes); l.credit -= 2 {
		node *= 2
		switch first, second := l.meets(p, &l.boxes[node]), l.meets(p, &l.boxes[node+1]); {
		case first && second:
			if gap(p.near, &l.boxes[node+1]) < gap(p.near, &l.boxes[node]) {
				node++
			}
			if found := l.search(p, node); found != 0 {
				return found
			}
			node ^= 1
		case second:
			node++
		case !first:
			return 0
		}
	}
	l.credit -= runLength
	c := &p.triangle.Corners
	for v, end := l.run(node); v < end; v++ {
		switch at := l.Points[v]; {
		case l.inserted[v]:
		case p.side < 0 && p.circle.MayMeet(&geom.Box{Min: at, Max: at}) && geom.InCircle(l.Points[c[0]], l.Points[c[1]], l.Points[c[2]], at),
			p.side >= 0 && l.ghostHolds(p.triangle, at):
			return node
		}
	}
	return 0
}

func (l *Lazy) meets(p *probe, box *geom.Box) bool {
	if box.Min.X > box.Max.X {
		return false
	} else if p.side < 0 {
		return p.circle.MayMeet(box)
	}
	from, to := l.Points[p.triangle.Corners[p.side]], l.Points[p.triangle.Corners[(p.side+1)%3]]
	if turn := geom.Orient(from, to, box.Leftmost(from, to)); turn != 0 {
		return turn > 0
	}
	// On a straight hull, only the points between the ends count.
	edge := geom.Box{Min: from, Max: from}.Extend(to)
	return box.Min.X <= edge.Max.X && edge.Min.X <= box.Max.X && box.Min.Y <= edge.Max.Y && edge.Min.Y <= box.Max.Y
}

func gap(p geom.Point, box *geom.Box) int64 {
	return max(box.Min.X-p.X, p.X-box.Max.X, box.Min.Y-p.Y, p.Y-box.Max.Y)
}
