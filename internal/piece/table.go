package piece

import "math/bits"

// table is a hash table of numbers that keeps its memory, and is several times as
// quick as a map for the few thousand keys of a block. A key that is not there has
// the value 0, which no other may have.
type table struct {
	entries []tableEntry
	used    []uint32
}

type tableEntry struct {
	key   int64
	value int32
}

func (t *table) reset() {
	for _, i := range t.used {
		t.entries[i].value = 0
	}
	if t.used = t.used[:0]; t.entries == nil {
		t.entries = make([]tableEntry, 1<<10)
	}
}

func (t *table) place(key int64) uint32 {
	mask := uint32(len(t.entries) - 1)
	i := uint32(uint64(key) * 0x9e3779b97f4a7c15 >> (bits.LeadingZeros64(uint64(mask)) & 63))
	for t.entries[i].value != 0 && t.entries[i].key != key {
		i = (i + 1) & mask
	}
	return i
}

func (t *table) get(key int64) int32 { return t.entries[t.place(key)].value }

// at returns a key's value, which the caller must leave other than 0.
func (t *table) at(key int64) *int32 {
	if 2*len(t.used) >= len(t.entries) {
		old := t.entries
		t.entries = make([]tableEntry, 2*len(old))
		for n, i := range t.used {
			t.used[n] = t.place(old[i].key)
			t.entries[t.used[n]] = old[i]
		}
	}
	i := t.place(key)
	if t.entries[i].value == 0 {
		t.entries[i].key, t.used = key, append(t.used, i)
	}
	return &t.entries[i].value
}
