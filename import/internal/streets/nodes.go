package streets

import (
	"cmp"
	"slices"

	"github.com/tinquery/tinquery/import/internal/osm"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/spill"
)

// nodeTable holds the nodes that roads use.
type nodeTable struct {
	ids []int64 // ascending
	at  []osm.Position
	// ages holds 1 more than the age of the copy that was taken, or 0.
	ages []uint32
	// blocking holds the barriers, and passed those that a line passes.
	blocking, passed spill.Bits
	// last is where the last search ended. The next one often ends close by.
	last int
}

// listNodes makes the table, and finds the place in it of each of the ways' nodes, by
// two external sorts. So the size of the ids does not matter.
func (m *Map) listNodes(positions *spill.List[located]) {
	type use struct {
		id  int64
		ref uint32
	}
	type placed struct{ ref, place uint32 }
	p, t := m.pool, &m.nodes
	uses := spill.NewSorter(p, func(u *use) extmem.Key { return spill.ID(u.id) })
	for ref, id := range m.refs {
		p.Step(ref)
		uses.Add(use{id, uint32(ref)})
	}
	ids, byRef := spill.NewList[int64](p), spill.NewSorter(p, func(r *placed) extmem.Key { return extmem.Key{Lo: uint64(r.ref)} })
	var last int64
	for u := range uses.All() {
		if p.Step(byRef.Len()); ids.Len() == 0 || u.id != last {
			ids.Add(u.id)
		}
		last = u.id
		byRef.Add(placed{u.ref, uint32(ids.Len() - 1)})
	}
	places := spill.NewList[uint32](p)
	for r := range byRef.All() {
		p.Step(places.Len())
		places.Add(r.place)
	}
	m.places, t.ids = places.Seal(), ids.Seal()

	t.at, t.ages = spill.Make[osm.Position](p, len(t.ids)), spill.Make[uint32](p, len(t.ids))
	t.blocking, t.passed = spill.NewBits(p, len(t.ids)), spill.NewBits(p, len(t.ids))
	for i := range t.at {
		t.at[i] = osm.Nowhere
	}
	given := positions.Seal()
	for step, l := range given {
		p.Step(step)
		if i, ok := t.find(l.id); ok {
			t.at[i] = lesser(t.at[i], l.at)
		}
	}
	spill.Free(p, &given)
}

func (t *nodeTable) free(p *spill.Pool) {
	spill.Free(p, &t.ids)
	spill.Free(p, &t.at)
	spill.Free(p, &t.ages)
	t.blocking.Free(p)
	t.passed.Free(p)
}

// lesser chooses between positions by a rule that their order does not change.
func lesser(a, b osm.Position) osm.Position {
	if cmp.Or(cmp.Compare(a.Lon, b.Lon), cmp.Compare(a.Lat, b.Lat)) <= 0 {
		return a
	}
	return b
}

func (t *nodeTable) find(id int64) (index int, found bool) {
	for i := max(t.last-1, 0); i <= t.last+1 && i < len(t.ids); i++ {
		if t.ids[i] >= id && (i == 0 || t.ids[i-1] < id) {
			t.last = i
			return i, t.ids[i] == id
		}
	}
	t.last, found = slices.BinarySearch(t.ids, id)
	return t.last, found
}

func (t *nodeTable) position(id int64) osm.Position {
	if i, ok := t.find(id); ok {
		return t.at[i]
	}
	return osm.Nowhere
}

func (m *Map) addNode(o *osm.Object) error {
	t := &m.nodes
	i, used := t.find(o.ID)
	if !used {
		return nil
	}
	at, age := o.At, min(ageOf(o), 1<<32-2)+1
	if o.Deleted {
		at = osm.Nowhere
	}
	switch {
	case o.ID < 0 && m.several && t.ages[i] > 0 && at != t.at[i]:
		return clash(osm.Node, o.ID)
	case age < t.ages[i]:
		return nil
	case age == t.ages[i]:
		at = lesser(at, t.at[i])
	case t.ages[i] > 0:
		t.blocking.Remove(i)
	}
	if t.at[i], t.ages[i] = at, age; len(o.Tags) > 0 && m.rules.Blocks(o.Tags) {
		t.blocking.Add(i)
	}
	return nil
}
