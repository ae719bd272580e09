// Package inflate unpacks zlib streams (RFC 1950 and 1951), one after another,
// in fixed memory.
//
// It exists for speed, since unpacking is most of the work of reading a
// GeoTIFF: it takes input eight bytes at a time from a buffer of its own, where
// a general reader must take care not to read beyond its stream.
package inflate

import (
	"encoding/binary"
	"errors"
	"io"
)

const (
	window  = 32 << 10
	inSize  = 64 << 10
	outSize = 256 << 10

	// The longest header of a block is shorter than this, in bytes.
	headerRoom = 1024
	// One round of decoding reads and writes less than this.
	inSlack, outSlack = 32, 512
)

var errInvalid = errors.New("it breaks the rules of DEFLATE")

type state uint8

const (
	atStart state = iota
	atBlock
	inStored
	inCoded
	atChecksum
)

// Reader streams the content of a zlib stream, after a call of Reset.
type Reader struct {
	source io.Reader
	err    error
	state  state
	final  bool
	stored int // bytes left in a stored block
	sum    uint32

	// The next bits are the lowest count of bits, and then those of in[at:filled].
	bits       uint64
	count      uint
	at, filled int
	dry        bool

	// out[served:written] is unread, and what lies before it is history.
	served, written int

	literals, distances code
	in                  [inSize + headerRoom]byte
	out                 [outSize + outSlack]byte
}

// Reset starts on a stream. The reader may read beyond the stream's end.
func (r *Reader) Reset(source io.Reader) {
	r.source, r.err, r.state, r.sum, r.dry = source, nil, atStart, 1, false
	r.bits, r.count, r.at, r.filled, r.served, r.written = 0, 0, 0, 0, 0, 0
}

// Read implements [io.Reader]. It returns [io.EOF] once the checksum agrees.
func (r *Reader) Read(p []byte) (int, error) {
	for r.served == r.written {
		if r.err != nil {
			return 0, r.err
		}
		if r.written >= outSize {
			r.written = copy(r.out[:], r.out[r.written-window:r.written])
			r.served = r.written
		}
		if r.err = r.fill(); r.err != nil {
			continue
		}
		// What was made of bits beyond the input is dropped.
		if r.err = r.step(); 8*r.at-int(r.count) > 8*r.filled {
			r.err, r.written = io.ErrUnexpectedEOF, r.served
		}
		r.sum = adler(r.sum, r.out[r.served:r.written])
	}
	n := copy(p, r.out[r.served:r.written])
	r.served += n
	return n, nil
}

// fill leaves room for a header in the input, unless the source has run dry.
func (r *Reader) fill() error {
	if r.dry || r.filled-r.at >= headerRoom {
		return nil
	}
	r.returnBytes()
	kept := copy(r.in[:], r.in[r.at:r.filled])
	n, err := io.ReadFull(r.source, r.in[kept:inSize])
	r.at, r.filled = 0, kept+n
	if r.dry = errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF); r.dry {
		clear(r.in[r.filled:][:headerRoom])
		return nil
	}
	return err
}

// returnBytes puts the whole bytes among the bits back into the input.
func (r *Reader) returnBytes() {
	r.at, r.count = r.at-int(r.count/8), r.count%8
	r.bits &= 1<<r.count - 1
}

// peek makes at least 56 bits ready.
func (r *Reader) peek() uint64 {
	r.bits |= binary.LittleEndian.Uint64(r.in[r.at:]) << (r.count & 63)
	r.at, r.count = r.at+int(63-r.count)>>3, r.count|56
	return r.bits
}

func (r *Reader) take(n uint) int {
	value := r.peek() & (1<<n - 1)
	r.bits, r.count = r.bits>>n, r.count-n
	return int(value)
}

func (r *Reader) step() error {
	switch r.state {
	case atStart:
		const deflate, dictionary = 8, 1 << 5
		method, flags := r.take(8), r.take(8)
		if method&15 != deflate || method>>4 > 7 || flags&dictionary != 0 || (method<<8|flags)%31 != 0 {
			return errors.New("it has no zlib header")
		}
		r.state = atBlock
	case atBlock:
		return r.startBlock()
	case inStored:
		r.returnBytes()
		n := copy(r.out[r.written:outSize], r.in[r.at:min(r.at+r.stored, r.filled)])
		r.at, r.written, r.stored = r.at+n, r.written+n, r.stored-n
		if r.stored == 0 {
			r.endBlock()
		} else if n == 0 {
			return io.ErrUnexpectedEOF
		}
	case inCoded:
		return r.decode()
	case atChecksum:
		r.take(r.count % 8)
		if r.take(8)<<24|r.take(8)<<16|r.take(8)<<8|r.take(8) != int(r.sum) {
			return errors.New("its checksum is wrong")
		}
		return io.EOF
	}
	return nil
}

func (r *Reader) startBlock() error {
	r.final, r.state = r.take(1) == 1, inCoded
	switch r.take(2) {
	case 0:
		r.take(r.count % 8)
		if r.state, r.stored = inStored, r.take(16); r.stored^r.take(16) != 0xffff {
			return errInvalid
		}
		return nil
	case 1:
		return r.fixedCodes()
	case 2:
		return r.readCodes()
	}
	return errInvalid
}

func (r *Reader) endBlock() {
	if r.state = atBlock; r.final {
		r.state = atChecksum
	}
}

// decode runs until the block ends or a buffer does.
func (r *Reader) decode() (err error) {
	bits, count, at, n := r.bits, r.count, r.at, r.written
	limit := r.filled - inSlack
	if r.dry {
		limit = r.filled + 8
	}
	for at <= limit && n < outSize {
		bits |= binary.LittleEndian.Uint64(r.in[at:at+8]) << (count & 63)
		at, count = at+int((63-count)>>3), count|56
		e := r.literals.table[bits&tableMask]
		if e&isLiteral != 0 {
			// The bits that are ready hold four literals and a look at a fifth code.
			for range 4 {
				r.out[n] = byte(e >> valueShift)
				n, bits, count = n+1, bits>>(e&63), count-uint(e&63)
				if e = r.literals.table[bits&tableMask]; e&isLiteral == 0 {
					break
				}
			}
			if e&isRange == 0 {
				continue
			}
			bits |= binary.LittleEndian.Uint64(r.in[at:at+8]) << (count & 63)
			at, count = at+int((63-count)>>3), count|56
		} else if e&isRange == 0 {
			if e = r.literals.search(bits); e&isRange == 0 {
				bits, count = bits>>(e&63), count-uint(e&63)
				if e&isLiteral != 0 {
					r.out[n] = byte(e >> valueShift)
					n++
					continue
				}
				if r.endBlock(); e&isEnd == 0 {
					err = errInvalid
				}
				break
			}
		}
		length := e.value(bits)
		bits, count = bits>>(e&63), count-uint(e&63)
		if e = r.distances.table[bits&tableMask]; e&isRange == 0 {
			e = r.distances.search(bits)
		}
		distance := e.value(bits)
		bits, count = bits>>(e&63), count-uint(e&63)
		if distance == 0 || distance > n {
			err = errInvalid
			break
		}
		// Copies go by whole words, into the slack beyond their end.
		end, from := n+length, n-distance
		word := binary.LittleEndian.Uint64(r.out[from : from+8])
		if distance >= 8 {
			binary.LittleEndian.PutUint64(r.out[n:n+8], word)
			for n += 8; n < end; n += 8 {
				from += 8
				binary.LittleEndian.PutUint64(r.out[n:n+8], binary.LittleEndian.Uint64(r.out[from:from+8]))
			}
		} else {
			p := &patterns[distance]
			for word = word & p.mask * p.spread; n < end; n += p.step {
				binary.LittleEndian.PutUint64(r.out[n:n+8], word)
			}
		}
		n = end
	}
	r.bits, r.count, r.at, r.written = bits, count, at, n
	return err
}

// patterns repeat the lowest few bytes of a word throughout it. The step is the
// length of the repeats that fit whole.
var patterns = [8]struct {
	mask, spread uint64
	step         int
}{
	1: {1<<8 - 1, 0x0101010101010101, 8},
	2: {1<<16 - 1, 0x0001000100010001, 8},
	3: {1<<24 - 1, 1 | 1<<24 | 1<<48, 6},
	4: {1<<32 - 1, 1 | 1<<32, 8},
	5: {1<<40 - 1, 1 | 1<<40, 5},
	6: {1<<48 - 1, 1 | 1<<48, 6},
	7: {1<<56 - 1, 1 | 1<<56, 7},
}
