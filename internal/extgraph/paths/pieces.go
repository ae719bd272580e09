package paths

import (
	"fmt"
	"slices"

	"github.com/tinquery/tinquery/internal/extgraph"
	"github.com/tinquery/tinquery/internal/extgraph/cluster"
	"github.com/tinquery/tinquery/internal/extmem"
)

// A piece is a run of positions. Its gates are the source, the hubs and their
// stand-ins, and the ends of the arcs that cross: those that no piece holds.
type piece struct{ nodes, standIns, arcs, gates uint32 }

// A division is a graph cut into pieces.
type division struct {
	*extgraph.Graph
	// maxNodes and maxArcs bound a piece.
	maxNodes, maxArcs uint32
	source            uint32 // its position, and in the end its gate
	hubs              []hub

	pieces *extmem.Stream[piece]
	// standIns has the hub of each stand-in. Those of a piece follow its own nodes.
	standIns *extmem.Stream[uint32]
	// names has the node at each position.
	names *extmem.Stream[uint32]
	// inner has the arcs of each piece in turn, between positions within it.
	inner *extmem.Stream[extgraph.Arc]
	// gates has the gates of each piece in turn, which is how they are numbered.
	gates *extmem.Stream[uint32]
	// crossing has the other arcs, from a position to a gate, in order of From.
	crossing *extmem.Stream[extgraph.Arc]
}

const (
	// Each gate of a piece costs a search of it. Pieces grow until they have
	// about meanGates, and one with more than maxGates is not searched.
	meanGates, maxGates = 64, 512
	// arcsPerNode is the room for the arcs of a piece.
	arcsPerNode = 8
	// A piece's shortcuts could number the square of its gates. They must not
	// outnumber its arcs by more than this.
	maxSwell = 32
)

func byFrom(a *extgraph.Arc) extmem.Key { return extmem.Key{Lo: uint64(a.From)} }
func byTo(a *extgraph.Arc) extmem.Key   { return extmem.Key{Lo: uint64(a.To)} }

// divide cuts a graph into pieces, each of which takes at most an eighth of the
// memory.
func divide(g *extgraph.Graph, unit bool, source extgraph.Node) *division {
	s := g.Space
	numbering := cluster.Number(g, false)
	slots := numbering.Slots

	size := 1 << 15
	if i := slices.IndexFunc(numbering.Levels, func(l cluster.Level) bool { return l.Cut > meanGates }); i >= 0 {
		size = int(min(max(2*numbering.Levels[max(i-1, 0)].Size, 16), float64(size)))
	}
	d := &division{Graph: g}
	d.maxNodes = uint32(min(int64(size), s.Memory()/8/(regionNodeBytes+2*arcsPerNode*regionArcBytes)))
	d.maxArcs = arcsPerNode * d.maxNodes
	r := slots.Reader()
	d.source = cluster.Seek(r, source)
	r.Close()
	r = slots.Reader()
	for _, name := range numbering.Hubs {
		d.hubs = append(d.hubs, hub{name: name, position: cluster.Seek(r, name)})
	}
	r.Close()

	sizes := d.group(slots)
	exits, entries := d.deal(sizes, d.rename(unit, slots))
	d.findGates(exits, entries)
	return d
}

// group lists the names, and returns the size of each piece.
func (d *division) group(slots *extmem.Stream[cluster.Slot]) *extmem.Stream[uint32] {
	sizes := extmem.NewStream[uint32](d.Space)
	d.names = extmem.NewStream[uint32](d.Space)
	grouper := cluster.Grouper{Limit: d.maxNodes, Emit: func(r cluster.Run) { sizes.Append(r.Count) }}
	for slot := range cluster.ByPosition(slots.Reader(), 2*cluster.SorterBytes(d.Space)).All() {
		d.names.Append(slot.Node)
		grouper.Add(slot.Mark, 0, 0)
	}
	grouper.Flush()
	return sizes
}

// rename returns the arcs between positions, in order of their homes, and frees the slots.
func (d *division) rename(unit bool, slots *extmem.Stream[cluster.Slot]) *extmem.Reader[extgraph.Arc] {
	s, memory := d.Space, cluster.SorterBytes(d.Space)
	byTail := extmem.NewSorter(s, memory, byFrom)
	for a := range arcsOf(d.Graph, "sorting arcs by piece, 1 of 3", unit) {
		byTail.Add(a)
	}
	byHead, r := extmem.NewSorter(s, memory, byTo), slots.Reader()
	for a := range extgraph.Watch(d.Graph, "sorting arcs by piece, 2 of 3", byTail.Sorted(), byTail.Len()) {
		a.From = cluster.Seek(r, a.From)
		byHead.Add(a)
	}
	r.Close()
	byHome := extmem.NewSorter(s, memory, func(a *extgraph.Arc) extmem.Key { return extmem.Key{Lo: uint64(d.home(a))} })
	r = slots.Drain()
	for a := range extgraph.Watch(d.Graph, "sorting arcs by piece, 3 of 3", byHead.Sorted(), byHead.Len()) {
		a.To = cluster.Seek(r, a.To)
		byHome.Add(a)
	}
	r.Close()
	return byHome.Sorted()
}

// deal gives each piece the arcs within it that it has room for. It returns the
// tails of the others in order, but for hubs, and the others in order of To.
func (d *division) deal(sizes *extmem.Stream[uint32], arcs *extmem.Reader[extgraph.Arc]) (exits *extmem.Stream[uint32], entries *extmem.Stream[extgraph.Arc]) {
	s := d.Space
	d.pieces, d.inner, exits = extmem.NewStream[piece](s), extmem.NewStream[extgraph.Arc](s), extmem.NewStream[uint32](s)
	crossing := extmem.NewSorter(s, cluster.SorterBytes(s), byTo)
	d.standIns = extmem.NewStream[uint32](s)
	var f frame
	for f.size = range sizes.Drain().All() {
		p := piece{nodes: f.size}
		for a := arcs.Peek(); a != nil && d.home(a)-f.start < f.size; a = arcs.Peek() {
			from, hasFrom := d.local(&f, a.From)
			switch to, hasTo := d.local(&f, a.To); {
			case a.From == a.To:
			case hasFrom && hasTo && p.arcs < d.maxArcs:
				d.inner.Append(extgraph.Arc{From: from, To: to, Cost: a.Cost})
				p.arcs++
			default:
				if _, isHub := d.hubAt(a.From); !isHub {
					exits.Append(a.From)
				}
				crossing.Add(*a)
			}
			arcs.Skip()
		}
		p.standIns = uint32(len(f.standIns))
		d.pieces.Append(p)
		d.standIns.AppendAll(f.standIns)
		f.start, f.standIns = f.start+f.size, f.standIns[:0]
	}
	arcs.Close()
	return exits, crossing.Sorted().Collect()
}

// findGates numbers the gates. In a piece with too many, every node becomes one,
// so that its arcs go to the separator graph as they are.
func (d *division) findGates(exits *extmem.Stream[uint32], entries *extmem.Stream[extgraph.Arc]) {
	s := d.Space
	pieces, crossing := extmem.NewStream[piece](s), extmem.NewSorter(s, 2*cluster.SorterBytes(s), byFrom)
	d.gates = extmem.NewStream[uint32](s)
	tails, heads, arcs := exits.Drain(), entries.Reader(), entries.Reader()
	// gateOf has the gate of each node of the piece, plus 1.
	gateOf := make([]uint32, d.maxNodes+maxStandIns)
	start, source, hubs, standIns := uint32(0), d.source, d.hubs, d.standIns.Reader()
	defer standIns.Close()
	for p := range d.pieces.Drain().All() {
		all := p.nodes + p.standIns
		gateOf = gateOf[:all]
		clear(gateOf)
		mark := func(position uint32) {
			p.gates += 1 - gateOf[position-start]
			gateOf[position-start] = 1
		}
		for v := tails.Peek(); v != nil && *v-start < p.nodes; v = tails.Peek() {
			mark(*v)
			tails.Skip()
		}
		for a := heads.Peek(); a != nil && a.To-start < p.nodes; a = heads.Peek() {
			mark(a.To)
			heads.Skip()
		}
		if source-start < p.nodes {
			mark(source)
		}
		for i := 0; i < len(hubs) && hubs[i].position-start < p.nodes; i++ {
			mark(hubs[i].position)
		}
		p.gates += p.standIns
		if p.gates > maxGates || p.gates*p.gates > maxSwell*p.arcs {
			p.gates = all
		}
		for v := range all {
			if gateOf[v] != 0 || v >= p.nodes || p.gates == all {
				d.gates.Append(v)
				gateOf[v] = uint32(d.gates.Len())
			}
		}
		if d.gates.Len() >= none {
			extmem.Fail(fmt.Errorf("the graph cannot be searched, since its pieces have over %d gates", uint32(none-1)))
		}
		for ; len(hubs) > 0 && hubs[0].position-start < p.nodes; hubs = hubs[1:] {
			hubs[0].gate = gateOf[hubs[0].position-start] - 1
		}
		for _, gate := range gateOf[p.nodes:] {
			h, _ := standIns.Next()
			crossing.Add(extgraph.Arc{From: d.hubs[h].position, To: gate - 1, Cost: toStandIn})
		}
		if source-start < p.nodes {
			d.source = gateOf[source-start] - 1
		}
		for a := arcs.Peek(); a != nil && a.To-start < p.nodes; a = arcs.Peek() {
			crossing.Add(extgraph.Arc{From: a.From, To: gateOf[a.To-start] - 1, Cost: a.Cost})
			arcs.Skip()
		}
		pieces.Append(p)
		start += p.nodes
	}
	arcs.Close()
	entries.Free()
	d.pieces, d.crossing = pieces, crossing.Sorted().Collect()
}
