package streets

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tinquery/tinquery/import/internal/osm"
	"github.com/tinquery/tinquery/import/internal/travel"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/linework"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/internal/table/text"
	"github.com/tinquery/tinquery/source"
)

// stamp identifies a copy of an object.
type stamp struct {
	id int64
	// age ranks the copies of an object: the greatest is the newest.
	age     uint32
	extract int32
}

func ageOf(o *osm.Object) uint32 {
	age := uint32(o.Version) << 1
	if o.Edited || o.Deleted {
		age++
	}
	return age
}

func newestFirst(a, b stamp) int { return cmp.Or(cmp.Compare(a.id, b.id), cmp.Compare(b.age, a.age)) }

type way struct {
	stamp
	travel.Way
	verdict            travel.Verdict
	start, end         int // of its nodes in refs
	nameStart, nameEnd int
}

func (m *Map) nameOf(w *way) []byte { return m.names[w.nameStart:w.nameEnd] }

// located is the position of a node as a way gives it.
type located struct {
	id int64
	at osm.Position
}

func (h *harvest) addWay(o *osm.Object) {
	w := way{stamp: stamp{o.ID, ageOf(o), h.extract}}
	var tags osm.Tags
	if !o.Deleted {
		tags = h.withStandIns(o.Tags)
		w.Way, w.verdict = h.rules.Way(tags)
	}
	if w.verdict == travel.NoRoad {
		// A copy with no tags is an outline from Overpass, and outdates nothing.
		if o.Deleted || h.several && len(o.Tags) > 0 && o.Version > 1 {
			h.outdating.Add(w.stamp)
		}
		return
	}
	if w.verdict == travel.Open {
		w.nameStart, w.start = h.names.Len(), h.refs.Len()
		h.names.Add([]byte(strings.TrimSpace(text.String([]byte(cmp.Or(tags.Get("name"), tags.Get("ref"))))))...)
		for i, id := range o.Nodes {
			if i == 0 || id != o.Nodes[i-1] {
				h.refs.Add(id)
			}
			if len(o.Path) > 0 && o.Path[i] != osm.Nowhere {
				h.located.Add(located{id, o.Path[i]})
			}
		}
		w.nameEnd, w.end = h.names.Len(), h.refs.Len()
		h.open++
	}
	h.ways.Add(w)
}

// withStandIns puts the tags that the options name before those that they replace.
func (m *Map) withStandIns(tags osm.Tags) osm.Tags {
	m.tags = m.tags[:0]
	for i, key := range [...]string{m.opts.NameKey, m.opts.SpeedKey, m.opts.OnewayKey} {
		if key != "" && tags.Get(key) != "" {
			m.tags = append(m.tags, osm.Tag{Key: [...]string{"name", "maxspeed", "oneway"}[i], Value: tags.Get(key)})
			m.standIns[i] = true
		}
	}
	if len(m.tags) == 0 {
		return tags
	}
	m.tags = append(m.tags, tags...)
	return m.tags
}

// settleWays gives the map the newest copy of each way, in order of id.
func (h *harvest) settleWays() error {
	m, all := h.Map, h.refs.Seal()
	m.names = h.names.Seal()
	outdating := h.outdating.Sorted(func(s *stamp) extmem.Key { return extmem.Key{Hi: spill.Int(s.id), Lo: uint64(^s.age)} })
	ways, refs := spill.NewList[way](m.pool), spill.NewList[int64](m.pool)
	for copies := range spill.Groups(h.ways, func(w *way) extmem.Key { return spill.ID(w.id) }) {
		kept, err := m.choose(copies, all, outdating)
		if err != nil {
			return err
		}
		for i, w := range kept {
			if i == 0 {
				m.rules.Count(w.Way, w.verdict)
			}
			start := refs.Len()
			refs.Add(all[w.start:w.end]...)
			w.start, w.end = start, refs.Len()
			ways.Add(w)
		}
	}
	spill.Free(m.pool, &all)
	spill.Free(m.pool, &outdating)
	if m.ways, m.refs = ways.Seal(), refs.Seal(); len(m.refs) > linework.MaxPlaces {
		return errors.New("the roads have more than 2,147,483,647 points, which no network holds: cut the extract with `osmium extract`")
	}
	return nil
}

// choose returns the newest copies of one way. Of those that are equally new, it keeps
// the ones that are not a part of another.
func (m *Map) choose(copies []way, refs []int64, outdating []stamp) ([]way, error) {
	slices.SortFunc(copies, func(a, b way) int {
		return cmp.Or(newestFirst(a.stamp, b.stamp), cmp.Compare(b.end-b.start, a.end-a.start), slices.Compare(refs[a.start:a.end], refs[b.start:b.end]),
			slices.Compare(a.Speed[:], b.Speed[:]), bytes.Compare(m.nameOf(&a), m.nameOf(&b)), cmp.Compare(a.Structure, b.Structure), cmp.Compare(a.Layer, b.Layer))
	})
	kept, newest := copies[:0], copies[0]
	for _, w := range copies {
		nodes := refs[w.start:w.end]
		switch {
		case w.id < 0 && w.extract != newest.extract && !slices.Equal(nodes, refs[newest.start:newest.end]):
			return nil, clash(osm.Way, w.id)
		case w.age < newest.age, isOutdated(w.stamp, outdating), len(kept) == maxCopies:
		case !slices.ContainsFunc(kept, func(k way) bool { return contains(refs[k.start:k.end], nodes) }):
			kept = append(kept, w)
		}
	}
	return kept, nil
}

// maxCopies bounds the differently clipped copies of one way.
const maxCopies = 64

// isOutdated looks for a newer copy in a list that is sorted newest first.
func isOutdated(s stamp, others []stamp) bool {
	i, found := slices.BinarySearchFunc(others, s.id, func(o stamp, id int64) int { return cmp.Compare(o.id, id) })
	return found && others[i].age > s.age && (s.id > 0 || others[i].extract == s.extract)
}

func contains(whole, part []int64) bool {
	for i := 0; i+len(part) <= len(whole); i++ {
		if slices.Equal(whole[i:i+len(part)], part) {
			return true
		}
	}
	return false
}

func clash(kind osm.Kind, id int64) error {
	return fmt.Errorf("two files each have a new %s with the id %d: merge them in the editor that made them", kind, id)
}

// isSquare knows the areas whose outline a walker would follow if it were a way.
func (m *Map) isSquare(tags osm.Tags) bool {
	highway := tags.Get("highway")
	return m.Mode() != source.Car && tags.Get("type") == "multipolygon" && (highway == "pedestrian" || highway == "footway")
}
