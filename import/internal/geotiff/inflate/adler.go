package inflate

import "encoding/binary"

// adler adds data to an Adler-32 checksum. It sums eight bytes at a time, in
// lanes of 16 bits, which a run of 16 words cannot overflow.
func adler(sum uint32, data []byte) uint32 {
	const modulus, run, lanes = 65521, 128, 0x00ff00ff00ff00ff
	// The sums of a buffer's worth fit in 64 bits.
	a, b := uint64(sum&0xffff), uint64(sum>>16)
	for ; len(data) >= run; data = data[run:] {
		var even, odd, earlier uint64
		for i := 0; i < run; i += 16 {
			first, second := binary.LittleEndian.Uint64(data[i:i+8]), binary.LittleEndian.Uint64(data[i+8:i+16])
			earlier += even + odd
			even, odd = even+first&lanes, odd+first>>8&lanes
			earlier += even + odd
			even, odd = even+second&lanes, odd+second>>8&lanes
		}
		// A product's highest lane is a weighted sum of the lanes. The weights of
		// a word's bytes, 8 down to 1, are applied in two steps so that it fits.
		both := even + odd
		earlier = earlier&0x0000ffff0000ffff + earlier>>16&0x0000ffff0000ffff
		weighted := 2*(even*0x0004000300020001>>48+odd*0x0003000200010000>>48) + odd*0x0001000100010001>>48
		b += run*a + 8*(earlier*(1<<32+1)>>32) + weighted
		a += both * 0x0001000100010001 >> 48
	}
	for _, value := range data {
		a += uint64(value)
		b += a
	}
	return uint32(b%modulus<<16 | a%modulus)
}
