package engine

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/planar"

	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/source"
	"github.com/tinquery/tinquery/tin"
)

// ErrMisplaced says that breaklines or key polygons are far from all the ground,
// as they are in the wrong coordinate system.
var ErrMisplaced = errors.New("lies off the terrain")

// overlay takes breaklines or polygons to the coordinates of a terrain.
type overlay struct {
	name     string
	from, to crs.CRS
	// plan is nil if x and y stay as they are.
	plan *crs.Transform
	// bound is the terrain's.
	bound orb.Bound
	notes []string
}

// newOverlay takes coordinates as they are where either side has no system.
func newOverlay(info source.Info, what string, terrain crs.CRS, bound orb.Bound) (*overlay, error) {
	from, err := sourceCRS(info)
	if err != nil {
		return nil, err
	}
	o := &overlay{name: cmp.Or(info.Name, what), from: from, to: terrain, bound: bound}
	for _, note := range info.Notes {
		o.note("%s", note)
	}
	if from.String() == "" || terrain.String() == "" || from.SamePlan(terrain) {
		return o, nil
	}
	if o.plan, err = crs.NewTransform(from, terrain); err != nil {
		return nil, fmt.Errorf("%s is in %s and the terrain in %s: %w", o.name, from, terrain, err)
	}
	switch metres, known := o.plan.Accuracy(); {
	case o.plan.Identity():
		o.plan = nil
	case !known:
		o.note("Converted from %s to %s, with a datum shift of unknown accuracy.", from, terrain)
	case metres > 0:
		o.note("Converted from %s to %s, with a datum shift that is accurate to %.3g m.", from, terrain, metres)
	default:
		o.note("Converted from %s to %s.", from, terrain)
	}
	return o, nil
}

func (o *overlay) note(format string, args ...any) {
	o.notes = append(o.notes, o.name+": "+fmt.Sprintf(format, args...))
}

func (o *overlay) convert(p orb.Point) (_ orb.Point, err error) {
	if o.plan != nil {
		if p, err = o.plan.Forward(p); err != nil {
			return p, fmt.Errorf("%s cannot be converted to the terrain's system: %w", o.name, err)
		}
	}
	return p, nil
}

// missed says that nothing of an overlay lies on the terrain.
func (o *overlay) missed(spans orb.Bound) error {
	name := func(c crs.CRS) string { return cmp.Or(c.String(), "no known system") }
	return fmt.Errorf("%s %w: it spans %s to %s in %s, and the terrain %s to %s in %s; "+
		"check that both name their coordinate system rightly", o.name, ErrMisplaced,
		crs.PointText(spans.Min), crs.PointText(spans.Max), name(o.from), crs.PointText(o.bound.Min), crs.PointText(o.bound.Max), name(o.to))
}

// addBreaklines converts lines, and adds them to a survey. Their heights
// are in the terrain's unit, unless they name one or are in another system.
func (o *overlay) addBreaklines(survey *tin.Survey, lines *lineStore) error {
	from, to := o.from.HeightUnit(), o.to.HeightUnit()
	// A column in feet does not say which foot, and the terrain does.
	if o.plan == nil && (o.from.Vertical.Metres == 0 || from.Name == "foot" && strings.Contains(to.Name, "foot")) {
		from = to
	}
	own := orb.Bound{Min: orb.Point{math.Inf(1), math.Inf(1)}, Max: orb.Point{math.Inf(-1), math.Inf(-1)}}
	meets, heights := false, false
	err := lines.each(func(line []source.Point) error {
		var path orb.LineString
		for i, v := range line {
			p, err := o.convert(orb.Point{v.X, v.Y})
			if err != nil {
				return err
			}
			if o.to.Geographic() && max(-o.bound.Min[0], o.bound.Max[0]) > fullCircle(o.to)/2 {
				p[0] += float64(math.Round((o.bound.Center()[0]-p[0])/fullCircle(o.to)) * fullCircle(o.to))
			}
			if line[i].X, line[i].Y = p[0], p[1]; from != to {
				line[i].Z = v.Z * from.Metres / to.Metres
			}
			own, path, heights = own.Extend(orb.Point{v.X, v.Y}), append(path, p), heights || !math.IsNaN(v.Z)
		}
		meets = meets || len(path) > 0 && path.Bound().Intersects(o.bound.Pad(o.margin()))
		if err := survey.AddBreakline(line); err != nil {
			return fmt.Errorf("%s: %w", o.name, err)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if heights && from != to {
		o.note("Converted heights from the %s to the %s.", from.Name, to.Name)
	}
	if !meets && lines.Len() > 0 && o.margin() > 0 {
		return o.missed(own)
	}
	return nil
}

// margin is the size of the terrain. A kerb may run just beside the points.
func (o *overlay) margin() float64 {
	return max(o.bound.Max[0]-o.bound.Min[0], o.bound.Max[1]-o.bound.Min[1])
}

// areas returns the polygons in the terrain's coordinates, the smallest first.
func (o *overlay) areas(given []source.Area) ([]source.Area, error) {
	type sized struct {
		source.Area
		size float64
	}
	all := make([]sized, len(given))
	for i, area := range given {
		if all[i] = (sized{area, math.Abs(planar.Area(area.Shape))}); all[i].size*0 != 0 {
			return nil, fmt.Errorf("%s: area %d has a vertex that is no finite position", o.name, i+1)
		}
	}
	slices.SortFunc(all, func(a, b sized) int { return cmp.Or(cmp.Compare(a.size, b.size), cmp.Compare(a.Text, b.Text)) })
	window, err := o.window()
	areas := make([]source.Area, len(all))
	for i := 0; err == nil && i < len(all); i++ {
		if areas[i] = all[i].Area; o.plan != nil {
			areas[i].Shape, err = o.convertShape(all[i].Shape, window)
		}
	}
	return areas, err
}

// unused says why no triangle has got a key from areas, as given and as converted.
func (o *overlay) unused(given, converted []source.Area) error {
	var shapes orb.MultiPolygon
	for _, area := range given {
		if area.Text != "" {
			shapes = append(shapes, area.Shape...)
		}
	}
	if len(shapes) == 0 {
		return fmt.Errorf("%s has no polygon with a value for a key; choose another field", o.name)
	}
	if slices.ContainsFunc(converted, func(a source.Area) bool { return len(a.Shape) > 0 && a.Shape.Bound().Intersects(o.bound) }) {
		return fmt.Errorf("no polygon of %s that has a value holds the centroid of a triangle, so none would have a key", o.name)
	}
	return o.missed(shapes.Bound())
}

// window returns a bound round the terrain in the overlay's coordinates.
func (o *overlay) window() (orb.Bound, error) {
	if o.plan == nil {
		return o.bound, nil
	}
	b, err := coverBound(o.bound, o.plan.Inverse)
	if err != nil {
		return orb.Bound{}, fmt.Errorf("the terrain lies beyond the system of %s: %w", o.name, err)
	}
	return b, nil
}

// convertShape cuts off what lies beyond the window, where the terrain's system may
// not reach. It adds vertices to long edges, which are straight only in their own.
func (o *overlay) convertShape(shape orb.MultiPolygon, window orb.Bound) (orb.MultiPolygon, error) {
	const parts = 64
	longest := max(window.Max[0]-window.Min[0], window.Max[1]-window.Min[1]) / parts
	shape = clip.MultiPolygon(window, shape.Clone())
	for _, polygon := range shape {
		for i, ring := range polygon {
			polygon[i] = nil
			for j, a := range ring {
				b := ring[min(j+1, len(ring)-1)]
				n := max(math.Ceil(max(math.Abs(b[0]-a[0]), math.Abs(b[1]-a[1]))/longest), 1)
				for k := range int(min(n, 2*parts)) {
					t := float64(k) / n
					p, err := o.convert(orb.Point{a[0] + float64(t*(b[0]-a[0])), a[1] + float64(t*(b[1]-a[1]))})
					if err != nil {
						return nil, err
					}
					polygon[i] = append(polygon[i], p)
				}
			}
		}
	}
	return shape, nil
}
