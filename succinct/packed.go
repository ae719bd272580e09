package succinct

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// Packed is an array of integers that all take the same number of bits. The
// zero value is empty.
type Packed struct {
	data  []byte
	n     int
	width uint
}

// Pack stores values at the width of the largest.
func Pack[T ~uint8 | ~uint16 | ~uint32 | ~uint64](values []T) Packed {
	var union T
	for _, value := range values {
		union |= value
	}
	return pack(values, uint(bits.Len64(uint64(union))))
}

// pack stores the low width bits of each value.
func pack[T ~uint8 | ~uint16 | ~uint32 | ~uint64](values []T, width uint) Packed {
	size := (len(values)*int(width) + 7) / 8
	data := make([]byte, 0, size+8)
	var word uint64
	var filled uint
	for _, value := range values {
		low := uint64(value) & (1<<width - 1)
		word |= low << filled
		if filled += width; filled >= 64 {
			data = binary.LittleEndian.AppendUint64(data, word)
			filled -= 64
			word = low >> (width - filled)
		}
	}
	return Packed{binary.LittleEndian.AppendUint64(data, word)[:size], len(values), width}
}

// Len returns the number of integers.
func (p Packed) Len() int { return p.n }

// Width returns the number of bits that each integer takes.
func (p Packed) Width() int { return int(p.width) }

// Get returns integer i.
func (p Packed) Get(i int) uint64 {
	if uint(i) >= uint(p.n) {
		panic("succinct: index out of range")
	}
	at := uint(i) * p.width
	value := load64(p.data, int(at/8)) >> (at % 8)
	if at%8+p.width > 64 {
		value |= uint64(p.data[at/8+8]) << (64 - at%8)
	}
	return value & (1<<p.width - 1)
}

// Append appends the array to dst: its length as a varint, its width as a
// byte, then the integers, lowest bit first.
func (p Packed) Append(dst []byte) []byte {
	dst = binary.AppendUvarint(dst, uint64(p.n))
	return append(append(dst, byte(p.width)), p.data...)
}

// ParsePacked reads what [Packed.Append] wrote, in constant time. The result
// refers to data. Zeros take no room, so the size of data does not bound Len.
func ParsePacked(data []byte) (p Packed, rest []byte, err error) {
	n, used := binary.Uvarint(data)
	if used <= 0 || used >= len(data) || n > math.MaxInt>>7 || data[used] > 64 {
		return Packed{}, nil, ErrMalformed
	}
	width, body := uint64(data[used]), data[used+1:]
	size := (n*width + 7) / 8
	if size > uint64(len(body)) {
		return Packed{}, nil, ErrMalformed
	}
	return Packed{body[:size], int(n), uint(width)}, body[size:], nil
}
