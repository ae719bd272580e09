package paths

import (
	"iter"
	"slices"

	"github.com/tinquery/tinquery/internal/extgraph"
	"github.com/tinquery/tinquery/internal/extmem"
)

// A gate is a node of the separator graph.
type gate struct {
	label
	// Its steps are count from first.
	first       int64
	count, name uint32
}

// A loaded piece is in memory.
type loaded struct {
	region
	start     uint32 // its first position
	firstGate uint32
	names     []uint32 // of its own nodes, and then of the stand-ins
	standIns  []uint32
	gates     []uint32 // as nodes of the region
	arcs      []extgraph.Arc
}

// each loads the pieces in turn.
func (d *division) each(phase string) iter.Seq[*loaded] {
	return func(yield func(*loaded) bool) {
		l := new(loaded)
		names, gates, inner := d.names.Reader(), d.gates.Reader(), d.inner.Reader()
		defer names.Close()
		defer gates.Close()
		defer inner.Close()
		standIns := d.standIns.Reader()
		defer standIns.Close()
		for p := range d.pieces.Reader().All() {
			d.Space.Check()
			d.Phase(phase, int64(l.start), d.Nodes)
			l.names, l.gates, l.arcs = take(l.names, names, p.nodes), take(l.gates, gates, p.gates), take(l.arcs, inner, p.arcs)
			l.standIns = take(l.standIns, standIns, p.standIns)
			for _, h := range l.standIns {
				l.names = append(l.names, d.hubs[h].name)
			}
			l.fill(len(l.names), int(p.arcs), slices.Values(l.arcs))
			if !yield(l) {
				return
			}
			l.start, l.firstGate = l.start+p.nodes, l.firstGate+p.gates
		}
	}
}

func take[T any](buffer []T, r *extmem.Reader[T], n uint32) []T {
	buffer = resized(buffer, int(n))
	for i := range buffer {
		buffer[i], _ = r.Next()
	}
	return buffer
}

// separatorGraph returns the gates and their steps: the arcs that cross, and
// shortcuts in place of each piece.
func (d *division) separatorGraph() (*extmem.Stream[gate], *extmem.Stream[step]) {
	gates, steps := extmem.NewStream[gate](d.Space), extmem.NewStream[step](d.Space)
	crossing := d.crossing.Drain()
	defer crossing.Close()
	gateOf := make([]uint32, d.maxNodes+maxStandIns)
	isGate := func(v uint32) bool { return gateOf[v] != none }
	add := func(s step) { steps.Append(step{s.cost, s.hops, gateOf[s.node]}) }
	cross := func(position uint32) {
		for a := crossing.Peek(); a != nil && a.From == position; a = crossing.Peek() {
			if a.Cost == toStandIn {
				steps.Append(step{node: a.To})
			} else {
				steps.Append(step{a.Cost, 1, a.To})
			}
			crossing.Skip()
		}
	}
	for l := range d.each("solving pieces") {
		for v := range l.names {
			gateOf[v] = none
		}
		for i, v := range l.gates {
			gateOf[v] = l.firstGate + uint32(i)
		}
		for _, v := range l.gates {
			first := steps.Len()
			if len(l.gates) < len(l.names) {
				l.shortcuts(v, isGate, add)
			} else {
				for _, s := range l.out(v) {
					add(s)
				}
			}
			if own := uint32(len(l.names) - len(l.standIns)); v >= own {
				steps.Append(step{node: d.hubs[l.standIns[v-own]].gate})
			} else {
				cross(l.start + v)
			}
			gates.Append(gate{noWay, first, uint32(steps.Len() - first), l.names[v]})
		}
	}
	return gates, steps
}

// The bytes that the search of the gates reads at a time.
const gatePage, stepPage = 4 << 10, 8 << 10

// searchGates labels the gates by Dijkstra's algorithm. The gates of a piece lie
// together, and so do their steps. The caches therefore need to hold little
// more than the pieces that the search is passing through.
func (d *division) searchGates(gateList *extmem.Stream[gate], stepList *extmem.Stream[step]) {
	s := d.Space
	s.Trim()
	gates, steps := extmem.NewCache(gateList, s.Memory()/4, gatePage), extmem.NewCache(stepList, s.Memory()*3/8, stepPage)
	queue := extmem.NewQueue(s, s.Memory()/8, func(s *step) extmem.Key { return extmem.Key{Hi: s.cost, Lo: uint64(s.hops)} })
	offer := func(way step, parent uint32) {
		g := gates.From(int64(way.node))[0]
		before := g.label
		if g.offer(way, parent) {
			queue.Push(way)
		}
		if g.label != before {
			gates.Set(int64(way.node), g)
		}
	}
	offer(step{node: d.source}, none)
	for settled := int64(0); queue.Peek() != nil; {
		here := queue.Pop()
		g := gates.From(int64(here.node))[0]
		if g.cost != here.cost || g.hops != here.hops {
			continue
		}
		if settled++; settled%4096 == 0 {
			s.Check()
			d.Phase("searching the separator", settled, gateList.Len())
		}
		for i := range int64(g.count) {
			// The last arc of a longer step is found when its piece is finished.
			if next := steps.From(g.first + i)[0]; next.hops == 1 {
				offer(here.then(next), g.name)
			} else {
				offer(here.then(next), none)
			}
		}
	}
	gates.Close()
	queue.Free()
	stepList.Free()
}

// finish searches each piece from its gates, and yields every node: a hub once more
// for each stand-in, at the same cost.
func (d *division) finish(gateList *extmem.Stream[gate], yield func(node uint32, way label)) {
	gates := gateList.Drain()
	defer gates.Close()
	for l := range d.each("finishing pieces") {
		for _, v := range l.gates {
			if g, _ := gates.Next(); g.cost != unreached {
				l.seed(v, g.label)
			}
		}
		l.settle(func(v uint32) uint32 { return l.names[v] })
		for v, way := range l.labels {
			yield(l.names[v], way)
		}
	}
	d.pieces.Free()
	d.names.Free()
	d.standIns.Free()
	d.inner.Free()
	d.gates.Free()
}
