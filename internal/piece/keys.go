package piece

import (
	"slices"

	"github.com/tinquery/tinquery/internal/wire"
	"github.com/tinquery/tinquery/succinct"
)

// Key returns a face's key, or 0 if it has none.
func (p *Piece) Key(face uint16) uint32 {
	switch {
	case p.keyOf != nil:
		return p.keys[p.keyOf[face]]
	case p.keys != nil:
		return p.keys[0]
	}
	return 0
}

// appendKeys writes the keys of the faces, in their order, as runs:
//
//	distinct keys | the faces that start a run, but the first | each run's index in the keys
//
// A block with one key has only the first part, and a mesh with none has nothing.
func (e *Encoder) appendKeys(dst []byte) []byte {
	if e.keys == nil {
		return dst
	}
	var starts, runs []uint64
	for i, source := range e.sources {
		if key := uint64(e.keys[source.Triangle()]); i == 0 || key != runs[len(runs)-1] {
			starts, runs = append(starts, uint64(i)), append(runs, key)
		}
	}
	distinct := rankAll(runs)
	if dst = succinct.NewEliasFano(distinct).Append(dst); len(distinct) == 1 {
		return dst
	}
	return succinct.Pack(runs).Append(succinct.NewEliasFano(starts[1:]).Append(dst))
}

// rankAll returns the distinct values in order, and replaces each value by its
// index among them.
func rankAll(values []uint64) []uint64 {
	distinct := slices.Compact(slices.Sorted(slices.Values(values)))
	for i, value := range values {
		index, _ := slices.BinarySearch(distinct, value)
		values[i] = uint64(index)
	}
	return distinct
}

// readKeys reads keys up to limit. It sets each face's index into them, in the
// stored order, unless there is only one.
func (p *Piece) readKeys(r *wire.Reader, faces int, limit uint32, indexes *[]uint16) bool {
	if *indexes = (*indexes)[:0]; limit == 0 {
		return true
	}
	distinct := r.EliasFano()
	if distinct.Len() == 0 || distinct.Len() > faces {
		return false
	}
	p.keys = make([]uint32, distinct.Len())
	for i := range p.keys {
		if distinct.Get(i) > uint64(limit) {
			return false
		}
		p.keys[i] = uint32(distinct.Get(i))
	}
	if len(p.keys) == 1 {
		return true
	}
	starts, runs := r.EliasFano(), r.Packed()
	if runs.Len() != starts.Len()+1 {
		return false
	}
	for run := range runs.Len() {
		end, index := uint64(faces), runs.Get(run)
		if run < starts.Len() {
			end = starts.Get(run)
		}
		if end <= uint64(len(*indexes)) || end > uint64(faces) || index >= uint64(len(p.keys)) {
			return false
		}
		for uint64(len(*indexes)) < end {
			*indexes = append(*indexes, uint16(index))
		}
	}
	return true
}
