// Package geom holds the exact predicates on points with integer coordinates.
//
// Every answer is exact, so none needs a tolerance, and none depends on the
// machine or on whether the compiler fuses multiply and add.
package geom

// MaxCoordinate bounds the magnitude of a coordinate, so that differences fit
// in 64 bits and sums of their products in 128.
const MaxCoordinate = 1 << 61

// Point is a point of the integer lattice.
type Point struct{ X, Y int64 }

// Less orders points by x, then by y.
func (p Point) Less(q Point) bool { return p.X < q.X || p.X == q.X && p.Y < q.Y }

// Vertex is a point with a height.
type Vertex struct {
	Point
	Z int64
}

// Box is a rectangle with sides along the axes.
type Box struct{ Min, Max Point }

// Extend returns the least box that holds b and p.
func (b Box) Extend(p Point) Box {
	return Box{Point{min(b.Min.X, p.X), min(b.Min.Y, p.Y)}, Point{max(b.Max.X, p.X), max(b.Max.Y, p.Y)}}
}

// Holds reports whether p is in the box, taken without its upper and right
// sides. Boxes that tile the plane so share no point.
func (b Box) Holds(p Point) bool {
	return b.Min.X <= p.X && p.X < b.Max.X && b.Min.Y <= p.Y && p.Y < b.Max.Y
}

// Meets reports whether the box shares a point with a counter-clockwise
// triangle, the outlines of both included.
func (b Box) Meets(triangle [3]Point) bool {
	around := Box{triangle[0], triangle[0]}.Extend(triangle[1]).Extend(triangle[2])
	if around.Max.X < b.Min.X || around.Min.X > b.Max.X || around.Max.Y < b.Min.Y || around.Min.Y > b.Max.Y {
		return false
	}
	for i, from := range triangle {
		if to := triangle[(i+1)%3]; Orient(from, to, b.Leftmost(from, to)) < 0 {
			return false
		}
	}
	return true
}

// Leftmost returns the corner that lies farthest to the left of a line.
func (b Box) Leftmost(from, to Point) Point {
	corner := b.Min
	if to.Y < from.Y {
		corner.X = b.Max.X
	}
	if to.X > from.X {
		corner.Y = b.Max.Y
	}
	return corner
}

// BoxOf returns the least box that holds one or more points.
func BoxOf(points ...Point) Box {
	b := Box{points[0], points[0]}
	for _, p := range points[1:] {
		b = b.Extend(p)
	}
	return b
}

// Touches reports whether two boxes share a point, their outlines included.
func (b Box) Touches(other Box) bool {
	return b.Min.X <= other.Max.X && other.Min.X <= b.Max.X && b.Min.Y <= other.Max.Y && other.Min.Y <= b.Max.Y
}

// Near reports whether a segment comes within a step of the box.
func (b Box) Near(p, q Point) bool {
	return Box{Point{b.Min.X - 1, b.Min.Y - 1}, Point{b.Max.X + 1, b.Max.Y + 1}}.Meets([3]Point{p, q, p})
}
