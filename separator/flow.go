package separator

import "slices"

// flow is a set of paths from sources to sinks that share no node.
//
// Think of each node as an entrance and an exit. An entrance is fed by one exit:
// that of the node before it on a path, or else its own. So the residual graph
// needs only the exits: from one, a step takes over the entrance of a neighbour
// or of the node itself, and arrives at the exit that fed it. Augmenting is then
// as in bipartite matching.
type flow struct {
	piece   *piece
	sources []local
	nodes   []flowNode
	// value is the number of paths.
	value int
	// reached lists the exits that the last search reached. Once the flow is
	// maximal, these nodes are the source side of a minimum cut.
	reached []local
	found   []local
	path    []flowStep
}

type flowNode struct {
	// feeder is the exit that feeds this entrance, or outside.
	feeder local
	// level is the number of steps to this exit, from 1, or 0 if it is not
	// reached or leads nowhere any more.
	level int32
	// via is the entrance whose takeover reaches this exit.
	via  local
	sink bool
}

// outside feeds the first node of a path.
const outside local = -1

// flowStep is an exit on a path that is traced back, and the number of
// predecessors tried.
type flowStep struct {
	exit  local
	tried int
}

func (f *flow) reset(p *piece) {
	f.piece, f.sources, f.value, f.reached = p, nil, 0, f.reached[:0]
	f.nodes = slices.Grow(f.nodes[:0], p.size())[:p.size()]
	for v := range f.nodes {
		f.nodes[v] = flowNode{feeder: local(v)}
	}
}

// setEnds sets the sources and sinks, which must include all earlier ones. The
// paths so far are kept.
func (f *flow) setEnds(sources, sinks []local) {
	f.sources = sources
	for _, v := range sinks {
		f.nodes[v].sink = true
	}
}

// augment adds paths, and reports whether there were any. It is a phase of
// Dinic's algorithm, except that the search goes on past the nearest sink:
// paths across a road network have all lengths, and each length would need a
// phase of its own.
func (f *flow) augment() bool {
	nodes, p := f.nodes, f.piece
	for _, v := range f.reached {
		nodes[v].level = 0
	}
	reached, found := f.reached[:0], f.found[:0]
	enter := func(entrance local, level int32) {
		if exit := nodes[entrance].feeder; exit != outside && nodes[exit].level == 0 {
			nodes[exit].level, nodes[exit].via = level, entrance
			reached = append(reached, exit)
		}
	}
	for _, v := range f.sources {
		enter(v, 1)
	}
	for i := 0; i < len(reached); i++ {
		v := reached[i]
		if nodes[v].sink {
			found = append(found, v)
			continue
		}
		level := nodes[v].level + 1
		enter(v, level)
		for _, w := range p.around(v) {
			enter(w, level)
		}
	}
	f.reached, f.found = reached, found
	for _, sink := range found {
		f.traceBack(sink)
	}
	return len(found) > 0
}

// traceBack adds a path to the sink through exits that this phase has not used,
// if there is one.
func (f *flow) traceBack(sink local) {
	nodes := f.nodes
	path := append(f.path[:0], flowStep{exit: sink})
	for len(path) > 0 {
		step := &path[len(path)-1]
		node := &nodes[step.exit]
		if node.level == 1 {
			feeder := outside
			for _, s := range slices.Backward(path) {
				nodes[nodes[s.exit].via].feeder, nodes[s.exit].level = feeder, 0
				feeder = s.exit
			}
			f.value++
			break
		}
		around := f.piece.around(node.via)
		if step.tried > len(around) {
			node.level, path = 0, path[:len(path)-1]
			continue
		}
		before := node.via
		if step.tried < len(around) {
			before = around[step.tried]
		}
		step.tried++
		if nodes[before].level == node.level-1 && !nodes[before].sink {
			path = append(path, flowStep{exit: before})
		}
	}
	f.path = path
}

// appendCut appends the minimum cut nearest to the sources: the nodes whose
// entrance the last search reached, but not their exit. The flow must be
// maximal.
func (f *flow) appendCut(cut []local) []local {
	isReached := func(v local) bool { return f.nodes[v].level != 0 }
	for v := range local(len(f.nodes)) {
		feeder := f.nodes[v].feeder
		// An entrance that is reached passes the search on to its feeder.
		if feeder == v || isReached(v) || feeder != outside && !isReached(feeder) {
			continue
		}
		cut = append(cut, v)
	}
	return cut
}
