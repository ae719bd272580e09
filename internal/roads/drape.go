package roads

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

// Ground is a terrain, asked in the network's coordinates.
type Ground struct {
	Unit crs.Unit
	// Height returns the height at a point, or NaN.
	Height func(orb.Point) (float64, error)
	// Profile visits the ground under a segment, in order, wherever its slope
	// changes: t of the way along. afterGap is set where the terrain starts.
	Profile func(a, b orb.Point, visit func(t, z float64, afterGap bool)) error
	// Done is called after the last question.
	Done func()
}

// ErrOffTerrain says that a terrain has no height for any road.
var ErrOffTerrain = errors.New("no road lies on the terrain")

// Between its vertices, a road gets marks until it is within markTolerance metres
// of the ground, or they are closer than markSpacing metres.
const (
	markTolerance = 0.2
	markSpacing   = 4
)

// draper gives edges their profiles.
type draper struct {
	*model
	*Ground
	system *crs.CRS
	line   []orb.Point
	// samples is the ground under one segment.
	samples profile
}

// drape sets the profiles.
func (m *model) drape(job *job, summary *Summary) error {
	if m.at == nil {
		return fmt.Errorf("%w, so it cannot take heights from a terrain; give its nodes positions", ErrNoPositions)
	}
	d := draper{model: m, Ground: job.Ground, system: &summary.CRS}
	heights := make([]float64, len(m.at))
	steps := job.counter("draping", len(m.at)+len(m.edges))
	for v, p := range m.at {
		steps.step()
		var err error
		if heights[v], err = d.Height(p); err != nil {
			return err
		}
	}
	m.raiseSpans(heights)
	all, firsts := spill.NewList[mark](m.pool), spill.NewList[int](m.pool)
	firsts.Add(0)
	known := false
	for i := range m.edges {
		steps.step()
		m.pool.Check()
		e := &m.edges[i]
		marks, err := d.profileOf(e, heights[e.ends[0]], heights[e.ends[1]])
		if err != nil {
			return err
		}
		all.Add(marks...)
		firsts.Add(all.Len())
		along := marks.distances(d.system, d.line)
		for j, mark := range marks {
			if math.Abs(mark.z) > maxHeight {
				return fmt.Errorf("the terrain has the height %g at a road, and a road's is within ±%g; check its nodata value", mark.z, maxHeight)
			}
			if known = known || !math.IsNaN(mark.z); j > 0 && math.IsNaN(marks[j-1].z+mark.z) {
				summary.OffTerrain += along[j] - along[j-1]
			}
		}
	}
	if m.marks, m.firstMark = all.Seal(), firsts.Seal(); !known {
		box := summary.bound()
		return fmt.Errorf("%w: the roads lie between %s and %s", ErrOffTerrain, crs.PointText(box.Min), crs.PointText(box.Max))
	}
	summary.HeightUnit, summary.MetresPerZ = d.Unit.Name, d.Unit.Metres
	return nil
}

func (m *model) structure(e *link) source.Structure {
	if m.lines == nil {
		return source.OnGround
	}
	return m.lines.Lines[e.line].Structure
}

// profileOf returns the profile of an edge whose ends have the given heights.
func (d *draper) profileOf(e *link, first, last float64) (marks profile, err error) {
	d.line = d.appendVertices(d.line[:0], e)
	marks = append(make(profile, 0, len(d.line)), mark{0, first})
	done := 0.0
	for i := 1; i < len(d.line); i++ {
		next, metres := mark{vertexPosition(i), last}, d.system.Distance(d.line[i-1], d.line[i])
		switch done += metres; {
		case i == len(d.line)-1:
		case d.structure(e) != source.OnGround:
			next.z = first + float64((last-first)*(done/max(e.metres, math.SmallestNonzeroFloat64)))
		default:
			if next.z, err = d.Height(d.line[i]); err != nil {
				return nil, err
			}
		}
		if d.structure(e) == source.OnGround {
			if err := d.sample(marks[len(marks)-1], next); err != nil {
				return nil, err
			}
			marks = d.appendThinned(marks, metres)
		}
		marks = append(marks, next)
	}
	return marks, nil
}

// sample sets d.samples to the ground from one vertex to the next, both included.
// A gap in the terrain has a sample with no height.
func (d *draper) sample(from, to mark) error {
	const step = 1.0 / segmentSteps
	d.samples = append(d.samples[:0], from)
	err := d.Profile(d.line[int(from.at)], d.line[int(to.at)], func(t, z float64, afterGap bool) {
		last := d.samples[len(d.samples)-1]
		at := from.at + position(math.Round(t*segmentSteps))*step
		if afterGap && !math.IsNaN(last.z) && last.at+step < at {
			d.samples = append(d.samples, mark{last.at + position(math.Floor(float64(at-last.at)*segmentSteps/2))*step, noHeight})
		}
		if last.at < at && at < to.at {
			d.samples = append(d.samples, mark{at, z})
		}
	})
	d.samples = append(d.samples, to)
	return err
}

// appendThinned appends those of d.samples that a segment of the given length
// needs, apart from its ends. It keeps the edges of gaps, and thins the ground
// between them by splitting at the greatest error.
func (d *draper) appendThinned(marks profile, metres float64) profile {
	samples, start := d.samples, len(marks)
	var pending [][2]int
	for i, first := 1, 0; i < len(samples); i++ {
		if i+1 < len(samples) && !math.IsNaN(samples[i-1].z+samples[i].z+samples[i+1].z) {
			continue
		}
		if pending, first = append(pending, [2]int{first, i}), i; i+1 < len(samples) {
			marks = append(marks, samples[i])
		}
	}
	for len(pending) > 0 {
		run := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		a, b := samples[run[0]], samples[run[1]]
		if float64(b.at-a.at)*metres < markSpacing {
			continue
		}
		worst, greatest, slope := 0, markTolerance/d.Unit.Metres, (b.z-a.z)/float64(b.at-a.at)
		for i := run[0] + 1; i < run[1]; i++ {
			if miss := math.Abs(samples[i].z - a.z - float64(slope*float64(samples[i].at-a.at))); miss > greatest {
				worst, greatest = i, miss
			}
		}
		if worst > 0 {
			marks, pending = append(marks, samples[worst]), append(pending, [2]int{run[0], worst}, [2]int{worst, run[1]})
		}
	}
	slices.SortFunc(marks[start:], func(a, b mark) int { return int((a.at - b.at) * segmentSteps) })
	return marks
}

// distances returns the metres from the start of the edge with the given vertices
// to each mark.
func (p profile) distances(system *crs.CRS, line []orb.Point) []float64 {
	along := make([]float64, len(p))
	var done, segment float64
	for i, mark := range p {
		whole, fraction := math.Modf(float64(mark.at))
		if vertex := int(whole); fraction == 0 {
			if done += segment; vertex+1 < len(line) {
				segment = system.Distance(line[vertex], line[vertex+1])
			}
		}
		along[i] = done + float64(fraction*segment)
	}
	return along
}
