package paths

import (
	"cmp"
	"slices"

	"github.com/tinquery/tinquery/internal/extgraph"
)

// A hub has so many arcs that to let them cross would make gates of most nodes. So
// each piece that it touches gets a stand-in: a further node and gate, which takes the
// hub's arcs there, and is joined to it both ways by steps of no cost and no hops.
type hub struct{ name, position, gate uint32 }

const (
	// maxStandIns bounds those of a piece. The arcs of further hubs cross.
	maxStandIns = 64
	// toStandIn is the cost that marks the crossing arc from a hub to its stand-in.
	toStandIn = unreached
)

// hubAt returns the index of the hub at a position.
func (d *division) hubAt(position uint32) (int, bool) {
	if len(d.hubs) == 0 {
		return 0, false
	}
	return slices.BinarySearchFunc(d.hubs, position, func(h hub, p uint32) int { return cmp.Compare(h.position, p) })
}

// home returns the end of an arc in whose piece it is dealt.
func (d *division) home(a *extgraph.Arc) uint32 {
	if _, ok := d.hubAt(a.From); ok {
		return a.To
	}
	return a.From
}

// A frame names the nodes of the piece that is being dealt.
type frame struct {
	start, size uint32
	standIns    []uint32 // as hubs
}

// local returns the node of the piece that is at a position, or stands in for it.
func (d *division) local(f *frame, position uint32) (v uint32, ok bool) {
	if position-f.start < f.size {
		return position - f.start, true
	}
	h, ok := d.hubAt(position)
	if !ok {
		return 0, false
	}
	i := slices.Index(f.standIns, uint32(h))
	if i < 0 && len(f.standIns) < maxStandIns {
		i, f.standIns = len(f.standIns), append(f.standIns, uint32(h))
	}
	return f.size + uint32(i), i >= 0
}
