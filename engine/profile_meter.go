package engine

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/pathquery"
)

// profileMeter turns stations into samples, and keeps the sums.
type profileMeter struct {
	terrain *Terrain
	// given is the line in the query's coordinates, and line in the terrain's.
	given, line orb.LineString
	// The last station, and the metres to it.
	segment           int
	x, y, z, distance float64
	sums              Profile
	// samples holds the latest samples, or with keep all so far.
	samples []Sample
	keep    bool
}

func (m *profileMeter) measure(stations []pathquery.Station) []Sample {
	if !m.keep {
		m.samples = m.samples[:0]
	}
	from := len(m.samples)
	m.samples = slices.Grow(m.samples, len(stations))[:from+len(stations)]
	samples, system := m.samples[from:], &m.terrain.crs
	planar := system.Planar()
	for i := 0; i < len(stations); i++ {
		if planar {
			if i += m.measureRun(stations[i:], samples[i:]); i == len(stations) {
				break
			}
		}
		s := &stations[i]
		// The way through a gap passes vertices of the line.
		for ; m.segment < s.Segment; m.segment++ {
			corner := m.line[m.segment+1]
			m.distance += system.Distance(orb.Point{m.x, m.y}, corner)
			m.x, m.y = corner[0], corner[1]
		}
		step := system.Distance(orb.Point{m.x, m.y}, s.At)
		p, rise := &m.sums, s.Z-m.z
		if !s.First {
			p.Ascent, p.Descent = p.Ascent+max(rise, 0), p.Descent+max(-rise, 0)
			p.Length, p.Length3D = p.Length+step, p.Length3D+hypot(step, float64(rise*system.HeightUnit().Metres))
		}
		if p.MinZ, p.MaxZ = min(p.MinZ, s.Z), max(p.MaxZ, s.Z); s.Crossing {
			p.Crossings++
		}
		m.x, m.y, m.z, m.distance = s.At[0], s.At[1], s.Z, m.distance+step
		samples[i] = Sample{s.At, s.Z, m.distance, s.First}
	}
	return samples
}

// measureRun is the short way of measure, for crossings in a row on a plane. It returns
// how many it has taken.
func (m *profileMeter) measureRun(stations []pathquery.Station, samples []Sample) (n int) {
	if s := &stations[0]; s.First || !s.Crossing || s.Segment != m.segment {
		return 0
	}
	// Along a straight segment, the way is in proportion to that along its main axis.
	from, to := m.line[m.segment], m.line[m.segment+1]
	dx, dy, axis := math.Abs(to[0]-from[0]), math.Abs(to[1]-from[1]), 0
	if dy > dx {
		axis = 1
	}
	metres, heightUnit := hypot(1, min(dx, dy)/max(dx, dy))*m.terrain.crs.Unit().Metres, m.terrain.crs.HeightUnit().Metres
	p, along, z, distance, segment := &m.sums, [2]float64{m.x, m.y}[axis], m.z, m.distance, m.segment
	ascent, descent, length, length3D := p.Ascent, p.Descent, p.Length, p.Length3D
	for samples = samples[:len(stations)]; n < len(stations); n++ {
		s, sample := &stations[n], &samples[n]
		if s.First || !s.Crossing || s.Segment != segment {
			break
		}
		step, rise := float64(math.Abs(s.At[axis&1]-along)*metres), s.Z-z
		along, z, distance = s.At[axis&1], s.Z, distance+step
		// Rises and falls alternate at random, so there is no branch on them.
		up := float64((math.Abs(rise) + rise) / 2)
		ascent, descent = ascent+up, descent+(up-rise)
		length, length3D = length+step, length3D+hypot(step, float64(rise*heightUnit))
		if z < p.MinZ {
			p.MinZ = z
		}
		if z > p.MaxZ {
			p.MaxZ = z
		}
		sample.At, sample.Z, sample.Distance, sample.First = s.At, z, distance, false
	}
	p.Ascent, p.Descent, p.Length, p.Length3D, p.Crossings = ascent, descent, length, length3D, p.Crossings+n
	m.x, m.y, m.z, m.distance = stations[n-1].At[0], stations[n-1].At[1], z, distance
	return n
}

// hypot gives the same bits on every machine. Lengths on the ground cannot overflow.
func hypot(a, b float64) float64 { return math.Sqrt(float64(a*a) + float64(b*b)) }

// convert puts samples in the query's coordinates. The line's own vertices come
// back as they were given.
func (m *profileMeter) convert(stations []pathquery.Station, samples []Sample) (err error) {
	for i := 0; m.terrain.view != nil && err == nil && i < len(stations); i++ {
		switch s := &stations[i]; {
		case s.Crossing:
			err = m.terrain.view.outward(&samples[i].At)
		case s.At == m.line[s.Segment]:
			samples[i].At = m.given[s.Segment]
		default:
			samples[i].At = m.given[s.Segment+1]
		}
	}
	return err
}
