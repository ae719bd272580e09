package shapefile

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/source"
)

// The shape types. The same type with Z is 10 more, and with M alone 20 more.
const (
	nullShape  = 0
	point      = 1
	polyLine   = 3
	polygon    = 5
	multiPoint = 8
	multiPatch = 31
)

// decodeShape reads the content of a record, all of it little-endian:
//
//	point       type | x y | [z] | [m]
//	multipoint  type | box | points | x y ... | [z range, z ...] | [m range, m ...]
//	the others  type | box | parts | points | part starts ... | [part types ...] | x y ... | as above
//
// Only a multipatch has part types. Measures are not heights, and are not read.
func decodeShape(content []byte, f *feature.Feature) error {
	const typeSize, boxSize, rangeSize = 4, 32, 16
	size := int64(len(content))
	integer := func(at int64) int64 {
		if at+4 > size {
			return 0 // and the size is found wanting below
		}
		return int64(binary.LittleEndian.Uint32(content[at:]))
	}
	shapeType := integer(0)
	base, hasZ := shapeType%10, shapeType/10 == 1
	if shapeType == multiPatch {
		base, hasZ = multiPatch, true
	} else if shapeType > multiPatch {
		base = -1
	}

	var parts, points, startsAt, pointsAt int64
	kind, gap := feature.Points, int64(rangeSize)
	switch {
	case shapeType == nullShape && size >= typeSize:
		return nil
	case base == point:
		points, pointsAt, gap = 1, typeSize, 0
	case base == multiPoint:
		points, pointsAt = integer(typeSize+boxSize), typeSize+boxSize+4
	case base == polyLine, base == polygon, base == multiPatch:
		parts, points, startsAt = integer(typeSize+boxSize), integer(typeSize+boxSize+4), typeSize+boxSize+8
		kind, pointsAt = feature.Surface, startsAt+4*parts
		if base == polyLine {
			kind = feature.Line
		}
		if base == multiPatch {
			pointsAt += 4 * parts
		}
	default:
		return fmt.Errorf("a record of %d bytes has the shape type %d: %w", size, shapeType, errDamaged)
	}
	end := pointsAt + 16*points
	heightsAt := end + gap
	if hasZ && points > 0 {
		end = heightsAt + 8*points
	}
	if end > size {
		return fmt.Errorf("a record of %d bytes claims %d points in %d parts: %w", size, points, parts, errDamaged)
	}

	for i := range points {
		p := source.Point{X: float(content[pointsAt+16*i:]), Y: float(content[pointsAt+16*i+8:]), Z: math.NaN()}
		if hasZ {
			p.Z = float(content[heightsAt+8*i:])
		}
		// The format takes any number below -10³⁸ for "no data".
		if !(math.Abs(p.X) < 1e38 && math.Abs(p.Y) < 1e38) {
			if base == point {
				return nil // as writers store an empty point
			}
			return fmt.Errorf("vertex %d is at %v, %v, which is not a finite position", i+1, p.X, p.Y)
		}
		f.Vertices = append(f.Vertices, p)
	}
	if parts == 0 && points > 0 {
		f.Parts = append(f.Parts, feature.Part{Kind: kind, End: int(points)})
	}
	for i := range parts {
		start, end := integer(startsAt+4*i), points
		if i+1 < parts {
			end = integer(startsAt + 4*i + 4)
		}
		if start > end || end > points || i == 0 && start != 0 {
			return fmt.Errorf("part %d runs from point %d to %d of %d: %w", i+1, start, end, points, errDamaged)
		}
		if start < end {
			f.Parts = append(f.Parts, feature.Part{Kind: kind, Start: int(start), End: int(end)})
		}
	}
	return nil
}

func float(b []byte) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(b)) }
