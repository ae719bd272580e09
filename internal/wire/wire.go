// Package wire reads the varints and succinct structures that blocks are made
// of. The first failure sticks, so a decoder checks for it once.
package wire

import (
	"encoding/binary"

	"github.com/tinquery/tinquery/succinct"
)

// Reader consumes a byte slice. After a failure, every read gives a zero value.
type Reader struct {
	data   []byte
	failed bool
}

// NewReader returns a Reader of data.
func NewReader(data []byte) *Reader { return &Reader{data: data} }

// Failed reports whether a read ran off the end or met malformed bytes.
func (r *Reader) Failed() bool { return r.failed }

// Rest returns the bytes not yet read.
func (r *Reader) Rest() []byte { return r.data }

func (r *Reader) advance(rest []byte, ok bool) bool {
	if !ok || r.failed {
		r.data, r.failed = nil, true
		return false
	}
	r.data = rest
	return true
}

// Uvarint reads an unsigned varint.
func (r *Reader) Uvarint() uint64 {
	value, n := binary.Uvarint(r.data)
	r.advance(r.data[max(n, 0):], n > 0)
	return value
}

// Varint reads a zigzag varint.
func (r *Reader) Varint() int64 {
	value, n := binary.Varint(r.data)
	r.advance(r.data[max(n, 0):], n > 0)
	return value
}

// Count reads an unsigned varint, and fails if it is above limit.
func (r *Reader) Count(limit int) int {
	if value := r.Uvarint(); r.advance(r.data, value <= uint64(limit)) {
		return int(value)
	}
	return 0
}

// Bytes reads what [AppendBytes] wrote. The result refers to the data.
func (r *Reader) Bytes() []byte {
	n := r.Uvarint()
	if !r.advance(r.data, n <= uint64(len(r.data))) {
		return nil
	}
	bytes := r.data[:n]
	r.data = r.data[n:]
	return bytes
}

// AppendBytes appends the length of bytes as a varint, and then bytes.
func AppendBytes(dst, bytes []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(bytes))), bytes...)
}

// Packed reads a packed array.
func (r *Reader) Packed() succinct.Packed {
	packed, rest, err := succinct.ParsePacked(r.data)
	r.advance(rest, err == nil)
	return packed
}

// EliasFano reads an Elias-Fano sequence.
func (r *Reader) EliasFano() succinct.EliasFano {
	sequence, rest, err := succinct.ParseEliasFano(r.data)
	r.advance(rest, err == nil)
	return sequence
}

// BitVector reads a bit vector.
func (r *Reader) BitVector() *succinct.BitVector {
	vector, rest, err := succinct.ParseBitVector(r.data)
	if !r.advance(rest, err == nil) {
		return new(succinct.BitBuilder).Build()
	}
	return vector
}
