package piece

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/tinquery/tinquery/internal/wire"
)

// Finish appends a block to dst, given its draft's body and a link for each entry of
// [Draft.Beyond]:
//
//	count | distinct links, each less the one before | for each run, its length and index
func Finish(dst, body []byte, links []Link) []byte {
	distinct := make([]Link, 0, 32)
	for i, link := range links {
		if i == 0 || link != links[i-1] {
			distinct = append(distinct, link)
		}
	}
	slices.Sort(distinct)
	distinct = slices.Compact(distinct)
	dst = binary.AppendUvarint(append(dst, body...), uint64(len(distinct)))
	previous := Hull
	for _, link := range distinct {
		dst, previous = binary.AppendUvarint(dst, uint64(link-previous)), link
	}
	runs := bitWriter{data: dst}
	for len(links) > 0 {
		n := 1
		for n < len(links) && links[n] == links[0] {
			n++
		}
		index, _ := slices.BinarySearch(distinct, links[0])
		runs.gamma(uint64(n - 1))
		runs.put(uint64(index), indexWidth(len(distinct)))
		links = links[n:]
	}
	return runs.bytes()
}

func indexWidth(distinct int) uint { return uint(bits.Len(uint(max(distinct, 1) - 1))) }

// LinksBound returns the most bytes that [Finish] adds to a body, if its border edges
// have at most so many runs and distinct links, and no link above most.
func LinksBound(edges, runs, distinct int, most Link) int {
	uvarint := func(v uint64) int { return (bits.Len64(v|1) + 6) / 7 }
	runs = max(min(runs, edges), 1)
	// A length n takes 1 + 2⌊lg n⌋ bits, and the sum is greatest when all are equal.
	perRun := 1 + 2*bits.Len(uint(edges/runs)) + int(indexWidth(distinct))
	return uvarint(uint64(distinct)) + distinct*uvarint(uint64(most)) + (runs*perRun+7)/8
}

// readLinks reads the rest of a block, and each border edge's index into the links.
func (p *Piece) readLinks(r *wire.Reader, linkOf []uint16, symbols *symbolReader) bool {
	p.links = make([]Link, r.Count(len(linkOf)))
	link := Hull
	for i := range p.links {
		link += Link(r.Uvarint())
		p.links[i] = link
	}
	runs := symbols.last(0, r)
	runs.end = symbols.size
	for rest := linkOf; len(rest) > 0; {
		n, index := runs.gamma()+1, runs.take(indexWidth(len(p.links)))
		if n > uint64(len(rest)) || index >= uint64(len(p.links)) {
			return false
		}
		for i := range rest[:n] {
			rest[i] = uint16(index)
		}
		rest = rest[n:]
	}
	return len(linkOf) > 0 && runs.exhausted()
}
