package importer

import (
	"cmp"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/internal/crs"
)

// reading is what is learnt of one file.
type reading struct {
	path  string
	notes []string

	empty bool // until a vertex is seen
	bound orb.Bound

	definition string // of system
	system     crs.CRS
	hasHeights bool
	heightUnit crs.Unit // if a column's name gives it
}

func newReading(f input) *reading { return &reading{path: f.Path, empty: true} }

func (r *reading) note(format string, args ...any) {
	r.notes = append(r.notes, fmt.Sprintf(format, args...))
}

func (r *reading) noteSkipped(n int64, noun, reason string) {
	if n > 0 {
		r.note("Skipped %s%s.", feature.Count(n, noun), reason)
	}
}

func (r *reading) see(x, y float64) {
	b := &r.bound
	if r.empty {
		r.empty, *b = false, orb.Point{x, y}.Bound()
	} else if x < b.Min[0] || x > b.Max[0] || y < b.Min[1] || y > b.Max[1] {
		*b = b.Extend(orb.Point{x, y})
	}
}

// fitsDegrees allows longitudes beyond 180 for data about the antimeridian, but
// not for the wide ranges that a small local grid has.
func fitsDegrees(b orb.Bound) bool {
	x := max(math.Abs(b.Min[0]), math.Abs(b.Max[0]))
	return b.Min[1] >= -90 && b.Max[1] <= 90 && (x <= 180 || x <= 360 && b.Max[0]-b.Min[0] <= 45)
}

// settleCRS decides the coordinate system, once every vertex has been seen.
func (r *reading) settleCRS(in inputs, layer feature.Layer) (err error) {
	r.notes = append(r.notes, layer.Notes...)
	switch {
	case in.opts.CRS != "":
		r.definition, r.system = in.opts.CRS, in.given
	case layer.CRS != "":
		r.definition = layer.CRS
		if r.system, err = crs.Parse(layer.CRS); err != nil {
			return fmt.Errorf("%s: in %s, %w; --source-crs overrides it", r.path, layer.CRSFrom, err)
		}
	case r.empty:
	case layer.LonLatByDefault && fitsDegrees(r.bound):
		r.system = crs.WGS84()
	case layer.LonLatByDefault:
		swapped := orb.Bound{Min: orb.Point{r.bound.Min[1], r.bound.Min[0]}, Max: orb.Point{r.bound.Max[1], r.bound.Max[0]}}
		if fitsDegrees(swapped) {
			r.note("Coordinates are taken as plain metres, but may be latitude and longitude; GeoJSON puts the longitude first.")
		} else {
			r.note("Coordinates are taken as plain metres, since they cannot be longitude and latitude.")
		}
	case fitsDegrees(r.bound):
		r.note("Coordinates are taken as plain metres; if they are longitude and latitude, add --source-crs EPSG:4326.")
	}
	if r.system.EPSG != 0 && r.system.Vertical == (crs.Unit{}) {
		r.definition = r.system.String()
	}
	if err := r.system.Check(r.bound); err != nil {
		return fmt.Errorf("%s: %w", r.path, err)
	}
	return nil
}

func (r *reading) agreesWith(other *reading) error {
	if !r.system.SamePlan(other.system) {
		describe := func(c crs.CRS) string { return cmp.Or(c.String(), "plain metres") }
		return fmt.Errorf("%s is in %s and %s is in another system, %s: convert one with `ogr2ogr -t_srs`, "+
			"or if they are in fact the same, name the system with --source-crs", r.path, describe(r.system), other.path, describe(other.system))
	}
	if a, b := r.heights(), other.heights(); r.hasHeights && a != b {
		return fmt.Errorf("the unit of heights is the %s in %s and the %s in %s: convert one", a.Name, r.path, b.Name, other.path)
	}
	return nil
}

func (r *reading) heights() crs.Unit { return cmp.Or(r.heightUnit, r.system.HeightUnit()) }
