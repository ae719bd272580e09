package piece

import (
	"slices"

	"github.com/tinquery/tinquery/internal/geom"
)

// axis lists the x of each column of a grid, or the y of each row, in order. Their
// gaps need not be equal: rounding makes them differ, and some may have no vertex.
type axis struct {
	lines []int64
	// For the encoder, ranks holds one more than the index of each line, and less
	// than 0 for any other coordinate of a vertex.
	ranks table
	gaps  []int64
}

// axes are the columns and the rows.
type axes [2]axis

// count notes the coordinates of the vertices.
func (a *axes) count(vertices []geom.Vertex) {
	a[0].ranks.reset()
	a[1].ranks.reset()
	for i := range vertices {
		*a[0].ranks.at(vertices[i].X)--
		*a[1].ranks.at(vertices[i].Y)--
	}
}

// choose takes as lines the coordinates that count has met so many times. It returns
// their usual gap.
func (a *axis) choose(times int32) (step int64) {
	a.lines, a.gaps = a.lines[:0], a.gaps[:0]
	for _, i := range a.ranks.used {
		if entry := a.ranks.entries[i]; -entry.value >= times {
			a.lines = append(a.lines, entry.key)
		}
	}
	slices.Sort(a.lines)
	for i, line := range a.lines {
		if *a.ranks.at(line) = int32(i + 1); i > 0 {
			a.gaps = append(a.gaps, line-a.lines[i-1])
		}
	}
	slices.Sort(a.gaps)
	return a.step()
}

func (a *axis) step() int64 {
	if len(a.gaps) == 0 {
		return 1
	}
	// The least gap would do, but for lines that are not the grid's own.
	return a.gaps[len(a.gaps)/4]
}

// rank returns the index of a line, or a negative number if it is none.
func (a *axis) rank(line int64) int64 { return int64(a.ranks.get(line)) - 1 }

// encode writes each gap as a number of steps and what is left of it.
func (a *axis) encode(w *symbolWriter, origin int64) {
	step := a.step()
	w.number(far, uint64(len(a.lines)-1))
	w.number(far, zigzag(a.lines[0]-origin))
	w.number(far, uint64(step))
	for i := 1; i < len(a.lines); i++ {
		gap := a.lines[i] - a.lines[i-1]
		steps := (gap + step/2) / step
		w.number(gapSteps, uint64(steps))
		w.number(gapRests, zigzag(gap-steps*step))
	}
}

// decode fails if there are more lines than limit.
func (a *axis) decode(r *symbolReader, origin int64, limit int) bool {
	gaps := r.number(far)
	if gaps >= uint64(limit) {
		return false
	}
	lines := resize(&a.lines, int(gaps)+1)
	lines[0] = origin + unzigzag(r.number(far))
	step := int64(r.number(far))
	for i := 1; i < len(lines); i++ {
		lines[i] = lines[i-1] + int64(r.number(gapSteps))*step + unzigzag(r.number(gapRests))
	}
	return true
}

func (a *axes) encode(w *symbolWriter, origin geom.Point) {
	a[0].encode(w, origin.X)
	a[1].encode(w, origin.Y)
}

func (a *axes) decode(r *symbolReader, origin geom.Point, limit int) bool {
	return a[0].decode(r, origin.X, limit) && a[1].decode(r, origin.Y, limit)
}

// place turns columns and rows into coordinates, and fails if one does not exist.
func (a *axes) place(vertices []geom.Vertex) bool {
	columns, rows := a[0].lines, a[1].lines
	for i := range vertices {
		v := &vertices[i]
		if uint64(v.X) >= uint64(len(columns)) || uint64(v.Y) >= uint64(len(rows)) {
			return false
		}
		v.X, v.Y = columns[v.X], rows[v.Y]
	}
	return true
}
