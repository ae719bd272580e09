package importer

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/raster"
	"github.com/tinquery/tinquery/internal/crs"
)

// reading is what is learnt of one file.
type reading struct {
	input
	in        inputs
	lookAhead file.Watcher
	notes     []string

	empty bool      // until a vertex is seen
	bound orb.Bound // in the file's own coordinates

	// declared is what the file says of its system. Vector files may say it last.
	declared   feature.Layer
	definition string // of system
	system     crs.CRS
	// heightUnit is the unit that the file gives its heights apart from its system,
	// and heightDivisor takes stored heights to it, unless it is zero.
	heightUnit    crs.Unit
	heightDivisor float64

	// first is the reading whose coordinates this one's are converted to, if any.
	first      *reading
	conversion *conversion
}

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

// declare takes a system that a file gives as text or as GeoTIFF keys.
func (r *reading) declare(definition, from string, keys raster.GeoKeys) error {
	r.declared.CRS, r.declared.CRSFrom = definition, from
	if definition != "" || len(keys.Directory) == 0 {
		return nil
	}
	definition, height, err := crs.FromGeoKeys(keys.Directory, keys.Doubles, keys.ASCII)
	r.declared.CRS, r.declared.CRSFrom, r.heightUnit = definition, "the GeoTIFF keys", cmp.Or(r.heightUnit, height)
	if err != nil && r.in.opts.CRS == "" {
		return r.badSystem(err)
	}
	return nil
}

func (r *reading) badSystem(cause error) error {
	return fmt.Errorf("%s: in %s, %w; --source-crs overrides it", r.Path, r.declared.CRSFrom, cause)
}

// isMereName tells an unknown name for a system from a definition that is flawed.
func isMereName(definition string) bool {
	return !strings.Contains(definition, "[") && !strings.Contains(strings.ToUpper(definition), "EPSG") && strings.Trim(definition, "0123456789") != ""
}

// localSystem defines a grid that nothing is converted to or from.
func localSystem(name string, unit crs.Unit) string {
	name = strings.Join(strings.Fields(strings.ReplaceAll(name, `"`, " ")), " ")
	return fmt.Sprintf(`LOCAL_CS["%.60s",UNIT["%s",%v]]`, name, unit.Name, unit.Metres)
}

// settleCRS decides the coordinate system, once every vertex has been seen.
func (r *reading) settleCRS() (err error) {
	layer := r.declared
	r.notes = append(r.notes, layer.Notes...)
	switch {
	case r.in.opts.CRS != "":
		r.definition, r.system = r.in.opts.CRS, r.in.given
	case layer.CRS != "":
		r.definition = layer.CRS
		if r.system, err = crs.Parse(layer.CRS); err != nil && isMereName(layer.CRS) {
			r.note("Warning: %s names the unknown system %.60q, whose unit is taken to be the metre; --source-crs overrides it.", layer.CRSFrom, layer.CRS)
			r.definition = localSystem(layer.CRS, crs.CRS{}.Unit())
			r.system, err = crs.Parse(r.definition)
		}
		if err != nil {
			return r.badSystem(err)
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
	if r.system.Assumed() {
		r.note("The units of %s are not known, so x and y are taken in the %s and heights in the %s; if that is wrong, give its WKT with --source-crs, or the unit of heights with --z-unit.",
			r.system, r.system.Unit().Name, r.heights().Name)
	}
	if bare, err := crs.Parse(r.system.String()); err == nil && bare == r.system {
		r.definition = r.system.String()
	}
	if err := r.system.Check(r.bound); err != nil {
		return fmt.Errorf("%s: %w", r.Path, err)
	}
	return nil
}

// useHeightUnit takes the unit in which the file stores heights, or the zero
// unit. A source has only metres and feet, so others become metres.
func (r *reading) useHeightUnit(unit crs.Unit) {
	r.heightUnit = cmp.Or(r.in.givenUnit, unit)
	if _, err := crs.ParseUnit(r.heightUnit.Name); err != nil && unit.Metres != 0 {
		r.note("Heights are converted from the %s to the metre.", unit.Name)
		r.heightDivisor, r.heightUnit = 1/unit.Metres, crs.CRS{}.HeightUnit()
	}
}

// settleHeights decides the unit of heights, once the system is settled.
func (r *reading) settleHeights() {
	switch implied := r.system.HeightUnit(); {
	case r.in.givenUnit != (crs.Unit{}):
		r.heightUnit = r.in.givenUnit
	case r.in.given.Vertical != (crs.Unit{}) && r.heightDivisor == 0:
		r.heightUnit = crs.Unit{} // the user's word beats the file's
	case r.heightUnit.Name == "foot" && strings.Contains(implied.Name, "foot"):
		r.heightUnit = crs.Unit{} // the CRS knows which foot
	case r.heightUnit.Metres == 0 && r.system.Vertical.Metres == 0 && implied.Metres != 1 && r.system.EPSG != 0:
		condition := "if they are metres"
		if len(r.in.files) > 1 { // since the flag holds for all of them
			condition += " in all inputs"
		}
		r.note("Heights are taken to be in the unit of x and y, the %s; %s, add --z-unit m.", implied.Name, condition)
	}
}

func (r *reading) heights() crs.Unit {
	return cmp.Or(r.in.givenUnit, r.heightUnit, r.system.HeightUnit())
}
