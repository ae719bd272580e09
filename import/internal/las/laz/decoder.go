package laz

import (
	"encoding/binary"
	"math"
	"math/bits"
)

const (
	// minLength is where the interval takes in more bytes.
	minLength = 1 << 24
	// padding is how far a decoder may look past the end of its data.
	padding = 4
)

// decoder is an arithmetic decoder. Any data gives some symbols, so its methods
// have no errors: damage shows when pos does not come to rest at end.
type decoder struct {
	value, length uint32
	pos, end      int
	buf           []byte // to end+padding
}

// newDecoder takes data whose capacity includes the padding.
func newDecoder(data []byte) decoder {
	d := decoder{end: len(data), buf: data[:len(data)+padding]}
	d.restart()
	return d
}

func (d *decoder) restart() {
	d.value, d.length = d.peek(), math.MaxUint32
	d.pos += 4
}

func (d *decoder) overrun() bool { return d.pos > d.end }

func (d *decoder) peek() uint32 {
	at := min(d.pos, d.end)
	return binary.BigEndian.Uint32(d.buf[at : at+4 : at+4])
}

// narrow sets the interval, and shifts in the bytes that it lacks, if any.
func (d *decoder) narrow(value, length uint32) {
	shift := bits.LeadingZeros32(length) & 24
	d.value, d.length = uint32((uint64(value)<<32|uint64(d.peek()))<<shift>>32), length<<shift
	d.pos += shift >> 3
}

// symbol decodes one of so many symbols. Most models of a chunk are never used,
// so each is made when it is first needed.
func (d *decoder) symbol(place **model, symbols uint32) uint32 {
	m := *place
	if m == nil {
		m = newModel(symbols)
		*place = m
	}
	unit, s := d.length>>symbolBits, m.favourite
	if value, length := d.value-m.favouriteStart*unit, m.favouriteWidth*unit; value >= length {
		at := min(d.value/unit, symbolOne-1)
		slots := m.slots
		s = uint32(m.index[at>>indexShift])
		for uint32(slots[s+1].start) <= at {
			s++
		}
		low, high := uint32(slots[s].start)*unit, uint32(slots[s+1].start)*unit
		if s == symbols-1 {
			high = d.length
		}
		d.narrow(d.value-low, high-low)
	} else if length < minLength {
		d.narrow(value, length)
	} else {
		d.value, d.length = value, length
	}
	m.slots[s].count++
	if m.left--; m.left == 0 {
		m.update()
	}
	return s
}

func (d *decoder) bit(m *bitModel) uint32 {
	value, length, bit := d.value, m.zeroWidth*(d.length>>bitBits), uint32(0)
	if value >= length {
		value, length, bit = value-length, d.length-length, 1
	}
	d.narrow(value, length)
	m.zeros += 1 - bit
	if m.left--; m.left == 0 {
		m.update()
	}
	return bit
}

// raw decodes up to 32 bits that have no model.
func (d *decoder) raw(n uint32) uint32 {
	if n > 19 {
		low := d.raw(16)
		return d.raw(n-16)<<16 | low
	}
	unit := d.length >> n
	v := d.value / unit
	d.narrow(d.value%unit, unit)
	return v
}

// corrector holds the models of the differences between integers and their
// predictions. A difference is coded as its size in bits, under a model that
// the context picks, then its top 8 bits under a model for that size, then the
// rest raw.
type corrector struct {
	small bitModel // for size 0, which is a difference of 0 or 1
	top   [32]*model
}

// difference decodes a difference between integers of so many bits.
func (d *decoder) difference(c *corrector, context **model, width uint32) (diff int32, size uint32) {
	size = d.symbol(context, width+1)
	var v uint32
	switch {
	case size == 0:
		if c.small.total == 0 {
			c.small = newBitModel()
		}
		return int32(d.bit(&c.small)), 0
	case size <= 8:
		v = d.symbol(&c.top[size], 1<<size)
	case size < 32:
		v = d.symbol(&c.top[size], 256) << (size - 8)
		v |= d.raw(size - 8)
	default:
		return math.MinInt32, size
	}
	// The upper half of the codes stands for v+1, the lower for v+1-2^size.
	negative := ^v >> ((size - 1) & 31) & 1
	return int32(v + 1 - negative<<(size&31)), size
}

// field is an integer field with a single context.
type field struct {
	corrector
	size *model
}

func (f *field) next(d *decoder, width uint32) int32 {
	diff, _ := d.difference(&f.corrector, &f.size, width)
	return diff
}
