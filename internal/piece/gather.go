package piece

import (
	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
)

// The marks of a triangle while its piece is encoded.
const (
	absent  = iota
	waiting // in the block
	meeting // in the block, and known to meet the cell
	// written, or a greater mark for each further form that is tried
	written
)

// gather lists the triangles of a block: those owned, the collar, and the cover.
// It reports whether the cover is complete.
func (e *Encoder) gather(owned []delaunay.TriangleID, cell geom.Box) (covered bool) {
	marks, triangles, stored := e.marks, e.mesh.Triangles, append(e.stored[:0], owned...)
	for _, t := range owned {
		marks[t] = meeting
	}

	// The collar is a breadth-first search from all owned triangles at once:
	// the union of their α-neighbourhoods.
	ring, firstRing := stored, []delaunay.TriangleID(nil)
	for depth := range e.collar {
		start := len(stored)
		for _, t := range ring {
			for _, twin := range &triangles[t].Twins {
				// The hull's triangle is past the last.
				if beyond := twin.Triangle(); int(beyond) < len(marks) && marks[beyond] == absent {
					marks[beyond], stored = waiting, append(stored, beyond)
				}
			}
		}
		if ring = stored[start:]; depth == 0 {
			firstRing = ring
		}
	}
	e.stored = stored
	if !e.covering {
		return false
	}
	e.queue = append(e.queue[:0], firstRing...)
	if e.collar == 0 {
		for _, t := range owned {
			e.enqueue(t)
		}
	}
	return e.cover(cell, len(owned)/2+8)
}

// enqueue adds to the queue the neighbours of a triangle that are not known to meet the cell.
func (e *Encoder) enqueue(t delaunay.TriangleID) {
	for _, twin := range &e.mesh.Triangles[t].Twins {
		if twin != delaunay.Hull && e.marks[twin.Triangle()] != meeting {
			e.queue = append(e.queue, twin.Triangle())
		}
	}
}

// cover adds the triangles that meet the cell, so that a point in the cell is
// located in this block alone. Mesh and cell are convex, so those triangles are
// connected. Long slivers can cross any number of cells: the allowance keeps the
// file linear in size.
//
// If the allowance runs out it adds none, since which came first depends on their order.
func (e *Encoder) cover(cell geom.Box, allowance int) bool {
	before := len(e.stored)
	for i := 0; i < len(e.queue); i++ {
		t := e.queue[i]
		mark := e.marks[t]
		if mark == meeting {
			continue
		}
		corners := e.mesh.Corners(t)
		for j, p := range corners {
			corners[j] = geom.Point{X: 3 * p.X, Y: 3 * p.Y}
		}
		if !cell.Meets(corners) {
			continue
		}
		if mark == absent {
			if allowance--; allowance < 0 {
				for _, added := range e.stored[before:] {
					e.marks[added] = absent
				}
				e.stored = e.stored[:before]
				return false
			}
			e.stored = append(e.stored, t)
		}
		e.marks[t] = meeting
		e.enqueue(t)
	}
	return true
}
