package noding

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/source"
)

// detour is how many times the greatest gap the way along the roads must be for a
// link to be worth making. It keeps a short stub from joining the road it leaves.
const detour = 3

// gap lies between a dead end and the nearest point of a road.
type gap struct {
	end     vertexID
	segment segmentID
	// to is the end of the segment that is nearest, or none if that is the point t of
	// the way along it.
	to        vertexID
	t, square float64
	// own says that the segment is on a line of the dead end itself.
	own bool
}

// gaps visits the gap of each dead end that has one of at most so many metres,
// to a point that is more than round metres away along the roads. One to another line
// goes before one that closes a loop.
func (n *network) gaps(metres, round float64, visit func(gap)) {
	var near []gap
	walk := walker{network: n, metres: make(map[vertexID]float64)}
	for place, v := range n.Vertex {
		if n.tell("finding gaps", place, len(n.Vertex)); int(v) != place || !n.deadEnd(v) {
			continue
		}
		at := n.Points[v]
		east, north := n.system.Scale(at[1])
		dx, dy := min(metres/east, n.turn/2), metres/north
		near = near[:0]
		n.search(orb.Bound{Min: orb.Point{at[0] - dx, at[1] - dy}, Max: orb.Point{at[0] + dx, at[1] + dy}}.Pad(1/n.scale), func(i segmentID) {
			// A gap of just the given width counts, however it was rounded.
			if g := n.gapTo(v, i, orb.Point{east, north}); math.Sqrt(g.square) <= metres+north/n.scale/2 && n.mayJoin(g) {
				g.own = n.isOwn(g)
				near = append(near, g)
			}
		})
		if len(near) == 0 {
			continue
		}
		slices.SortFunc(near, func(a, b gap) int {
			if a.own != b.own {
				if a.own {
					return 1
				}
				return -1
			}
			if a.square != b.square {
				return cmp.Compare(a.square, b.square)
			}
			return n.compareSegments(a.segment, b.segment)
		})
		walk.from(v, round)
		if i := slices.IndexFunc(near, func(g gap) bool { return walk.to(g) > round }); i >= 0 {
			visit(near[i])
		}
	}
}

func (n *network) gapTo(v vertexID, i segmentID, stretch orb.Point) gap {
	a, b := n.ends(i)
	g := gap{end: v, segment: i, to: none}
	g.square, g.t = n.foot(n.Points[v], a, b, stretch)
	if foot := n.between(a, b, g.t); n.same(foot, a) {
		g.to = n.tips(i)[0]
	} else if n.same(foot, b) {
		g.to = n.tips(i)[1]
	}
	return g
}

func (n *network) isOwn(g gap) bool {
	ends := n.tips(g.segment)
	return n.anyAt(ends[0], func(i segmentID) bool {
		n.spend()
		return n.tips(i) == ends && n.anyAt(g.end, func(j segmentID) bool { return n.line(i) == n.line(j) })
	})
}

// mayJoin reports whether a gap leads to a segment that its end is not on, and on
// one level. A bridge, a tunnel or a ferry meets other levels where it ends, so two
// dead ends may differ in level, unless one is above the ground and the other below.
func (n *network) mayJoin(g gap) bool {
	if ends := n.tips(g.segment); ends[0] == g.end || ends[1] == g.end {
		return false
	}
	there, endToEnd := n.level(g.segment), g.to != none && n.deadEnd(g.to)
	return n.anyAt(g.end, func(i segmentID) bool {
		here := n.level(i)
		return here.meets(there) || endToEnd && here.side()*there.side() >= 0
	})
}

// side is 1 above the ground, -1 below it, and 0 on it.
func (l level) side() int {
	switch l.structure {
	case source.Bridge:
		return 1
	case source.Tunnel:
		return -1
	}
	return cmp.Compare(l.layer, 0)
}

// walker measures short ways along the roads, whatever their directions.
type walker struct {
	*network
	metres map[vertexID]float64
	queue  []vertexID
}

func (w *walker) from(start vertexID, limit float64) {
	clear(w.metres)
	w.metres[start], w.queue = 0, append(w.queue[:0], start)
	for next := 0; next < len(w.queue) && !w.exhausted(); next++ {
		v := w.queue[next]
		for i := range w.segmentsAt(v) {
			w.spend()
			far, metres := w.beyond(i, v), w.metres[v]+w.system.Distance(w.ends(i))
			if known, ok := w.metres[far]; metres <= limit && (!ok || metres < known) {
				w.metres[far], w.queue = metres, append(w.queue, far)
			}
		}
	}
}

// to returns the metres to the far side of a gap, or infinity beyond the limit.
func (w *walker) to(g gap) float64 {
	least := math.Inf(1)
	for end, share := range [2]float64{g.t, 1 - g.t} {
		if metres, ok := w.metres[w.tips(g.segment)[end]]; ok {
			least = min(least, metres+float64(share*w.system.Distance(w.ends(g.segment))))
		}
	}
	return least
}

// joinEnds plans to extend each dead end across its gap. Of two that are nearest to
// each other, one is extended.
func (n *network) joinEnds(metres float64) (e *edits, joined int) {
	n.allow()
	e = newEdits(n)
	var gaps []gap
	n.gaps(metres, detour*metres, func(g gap) { gaps = append(gaps, g) })
	slices.SortFunc(gaps, func(a, b gap) int { return n.vertex(a.end).compare(n.vertex(b.end)) })
	linked := make(map[[2]vertexID]bool)
	for _, g := range gaps {
		a, b := n.ends(g.segment)
		switch foot := n.between(a, b, g.t); {
		case linked[[2]vertexID{g.to, g.end}]:
		case g.to != none:
			e.extensions[g.end], linked[[2]vertexID{g.end, g.to}] = n.vertex(g.to), true
		case n.same(foot, n.Points[g.end]):
			e.split(g.segment, n.vertex(g.end))
		default:
			e.extensions[g.end] = e.place(foot, n.level(g.segment))
			e.split(g.segment, e.extensions[g.end])
		}
	}
	return e, len(gaps)
}
