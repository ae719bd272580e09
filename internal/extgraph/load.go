package extgraph

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/scratch"
	"github.com/tinquery/tinquery/source"
)

const (
	maxNodes = math.MaxUint32 - 1
	// diskPerArc is what a sparse graph and the work on it take, as a guide for
	// one whose nodes have not been counted.
	diskPerArc = 112
)

// A loader takes in a source before its nodes are known.
type loader struct {
	*Graph
	// Graph.Arcs has the arcs whose ids fit a Node, less one, and wide the others.
	wide     *extmem.Stream[source.Arc]
	greatest int64 // of the ids in Graph.Arcs
	named    *extmem.Stream[int64]
	numbered int64
	// read is the part of the source that has been read.
	read float64
}

// Load reads a source into a space.
func Load(ctx context.Context, s *extmem.Space, src source.Graph, progress func(phase string, done, total int64)) (*Graph, source.Info) {
	l := &loader{
		Graph: &Graph{Space: s, Arcs: extmem.NewStream[Arc](s), Progress: progress},
		wide:  extmem.NewStream[source.Arc](s), named: extmem.NewStream[int64](s),
	}
	info, err := src.ReadGraph(ctx, source.GraphSink{Arcs: l.addArcs, Nodes: l.addNodes, Numbered: l.addNumbered, Progress: l.advance})
	if errors.Is(err, scratch.ErrNoRoom) {
		arcs := float64(l.Arcs.Len() + l.wide.Len())
		if l.read > 0 {
			arcs /= l.read
		}
		s.Room(int64(arcs) * diskPerArc)
	}
	if err != nil {
		extmem.Fail(err)
	}
	if l.wide.Len() == 0 && l.named.Len() == 0 && l.greatest <= l.numbered {
		l.Nodes, l.first = l.numbered, 1
	} else {
		s.Room((l.Arcs.Len() + l.wide.Len()) * 56)
		l.listNodes()
		l.renumber()
	}
	return l.Graph, info
}

func (l *loader) advance(done, total int64) {
	if total > 0 {
		l.read = float64(done) / float64(total)
	}
	l.Phase("reading", done, total)
}

// addArcs and addNodes return their failures, since a source expects no unwinding.
func (l *loader) addArcs(arcs []source.Arc) (err error) {
	defer extmem.Catch(&err)
	for _, a := range arcs {
		switch {
		case a.Cost < 0:
			return fmt.Errorf("the cost of the arc from %d to %d is negative", a.From, a.To)
		case min(a.From, a.To) < 1 || max(a.From, a.To) > maxNodes:
			l.wide.Append(a)
		default:
			l.greatest = max(l.greatest, a.From, a.To)
			l.Arcs.Append(Arc{Node(a.From - 1), Node(a.To - 1), uint64(a.Cost)})
		}
	}
	return nil
}

func (l *loader) addNodes(ids []int64) (err error) {
	defer extmem.Catch(&err)
	l.named.AppendAll(ids)
	return nil
}

func (l *loader) addNumbered(count int64) error {
	l.numbered = max(l.numbered, count)
	return checkNodes(count)
}

func checkNodes(count int64) error {
	if count > maxNodes {
		return fmt.Errorf("the graph has %d nodes, and at most %d fit", count, int64(maxNodes))
	}
	return nil
}

// eachArc visits the arcs as the source gave them.
func (l *loader) eachArc(phase string, narrow *extmem.Reader[Arc], wide *extmem.Reader[source.Arc], visit func(source.Arc)) {
	for a := range Watch(l.Graph, phase, narrow, l.Arcs.Len()) {
		visit(source.Arc{From: int64(a.From) + 1, To: int64(a.To) + 1, Cost: int64(a.Cost)})
	}
	for a := range Watch(l.Graph, phase, wide, l.wide.Len()) {
		visit(a)
	}
}

func idKey(id *int64) extmem.Key { return extmem.Key{Lo: uint64(*id) ^ 1<<63} }

func (l *loader) listNodes() {
	sorter := extmem.NewSorter(l.Space, l.share(1), idKey)
	// Most repeats of an id come close together, and need not be sorted.
	var recent [1 << 10]struct {
		id   int64
		seen bool
	}
	add := func(id int64) {
		if slot := &recent[uint64(id)*0x9e3779b97f4a7c15>>54]; !slot.seen || slot.id != id {
			slot.id, slot.seen = id, true
			sorter.Add(id)
		}
	}
	for id := range l.numbered {
		add(id + 1)
	}
	for id := range l.named.Drain().All() {
		add(id)
	}
	l.eachArc("listing nodes", l.Arcs.Reader(), l.wide.Reader(), func(a source.Arc) { add(a.From); add(a.To) })
	l.ids = extmem.NewStream[int64](l.Space)
	var last int64
	for id := range sorter.Sorted().All() {
		if l.ids.Len() == 0 || id != last {
			l.ids.Append(id)
		}
		last = id
	}
	if err := checkNodes(l.ids.Len()); err != nil {
		extmem.Fail(err)
	}
	if l.Nodes = l.ids.Len(); l.Nodes == 0 || last-l.ID(0) == l.Nodes-1 {
		l.ids.Free()
		l.ids, l.first = nil, last-(l.Nodes-1)
	}
}

// renumber replaces the ids in the arcs by nodes.
func (l *loader) renumber() {
	const phase = "numbering nodes"
	if l.ids == nil && l.first == 1 {
		return
	}
	arcs := extmem.NewStream[Arc](l.Space)
	if l.ids == nil {
		l.eachArc(phase, l.Arcs.Drain(), l.wide.Drain(), func(a source.Arc) {
			arcs.Append(Arc{Node(a.From - l.first), Node(a.To - l.first), uint64(a.Cost)})
		})
		l.Arcs = arcs
		return
	}
	byTo := extmem.NewSorter(l.Space, l.share(2), func(a *source.Arc) extmem.Key { return idKey(&a.To) })
	byFrom := extmem.NewSorter(l.Space, l.share(2), func(a *source.Arc) extmem.Key { return idKey(&a.From) })
	l.eachArc("sorting arcs", l.Arcs.Drain(), l.wide.Drain(), byTo.Add)
	to, from := l.IDs(), l.IDs()
	defer to.Close()
	defer from.Close()
	for a := range Watch(l.Graph, phase, byTo.Sorted(), byTo.Len()) {
		a.To = int64(to.node(a.To))
		byFrom.Add(a)
	}
	for a := range byFrom.Sorted().All() {
		arcs.Append(Arc{from.node(a.From), Node(a.To), uint64(a.Cost)})
	}
	l.Arcs = arcs
}
