package snapround

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/tinquery/tinquery/internal/geom"
)

// ErrTangle says that segments cross in too many places.
var ErrTangle = errors.New("there are too many crossings")

// Crossings returns the pixels of a box in which segments cross, each once and in no
// order. Soon after the most that are wanted, it stops with [ErrTangle]. It spoils the
// slice.
func Crossings(ctx context.Context, segments []Segment, box geom.Box, most int) ([]geom.Point, error) {
	segments = slices.DeleteFunc(segments, func(s Segment) bool { return s[0] == s[1] })
	f := finder{ctx: ctx, box: box, most: most, found: map[geom.Point]struct{}{}}
	err := f.search(segments)
	return slices.Collect(maps.Keys(f.found)), err
}

type finder struct {
	ctx   context.Context
	box   geom.Box
	most  int
	found map[geom.Point]struct{}
}

// search parts the segments by a line as long as that saves pairs. Those that
// straddle the line go to both sides. The lines of the segments themselves part
// what the axes cannot, such as a fan, or long parallels.
func (f *finder) search(segments []Segment) error {
	const few, tries = 12, 5
	n := len(segments)
	for try := 0; n > few && try < tries; try++ {
		left, both, right := part(segments, divider(segments, try))
		onLine, a, b := segments[left+both+right:], float64(left+both), float64(both+right)
		if a*a+b*b+2*float64(both)*float64(len(onLine)) > 0.9*float64(n)*float64(n) {
			continue
		}
		for _, s := range onLine {
			if err := f.cross(s, segments[left:left+both]); err != nil {
				return err
			}
		}
		if err := f.search(slices.Clone(segments[left : left+both+right])); err != nil {
			return err
		}
		return f.search(segments[:left+both])
	}
	for i, s := range segments {
		if err := f.cross(s, segments[:i]); err != nil {
			return err
		}
	}
	return nil
}

// divider returns a line through the middle of a sample of the segments, across
// the sample's longer or shorter side, or else along one segment.
func divider(segments []Segment, try int) Segment {
	if try >= 2 {
		return segments[len(segments)*(try-1)/4]
	}
	const size = 13
	var xs, ys [size]int64
	for i := range size {
		s := segments[i*len(segments)/size]
		xs[i], ys[i] = (s[0].X+s[1].X)/2, (s[0].Y+s[1].Y)/2
	}
	slices.Sort(xs[:])
	slices.Sort(ys[:])
	x, y := xs[size/2], ys[size/2]
	if wide := xs[size-1]-xs[0] > ys[size-1]-ys[0]; wide == (try == 0) {
		return Segment{{X: x, Y: y}, {X: x, Y: y + 1}}
	}
	return Segment{{X: x, Y: y}, {X: x + 1, Y: y}}
}

// part orders segments as left of a line, straddling it, right of it and on it,
// and counts the first three.
func part(segments []Segment, line Segment) (left, both, right int) {
	var ends [4]int
	for _, s := range segments {
		p, q := geom.Orient(line[0], line[1], s[0]), geom.Orient(line[0], line[1], s[1])
		class := 3
		switch isLeft, isRight := max(p, q) > 0, min(p, q) < 0; {
		case isLeft && isRight:
			class = 1
		case isLeft:
			class = 0
		case isRight:
			class = 2
		}
		for c := 3; c > class; c-- {
			segments[ends[c]] = segments[ends[c-1]]
			ends[c]++
		}
		segments[ends[class]] = s
		ends[class]++
	}
	return ends[0], ends[1] - ends[0], ends[2] - ends[1]
}

func (f *finder) cross(s Segment, others []Segment) error {
	for _, t := range others {
		if p, ok := Crossing(s, t); ok && f.box.Holds(p) {
			f.found[p] = struct{}{}
		}
	}
	if len(f.found) > f.most {
		return ErrTangle
	}
	return f.ctx.Err()
}
