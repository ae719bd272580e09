package separator

import (
	"math"
	"slices"
)

// sampleSize is about how many items choose a line.
const sampleSize = 512

// Line is a straight cut along an axis. It has below it the points whose
// coordinate on that axis is less than At.
type Line struct {
	// Axis is 0 if the line fixes x, and 1 if it fixes y.
	Axis int
	At   int64
}

// Below reports whether a point lies below the line.
func (l Line) Below(x, y int64) bool {
	if l.Axis == 0 {
		return x < l.At
	}
	return y < l.At
}

// Bisect cuts items that have positions, such as the faces of a mesh, with a
// straight line across their longer side, so that about the given share of them
// lies below it. It moves those to the front, and returns the line and their
// number. Both sides get an item, unless all lie at one point: then below is 0.
//
// It takes linear time. On a mesh of n faces of even shape and size the line
// meets O(√n) of them, like a planar separator; on slivers it may meet more.
func Bisect[T any](items []T, position func(T) (x, y int64), share float64) (line Line, below int) {
	line, ok := Choose(items, position, share)
	if !ok {
		return Line{}, 0
	}
	for i, item := range items {
		if line.Below(position(item)) {
			items[i], items[below] = items[below], item
			below++
		}
	}
	return line, below
}

// Choose returns the line of [Bisect], and moves nothing. It fails if all items lie at
// one point.
func Choose[T any](items []T, position func(T) (x, y int64), share float64) (Line, bool) {
	if line, ok := quantile(items, position, share, max(len(items)/sampleSize, 1)); ok {
		return line, true
	}
	return quantile(items, position, share, 1)
}

// quantile chooses the line from every stride-th item. It fails if those all
// lie at one point.
func quantile[T any](items []T, position func(T) (x, y int64), share float64, stride int) (Line, bool) {
	if len(items) == 0 {
		return Line{}, false
	}
	n := (len(items) + stride - 1) / stride
	var room [2][2 * sampleSize]int64
	xs, ys := slices.Grow(room[0][:0], n)[:n], slices.Grow(room[1][:0], n)[:n]
	for i := range n {
		xs[i], ys[i] = position(items[i*stride])
	}
	axis, values := 0, xs
	if uint64(slices.Max(ys)-slices.Min(ys)) > uint64(slices.Max(xs)-slices.Min(xs)) {
		axis, values = 1, ys
	}
	slices.Sort(values)
	for _, at := range values[min(max(int(math.Round(share*float64(n))), 0), n-1):] {
		if at > values[0] {
			return Line{axis, at}, true
		}
	}
	return Line{}, false
}
