package inside

import (
	"unsafe"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
)

// NewOrdered is [New] for points of which those near in the slice are near in the
// plane. It takes all its memory from room, which returns so many zeros. Any number of
// goroutines may call [Index.AnyInCircle] and [Index.Along].
func NewOrdered(points []geom.Point, room func(words int) []uint64) *Index {
	nodes := nodeCount(len(points))
	x := &Index{
		points: points,
		order:  unsafe.Slice((*delaunay.VertexID)(unsafe.Pointer(&room(len(points)/2 + 1)[0])), len(points)),
		nodes:  unsafe.Slice((*node)(unsafe.Pointer(&room(nodes * int(unsafe.Sizeof(node{})) / 8)[0])), nodes),
	}
	for i := range x.order {
		x.order[i] = delaunay.VertexID(i)
	}
	return x.build(func(i int) geom.Box { return geom.Box{Min: points[i], Max: points[i]} })
}
