package noding

import (
	"cmp"
	"iter"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/linework"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

// The pairs of segments that one search compares: a fixed number, and a number for
// each segment. A source in which every line is near every other would need n².
const fixedPairs, pairsPerSegment = 20_000_000, 100

type (
	vertexID = linework.Place
	// segmentID is the straight piece of a line from one place to the next.
	segmentID linework.Place
)

const none vertexID = -1

// vertex is a position, with its id if the lines have ids.
type vertex struct {
	at orb.Point
	id int64
}

func (v vertex) compare(w vertex) int {
	return cmp.Or(comparePoints(v.at, w.at), cmp.Compare(v.id, w.id))
}

type level struct {
	structure source.Structure
	layer     int
}

// meets reports whether two lines that cross on these levels have a junction there.
// Nobody changes ferries at sea.
func (l level) meets(other level) bool { return l == other && l.structure != source.Ferry }

func (l level) compare(other level) int {
	return cmp.Or(cmp.Compare(l.structure, other.structure), cmp.Compare(l.layer, other.layer))
}

// network sees joined lines as distinct vertices and the segments between them.
type network struct {
	plane
	*linework.Set
	pool     *spill.Pool
	progress func(phase string, done, total int64)

	// tree holds the segments, but for those that repeat the ends and the level of an
	// earlier one.
	tree   tree
	budget int
}

// index prepares the searches, once the lines are joined.
func (n *network) index() {
	repeats := n.repeats()
	n.plant(&repeats)
	repeats.Free(n.pool)
	n.allow()
}

func (n *network) repeats() spill.Bits {
	repeats := spill.NewBits(n.pool, len(n.Points))
	var own []segmentID
	for v := range n.vertices() {
		if n.Next(v) == 0 && !n.deadEnd(v) {
			continue
		}
		own = own[:0]
		for i := range n.segmentsAt(v) {
			if n.beyond(i, v) > v {
				own = append(own, i)
			}
		}
		slices.SortStableFunc(own, func(i, j segmentID) int { return cmp.Compare(n.beyond(i, v), n.beyond(j, v)) })
		for k := 1; k < len(own); k++ {
			if i, j := own[k], own[k-1]; n.beyond(i, v) == n.beyond(j, v) && n.level(i) == n.level(j) {
				repeats.Add(int(i))
			}
		}
	}
	return repeats
}

// vertices yields each vertex once.
func (n *network) vertices() iter.Seq[vertexID] {
	return func(yield func(vertexID) bool) {
		for place, v := range n.Vertex {
			if n.pool.Step(place); int(v) == place && !yield(v) {
				return
			}
		}
	}
}

func (n *network) vertex(place linework.Place) vertex {
	if n.IDs == nil {
		return vertex{at: n.Points[place]}
	}
	return vertex{n.Points[place], n.IDs[place]}
}

// ordered puts the place of the lesser vertex first.
func (n *network) ordered(a, b linework.Place) [2]linework.Place {
	if ax, bx := n.Points[a][0], n.Points[b][0]; ax > bx || ax == bx && n.vertex(a).compare(n.vertex(b)) > 0 {
		return [2]linework.Place{b, a}
	}
	return [2]linework.Place{a, b}
}

// tips returns the vertices of a segment, the lesser first, and ends their positions.
func (n *network) tips(i segmentID) [2]vertexID {
	places := n.ordered(vertexID(i), vertexID(i)+1)
	return [2]vertexID{n.Vertex[places[0]], n.Vertex[places[1]]}
}

func (n *network) ends(i segmentID) (a, b orb.Point) {
	places := n.ordered(vertexID(i), vertexID(i)+1)
	return n.Points[places[0]], n.Points[places[1]]
}

// span is what the segments of lines that run together have in common.
type span struct {
	ends [2]vertexID
	level
}

func (n *network) span(i segmentID) span { return span{n.tips(i), n.level(i)} }

func (n *network) line(i segmentID) int { return n.Line(linework.Place(i)) }

func (n *network) level(i segmentID) level { return levelOf(&n.Lines[n.line(i)]) }

func levelOf(line *linework.Line) level { return level{line.Structure, line.Layer} }

// segmentsAt yields those of a vertex, in order.
func (n *network) segmentsAt(v vertexID) iter.Seq[segmentID] {
	return func(yield func(segmentID) bool) {
		for place := v; ; {
			if !n.Begins(place) && !yield(segmentID(place-1)) || !n.Ends(place) && !yield(segmentID(place)) {
				return
			}
			if place = n.Next(place); place == 0 {
				return
			}
		}
	}
}

// firstAt returns the first segment of a vertex that is wanted.
func (n *network) firstAt(v vertexID, wanted func(segmentID) bool) (segmentID, bool) {
	for i := range n.segmentsAt(v) {
		if wanted(i) {
			return i, true
		}
	}
	return 0, false
}

func (n *network) anyAt(v vertexID, wanted func(segmentID) bool) bool {
	_, found := n.firstAt(v, wanted)
	return found
}

// beyond returns the end of a segment that is not v.
func (n *network) beyond(i segmentID, v vertexID) vertexID { return n.Vertex[i] ^ n.Vertex[i+1] ^ v }

// deadEnd reports whether v has just one neighbour.
func (n *network) deadEnd(v vertexID) bool {
	only := none
	for i := range n.segmentsAt(v) {
		if only != none && n.beyond(i, v) != only {
			return false
		}
		only = n.beyond(i, v)
	}
	return only != none
}

func (n *network) compareSegments(i, j segmentID) int {
	s, t := n.tips(i), n.tips(j)
	return cmp.Or(n.vertex(s[0]).compare(n.vertex(t[0])), n.vertex(s[1]).compare(n.vertex(t[1])), n.level(i).compare(n.level(j)))
}

// box returns the bounds of a segment. They run on past the antimeridian.
func (n *network) box(i segmentID) orb.Bound {
	a, b := n.Points[i], n.Points[i+1]
	if a[0] > b[0] {
		a[0], b[0] = b[0], a[0]
	}
	if a[1] > b[1] {
		a[1], b[1] = b[1], a[1]
	}
	if b[0]-a[0] > n.turn/2 {
		a[0], b[0] = b[0], a[0]+n.turn
	}
	return orb.Bound{Min: a, Max: b}
}

// allow renews the budget of comparisons.
func (n *network) allow()          { n.budget = fixedPairs + pairsPerSegment*len(n.Points) }
func (n *network) exhausted() bool { return n.budget <= 0 }
