package sssp

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/tinquery/tinquery/graph"
)

// OracleBytes estimates the size of what [Hierarchy.Write] stores for g with
// [Options.Oracle], in time that is about linear in g. It errs on the high side,
// except that it takes costs to fit in 32 bits.
func (h *Hierarchy) OracleBytes(g *graph.Graph, opts Options) int64 {
	return h.oracleBytes(header{entries: opts.entries(), symmetric: isSymmetric(g)}, h.payloads(opts))
}

// oracleBytes counts an entry for each node and ancestor. In a tree, a field takes
// at most the bits of its span over the nodes that may share a block.
func (h *Hierarchy) oracleBytes(head header, p payloads) int64 {
	least, greatest := payloads{slices.Clone(p.values), p.width}, payloads{slices.Clone(p.values), p.width}
	for v := range h.nodes() {
		if parent, ok := h.parent(v); ok {
			low, high := least.of(parent), greatest.of(parent)
			for i := range low {
				low[i], high[i] = min(low[i], least.of(v)[i]), max(high[i], greatest.of(v)[i])
			}
		}
	}
	// A node's share of the directory, its label's head and some stairs.
	const bytesPerNode, fixedBytes = 64, 64 << 10
	bytes, linkBits := float64(fixedBytes), bits.Len(uint(head.entries))
	if !head.wide {
		// Each block of fronts has a checksum, and its padding.
		bytes += float64(uint64(h.nodes())<<h.frontBits()) * (4 + 8/float64(head.frontBlockWords()))
	}
	entryBits := make([]float32, h.nodes())
	for i := range h.nodes() {
		v := h.nodes() - 1 - i
		if parent, ok := h.parent(v); ok && int(h.size[v]) < head.entries {
			entryBits[v] = entryBits[parent]
		} else {
			inTree := linkBits
			for i, low := range least.of(v) {
				inTree += bits.Len64(greatest.of(v)[i] - low)
			}
			entranceBits := max(bits.Len32(h.size[v]), linkBits) + 1
			entryBits[v] = float32(inTree*layersPerBlock)/(layersPerBlock-1) + float32(entranceBits+8*costSize(head.wide))
		}
		bytes += bytesPerNode + float64(h.size[v])*float64(entryBits[v])/8
	}
	if !head.symmetric {
		bytes *= 2
	}
	return int64(min(bytes, math.MaxInt64/2))
}

// isSymmetric reports whether the cheapest arc between each two nodes costs the
// same in both directions.
func isSymmetric(g *graph.Graph) bool {
	var arcs [2][]graph.Arc
	for arc := range g.All() {
		if arc.From != arc.To {
			s := oneIf(arc.From > arc.To)
			arcs[s] = append(arcs[s], graph.Arc{From: min(arc.From, arc.To), To: max(arc.From, arc.To), Cost: arc.Cost})
		}
	}
	for s := range arcs {
		slices.SortFunc(arcs[s], func(a, b graph.Arc) int {
			return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To), cmp.Compare(a.Cost, b.Cost))
		})
		arcs[s] = slices.CompactFunc(arcs[s], func(a, b graph.Arc) bool { return a.From == b.From && a.To == b.To })
	}
	return slices.Equal(arcs[0], arcs[1])
}
