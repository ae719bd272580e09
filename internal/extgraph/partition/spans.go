package partition

import (
	"math/bits"

	"github.com/tinquery/tinquery/internal/extgraph/cluster"
)

// A side is where a cut puts a vertex.
type side uint8

const (
	left side = iota
	right
	between
)

// A span is a run of vertices that is taken as one. It ends where the next starts.
type span struct {
	link   int64 // its first
	start  uint32
	weight uint32
	// at is the span's node in the view, if it is loose: free to change sides.
	at    int32
	side  side
	loose bool
}

// A table divides a piece into spans. The last is empty, and ends the others.
type table struct {
	spans []span
	// near has the span of every vertex whose position is a multiple of 1<<shift.
	near  []int32
	shift int
}

func (t *table) count() int { return len(t.spans) - 1 }

func (t *table) size(i int) uint32 { return t.spans[i+1].start - t.spans[i].start }

// index prepares for find.
func (t *table) index() {
	n := t.spans[t.count()].start
	t.shift = bits.Len32(n / uint32(min(16*t.count(), 1<<16)))
	t.near = resized(t.near, int(n>>t.shift)+2)
	i := 0
	for k := range t.near {
		for i+1 < t.count() && int64(t.spans[i+1].start) <= int64(k)<<t.shift {
			i++
		}
		t.near[k] = int32(i)
	}
}

// find returns the span that holds a vertex.
func (t *table) find(v uint32) int {
	low, high := int(t.near[v>>t.shift]), int(t.near[v>>t.shift+1])
	for low < high {
		if middle := (low + high + 1) / 2; t.spans[middle].start <= v {
			low = middle
		} else {
			high = middle - 1
		}
	}
	return low
}

// divide fills c.table with the spans of c.coarse, and cuts the loose ones into
// clusters of up to grain vertices, or into even runs. It reports whether there
// was room.
func (c *cutter) divide(grain uint32, even bool) bool {
	spans, added := c.table.spans[:0], 0
	var next span
	c.grouper.Limit = grain
	c.grouper.Emit = func(r cluster.Run) {
		if added++; added <= c.room {
			next.weight = uint32(r.Weight)
			spans = append(spans, next)
			next.link, next.start = next.link+r.Links, next.start+r.Count
		}
	}
	for i, s := range c.coarse.spans {
		if !s.loose {
			spans = append(spans, s)
			continue
		}
		next = s
		for v := range c.vertices(s.start, c.coarse.spans[i+1].start) {
			if even {
				v.mark = cluster.Apart
			}
			c.grouper.Add(v.mark, int64(v.links), c.weigh(v))
		}
		c.grouper.Flush()
	}
	c.table.spans = spans
	return added <= c.room
}

// weigh returns what a vertex counts towards the balance.
func (c *cutter) weigh(v vertex) int64 {
	if c.byBoundary {
		return int64(v.outward)
	}
	return 1
}
