package source

import "context"

// Graph is a stream of the arcs of a graph. Unlike a [Network], it need not
// remember which nodes it has named, so it can be of any size.
type Graph interface {
	ReadGraph(ctx context.Context, sink GraphSink) (Info, error)
}

// GraphSink receives the content of a [Graph], in any order.
type GraphSink struct {
	// Arcs takes the next arcs. Their ends are nodes of the graph.
	Arcs func([]Arc) error
	// Nodes takes ids of nodes, which need have no arc. An id may come twice.
	Nodes func([]int64) error
	// Numbered says that 1 to count are ids of nodes. Where there are no others,
	// that saves sorting them.
	Numbered func(count int64) error

	// Progress says how much has been read, in any unit.
	Progress func(done, total int64)
}

// Arcs returns a [Graph] that streams the given arcs.
func Arcs(info Info, arcs []Arc) Graph { return arcSlice{info, arcs} }

type arcSlice struct {
	info Info
	arcs []Arc
}

func (s arcSlice) ReadGraph(_ context.Context, sink GraphSink) (Info, error) {
	return s.info, sink.Arcs(s.arcs)
}
