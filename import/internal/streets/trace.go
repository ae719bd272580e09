package streets

import (
	"slices"

	"github.com/tinquery/tinquery/import/internal/osm"
	"github.com/tinquery/tinquery/import/internal/travel"
	"github.com/tinquery/tinquery/source"
)

// resolve returns a turn for each pair of a from and a to. Only a ban may have
// several of either, as no_entry and no_exit do.
func (m *Map) resolve(stored *restriction) (turns []source.Turn, worst flaw) {
	role := func(i int) []int64 { return m.members[stored.bounds[i]:stored.bounds[i+1]] }
	r, only := &roles{role(0), role(1), role(2), role(3)}, stored.kind == travel.Prescribes
	switch pairs := len(r.from) * len(r.to); {
	case stored.kind == travel.ForOthers:
		return nil, forOthers
	case stored.kind == travel.Conditional:
		return nil, conditional
	case stored.kind == travel.UnknownKind:
		return nil, unknownKind
	case pairs == 0, pairs > maxMembers, only && pairs > 1, len(r.viaWays) > maxMembers, len(r.viaWays) == 0 && len(r.nodes) != 1:
		return nil, badMembers
	}
	for _, from := range r.from {
		for _, to := range r.to {
			if nodes, flaw := m.trace(r, from, to); flaw == sound {
				turns = append(turns, source.Turn{Nodes: nodes, Only: only})
			} else {
				worst = max(worst, flaw)
			}
		}
	}
	if len(turns) > 0 {
		return turns, sound
	}
	return nil, worst
}

// trace returns the one run of nodes that leads from a way through the via to
// another.
func (m *Map) trace(r *roles, from, to int64) (nodes []int64, why flaw) {
	for _, id := range append([]int64{from, to}, r.viaWays...) {
		if copies := m.copies(id); len(copies) == 0 {
			return nil, missing
		} else if copies[0].verdict != travel.Open {
			return nil, closedRoad
		}
	}
	chains := []chain{{nodes: r.nodes}}
	if len(r.viaWays) > 0 {
		chains = m.chains(r.viaWays)
	}
	why = apart
	for _, c := range chains {
		before, meetsFrom := m.neighbours(from, c.nodes[0], true)
		after, meetsTo := m.neighbours(to, c.nodes[len(c.nodes)-1], false)
		switch {
		case !meetsFrom || !meetsTo:
		case c.against || len(before) == 0 || len(after) == 0:
			why = wrongWay
		case len(before) > 1 || len(after) > 1 || nodes != nil:
			return nil, ambiguous
		default:
			nodes = slices.Concat(before, c.nodes, after)
		}
	}
	switch {
	case nodes == nil:
		return nil, why
	case slices.ContainsFunc(nodes, func(id int64) bool { return m.nodes.position(id) == osm.Nowhere }):
		return nil, missing
	}
	return nodes, sound
}

// neighbours returns the nodes of a way from which one may step to a node, or to
// which one may step from it, and whether the way has the node at all.
func (m *Map) neighbours(way, node int64, arriving bool) (found []int64, meets bool) {
	for _, w := range m.copies(way) {
		nodes := m.refs[w.start:w.end]
		for i, id := range nodes {
			if id != node {
				continue
			}
			meets = true
			for _, j := range [...]int{i - 1, i + 1} {
				direction := 1
				if (j < i) == arriving {
					direction = 0
				}
				if j >= 0 && j < len(nodes) && w.Speed[direction] > 0 && len(found) < 2 && !slices.Contains(found, nodes[j]) {
					found = append(found, nodes[j])
				}
			}
		}
	}
	return found, meets
}

// chain is some ways joined end to end.
type chain struct {
	nodes   []int64
	against bool // some way's direction
}

// chains returns each way of joining all the ways, in whatever order they are
// listed.
func (m *Map) chains(ids []int64) (all []chain) {
	var ways []way
	var starts []int64
	for _, id := range ids {
		w := m.copies(id)[0]
		if w.end-w.start < 2 {
			return nil
		}
		ways, starts = append(ways, w), append(starts, m.refs[w.start], m.refs[w.end-1])
	}
	slices.Sort(starts)
	for _, start := range slices.Compact(starts) {
		c, left := chain{nodes: []int64{start}}, slices.Clone(ways)
		for len(left) > 0 {
			tip := c.nodes[len(c.nodes)-1]
			i := slices.IndexFunc(left, func(w way) bool { return m.refs[w.start] == tip || m.refs[w.end-1] == tip })
			if i < 0 {
				break
			}
			nodes, direction := slices.Clone(m.refs[left[i].start:left[i].end]), 0
			if nodes[0] != tip {
				slices.Reverse(nodes)
				direction = 1
			}
			c = chain{append(c.nodes, nodes[1:]...), c.against || left[i].Speed[direction] == 0}
			left = slices.Delete(left, i, i+1)
		}
		if len(left) == 0 {
			all = append(all, c)
		}
	}
	return all
}
