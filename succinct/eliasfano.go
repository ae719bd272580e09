package succinct

import (
	"math/bits"
	"slices"
	"sort"
)

// EliasFano is a non-decreasing sequence of integers. The low bits of each are
// packed; the high bits are the gaps, in unary, of a bit vector.
type EliasFano struct {
	low  Packed
	high *BitVector
}

// NewEliasFano stores values. It panics if they are not sorted.
func NewEliasFano(values []uint64) EliasFano {
	if !slices.IsSorted(values) {
		panic("succinct: values are not sorted")
	}
	width := 0
	if n := len(values); n > 0 {
		width = max(bits.Len64(values[n-1]/uint64(n))-1, 0)
	}
	var high BitBuilder
	var zeros uint64
	for _, value := range values {
		for ; zeros < value>>width; zeros++ {
			high.Add(false)
		}
		high.Add(true)
	}
	return EliasFano{pack(values, uint(width)), high.Build()}
}

// Len returns the number of integers.
func (e EliasFano) Len() int { return e.low.n }

// Get returns integer i, in constant time.
func (e EliasFano) Get(i int) uint64 {
	return uint64(e.high.Select1(i)-i)<<e.low.width | e.low.Get(i)
}

// Rank returns how many of the integers are less than x. It takes two selects
// and a binary search among the integers that share the high bits of x.
func (e EliasFano) Rank(x uint64) int {
	if e.Len() == 0 {
		return 0
	}
	zeros := e.high.Len() - e.Len()
	if x>>e.low.width > uint64(zeros) {
		return e.Len()
	}
	bucket := int(x >> e.low.width)
	from, to := 0, e.Len()
	if bucket > 0 {
		from = e.high.Select0(bucket-1) - (bucket - 1)
	}
	if bucket < zeros {
		to = e.high.Select0(bucket) - bucket
	}
	low := x & (1<<e.low.width - 1)
	return from + sort.Search(to-from, func(i int) bool { return e.low.Get(from+i) >= low })
}

// Append appends the sequence to dst: the low bits as a [Packed], then the
// high bits as a [BitVector].
func (e EliasFano) Append(dst []byte) []byte {
	if e.high == nil {
		e = NewEliasFano(nil)
	}
	return e.high.Append(e.low.Append(dst))
}

// ParseEliasFano reads what [EliasFano.Append] wrote. The result refers to
// data. It does not check that the low bits of foreign bytes are in order.
func ParseEliasFano(data []byte) (e EliasFano, rest []byte, err error) {
	if e.low, rest, err = ParsePacked(data); err != nil {
		return EliasFano{}, nil, err
	}
	if e.high, rest, err = ParseBitVector(rest); err != nil {
		return EliasFano{}, nil, err
	}
	if e.high.Ones() != e.low.n {
		return EliasFano{}, nil, ErrMalformed
	}
	return e, rest, nil
}
