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
		if base == multiPatch {
			if err := addPatch(f, integer(startsAt+4*(parts+i)), f.Vertices[start:end]); err != nil {
				return fmt.Errorf("part %d: %w", i+1, err)
			}
		} else if start < end {
			f.Parts = append(f.Parts, feature.Part{Kind: kind, Start: int(start), End: int(end)})
		}
	}
	if base == multiPatch && parts > 0 { // whose rings follow the vertices as they are stored
		f.Vertices = f.Vertices[:copy(f.Vertices, f.Vertices[points:])]
		for i := range f.Parts {
			f.Parts[i].Start -= int(points)
			f.Parts[i].End -= int(points)
		}
	}
	return nil
}

// The types of a multipatch's parts. Those from 2 to 5 are rings.
const (
	strip     = 0
	fan       = 1
	triangles = 6
)

// addPatch appends a part of a multipatch to f as rings, one for each triangle.
func addPatch(f *feature.Feature, partType int64, v []source.Point) error {
	ring := func(vertices ...source.Point) {
		start := len(f.Vertices)
		f.Vertices = append(f.Vertices, vertices...)
		f.Parts = append(f.Parts, feature.Part{Kind: feature.Surface, Start: start, End: len(f.Vertices)})
	}
	// ArcGIS keeps a material and a level of detail in the higher bits.
	switch partType &= 0xf; {
	case partType == strip:
		for i := 2; i < len(v); i++ {
			ring(v[i-2], v[i-1], v[i], v[i-2])
		}
	case partType == fan:
		for i := 2; i < len(v); i++ {
			ring(v[0], v[i-1], v[i], v[0])
		}
	case partType == triangles:
		for i := 2; i < len(v); i += 3 {
			ring(v[i-2], v[i-1], v[i], v[i-2])
		}
	case partType > triangles:
		return fmt.Errorf("no part of a multipatch has the type %d: %w", partType, errDamaged)
	case len(v) > 0:
		ring(v...)
	}
	return nil
}

func float(b []byte) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(b)) }
