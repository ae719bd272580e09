package roads

import (
	"math"

	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/source"
)

// span is a chain of edges off the ground, from one fork or end to the next.
type span struct {
	// nodes holds its nodes in order, and along the metres to each.
	nodes []graph.NodeID
	along []float64
}

func (s *span) ends() [2]graph.NodeID { return [2]graph.NodeID{s.nodes[0], s.nodes[len(s.nodes)-1]} }
func (s *span) metres() float64       { return max(s.along[len(s.along)-1], 1e-3) }

// raiseSpans replaces the ground's heights at the nodes inside bridges, tunnels and
// ferries. These stand on the ground only where they meet a road that does, or end.
// A chain of them is straight, and a fork has the mean height of its branches' far
// ends, each weighted by the inverse of its length.
func (m *model) raiseSpans(heights []float64) {
	grounded, darts := make([]bool, len(heights)), make(map[graph.NodeID][]dart)
	var nodes []graph.NodeID
	for i := range m.edges {
		m.pool.Step(i)
		for end, v := range m.edges[i].ends {
			if m.structure(&m.edges[i]) == source.OnGround {
				grounded[v] = true
			} else if darts[v] = append(darts[v], dartOf(i, end)); len(darts[v]) == 1 {
				nodes = append(nodes, v)
			}
		}
	}
	// Overlapping lines, such as one for each direction, count as one.
	for _, v := range nodes {
		darts[v] = m.distinct(darts[v])
		grounded[v] = grounded[v] || len(darts[v]) == 1
	}
	var spans []span
	var forks []graph.NodeID
	isFork := make(map[graph.NodeID]bool)
	for _, v := range nodes {
		if !grounded[v] && len(darts[v]) == 2 {
			continue
		}
		if !grounded[v] {
			forks, isFork[v] = append(forks, v), true
		}
		// Each span is listed from both of its ends.
		for _, d := range darts[v] {
			spans = append(spans, m.followSpan(d, darts, grounded))
		}
	}
	m.levelForks(forks, isFork, spans, heights)
	for _, s := range spans {
		first, last := heights[s.ends()[0]], heights[s.ends()[1]]
		for i := 1; i < len(s.nodes)-1; i++ {
			heights[s.nodes[i]] = first + float64((last-first)*(s.along[i]/s.metres()))
		}
	}
}

// overlap reports whether two darts out of one node run over the same ground.
func (m *model) overlap(a, b dart) bool {
	first := func(d dart) (graph.NodeID, [2]float64) {
		e := &m.edges[d.edge()]
		if e.inner == 0 {
			return e.ends[1-d.end()], [2]float64{}
		}
		return e.ends[1-d.end()], m.shape(e)[d.end()*int(e.inner-1)]
	}
	headA, nextA := first(a)
	headB, nextB := first(b)
	return headA == headB && nextA == nextB
}

func (m *model) distinct(darts []dart) []dart {
	kept := darts[:0]
next:
	for _, d := range darts {
		for _, old := range kept {
			if m.overlap(old, d) {
				continue next
			}
		}
		kept = append(kept, d)
	}
	return kept
}

func (m *model) followSpan(d dart, darts map[graph.NodeID][]dart, grounded []bool) span {
	s := span{[]graph.NodeID{m.edges[d.edge()].ends[d.end()]}, []float64{0}}
	for len(s.nodes) <= len(darts) {
		e := &m.edges[d.edge()]
		v := e.ends[1-d.end()]
		s.nodes, s.along = append(s.nodes, v), append(s.along, s.along[len(s.along)-1]+e.metres)
		if grounded[v] || len(darts[v]) != 2 {
			break
		}
		if back := d.back(); m.overlap(darts[v][0], back) {
			d = darts[v][1]
		} else {
			d = darts[v][0]
		}
	}
	return s
}

// levelForks solves for the heights of the forks by Gauss-Seidel iteration. A branch
// whose far end has no height does not count.
func (m *model) levelForks(forks []graph.NodeID, isFork map[graph.NodeID]bool, spans []span, heights []float64) {
	const maxRounds, settled = 20_000, 1e-6
	branches := make(map[graph.NodeID][]*span)
	for i := range spans {
		if ends := spans[i].ends(); isFork[ends[0]] && ends[0] != ends[1] {
			branches[ends[0]] = append(branches[ends[0]], &spans[i])
		}
	}
	waiting := make(map[graph.NodeID]bool)
	for _, v := range forks {
		heights[v], waiting[v] = noHeight, true
	}
	for round := 0; round < maxRounds && len(forks) > 0; round++ {
		m.pool.Check()
		var again []graph.NodeID
		for _, v := range forks {
			waiting[v] = false
			var sum, weights float64
			for _, s := range branches[v] {
				if z := heights[s.ends()[1]]; !math.IsNaN(z) {
					sum, weights = sum+z/s.metres(), weights+1/s.metres()
				}
			}
			if weights == 0 || math.Abs(sum/weights-heights[v]) <= settled {
				continue
			}
			heights[v] = sum / weights
			for _, s := range branches[v] {
				if other := s.ends()[1]; isFork[other] && !waiting[other] {
					again, waiting[other] = append(again, other), true
				}
			}
		}
		forks = again
	}
}
