package roads

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/source"
)

const (
	// Slopes are taken over equal steps of an edge, of at most slopeMetres, so that
	// the roughness of the ground does not slow a route.
	slopeMetres = 25
	// maxSlope is that of a flight of steps. Steeper ground under a road is a wall or
	// a cliff beside it.
	maxSlope = 0.6
	// pushingSpeed is the km/h up to which a bicycle is being pushed.
	pushingSpeed = 6
)

// pace returns by how much a slope, as rise over run, multiplies the time that a
// mode takes at the given km/h on the level.
func pace(mode source.Mode, speed, slope float64) float64 {
	switch slope = min(max(slope, -maxSlope), maxSlope); {
	case mode == source.Foot || speed <= pushingSpeed:
		// Tobler's hiking function, over its value on the level.
		return math.Exp(3.5 * (math.Abs(slope+0.05) - 0.05))
	case slope >= 0:
		return 1 + float64(15*slope)
	}
	return 1 / min(1-float64(10*slope), 1.8)
}

// slopeGauge times edges by their profiles.
type slopeGauge struct {
	*model
	summary *Summary
	line    []orb.Point
}

// seconds returns the time from one end of an edge to the other, at a speed in km/h
// on the level.
func (g *slopeGauge) seconds(edge, from int, speed float64) float64 {
	e, mode := &g.edges[edge], g.summary.Mode
	level := e.metres / (speed / 3.6)
	if g.marks == nil || mode != source.Bike && mode != source.Foot || g.structure(e) == source.Ferry || e.metres == 0 {
		return level
	}
	g.line = g.appendVertices(g.line[:0], e)
	marks := g.marksOf(e)
	along, z := marks.distances(&g.summary.CRS, g.line), make([]float64, len(marks))
	for i, mark := range marks {
		z[i] = mark.z
	}
	if !fillGaps(z, func(i int) float64 { return along[i] - along[i-1] }) {
		return level
	}
	byMetres := make(profile, len(marks))
	for i := range marks {
		byMetres[i] = mark{position(along[i]), z[i] * g.summary.MetresPerZ}
	}
	const maxSteps = 1 << 20
	steps := min(math.Ceil(e.metres/slopeMetres), maxSteps)
	sum, last := 0.0, byMetres[0].z
	for step := 1.0; step <= steps; step++ {
		next := byMetres.height(byMetres[len(marks)-1].at * position(step/steps))
		slope := (next - last) / (e.metres / steps)
		if from == 1 {
			slope = -slope
		}
		sum, last = sum+pace(mode, speed, slope), next
	}
	return level * sum / steps
}
