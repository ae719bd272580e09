package graph

import "math"

// ComponentID is a component of a [Graph], counted from 0.
type ComponentID uint32

// Components returns each node's component when directions are ignored, and the
// number of components. They are numbered in the order of their lowest nodes.
func (g *Graph) Components() (of []ComponentID, count int) {
	// A parent is never above its child, so a root is its set's lowest node.
	parent := make([]NodeID, g.Nodes())
	for v := range parent {
		parent[v] = NodeID(v)
	}
	root := func(v NodeID) NodeID {
		for parent[v] != v {
			parent[v] = parent[parent[v]]
			v = parent[v]
		}
		return v
	}
	for arc := range g.All() {
		a, b := root(arc.From), root(arc.To)
		parent[max(a, b)] = min(a, b)
	}
	of = make([]ComponentID, len(parent))
	for v, p := range parent {
		if p == NodeID(v) {
			of[v] = ComponentID(count)
			count++
		} else {
			of[v] = of[p]
		}
	}
	return of, count
}

// StrongComponents returns each node's strongly connected component, and their
// number. No arc leads to a component with a higher number.
//
// It is Tarjan's algorithm, on a stack of its own.
func (g *Graph) StrongComponents() (of []ComponentID, count int) {
	type frame struct {
		node    NodeID
		visit   uint32
		nextArc int
	}
	const finished = math.MaxUint32
	var (
		low    = make([]uint32, g.Nodes())
		visits uint32
		open   []NodeID
		path   []frame
	)
	enter := func(v NodeID) {
		visits++
		low[v] = visits
		open, path = append(open, v), append(path, frame{v, visits, g.first[v]})
	}
	of = make([]ComponentID, g.Nodes())
	for start := range NodeID(g.Nodes()) {
		if low[start] == 0 {
			enter(start)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			v := top.node
			if top.nextArc < g.first[v+1] {
				// An arc to a new node is met again when that node is done.
				if head := g.heads[top.nextArc]; low[head] == 0 {
					enter(head)
				} else {
					low[v] = min(low[v], low[head])
					top.nextArc++
				}
				continue
			}
			if low[v] == top.visit {
				for low[v] != finished {
					last := open[len(open)-1]
					open, low[last], of[last] = open[:len(open)-1], finished, ComponentID(count)
				}
				count++
			}
			path = path[:len(path)-1]
		}
	}
	return of, count
}
