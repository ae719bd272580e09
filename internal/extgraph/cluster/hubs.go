package cluster

import (
	"math"
	"slices"

	"github.com/tinquery/tinquery/internal/extgraph"
	"github.com/tinquery/tinquery/internal/extmem"
)

// maxHubs bounds the hubs that are held in memory. Any others count as plain nodes.
const maxHubs = 1 << 16

// HubDegree is the degree above which a node among n is a hub. A planar graph has
// fewer than 3√n hubs, and their edges join nodes that are otherwise far apart.
func HubDegree(n int64) uint32 { return uint32(max(2*math.Sqrt(float64(n)), 16)) }

// withoutHubs returns the edges that touch no hub, which are the same stream if that
// is all, and the hubs in order.
func (h *hierarchy) withoutHubs(edges *extmem.Stream[Edge], maxDegree uint32) (rest *extmem.Stream[Edge], hubs []uint32) {
	limit := HubDegree(h.graph.Nodes)
	if maxDegree <= limit {
		return edges, nil
	}
	var node, degree uint32
	for e := range edges.Reader().All() {
		if e.From != node {
			node, degree = e.From, 0
		}
		if degree++; degree == limit+1 && len(hubs) < maxHubs {
			hubs = append(hubs, node)
		}
	}
	rest = extmem.NewStream[Edge](h.space)
	for e := range extgraph.Watch(h.graph, "leaving out hubs", edges.Reader(), edges.Len()) {
		_, from := slices.BinarySearch(hubs, e.From)
		if _, to := slices.BinarySearch(hubs, e.To); !from && !to {
			rest.Append(e)
		}
	}
	return rest, hubs
}
