package roads

import (
	"fmt"
	"math"
	"strings"

	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/spill"
)

// The metrics that a build from lines works out itself.
const (
	metresMetric  = "metres"
	secondsMetric = "seconds"
)

// Metric describes one set of costs.
type Metric struct {
	Name string `json:"name"`
	// Per is the stored integer that stands for a cost of 1.
	Per float64 `json:"per"`
	// Whole says that the source's costs are integers, and Length that the costs
	// are the edges' lengths in metres.
	Whole  bool `json:"whole,omitempty"`
	Length bool `json:"length,omitempty"`
	// Time says that the costs are seconds.
	Time bool `json:"time,omitempty"`
}

// exact returns the source's own integer for a stored cost, if there is one.
func (m *Metric) exact(stored int64) (int64, bool) {
	if m.Per == 1 || !m.Whole {
		return stored, m.Whole
	}
	per := int64(m.Per)
	return stored / per, stored%per == 0
}

func (m *Metric) valid(placed bool) bool {
	return m.Per > 0 && (placed || !m.Length) && (!m.Whole || m.Per >= 1 && m.Per <= 1e18)
}

// MetricNames lists the metrics. The first is the default.
func (info *Info) MetricNames() []string {
	names := make([]string, len(info.Metrics))
	for i, m := range info.Metrics {
		names[i] = m.Name
	}
	return names
}

// Under returns the network under the metric of that name, or under the default
// one if the name is empty.
func (n *Network) Under(name string) (*Network, error) {
	for _, other := range n.all {
		if name == "" || other.metric.Name == name {
			return other, nil
		}
	}
	return nil, fmt.Errorf("%w: %q; it has %s", ErrUnknownMetric, name, strings.Join(n.MetricNames(), ", "))
}

const (
	// fineUnits is the least stored cost of the median edge, where costs are rounded.
	fineUnits = 1e6
	// maxTotal bounds the sum of a metric's stored costs, where its unit is free.
	maxTotal = 1 << 62
	// maxDecimals is the greatest power of ten that an int64 holds.
	maxDecimals = 18
)

// chooseUnit returns the metric for some costs. Its unit is a power of ten: their
// last decimal, if that is coarser than a millionth of their median. parts, if any
// cost is shared out, holds the shares, which then set the unit. fine is false if
// huge costs force a coarser one.
func chooseUnit(pool *spill.Pool, name string, values, parts []float64) (metric Metric, fine bool) {
	decimals, total := 0, 0.0
	for _, v := range values {
		total += v
		for decimals < maxDecimals && math.Round(v*math.Pow10(decimals))/math.Pow10(decimals) != v {
			decimals++
		}
	}
	metric = Metric{Name: name, Whole: decimals == 0}
	// A few decimals are kept, however large the costs.
	const keptDecimals = 6
	if parts != nil {
		decimals = max(fineDecimals(pool, parts), min(decimals, keptDecimals))
	} else if decimals > keptDecimals {
		decimals = min(decimals, max(fineDecimals(pool, values), keptDecimals))
	}
	for fine = true; decimals > 0 && total*math.Pow10(decimals) >= maxTotal; decimals-- {
		fine = false
	}
	metric.Per = math.Pow10(decimals)
	return metric, fine
}

// fineDecimals returns the decimals that make the median of the values above 0 at
// least fineUnits.
func fineDecimals(pool *spill.Pool, values []float64) (decimals int) {
	above := newNumbers(pool)
	for _, v := range values {
		if v != 0 {
			above.Add(v)
		}
	}
	for median := nth(above, (above.Len()-1)/2); median > 0 && decimals < maxDecimals && median*math.Pow10(decimals) < fineUnits; {
		decimals++
	}
	return decimals
}

func newNumbers(pool *spill.Pool) *spill.Sorter[float64] {
	return spill.NewSorter(pool, func(v *float64) extmem.Key { return extmem.Key{Lo: spill.Float(*v)} })
}

// nth returns the number that n others come before, or 0 if there is none.
func nth(numbers *spill.Sorter[float64], n int) float64 {
	for v := range numbers.All() {
		if n--; n < 0 {
			return v
		}
	}
	return 0
}

// store returns the integer for a cost, under a unit that chooseUnit gave.
func (m *Metric) store(v float64) int64 {
	whole, fraction := math.Modf(v)
	return int64(whole)*int64(m.Per) + int64(math.Round(fraction*m.Per))
}
