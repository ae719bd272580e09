package crs

import (
	"math"
	"strconv"
	"strings"
)

const (
	frameWGS84 = "6326"
	degree     = math.Pi / 180
	arcSecond  = degree / 3600
)

// Helmert is a datum shift as WKT's TOWGS84 gives it: translations along X, Y and
// Z in metres, rotations of the position vector in arc seconds, and a change of
// scale in parts per million.
type Helmert [7]float64

// alike allows for parameters that are printed to fewer digits.
func (h Helmert) alike(other Helmert) bool {
	for i := range h {
		if math.Abs(h[i]-other[i]) > 1e-4 {
			return false
		}
	}
	return true
}

// datum places an ellipsoid in the Earth.
type datum struct {
	// frame is the EPSG code of the datum, or of its twin on the Greenwich
	// meridian. A datum that the table lacks has a folded name instead.
	frame, name string
	ellipsoid   Ellipsoid

	// shift leads to WGS 84. It is stated if the definition gives it.
	shift                         Helmert
	accuracy                      float64
	hasShift, hasAccuracy, stated bool
}

func wgs84Datum() datum {
	return datum{frame: frameWGS84, ellipsoid: wgs84Ellipsoid(), hasShift: true, hasAccuracy: true}
}

// findDatum returns the datum with a code, or else a name, provided that it has
// the ellipsoid.
func findDatum(code int, name string, shape Ellipsoid) datum {
	folded := fold(name)
	bare := fold(strings.TrimPrefix(name, "D_"))
	if (code == 6326 || bare == "wgs1984") && shape.alike(wgs84Ellipsoid()) {
		d := wgs84Datum()
		d.ellipsoid = shape
		return d
	}
	for _, byCode := range []bool{true, false} {
		for line := range strings.SplitSeq(part("datums"), "\n") {
			var key, system, names string
			split(line, &key, &system, &names)
			if byCode && key == strconv.Itoa(code) || !byCode && namesDatum(names, folded, bare) {
				if e, ok := findCode(int(number(system))); ok && e.ellipsoid().alike(shape) {
					d := e.datum()
					d.ellipsoid = shape
					return d
				}
			}
		}
	}
	return datum{name: bare, ellipsoid: shape}
}

// namesDatum allows for ESRI's prefix, and for the word "ensemble", which EPSG
// has added to the names of some datums.
func namesDatum(names, folded, bare string) bool {
	return anyFoldsTo(names, folded) || anyFoldsTo(names, bare) || anyFoldsTo(names, "d"+bare) ||
		anyFoldsTo(names, bare+"ensemble")
}

// withShift returns the datum with the shift that a definition states. Writers
// put zeros where they know no shift, so zeros yield to the table.
func (d datum) withShift(h Helmert) datum {
	if !d.hasShift || h != (Helmert{}) && !h.alike(d.shift) && d.frame != frameWGS84 {
		d.shift, d.hasShift, d.hasAccuracy, d.stated = h, true, false, true
	}
	return d
}

// same reports whether longitude and latitude mean the same on both datums.
func (d datum) same(other datum) bool {
	if d.frame != "" || other.frame != "" {
		return d.frame == other.frame
	}
	return d.name == other.name && d.ellipsoid.alike(other.ellipsoid) && d.shift.alike(other.shift)
}

// passesForWGS84 reports whether a datum with no known shift can be taken for
// WGS 84. Datums on its ellipsoid or on GRS 80 are centred on the Earth to within
// metres, and maps on a sphere use its latitudes as they are.
func (d datum) passesForWGS84() bool {
	wgs84 := wgs84Ellipsoid()
	if d.ellipsoid.F == 0 {
		return math.Abs(d.ellipsoid.A-wgs84.A) < 25e3
	}
	return math.Abs(d.ellipsoid.A-wgs84.A) < 5 && alike(1-d.ellipsoid.F, 1-wgs84.F)
}

func (e Ellipsoid) alike(other Ellipsoid) bool { return alike(e.A, other.A) && alike(1-e.F, 1-other.F) }

// affine maps geocentric coordinates. Its last column is the translation.
type affine [3][4]float64

func (h Helmert) affine() affine {
	k := 1 + h[6]*1e-6
	x, y, z := k*h[3]*arcSecond, k*h[4]*arcSecond, k*h[5]*arcSecond
	return affine{{k, -z, y, h[0]}, {z, k, -x, h[1]}, {-y, x, k, h[2]}}
}

// inverse treats the small-angle matrix as the rotation that it stands for, as
// PROJ does.
func (h Helmert) inverse() affine {
	m, k := h.affine(), 1+h[6]*1e-6
	var out affine
	for i := range 3 {
		for j := range 3 {
			out[i][j] = m[j][i] / (k * k)
			out[i][3] -= out[i][j] * m[j][3]
		}
	}
	return out
}

func (m affine) then(next affine) affine {
	var out affine
	for i := range 3 {
		out[i][3] = next[i][3]
		for j := range 4 {
			for k := range 3 {
				out[i][j] += next[i][k] * m[k][j]
			}
		}
	}
	return out
}

// datumShift moves points on the surface of one ellipsoid to another.
type datumShift struct {
	from, to Ellipsoid
	move     affine
}

// newDatumShift returns nil if longitude and latitude stay as they are.
func newDatumShift(from, to datum) *datumShift {
	a, b := from.shiftEllipsoid(), to.shiftEllipsoid()
	if from.same(to) || from.shift == to.shift && a.alike(b) {
		return nil
	}
	return &datumShift{a, b, from.shift.affine().then(to.shift.inverse())}
}

func (d datum) shiftEllipsoid() Ellipsoid {
	if !d.hasShift || d.ellipsoid.F == 0 && d.shift == (Helmert{}) {
		return wgs84Ellipsoid()
	}
	return d.ellipsoid
}

func (s *datumShift) apply(lon, lat float64) (float64, float64) {
	sinLat, cosLat := math.Sincos(lat)
	sinLon, cosLon := math.Sincos(lon)
	across, _ := s.from.radii(sinLat)
	x, y, z := across*cosLat*cosLon, across*cosLat*sinLon, across*(1-s.from.F)*(1-s.from.F)*sinLat
	m := &s.move
	x, y, z = m[0][0]*x+m[0][1]*y+m[0][2]*z+m[0][3], m[1][0]*x+m[1][1]*y+m[1][2]*z+m[1][3], m[2][0]*x+m[2][1]*y+m[2][2]*z+m[2][3]

	// One step of Bowring's method is exact to a micrometre this near the surface.
	a, ratio := s.to.A, 1-s.to.F
	e2, p := 1-ratio*ratio, math.Sqrt(x*x+y*y)
	scale := 1 / math.Sqrt(z*z+p*p*ratio*ratio)
	sin, cos := z*scale, p*ratio*scale
	return math.Atan2(y, x), math.Atan2(z+e2*a/ratio*sin*sin*sin, p-e2*a*cos*cos*cos)
}
