package tiling

import (
	"math/bits"

	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/geom"
)

// Rule says which height stands for points that share their x and y.
type Rule uint8

// The rules. A mean is rounded half up.
const (
	Lowest Rule = iota
	Highest
	Mean
	First
)

// Pick returns the height that stands for one or more.
func (rule Rule) Pick(heights []int64) int64 {
	var g group
	for _, z := range heights {
		g.add(rule, z, 0)
	}
	return g.height(rule)
}

// group sums up the points at one position.
type group struct {
	kept  int64
	count uint64
	// The sum of the heights, each raised by reach.
	high, low uint64
	tags      uint8
}

func (g *group) add(rule Rule, z int64, tag uint8) {
	if g.count == 0 || rule == Lowest && z < g.kept || rule == Highest && z > g.kept {
		g.kept = z
	}
	var carry uint64
	g.low, carry = bits.Add64(g.low, uint64(z+reach), 0)
	g.count, g.high, g.tags = g.count+1, g.high+carry, g.tags|tag
}

func (g *group) height(rule Rule) int64 {
	if rule != Mean {
		return g.kept
	}
	low, carry := bits.Add64(g.low, g.count/2, 0)
	mean, _ := bits.Div64(g.high+carry, low, g.count)
	return int64(mean) - reach
}

// merge turns a pile into a tile, and returns how many points it has lost by that.
func (c *Cloud) merge(w *worker, t *tile, points pile) int64 {
	p, count, rule := &w.job.Points, points.count(), c.opts.Duplicates
	if count > int64(c.opts.TileSize)*3/2 {
		points.fold(p, rule)
	} else {
		p.Reset(int(count))
		for _, s := range points {
			for r := range s.Drain().All() {
				p.Add(r.Point, r.height(), r.tag())
			}
		}
	}
	t.records = extmem.NewStream[Record](c.space.Space)
	order := w.workspace.HilbertOrder(p.At)
	for i := 0; i < len(order); {
		v, tag := geom.Vertex{Point: p.At[order[i]], Z: p.Heights[order[i]]}, p.Tags[order[i]]
		if i++; i < len(order) && p.At[order[i]] == v.Point {
			var g group
			for g.add(rule, v.Z, tag); i < len(order) && p.At[order[i]] == v.Point; i++ {
				g.add(rule, p.Heights[order[i]], p.Tags[order[i]])
			}
			v.Z, tag = g.height(rule), g.tags
		}
		t.append(v, tag)
	}
	t.records.Flush()
	return count - t.count
}

// fold merges a pile as it is read. Tiles are planned by their distinct points, so
// their duplicates may be more than memory holds.
func (points pile) fold(p *Points, rule Rule) {
	p.Reset(0)
	ids, groups := map[geom.Point]int32{}, []group(nil)
	for _, s := range points {
		for r := range s.Drain().All() {
			id, ok := ids[r.Point]
			if !ok {
				id, groups = int32(len(groups)), append(groups, group{})
				ids[r.Point] = id
				p.Add(r.Point, 0, 0)
			}
			groups[id].add(rule, r.height(), r.tag())
		}
	}
	for i := range groups {
		p.Heights[i], p.Tags[i] = groups[i].height(rule), groups[i].tags
	}
}
