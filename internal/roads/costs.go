package roads

import (
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

// lengthUnit returns the metres that a cost of 1 stands for: a power of two that
// lets half of a route be four times the network's diagonal within the 30 bits of
// a narrow label, but never more than about a millimetre.
func lengthUnit(system *crs.CRS, bounds orb.Bound) float64 {
	_, exponent := math.Frexp(system.Distance(bounds.Min, bounds.Max))
	if bounds.Max[0]-bounds.Min[0] > turnOf(system)/2 {
		exponent = math.MaxInt16
	}
	return math.Ldexp(1, max(min(exponent-28, -10), -60))
}

// addMetric adds a metric, given the cost of each open direction of each edge.
func (m *model) addMetric(metric Metric, steps *counter, cost func(edge, end int) int64) {
	costs := spill.NewList[[2]int64](m.pool)
	for i := range m.edges {
		steps.step()
		both := [2]int64{closed, closed}
		for end, open := range m.edges[i].open {
			if open {
				both[end] = cost(i, end)
			}
		}
		costs.Add(both)
	}
	m.metrics, m.costs = append(m.metrics, metric), append(m.costs, costs.Seal())
}

// price gives a model of lines its metrics: the cost fields, metres, and seconds
// if there are speeds.
func (m *model) price(src *source.Info, job *job, summary *Summary) error {
	for i := range m.lines.Lines {
		if costs := m.lines.Costs(i); len(costs) != len(src.Costs) {
			return fmt.Errorf("%s has %d costs, and the source names %d", nameOf(m.lines, i), len(costs), len(src.Costs))
		}
	}
	timed := m.lines.Lines[0].Speed != [2]float64{}
	steps := job.counter("pricing", len(m.edges)*(len(src.Costs)+1+oneIf(timed)))
	for field, name := range src.Costs {
		if name == metresMetric || name == secondsMetric && timed {
			name += "_field"
			summary.note("The costs of the field %s are the metric %s, since the build works out %[1]s itself.", src.Costs[field], name)
		}
		if metric, fine := m.addField(name, field, &steps); !fine {
			summary.note("Some costs in %s are so large that all are rounded to %g.", name, 1/metric.Per)
		}
	}
	unit := lengthUnit(&summary.CRS, summary.bound())
	if summary.Metres/unit >= maxTotal {
		return errors.New("its lines are longer than 10¹⁵ m together; check the coordinates and their system")
	}
	m.addMetric(Metric{Name: metresMetric, Per: 1 / unit, Length: true}, &steps, func(i, _ int) int64 {
		return int64(math.Round(m.edges[i].metres / unit))
	})
	if !timed {
		return nil
	}
	return m.addSeconds(unit, summary, &steps)
}

// addSeconds takes as its unit about the time for a unit of length at the median
// speed, so that times are as fine as lengths and fit the same labels.
func (m *model) addSeconds(unit float64, summary *Summary, steps *counter) error {
	lines, speeds := m.lines.Lines, newNumbers(m.pool)
	for i := range lines {
		speeds.Add(max(lines[i].Speed[0], lines[i].Speed[1]) / 3.6)
	}
	_, exponent := math.Frexp(nth(speeds, len(lines)/2))
	per := math.Ldexp(1/unit, min(max(exponent-1, 0), 10))
	var err error
	var total float64
	slopes := slopeGauge{model: m, summary: summary}
	m.addMetric(Metric{Name: secondsMetric, Per: per, Time: true}, steps, func(i, end int) int64 {
		line := &lines[m.edges[i].line]
		cost := math.Round(slopes.seconds(i, end, line.Speed[end]) * per)
		if total += cost; !(total < maxTotal) && err == nil {
			err = fmt.Errorf("%s has the speed %v km/h, at which it takes too long to count; check the speeds", nameOf(m.lines, int(m.edges[i].line)), line.Speed[end])
		}
		return int64(cost)
	})
	return err
}

// addField shares out the cost of each line among its edges, by length. The shares
// add up to the line's cost exactly.
func (m *model) addField(name string, field int, steps *counter) (metric Metric, fine bool) {
	lines := m.lines.Lines
	values, metres, edges := make([]float64, len(lines)), make([]float64, len(lines)), make([]int32, len(lines))
	for i, e := range m.edges {
		m.pool.Step(i)
		values[e.line] = m.lines.Costs(int(e.line))[field]
		metres[e.line] += e.metres
		edges[e.line]++
	}
	share := func(e *link) float64 {
		if metres[e.line] == 0 {
			return 1 / float64(edges[e.line])
		}
		return e.metres / metres[e.line]
	}
	list := spill.NewList[float64](m.pool)
	for i := 0; len(m.edges) > len(lines) && i < len(m.edges); i++ {
		list.Add(values[m.edges[i].line] * share(&m.edges[i]))
	}
	parts := list.Seal()
	metric, fine = chooseUnit(m.pool, name, values, parts)
	spill.Free(m.pool, &parts)

	costs := make([]int64, len(m.edges))
	for first := 0; first < len(m.edges); first += int(edges[m.edges[first].line]) {
		line := m.edges[first].line
		whole, last := metric.store(values[line]), first+int(edges[line])-1
		given, done := int64(0), 0.0
		for i := first; i < last; i++ {
			done += share(&m.edges[i])
			costs[i] = min(int64(math.Round(min(done, 1)*float64(whole))), whole) - given
			given += costs[i]
		}
		costs[last] = whole - given
	}
	m.addMetric(metric, steps, func(i, _ int) int64 { return costs[i] })
	return metric, fine
}
