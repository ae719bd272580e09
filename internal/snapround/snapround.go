// Package snapround makes segments of the integer lattice meet only at their
// ends, by snap rounding.
//
// A pixel is the unit square round a point of the lattice, without its upper and
// right sides. It is hot if it holds an end or a crossing. Each segment is bent
// through the centres of the hot pixels that it passes. That makes no new
// crossing, so one round is enough, and it moves no segment by more than half a
// step in x or y.
package snapround

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/inside"
)

// Segment is straight, and may have no length.
type Segment [2]geom.Point

// Crossing returns the pixel in which two segments cross, if they do so away
// from their ends.
func Crossing(s, t Segment) (geom.Point, bool) {
	if !straddles(s, t) || !straddles(t, s) {
		return geom.Point{}, false
	}
	cross := func(ax, ay, bx, by int64) *big.Int {
		p, q := big.NewInt(ax), big.NewInt(ay)
		return p.Sub(p.Mul(p, big.NewInt(by)), q.Mul(q, big.NewInt(bx)))
	}
	dx, dy, tx, ty := s[1].X-s[0].X, s[1].Y-s[0].Y, t[1].X-t[0].X, t[1].Y-t[0].Y
	part, whole := cross(t[0].X-s[0].X, t[0].Y-s[0].Y, tx, ty), cross(dx, dy, tx, ty)
	part.Abs(part)
	twice := new(big.Int).Lsh(whole.Abs(whole), 1)
	round := func(d int64) int64 {
		n := big.NewInt(2 * d)
		return n.Div(n.Add(n.Mul(n, part), whole), twice).Int64()
	}
	return geom.Point{X: s[0].X + round(dx), Y: s[0].Y + round(dy)}, true
}

// straddles reports whether the ends of s lie strictly on both sides of a line.
func straddles(s, line Segment) bool {
	p, q := geom.Orient(line[0], line[1], s[0]), geom.Orient(line[0], line[1], s[1])
	return p < 0 && q > 0 || p > 0 && q < 0
}

// Compare orders points on or near the segment from its start to its end.
func (s Segment) Compare(p, q geom.Point) int {
	return cmp.Or(cmp.Compare(p.X, q.X)*cmp.Compare(s[1].X, s[0].X), cmp.Compare(p.Y, q.Y)*cmp.Compare(s[1].Y, s[0].Y))
}

func (s Segment) box() geom.Box { return geom.Box{Min: s[0], Max: s[0]}.Extend(s[1]) }

// Spans reports whether a point is within the segment's range in x and in y.
func (s Segment) Spans(p geom.Point) bool { return s.box().Extend(p) == s.box() }

// passes reports whether the segment shares a point with the pixel round p.
func (s Segment) passes(p geom.Point) bool {
	if !s.Spans(p) {
		return false
	}
	// In half steps from p, where the pixel's corners are ±1.
	a, b := geom.Point{X: 2 * (s[0].X - p.X), Y: 2 * (s[0].Y - p.Y)}, geom.Point{X: 2 * (s[1].X - p.X), Y: 2 * (s[1].Y - p.Y)}
	corner := geom.Point{X: -1, Y: -1}
	return geom.Orient(a, b, corner) == 0 || straddles(Segment{corner, {X: 1, Y: 1}}, Segment{a, b}) ||
		straddles(Segment{{X: -1, Y: 1}, {X: 1, Y: -1}}, Segment{a, b})
}

// Pixels are the hot pixels.
type Pixels struct {
	centres []geom.Point
	index   *inside.Index
	route   []int
}

// NewPixels takes the centres, which must include the ends and the
// [Crossings] of all segments, and may include any others.
func NewPixels(centres []geom.Point) *Pixels {
	return &Pixels{centres: centres, index: inside.New(centres)}
}

// Route returns the indexes of the pixels that a segment passes, from its start
// to its end. The next call overwrites them.
func (p *Pixels) Route(s Segment) []int {
	p.route = p.route[:0]
	p.index.Along(s[0], s[1], func(i int) {
		if s.passes(p.centres[i]) {
			p.route = append(p.route, i)
		}
	})
	slices.SortFunc(p.route, func(i, j int) int { return s.Compare(p.centres[i], p.centres[j]) })
	return p.route
}
