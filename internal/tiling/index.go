package tiling

import (
	"iter"
	"math/bits"
	"sync"

	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/geom"
)

// Sink is a stream to which many goroutines add. The order of its records depends on
// the workers, so no result may.
type Sink[T any] struct {
	*extmem.Stream[T]
	mu sync.Mutex
}

// NewSink returns an empty sink.
func NewSink[T any](s *Space) *Sink[T] { return &Sink[T]{Stream: extmem.NewStream[T](s.Space)} }

// Add appends records.
func (s *Sink[T]) Add(records ...T) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.AppendAll(records)
}

// Sort reads records to their end and returns them in order, stably. Two sorts may
// be under way at a time.
func Sort[T any](s *Space, records iter.Seq[T], key func(*T) extmem.Key) *extmem.Reader[T] {
	sorter := extmem.NewSorter(s.Space, s.Memory()/3, key)
	for r := range records {
		sorter.Add(r)
	}
	return sorter.Sorted()
}

// Groups yields the runs of records that belong together. Each overwrites the last.
func Groups[T any](r *extmem.Reader[T], together func(a, b *T) bool) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		defer r.Close()
		var group []T
		for r.Peek() != nil {
			for group = group[:0]; r.Peek() != nil && (len(group) == 0 || together(&group[0], r.Peek())); r.Skip() {
				group = append(group, *r.Peek())
			}
			if !yield(group) {
				return
			}
		}
	}
}

// PointKey orders points by x, and then by y.
func PointKey(p geom.Point) extmem.Key {
	return extmem.Key{Hi: uint64(p.X + reach), Lo: uint64(p.Y + reach)}
}

// EdgeKey brings together the edges that have the same start and the same end.
func EdgeKey(a, b geom.Point) extmem.Key { return extmem.Key{Hi: Hash(a), Lo: Hash(b)} }

// Index is a stream of shapes in which those near a place are found. They lie in
// chunks, by size and then along a Z curve, and only the chunks' boxes are in memory.
// It does not depend on any tiles, and is safe for many goroutines.
type Index[T any] struct {
	shapes *extmem.Stream[T]
	extent func(*T) geom.Box
	chunks []geom.Box
}

const chunkSize = 1 << 10

// NewIndex reads shapes to their end.
func NewIndex[T any](s *Space, shapes iter.Seq[T], extent func(*T) geom.Box) *Index[T] {
	x := &Index[T]{shapes: extmem.NewStream[T](s.Space), extent: extent}
	for shape := range Sort(s, shapes, func(shape *T) extmem.Key { return placeKey(extent(shape)) }).All() {
		box := extent(&shape)
		if x.shapes.Len()%chunkSize == 0 {
			x.chunks = append(x.chunks, box)
		}
		last := &x.chunks[len(x.chunks)-1]
		*last = last.Extend(box.Min).Extend(box.Max)
		x.shapes.Append(shape)
	}
	return x
}

func placeKey(b geom.Box) extmem.Key {
	spread := func(v uint64) uint64 {
		v = (v | v<<16) & 0x0000FFFF0000FFFF
		v = (v | v<<8) & 0x00FF00FF00FF00FF
		v = (v | v<<4) & 0x0F0F0F0F0F0F0F0F
		v = (v | v<<2) & 0x3333333333333333
		return (v | v<<1) & 0x5555555555555555
	}
	const low = 1<<32 - 1
	size := uint64(bits.Len64(uint64(max(b.Max.X-b.Min.X, b.Max.Y-b.Min.Y))) / 4)
	x, y := uint64(b.Min.X+reach), uint64(b.Min.Y+reach)
	return extmem.Key{Hi: size<<56 | spread(x>>32)<<1 | spread(y>>32), Lo: spread(x&low)<<1 | spread(y&low)}
}

// Len returns the number of shapes.
func (x *Index[T]) Len() int64 { return x.shapes.Len() }

// All yields all shapes.
func (x *Index[T]) All() iter.Seq[T] { return x.shapes.Reader().All() }

// Free gives back the stream.
func (x *Index[T]) Free() { x.shapes.Free() }

// Clip returns the part of a box within the extent of all shapes, which has no upper
// and right sides either. It may be inside out.
func (x *Index[T]) Clip(b geom.Box) geom.Box {
	all := geom.Box{Min: everywhere.Max, Max: everywhere.Min}
	for _, chunk := range x.chunks {
		all.Min = geom.Point{X: min(all.Min.X, chunk.Min.X), Y: min(all.Min.Y, chunk.Min.Y)}
		all.Max = geom.Point{X: max(all.Max.X, chunk.Max.X+1), Y: max(all.Max.Y, chunk.Max.Y+1)}
	}
	return geom.Box{
		Min: geom.Point{X: max(b.Min.X, all.Min.X), Y: max(b.Min.Y, all.Min.Y)},
		Max: geom.Point{X: min(b.Max.X, all.Max.X), Y: min(b.Max.Y, all.Max.Y)},
	}
}

// Meeting yields the shapes whose extents share a point with a box, in no order on
// which a result may depend.
func (x *Index[T]) Meeting(b geom.Box) iter.Seq[T] {
	return func(yield func(T) bool) {
		var shapes []T
		for i, chunk := range x.chunks {
			if !chunk.Touches(b) {
				continue
			}
			from := int64(i) * chunkSize
			shapes = readRun(x.shapes, run{from, min(from+chunkSize, x.Len())}, shapes)
			for j := range shapes {
				if x.extent(&shapes[j]).Touches(b) && !yield(shapes[j]) {
					return
				}
			}
		}
	}
}
