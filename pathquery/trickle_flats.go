package pathquery

import (
	"math"

	"github.com/tinquery/tinquery/tin"
)

// wideFlat is how many vertices of level triangles are flooded one by one at a
// height. Beyond that, a flat is taken by its rim. Only tests change it.
var wideFlat = 1 << 12

// flats floods wide flats, such as a DEM's lakes and seas. Only a vertex on the rim
// of a flat, or of an island in it, has a neighbour of another height. So a walk
// that marks nothing finds those, and the patch never learns of the rest.
type flats struct {
	// flooded counts the vertices of level triangles at each height.
	flooded map[int64]int
	walk    regionWalk
	// level is the height of the flat that is being walked.
	level int64
	// rims holds the sides that the walks have put on the shore.
	rims map[tin.Side]bool
}

func (l *lakes) wide(level int64) bool { return l.flats.flooded[level] > wideFlat }

// level reports whether a side is one of a level triangle of the ground.
func (l *lakes) level(side tin.Side) bool {
	if side == tin.NoSide || l.patch.Void(side.Face()) {
		return false
	}
	z := l.z(l.patch.From(side))
	return z == l.z(l.patch.From(side.Next())) && z == l.z(l.patch.From(side.Previous()))
}

// inFlat reports whether there are level triangles all round a vertex.
func (l *lakes) inFlat(v tin.VertexID) bool {
	for side := range l.patch.Around(v) {
		if !l.level(side) || l.patch.Across(side) == tin.NoSide {
			return false
		}
	}
	return true
}

// spread puts on the shore what water reaches from a vertex.
func (l *lakes) spread(v tin.VertexID) {
	wide, onFlat := l.wide(l.z(v)), false
	inner := wide && l.inFlat(v)
	for side := range l.patch.Around(v) {
		level := l.level(side)
		switch onFlat = onFlat || level; {
		case inner:
			l.meetRims(side)
			return
		case wide && level:
			if !l.level(l.patch.Across(side)) && !l.flats.rims[side] {
				l.meetRims(side)
			}
		case !l.patch.Void(side.Face()):
			l.meet(l.patch.From(side.Next()))
			l.meet(l.patch.From(side.Previous()))
		}
	}
	if onFlat && !wide {
		if l.flats.flooded == nil {
			l.flats.flooded = map[int64]int{}
		}
		l.flats.flooded[l.z(v)]++
	}
}

// meetRims puts the rims of a side's flat on the shore, unless they have been there.
func (l *lakes) meetRims(side tin.Side) {
	f, c := &l.flats, l.d.c
	if f.rims == nil {
		f.rims = map[tin.Side]bool{}
		f.walk = regionWalk{
			c: c, visit: func() bool { return true },
			holds: func() bool {
				return !c.Void() && c.Corner(0).Z == f.level && c.Corner(1).Z == f.level && c.Corner(2).Z == f.level
			},
			onSide: func(i int) {
				rim := l.patch.Add(c.Mark()).Side(i)
				f.rims[rim] = true
				l.meet(l.patch.From(rim))
			},
		}
	}
	f.level = l.z(l.patch.From(side))
	l.patch.Stand(side.Face())
	f.walk.run()
}

// closestOutlet returns the outlet on the shore of a flat that is nearest to a
// spot in a straight line. It is one that is known already, if none is nearer.
func (l *lakes) closestOutlet(from Spot, known tin.VertexID, isOutlet func(tin.VertexID) bool) tin.VertexID {
	east, north := l.d.scale.at(from.At[1])
	best, least := known, math.Inf(1)
	for _, entry := range l.shore {
		v := tin.VertexID(max(entry.Value, ^entry.Value))
		if l.z(v) != l.z(known) || !isOutlet(v) {
			continue
		}
		at := spotAt(l.d.terrain, l.patch.Vertex(v)).At
		x, y := (at[0]-from.At[0])*east, (at[1]-from.At[1])*north
		if square := float64(x*x) + float64(y*y); square < least || square == least && l.patch.Vertex(v).Less(l.patch.Vertex(best).Point) {
			best, least = v, square
		}
	}
	return best
}
