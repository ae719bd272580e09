package laz

import "encoding/binary"

var le = binary.LittleEndian

// Point is as much of a point record as a terrain needs.
type Point struct {
	X, Y, Z int32
	Class   uint8
	// Flags are synthetic, key point and withheld, from the lowest bit.
	Flags uint8
}

// Unpack reads uncompressed records, which are wide from point format 6 on.
func Unpack(points []Point, records []byte, length int, wide bool) {
	for i := range points {
		r, p := records[i*length:][:17], &points[i]
		p.X, p.Y, p.Z = int32(le.Uint32(r)), int32(le.Uint32(r[4:])), int32(le.Uint32(r[8:]))
		if wide {
			p.Class, p.Flags = r[16], r[15]&7
		} else {
			p.Class, p.Flags = r[15]&31, r[15]>>5
		}
	}
}

func unpackOne(record []byte, wide bool) Point {
	var p [1]Point
	Unpack(p[:], record, len(record), wide)
	return p[0]
}
