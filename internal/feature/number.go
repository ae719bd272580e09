package feature

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

// appendNumber writes the shortest decimal that reads back as v.
func appendNumber(dst []byte, v float64) []byte {
	size := math.Abs(v)
	if whole := int64(v); size < 1<<53 && float64(whole) == v {
		return strconv.AppendInt(dst, whole, 10)
	}
	if size < 1e-7 || size >= 1e21 {
		return strconv.AppendFloat(dst, v, 'e', -1, 64)
	}
	digits, decimals, ok := shortest(size)
	if !ok {
		return strconv.AppendFloat(dst, v, 'f', -1, 64)
	}
	if v < 0 {
		dst = append(dst, '-')
	}
	return appendDecimal(dst, digits, decimals)
}

var powersOfFive = func() (powers [24]uint64) {
	powers[0] = 1
	for k := range powers[1:] {
		powers[k+1] = 5 * powers[k]
	}
	return powers
}()

// shortest returns what strconv would write for a v of at least 10⁻⁷ with a fraction,
// as digits / 10^decimals. Such a number needs no more than 128 exact bits, which is
// several times faster, and numbers are most of the time of a large result.
//
// v is m / 2^e. With the fewest decimals that make 10^decimals at least 2^e, the
// numbers that read back as v span from 1 to 10 units of the last decimal. So they
// include the nearest unit, and at most one multiple of ten, which is then shorter.
func shortest(v float64) (digits uint64, decimals int, ok bool) {
	const one = 1 << 52
	m, e := math.Float64bits(v)%one+one, 1075-int(math.Float64bits(v)/one)
	// Below a power of two, the numbers are closer together than above it.
	if e <= 0 || m == one {
		return 0, 0, false
	}
	decimals = e*78913>>18 + 1 // 78913 / 2¹⁸ is log₁₀ 2.
	// In units of 2^-shift, v has the digits 2m · five, and its span reaches five to each side.
	five, shift := powersOfFive[decimals], uint(e-decimals+1)%64
	high, low := bits.Mul64(2*m, five)
	digits, fraction := high<<(64-shift)|low>>shift, low%(1<<shift)
	// The ends of the span are odd, so never at a whole unit.
	switch last, half := digits%10, uint64(1)<<shift/2; {
	case last<<shift+fraction < five:
		return digits - last, decimals, true
	case (10-last)<<shift-fraction < five:
		return digits - last + 10, decimals, true
	default:
		return digits + (fraction+half)>>shift, decimals, fraction != half
	}
}

// appendDecimal writes digits / 10^decimals, which has a fraction, with no zeros at its end.
func appendDecimal(dst []byte, digits uint64, decimals int) []byte {
	const zeros = 0x3030303030303030
	first, middle, last := digits/1e16<<56, eightDigits(digits/1e8%1e8), eightDigits(digits%1e8)
	var text [32]byte
	for i, word := range [...]uint64{0, first, middle, last} {
		binary.LittleEndian.PutUint64(text[8*i:], word+zeros)
	}
	// There are 16 or 17 digits.
	start, point, end := 15+bits.TrailingZeros64(first)/64, len(text)-decimals, len(text)-bits.LeadingZeros64(last)/8
	if last == 0 {
		end -= bits.LeadingZeros64(middle) / 8
	}
	return append(append(append(dst, text[min(start, point-1):point]...), '.'), text[point:end]...)
}

// eightDigits returns the digits of n in a byte each, the first in the lowest. It
// splits all groups at once: into fours, twos and ones.
func eightDigits(n uint64) uint64 {
	fours := n/1e4 | n%1e4<<32
	hundreds := fours * 10486 >> 20 & 0x0000007f_0000007f
	twos := hundreds | (fours-100*hundreds)<<16
	tens := twos * 103 >> 10 & 0x000f_000f_000f_000f
	return tens | (twos-10*tens)<<8
}
