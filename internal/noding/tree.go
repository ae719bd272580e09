package noding

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/spill"
)

const fanout, runSegments = 8, 8

// run is some segments that follow each other on a line.
type run struct {
	box        orb.Bound
	start, end segmentID
}

// tree is an R-tree in files, packed along a Hilbert curve. Whoever searches near each
// of its runs in turn reads the lines of one neighbourhood at a time.
type tree struct {
	runs []run
	// levels has boxes round fanout runs each, then round fanout of those, up to one.
	levels [][]orb.Bound
}

func (t *tree) free(p *spill.Pool) {
	spill.Free(p, &t.runs)
	for i := range t.levels {
		spill.Free(p, &t.levels[i])
	}
	t.levels = nil
}

// plant makes the tree.
func (n *network) plant(repeats *spill.Bits) {
	type placedRun struct {
		run
		key uint64
	}
	sorter := spill.NewSorter(n.pool, func(r *placedRun) extmem.Key { return extmem.Key{Lo: r.key} })
	var r run
	endRun := func() {
		if r.end > r.start {
			sorter.Add(placedRun{r, hilbert(r.box.Center(), n.Bound)})
		}
	}
	for i := range segmentID(len(n.Points)) {
		if n.tell("indexing lines", int(i), len(n.Points)); n.Ends(vertexID(i)) || repeats.Has(int(i)) {
			continue
		}
		box := n.box(i)
		if i == r.end && r.end > r.start && i-r.start < runSegments && math.Abs(box.Min[0]-r.box.Min[0]) < n.turn/2 {
			r.box, r.end = union(r.box, box), i+1
		} else {
			endRun()
			r = run{box, i, i + 1}
		}
	}
	endRun()
	runs := spill.NewList[run](n.pool)
	for r := range sorter.All() {
		runs.Add(r.run)
	}
	n.tree.runs = runs.Seal()
	level := enclose(n.pool, n.tree.runs, func(r *run) orb.Bound { return r.box })
	for ; len(level) > 1; level = enclose(n.pool, level, func(box *orb.Bound) orb.Bound { return *box }) {
		n.tree.levels = append(n.tree.levels, level)
	}
	if len(level) > 0 {
		n.tree.levels = append(n.tree.levels, level)
	}
}

func enclose[T any](p *spill.Pool, items []T, boxOf func(*T) orb.Bound) []orb.Bound {
	boxes := spill.NewList[orb.Bound](p)
	for group := range slices.Chunk(items, fanout) {
		box := boxOf(&group[0])
		for i := range group {
			box = union(box, boxOf(&group[i]))
		}
		boxes.Add(box)
		p.Step(boxes.Len())
	}
	return boxes.Seal()
}

// hilbert returns the place of a point on a Hilbert curve through a square round a box.
func hilbert(p orb.Point, box orb.Bound) (key uint64) {
	side := max(box.Max[0]-box.Min[0], box.Max[1]-box.Min[1], math.SmallestNonzeroFloat64)
	cell := func(axis int) uint32 { return uint32(min(max((p[axis]-box.Min[axis])/side, 0), 1) * math.MaxUint32) }
	x, y := cell(0), cell(1)
	for bit := 31; bit >= 0; bit-- {
		east, north := x>>bit&1, y>>bit&1
		key = key<<2 | uint64(3*east^north)
		// In the south, the curve is mirrored on a diagonal.
		south := north - 1
		swap := (x ^ y ^ -east) & south
		x, y = x^swap, y^swap
	}
	return key
}

func union(a, b orb.Bound) orb.Bound {
	return orb.Bound{
		Min: orb.Point{min(a.Min[0], b.Min[0]), min(a.Min[1], b.Min[1])},
		Max: orb.Point{max(a.Max[0], b.Max[0]), max(a.Max[1], b.Max[1])},
	}
}

func overlap(a, b *orb.Bound) bool {
	return a.Min[0] <= b.Max[0] && b.Min[0] <= a.Max[0] && a.Min[1] <= b.Max[1] && b.Min[1] <= a.Max[1]
}

func shifted(box orb.Bound, east float64) orb.Bound {
	box.Min[0], box.Max[0] = box.Min[0]+east, box.Max[0]+east
	return box
}

// searchRuns visits those of the first runs that meet a box once it is shifted by
// nothing or by a turn of the globe, while the budget lasts.
func (n *network) searchRuns(box orb.Bound, runs int, visit func(r *run, shift float64)) {
	for _, shift := range [...]float64{0, -n.turn, n.turn} {
		if moved, top := shifted(box, shift), len(n.tree.levels)-1; top >= 0 && overlap(&moved, &n.tree.levels[top][0]) {
			n.descend(&query{moved, shift, runs, visit}, top, 0)
		}
	}
}

type query struct {
	box   orb.Bound
	shift float64
	runs  int
	visit func(r *run, shift float64)
}

func (n *network) descend(q *query, level, node int) {
	// last is the last child of this level that has one of the runs.
	last := q.runs - 1
	for range level {
		last /= fanout
	}
	for i := node * fanout; i <= min(node*fanout+fanout-1, last) && !n.exhausted(); i++ {
		if level > 0 {
			if overlap(&q.box, &n.tree.levels[level-1][i]) {
				n.descend(q, level-1, i)
			}
		} else if r := &n.tree.runs[i]; overlap(&q.box, &r.box) {
			q.visit(r, q.shift)
			n.spend()
		}
	}
}

// spend counts a comparison.
func (n *network) spend() {
	n.budget--
	n.pool.Step(n.budget)
}

// search visits the segments whose bounds meet a box, while the budget lasts.
func (n *network) search(box orb.Bound, visit func(segmentID)) {
	n.searchRuns(box, len(n.tree.runs), func(r *run, shift float64) {
		moved := shifted(box, shift)
		for i := r.start; i < r.end; i++ {
			if own := n.box(i); overlap(&moved, &own) {
				visit(i)
			}
		}
	})
}

// pairs visits each two segments whose bounds are within a step of each other, while
// the budget lasts.
func (n *network) pairs(visit func(i, j segmentID)) {
	var boxes [runSegments]orb.Bound
	for k := 0; k < len(n.tree.runs) && !n.exhausted(); k++ {
		n.tell("finding crossings", k, len(n.tree.runs))
		own := &n.tree.runs[k]
		for i := own.start; i < own.end; i++ {
			boxes[i-own.start] = n.box(i).Pad(1 / n.scale)
		}
		padded := own.box.Pad(1 / n.scale)
		n.searchRuns(padded, k+1, func(other *run, shift float64) {
			for j := other.start; j < other.end; j++ {
				box := shifted(n.box(j), -shift)
				if !overlap(&padded, &box) {
					continue
				}
				for i := own.start; i < own.end; i++ {
					if (other != own || j < i) && overlap(&boxes[i-own.start], &box) {
						visit(max(i, j), min(i, j))
						n.spend()
					}
				}
			}
		})
	}
}

// tell reports some of the steps of a phase, and unwinds if the context is done.
func (n *network) tell(phase string, done, total int) {
	if done%(1<<14) == 0 {
		n.pool.Check()
		n.progress(phase, int64(done), int64(total))
	}
}
