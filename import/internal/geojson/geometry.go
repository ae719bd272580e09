package geojson

import (
	"errors"
	"fmt"
	"math"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/internal/table/text"
	"github.com/tinquery/tinquery/source"
)

// coordinates is a coordinates member whose vertices and parts are in the
// current feature. The type, which may come later, tells what they form.
type coordinates struct {
	firstPart, endPart int
	depth              int // of the arrays round each number; 0 with no number
}

// coordinates scans the member's text itself, which is several times as fast as
// taking it token by token. The decoder has checked that it is JSON.
func (r *reader) coordinates() (coordinates, error) {
	f := &r.current
	c := coordinates{firstPart: len(f.Parts)}
	raw, err := r.json.ReadValue()
	if err != nil {
		return c, err
	}
	var position [3]float64
	depth, numbers, partStart := 0, 0, len(f.Vertices)
	for i := 0; i < len(raw); i++ {
		switch b := raw[i]; b {
		case ',', ' ', '\n', '\r', '\t':
		case '[':
			if depth++; numbers > 0 {
				return c, errUneven
			}
		case ']':
			if numbers == 1 || numbers == 0 && depth == c.depth {
				return c, errors.New("a position needs both x and y")
			}
			if numbers > 0 {
				f.Vertices = append(f.Vertices, source.Point{X: position[0], Y: position[1], Z: position[2]})
			}
			if depth--; (numbers == 0 || depth == 0) && len(f.Vertices) > partStart {
				f.Parts = append(f.Parts, feature.Part{Start: partStart, End: len(f.Vertices)})
				partStart = len(f.Vertices)
			}
			numbers = 0
		default:
			start := i
			for i+1 < len(raw) && raw[i+1] != ',' && raw[i+1] != ']' && raw[i+1] > ' ' {
				i++
			}
			value, ok := text.Float(raw[start : i+1])
			switch {
			case !ok && (b != 'n' || numbers < 2): // a null may stand for Z or M
				return c, fmt.Errorf("the coordinate %.40s is not a finite number", raw[start:i+1])
			case depth == 0 || c.depth != 0 && depth != c.depth:
				return c, errUneven
			case numbers == 0:
				position = [3]float64{value, 0, math.NaN()}
			case numbers < len(position) && ok:
				position[numbers] = value
			}
			c.depth = depth
			numbers++
		}
	}
	c.endPart = len(f.Parts)
	return c, nil
}

var errUneven = errors.New("the coordinates are not evenly nested arrays of numbers")

// addGeometry gives the parts of a geometry their kind.
func (r *reader) addGeometry(m members) error {
	var kind feature.Kind
	var depth int
	switch m.kind {
	case "Point":
		kind, depth = feature.Points, 1
	case "MultiPoint":
		kind, depth = feature.Points, 2
	case "LineString":
		kind, depth = feature.Line, 2
	case "MultiLineString":
		kind, depth = feature.Line, 3
	case "Polygon":
		kind, depth = feature.Surface, 3
	case "MultiPolygon":
		kind, depth = feature.Surface, 4
	case "GeometryCollection":
	case "":
		return errors.New(`an object has no "type": this is JSON, but not GeoJSON`)
	default:
		return fmt.Errorf("%.40q is not a type of GeoJSON geometry", m.kind)
	}
	c := m.coordinates
	if c.depth != 0 && c.depth != depth {
		return fmt.Errorf("the coordinates of a %s nest %d deep, but these nest %d deep", m.kind, depth, c.depth)
	}
	for i := c.firstPart; i < c.endPart; i++ {
		r.current.Parts[i].Kind = kind
	}
	return nil
}
