package inflate

import "math/bits"

const (
	tableBits = 11
	tableMask = 1<<tableBits - 1
	maxBits   = 15

	mostLiterals, mostDistances = 286, 30
)

// entry says what a codeword means. Zero means nothing.
//
//	bits 0-5    the length of the codeword and its extra bits
//	bits 8-11   the length of the codeword
//	bits 13-15  its kind
//	bits 16-31  the literal, or the least value of the range
type entry uint32

const (
	isLiteral entry = 1 << (13 + iota)
	isRange
	isEnd

	valueShift = 16
)

// value adds the extra bits after a codeword to the start of its range.
func (e entry) value(next uint64) int {
	return int(e>>valueShift) + int(next&(1<<(e&63)-1)>>(e>>8&15))
}

func literalMeaning(symbol int) entry {
	switch i := symbol - 257; {
	case symbol < 256:
		return isLiteral | entry(symbol)<<valueShift
	case symbol == 256:
		return isEnd
	case i < 8:
		return isRange | entry(3+i)<<valueShift
	case i < 28:
		return isRange | entry(3+(4+i%4)<<(i/4-1))<<valueShift | entry(i/4-1)
	case i == 28:
		return isRange | 258<<valueShift
	}
	return 0
}

func distanceMeaning(symbol int) entry {
	switch {
	case symbol < 4:
		return isRange | entry(1+symbol)<<valueShift
	case symbol < mostDistances:
		return isRange | entry(1+(2+symbol%2)<<(symbol/2-1))<<valueShift | entry(symbol/2-1)
	}
	return 0
}

// code is a canonical Huffman code.
type code struct {
	// table is indexed by the next bits, and is zero for a longer codeword.
	table [1 << tableBits]entry
	// sorted is in the order of the codewords. Those of length n are the
	// numbers below limit[n], and shift[n] leads from one to its place.
	sorted       [288]entry
	limit, shift [maxBits + 1]int
}

// build reports whether the lengths are those of a code. As in zlib, it must be
// complete unless it has one codeword of one bit, or none.
func (c *code) build(lengths []uint8, meaning func(symbol int) entry) bool {
	var counts, places [maxBits + 1]int
	for _, n := range lengths {
		counts[n&maxBits]++
	}
	used := 0
	for n := 1; n <= maxBits; n++ {
		places[n] = used
		used += counts[n]
		c.limit[n] = 2*c.limit[n-1] + counts[n]
		c.shift[n] = used - c.limit[n]
	}
	if c.limit[maxBits] != 1<<maxBits && (used != counts[1] || used > 1) {
		return false
	}
	for symbol, n := range lengths {
		if n != 0 {
			c.sorted[places[n]] = meaning(symbol) + entry(n)<<8 + entry(n)
			places[n]++
		}
	}
	// The table for n bits is that for one bit less, twice, and the new codewords.
	c.table[0] = 0
	for n := 1; n <= tableBits; n++ {
		copy(c.table[1<<(n-1):], c.table[:1<<(n-1)])
		for word := c.limit[n] - counts[n]; word < c.limit[n]; word++ {
			c.table[bits.Reverse16(uint16(word))>>(16-n)] = c.sorted[word+c.shift[n]]
		}
	}
	return true
}

// search finds a codeword of any length.
func (c *code) search(next uint64) entry {
	if e := c.table[next&tableMask]; e != 0 {
		return e
	}
	reversed := int(bits.Reverse16(uint16(next)))
	for n := tableBits + 1; n <= maxBits; n++ {
		if word := reversed >> (16 - n); word < c.limit[n] {
			return c.sorted[word+c.shift[n]]
		}
	}
	return 0
}

func (r *Reader) fixedCodes() error {
	var lengths [288 + 32]uint8
	for i := range lengths {
		switch {
		case i >= 288:
			lengths[i] = 5
		case i < 144 || i >= 280:
			lengths[i] = 8
		case i < 256:
			lengths[i] = 9
		default:
			lengths[i] = 7
		}
	}
	return r.setCodes(lengths[:288], lengths[288:])
}

func (r *Reader) setCodes(literals, distances []uint8) error {
	if !r.literals.build(literals, literalMeaning) || !r.distances.build(distances, distanceMeaning) {
		return errInvalid
	}
	return nil
}

// readCodes reads the lengths of a block's codewords, which are coded in turn.
func (r *Reader) readCodes() error {
	literals, distances, given := 257+r.take(5), 1+r.take(5), 4+r.take(4)
	order := [...]uint8{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}
	var own [len(order)]uint8
	for _, symbol := range order[:given] {
		own[symbol] = uint8(r.take(3))
	}
	if literals > mostLiterals || distances > mostDistances || !r.literals.build(own[:], literalMeaning) {
		return errInvalid
	}
	lengths := make([]uint8, 0, mostLiterals+mostDistances)
	for len(lengths) < literals+distances {
		e := r.literals.table[r.peek()&tableMask]
		r.bits, r.count = r.bits>>(e&63), r.count-uint(e&63)
		length, times := uint8(e>>valueShift), 1
		switch {
		case e == 0, length == 16 && len(lengths) == 0:
			return errInvalid
		case length == 16:
			length, times = lengths[len(lengths)-1], 3+r.take(2)
		case length == 17:
			length, times = 0, 3+r.take(3)
		case length == 18:
			length, times = 0, 11+r.take(7)
		}
		if len(lengths)+times > literals+distances {
			return errInvalid
		}
		for range times {
			lengths = append(lengths, length)
		}
	}
	return r.setCodes(lengths[:literals], lengths[literals:])
}
