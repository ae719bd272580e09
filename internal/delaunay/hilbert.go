package delaunay

import (
	"math/bits"
	"slices"
	"sync"
	"unsafe"

	"github.com/tinquery/tinquery/internal/geom"
)

// keyBits is how many bits of each coordinate go into a key.
const keyBits = 16

// HilbertOrder returns the indexes of points in their order along a Hilbert
// curve. Equal points come together, the earliest first.
func HilbertOrder(points []geom.Point) []VertexID {
	return hilbertOrder(points, make([]uint64, 2*len(points)), make([]VertexID, len(points)))
}

// HilbertOrder is [HilbertOrder] in the workspace.
func (w *Workspace) HilbertOrder(points []geom.Point) []VertexID {
	w.grow(len(points))
	// The triangles' memory is idle. A pair of them is large enough to be aligned.
	room := unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(w.Triangles))), 2*len(points))
	return hilbertOrder(points, room, w.Order[:len(points)])
}

func hilbertOrder(points []geom.Point, room []uint64, order []VertexID) []VertexID {
	// An item is a key above an index.
	items := room[:len(points)]
	for i := range items {
		items[i] = uint64(i)
	}
	sortItems(points, items, room[len(points):])
	for i, item := range items {
		order[i] = VertexID(item)
	}
	return order
}

// sortItems sorts by the leading bits of the coordinates, and then each run of
// equal keys by the bits that follow.
func sortItems(points []geom.Point, items, scratch []uint64) {
	if len(items) < 2 {
		return
	}
	box := geom.Box{Min: points[uint32(items[0])], Max: points[uint32(items[0])]}
	for _, item := range items {
		box = box.Extend(points[uint32(item)])
	}
	if box.Min == box.Max {
		return
	}
	shift := max(bits.Len64(uint64(max(box.Max.X-box.Min.X, box.Max.Y-box.Min.Y)))-keyBits, 0)
	steps := hilbertSteps()
	for i, item := range items {
		p := points[uint32(item)]
		items[i] = steps.key(uint32((p.X-box.Min.X)>>shift), uint32((p.Y-box.Min.Y)>>shift))<<32 | uint64(uint32(item))
	}
	sortByKey(items, scratch)
	for from, to := 0, 0; shift > 0 && from < len(items); from = to {
		for to = from + 1; to < len(items) && items[to]>>32 == items[from]>>32; {
			to++
		}
		sortItems(points, items[from:to], scratch[from:to])
	}
}

// sortByKey is a stable sort by the upper 32 bits, of items whose lower bits
// ascend.
func sortByKey(items, scratch []uint64) {
	const digit, mask = 11, 1<<11 - 1
	if len(items) < 1<<9 {
		slices.Sort(items)
		return
	}
	var starts [3][mask + 1]uint32
	for _, item := range items {
		starts[0][item>>32&mask]++
		starts[1][item>>(32+digit)&mask]++
		starts[2][item>>(32+2*digit)&mask]++
	}
	from, to := items, scratch
	for pass := range starts {
		start, sum := &starts[pass], uint32(0)
		for i, count := range start {
			start[i], sum = sum, sum+count
		}
		for _, item := range from {
			d := item >> (uint(32+pass*digit) & 63) & mask
			to[start[d]] = item
			start[d]++
		}
		from, to = to, from
	}
	copy(items, from)
}

// stepTable follows the curve through four bits of x and four of y. Its index
// is state<<8 | x<<4 | y, and an entry is state<<8 | eight bits of key. The
// state says whether the axes are swapped (1) and whether they are flipped (2).
type stepTable [4 << 8]uint16

var hilbertSteps = sync.OnceValue(func() *stepTable {
	var table stepTable
	for i := range table {
		state, key := i>>8, 0
		for bit := 3; bit >= 0; bit-- {
			x, y := i>>(4+bit)&1^state>>1, i>>bit&1^state>>1
			if state&1 != 0 {
				x, y = y, x
			}
			key = key<<2 | 3*x ^ y
			if y == 0 {
				state ^= 1 | x<<1
			}
		}
		table[i] = uint16(state<<8 | key)
	}
	return &table
})

func (t *stepTable) key(x, y uint32) uint64 {
	var key, entry uint32
	for shift := keyBits - 4; shift >= 0; shift -= 4 {
		entry = uint32(t[entry&0x300|x>>shift&15<<4|y>>shift&15])
		key = key<<8 | entry&0xff
	}
	return uint64(key)
}
