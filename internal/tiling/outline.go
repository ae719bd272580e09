package tiling

import (
	"iter"

	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/inside"
)

// Outline is the borders of regions that each have a label. The outside has 0.
type Outline struct{ *Index[inside.Border] }

// NewOutline reads borders to their end.
func NewOutline(s *Space, borders iter.Seq[inside.Border]) *Outline {
	return &Outline{NewIndex(s, borders, func(b *inside.Border) geom.Box { return geom.BoxOf(b.A, b.B) })}
}

// Label returns the label at each of some points, which are in parts of a step. It
// reads the borders in the strip to their right.
func (o *Outline) Label(points []geom.Point, parts int64) []uint32 {
	labels := make([]uint32, len(points))
	if len(points) == 0 || o.Len() == 0 {
		return labels
	}
	box := geom.BoxOf(points...)
	strip := geom.Box{Min: geom.Point{X: box.Min.X/parts - 1, Y: box.Min.Y/parts - 1}, Max: geom.Point{X: reach, Y: box.Max.Y/parts + 1}}
	inside.New(points).Label(func(yield func(inside.Border) bool) {
		for b := range o.Meeting(strip) {
			b.A, b.B = geom.Point{X: b.A.X * parts, Y: b.A.Y * parts}, geom.Point{X: b.B.X * parts, Y: b.B.Y * parts}
			if !yield(b) {
				return
			}
		}
	}, labels)
	return labels
}

// Covers reports for each point whether it is in a region or on a border. It probes a
// little to each side.
func (o *Outline) Covers(points []geom.Point, parts int64) []bool {
	const finer = 16
	covered, probes := make([]bool, len(points)), make([]geom.Point, 0, len(points))
	for _, nudge := range []geom.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}} {
		probes = probes[:0]
		for i, p := range points {
			if !covered[i] {
				probes = append(probes, geom.Point{X: finer*p.X + nudge.X, Y: finer*p.Y + nudge.Y})
			}
		}
		labels := o.Label(probes, finer*parts)
		for i := range covered {
			if !covered[i] {
				covered[i], labels = labels[0] != 0, labels[1:]
			}
		}
	}
	return covered
}
