package las

import (
	"math"
	"math/bits"
	"slices"
)

// encoder is a plain arithmetic encoder, which shares no code with the decoder.
type encoder struct {
	out          []byte
	base, length uint32
	models       map[modelName]*plainModel
	channel      int
}

type modelName struct {
	field            string
	channel, context int
}

type plainModel struct {
	counts, starts []uint32
	left, period   uint32
}

func newEncoder() *encoder {
	return &encoder{length: math.MaxUint32, models: map[modelName]*plainModel{}}
}

func (e *encoder) narrow(low, length uint32) {
	if e.base += low; e.base < low {
		for i := len(e.out) - 1; ; i-- {
			if e.out[i]++; e.out[i] != 0 {
				break
			}
		}
	}
	for e.length = length; e.length < 1<<24; e.length <<= 8 {
		e.out, e.base = append(e.out, byte(e.base>>24)), e.base<<8
	}
}

func (e *encoder) finish() []byte {
	if e.length > 1<<25 {
		e.narrow(1<<24, 1<<23)
		return append(e.out, 0, 0, 0)
	}
	e.narrow(1<<23, 1<<15)
	return append(e.out, 0, 0)
}

func (m *plainModel) rescale(precision int) {
	total := uint32(0)
	for _, n := range m.counts {
		total += n
	}
	if total > 1<<precision {
		if precision == 13 { // a model of bits halves its total, not its ones
			zeros := (m.counts[0] + 1) / 2
			m.counts = []uint32{zeros, max((total+1)/2-zeros, 1)}
		} else {
			for i, n := range m.counts {
				m.counts[i] = (n + 1) / 2
			}
		}
		m.rescale(precision)
		return
	}
	sum := uint32(0)
	for i, n := range m.counts {
		m.starts[i] = 1 << 31 / total * sum >> (31 - precision)
		sum += n
	}
}

// symbol codes s of n symbols. An n of 0 stands for the model of a bit.
func (e *encoder) symbol(field string, context, n, s int) {
	precision, first, longest := 15, uint32(n+6)/2, uint32(n+6)*8
	if n == 0 {
		n, precision, first, longest = 2, 13, 4, 64
	}
	name := modelName{field, e.channel, context}
	m := e.models[name]
	if m == nil {
		m = &plainModel{counts: slices.Repeat([]uint32{1}, n), starts: make([]uint32, n), left: first, period: first}
		m.rescale(precision)
		e.models[name] = m
	}
	low, high := m.starts[s]*(e.length>>precision), e.length
	if s+1 < n {
		high = m.starts[s+1] * (e.length >> precision)
	}
	e.narrow(low, high-low)
	m.counts[s]++
	if m.left--; m.left == 0 {
		m.rescale(precision)
		m.period = min(m.period*5/4, longest)
		m.left = m.period
	}
}

func (e *encoder) raw(n int, v uint32) {
	if n > 19 {
		e.raw(16, v&0xffff)
		n, v = n-16, v>>16
	}
	e.narrow(v*(e.length>>n), e.length>>n)
}

// difference returns the size of what it codes.
func (e *encoder) difference(field string, context, width int, diff int32) int {
	code, size := int64(diff)-1, bits.Len64(uint64(int64(diff)-1))
	if diff <= 0 {
		size = bits.Len64(uint64(-int64(diff)))
		code = int64(diff) + 1<<size - 1
	}
	e.symbol(field, 100+context, width+1, size)
	if size == 0 {
		e.symbol(field, 0, 0, int(diff))
	} else if rest := max(size-8, 0); size < 32 {
		e.symbol(field, size, 1<<(size-rest), int(code>>rest))
		e.raw(rest, uint32(code)&(1<<rest-1))
	}
	return size
}
