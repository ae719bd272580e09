package streets

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/osm"
	"github.com/tinquery/tinquery/import/internal/travel"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/linework"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

type restriction struct {
	stamp
	kind travel.Restriction
	// The members in each role lie from one bound to the next: from, via nodes, via ways
	// and to.
	bounds [5]int
}

// roles is the members of a restriction.
type roles struct{ from, nodes, viaWays, to []int64 }

// flaw says why a restriction is not applied.
type flaw uint8

const (
	sound flaw = iota
	forOthers
	conditional
	unknownKind
	badMembers
	missing
	closedRoad
	apart
	wrongWay
	ambiguous
	contradicted
	flaws
)

var flawPhrases = [flaws]string{
	forOthers:    "for other modes",
	conditional:  "conditional",
	unknownKind:  "of an unknown kind",
	badMembers:   "without a proper from, via and to",
	missing:      "with a member that the file lacks",
	closedRoad:   "on a road closed to the mode",
	apart:        "whose members do not meet",
	wrongWay:     "against a one-way street",
	ambiguous:    "whose direction is ambiguous",
	contradicted: "contradicted by another",
}

// maxMembers bounds the ways in each role of a restriction.
const maxMembers = 64

func (h *harvest) addRelation(o *osm.Object) {
	r := restriction{stamp: stamp{o.ID, ageOf(o), h.extract}}
	if !o.Deleted {
		if r.kind = h.rules.Restriction(o.Tags); h.isSquare(o.Tags) {
			h.areas++
		}
	}
	if r.kind == travel.NoRestriction && !o.Deleted && (!h.several || len(o.Tags) == 0) {
		return
	}
	r.bounds[0] = h.members.Len()
	for i, role := range [...]osm.Member{{Kind: osm.Way, Role: "from"}, {Kind: osm.Node, Role: "via"}, {Kind: osm.Way, Role: "via"}, {Kind: osm.Way, Role: "to"}} {
		for _, member := range o.Members {
			if r.kind != travel.NoRestriction && member.Role == role.Role && member.Kind == role.Kind {
				h.members.Add(member.ID)
			}
		}
		r.bounds[i+1] = h.members.Len()
	}
	h.restrictions.Add(r)
}

// settleRestrictions gives the map the newest copy of each, and of those the fullest.
func (h *harvest) settleRestrictions() {
	m, kept := h.Map, spill.NewList[restriction](h.pool)
	m.members = h.members.Seal()
	members := func(r restriction) []int64 { return m.members[r.bounds[0]:r.bounds[4]] }
	for copies := range spill.Groups(h.restrictions, func(r *restriction) extmem.Key { return spill.ID(r.id) }) {
		slices.SortFunc(copies, func(a, b restriction) int {
			return cmp.Or(newestFirst(a.stamp, b.stamp), cmp.Compare(len(members(b)), len(members(a))), slices.Compare(members(a), members(b)), cmp.Compare(a.kind, b.kind))
		})
		copies = slices.CompactFunc(copies, func(a, b restriction) bool { return a.id > 0 || slices.Equal(members(a), members(b)) })
		kept.Add(slices.DeleteFunc(copies, func(r restriction) bool { return r.kind == travel.NoRestriction })...)
	}
	m.restrictions = kept.Seal()
}

// sendTurns resolves the restrictions, and notes how many cannot be applied and why.
// send may be nil.
func (m *Map) sendTurns(send func(source.Turn) error) (notes []string, err error) {
	total := int64(len(m.restrictions))
	if total == 0 {
		return nil, nil
	} else if m.opts.IgnoreOneway {
		return []string{fmt.Sprintf("Ignored %s along with one-way streets.", feature.Count(total, "turn restriction"))}, nil
	}
	var counts [flaws]int64
	resolved := linework.NewTurnWriter(m.pool)
	for i := range m.restrictions {
		m.pool.Step(i)
		found, flaw := m.resolve(&m.restrictions[i])
		counts[flaw]++
		for _, turn := range found {
			resolved.Add(turn)
		}
	}
	turns := resolved.Seal()
	defer turns.Free(m.pool)
	parting := m.parting(&turns)
	defer parting.Free(m.pool)
	for i, turn := range turns.AllTurns() {
		if parting.Has(i) {
			counts[sound]--
			counts[contradicted]++
		} else if send != nil {
			// The sink may keep the turn, which must outlast the pool's slice.
			if err := send(source.Turn{Nodes: slices.Clone(turn.Nodes), Only: turn.Only}); err != nil {
				return nil, err
			}
		}
	}
	note := fmt.Sprintf("Applied %d of %s", counts[sound], feature.Count(total, "turn restriction"))
	if unusable, list := travel.Itemise(counts[sound+1:], flawPhrases[sound+1:]...); unusable > 0 {
		note += "; left out " + list
	}
	return []string{note + "."}, nil
}

// parting returns the prescribed turns that start as another does, and then part ways.
// To obey both would leave no way on.
func (m *Map) parting(turns *linework.Turns) spill.Bits {
	type prescribed struct {
		start extmem.Key
		turn  int
	}
	count, _ := turns.CountTurns()
	parting, list := spill.NewBits(m.pool, count), spill.NewList[prescribed](m.pool)
	for i, turn := range turns.AllTurns() {
		if turn.Only {
			list.Add(prescribed{extmem.Key{Hi: uint64(turn.Nodes[0]), Lo: uint64(turn.Nodes[1])}, i})
		}
	}
	for group := range spill.Groups(list, func(p *prescribed) extmem.Key { return p.start }) {
		for _, p := range group {
			if slices.ContainsFunc(group, func(other prescribed) bool {
				a, b := turns.Turn(p.turn).Nodes, turns.Turn(other.turn).Nodes
				return !slices.Equal(a[:min(len(a), len(b))], b[:min(len(a), len(b))])
			}) {
				parting.Add(p.turn)
			}
		}
	}
	return parting
}
