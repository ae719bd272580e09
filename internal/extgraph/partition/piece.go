package partition

import (
	"iter"

	"github.com/tinquery/tinquery/internal/extgraph"
	"github.com/tinquery/tinquery/internal/extgraph/cluster"
	"github.com/tinquery/tinquery/internal/extmem"
)

// A piece is a part of the graph that is yet to be cut. Its vertices are in the
// order of the clusters, and are named by their positions in it.
type piece struct {
	vertices list[vertex]
	// links has the neighbours of each vertex in turn.
	links list[uint32]
	// outward counts the links to the separator, and maxDegree is the most
	// other links of a vertex.
	outward   int64
	maxDegree uint32
}

type vertex struct {
	node           uint32
	links, outward uint32
	mark           cluster.Mark
}

const vertexBytes, linkBytes = 16, 4

// outside is set in a link to the separator, whose nodes have serial numbers.
const outside = 1 << 31

func (p *piece) size() int64 { return p.vertices.len() }

func (p *piece) add(v vertex) {
	p.outward, p.maxDegree = p.outward+int64(v.outward), max(p.maxDegree, v.links-v.outward)
	p.vertices.add(v)
}

func (p *piece) free() {
	p.vertices.free()
	p.links.free()
}

func newPiece(s *extmem.Space) *piece {
	return &piece{
		vertices: list[vertex]{stream: extmem.NewStream[vertex](s)},
		links:    list[uint32]{stream: extmem.NewStream[uint32](s)},
	}
}

// wholePiece renames the edges by the slots, and frees both.
func wholePiece(g *extgraph.Graph, edges *extmem.Stream[cluster.Edge], slots *extmem.Stream[cluster.Slot]) *piece {
	type link struct{ from, to uint32 }
	s := g.Space
	byFrom := func(l *link) extmem.Key { return extmem.Key{Lo: uint64(l.from)} }
	turned, r := extmem.NewSorter(s, cluster.SorterBytes(s), byFrom), slots.Reader()
	for e := range extgraph.Watch(g, "sorting edges by cluster, 1 of 2", edges.Drain(), edges.Len()) {
		turned.Add(link{e.To, cluster.Seek(r, e.From)})
	}
	r.Close()
	renamed, r := extmem.NewSorter(s, cluster.SorterBytes(s), byFrom), slots.Reader()
	for l := range extgraph.Watch(g, "sorting edges by cluster, 2 of 2", turned.Sorted(), turned.Len()) {
		renamed.Add(link{cluster.Seek(r, l.from), l.to})
	}
	r.Close()

	p, links := newPiece(s), renamed.Sorted()
	defer links.Close()
	for slot := range cluster.ByPosition(slots.Drain(), cluster.SorterBytes(s)).All() {
		v := vertex{node: slot.Node, mark: slot.Mark}
		for l := links.Peek(); l != nil && l.from == slot.Position; l = links.Peek() {
			p.links.add(l.to)
			v.links++
			links.Skip()
		}
		p.add(v)
	}
	return p
}

// A scanner reads one piece at a time.
type scanner struct {
	vertexWindow window[vertex]
	linkWindow   window[uint32]
}

func (s *scanner) open(p *piece) {
	s.vertexWindow.open(&p.vertices)
	s.linkWindow.open(&p.links)
}

func (s *scanner) vertices(from, to uint32) iter.Seq[vertex] {
	return each(&s.vertexWindow, int64(from), int64(to))
}

func (s *scanner) links(from, to int64) iter.Seq[uint32] { return each(&s.linkWindow, from, to) }

func each[T any](w *window[T], from, to int64) iter.Seq[T] {
	return func(yield func(T) bool) {
		for at := from; at < to; {
			records := w.from(at, to)
			for _, v := range records {
				if !yield(v) {
					return
				}
			}
			at += int64(len(records))
		}
	}
}
