package roads

import "github.com/tinquery/tinquery/graph"

// expand makes the copies that a route can reach, and the rules of their exits.
func (j *junctions) expand() {
	rules, steps := newRules(j.pool), j.web.counter("restricting turns", j.nodes)
	j.next = make([]graph.NodeID, j.nodes)
	for v := range j.next {
		j.next[v] = graph.NodeID(v)
	}
	for v := graph.NodeID(0); int(v) < j.nodes; v++ {
		steps.step()
		var before past
		if int(v) >= len(j.ids) {
			before = j.pasts[int(v)-len(j.ids)]
		}
		for _, d := range j.out(j.original(v)) {
			if !j.isOpen(d) {
				continue
			}
			if to := j.follow(before, d); to != j.tail(d.back()) {
				rules.Add(move{d, v, to})
			}
		}
	}
	if j.rules = rules.Seal(); len(j.originals) == 0 {
		j.next = nil
	}
}

// follow returns the node or copy that a route reaches by a dart, or barred.
func (j *junctions) follow(before past, d dart) graph.NodeID {
	var after past
	head := j.tail(d.back())
	switch local := j.onLocal.Has(d.edge()); {
	case before.stopped, !local && before.stage == arriving:
		return barred
	case local && before.stage != leaving:
		after.stage = arriving
	case !local && j.hasLocal.Has(int(head)):
		after.stage = travelling
	}
	for i := range len(before.begun) + 1 {
		at := &j.root
		if i < len(before.begun) {
			at = before.begun[i]
		} else if !j.watched.Has(int(j.tail(d))) {
			break
		}
		if next := at.longer[j.course(d)]; next != nil && next.forbidden {
			return barred
		} else if next != nil {
			after.begun = append(after.begun, next)
		}
	}
	if j.watched.Has(int(head)) {
		if stop, isBarrier := j.stops[head]; isBarrier {
			if stop == 0 {
				j.stops[head] = j.addCopy(head, past{stopped: true})
			}
			return j.stops[head]
		}
	}
	s := state{node: head, stage: after.stage}
	if after.begun != nil {
		s.longest = after.begun[0]
	} else if s.stage == leaving {
		return head
	}
	if j.copies[s] == 0 {
		j.copies[s] = j.addCopy(head, after)
	}
	return j.copies[s]
}

func (j *junctions) addCopy(v graph.NodeID, p past) graph.NodeID {
	added := graph.NodeID(j.nodes)
	j.nodes, j.originals, j.pasts = j.nodes+1, append(j.originals, v), append(j.pasts, p)
	j.next = append(j.next, j.next[v])
	j.next[v] = added
	return added
}
