package cluster

// A Run is some consecutive positions, with the sums of two figures of theirs
// that the caller chooses.
type Run struct {
	Count         uint32
	Links, Weight int64
	mark          Mark
}

// A Grouper cuts consecutive positions into runs: the largest clusters of no
// more than Limit nodes. Siblings that fit together share a run.
type Grouper struct {
	Limit uint32
	// Emit takes each run in turn.
	Emit func(Run)
	// open holds the runs that may still grow. Their marks descend, but for the last.
	open []Run
}

// Add takes the next position.
func (g *Grouper) Add(mark Mark, links, weight int64) {
	if len(g.open) == 0 {
		mark = Apart
	}
	g.settle(mark)
	g.open = append(g.open, Run{1, links, weight, mark})
}

// Flush emits the last runs. The grouper can then start again.
func (g *Grouper) Flush() {
	g.settle(Apart)
	g.emit(len(g.open))
}

// settle joins runs across the marks that are no higher than the next.
func (g *Grouper) settle(next Mark) {
	for n := len(g.open); n >= 2 && g.open[n-1].mark <= next; n-- {
		before, last := &g.open[n-2], &g.open[n-1]
		if last.mark > before.mark || before.Count+last.Count > g.Limit {
			g.emit(n - 1)
			return
		}
		before.Count += last.Count
		before.Links += last.Links
		before.Weight += last.Weight
		g.open = g.open[:n-1]
	}
}

func (g *Grouper) emit(n int) {
	for _, r := range g.open[:n] {
		g.Emit(r)
	}
	g.open = g.open[:copy(g.open, g.open[n:])]
}
