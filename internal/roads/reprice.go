package roads

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/spill"
)

// Priced is one direction of an edge. Package engine documents its fields.
type Priced struct {
	Feature, Name string
	From, To      int64
	Forward       bool
	Path          orb.LineString
	Metres, Cost  float64
}

// repricing is the costs of a metric while they are changed.
type repricing struct {
	*trip
	frame *frame
	// first holds the number of the first edge of each block.
	first []int
	costs [][2]int64
	// pieces holds those of the old metric, and reshaped says that a road has closed
	// or opened since.
	pieces   []uint32
	reshaped bool
	// changed holds new costs for the darts in isChanged, in stored units but not yet
	// rounded. +Inf closes.
	changed   []float64
	isChanged spill.Bits
	// segments holds the cost of each segment of a dart whose last change named one.
	segments map[dart][]float64
	// shared lists the darts that share one cost, which their sum must keep.
	shared [][]dart
}

func (t *trip) newRepricing(ctx context.Context) (*repricing, error) {
	f, err := t.readFrame(ctx)
	if err != nil {
		return nil, err
	}
	p := &repricing{trip: t, frame: f, first: f.firstRows(), segments: make(map[dart][]float64)}
	p.costs, p.pieces = spill.Make[[2]int64](f.pool, len(f.edges)), spill.Make[uint32](f.pool, len(f.edges))
	p.changed, p.isChanged = spill.Make[float64](f.pool, 2*len(f.edges)), spill.NewBits(f.pool, 2*len(f.edges))
	return p, t.allEdges(ctx, func(e edge) error {
		i := p.first[e.block] + e.row
		p.costs[i], p.pieces[i] = e.cost, uint32(e.piece)
		return nil
	})
}

func (p *repricing) dartOf(c *lane) dart { return dartOf(p.first[c.block]+c.row, c.from) }

func (p *repricing) cost(way dart) float64 {
	if p.isChanged.Has(int(way)) {
		return p.changed[way]
	}
	if stored := p.costs[way.edge()][way.end()]; stored != closed {
		return float64(stored)
	}
	return math.Inf(1)
}

func (p *repricing) set(way dart, cost float64) {
	p.changed[way] = cost
	p.isChanged.Add(int(way))
	delete(p.segments, way)
}

// applyFunc asks price for the cost of each open direction of each edge.
func (p *repricing) applyFunc(ctx context.Context, price func(Priced) float64) error {
	var path orb.LineString
	return p.allEdges(ctx, func(e edge) error {
		s, err := p.street(e.edgeID)
		first, firstErr := p.id(e.ends[0])
		last, lastErr := p.id(e.ends[1])
		var line []orb.Point
		if err = errors.Join(err, firstErr, lastErr); err == nil && p.Placed {
			line, err = p.vertices(&e)
		}
		if err != nil {
			return err
		}
		road, ids := Priced{Name: s.Name, Metres: length(&p.CRS, line)}, [2]int64{first, last}
		if p.Lines {
			road.Feature = cmp.Or(s.ID, strconv.FormatInt(s.Feature, 10))
		}
		for from, open := range e.open {
			if !open {
				continue
			}
			if path = append(path[:0], line...); from == 1 {
				slices.Reverse(path)
			}
			way := p.dartOf(&lane{e, from})
			road.From, road.To, road.Forward = ids[from], ids[1-from], p.Lines && s.reversed == (from == 1)
			road.Path, road.Cost = path, p.cost(way)/p.metric.Per
			if cost := price(road); !(cost >= 0) {
				return fmt.Errorf("the road from node %d to node %d was given the cost %v; a cost is 0 or more, and +Inf closes a road", road.From, road.To, cost)
			} else if cost != road.Cost {
				p.set(way, cost*p.metric.Per)
			}
		}
		return nil
	})
}

// moreDecimals returns the decimals that the changed costs need, in a metric whose
// costs are a source's decimals. A measured metric is fine enough as it is.
func (p *repricing) moreDecimals() int {
	if fraction, _ := math.Frexp(p.metric.Per); fraction == 0.5 && p.metric.Per != 1 {
		return 0
	}
	const keptDecimals = 6
	decimals, total := 0, 0.0
	for way := range p.isChanged.All() {
		cost := p.changed[way]
		for !math.IsInf(cost, 1) && decimals <= keptDecimals && !nearlyWhole(cost*math.Pow10(decimals)) {
			decimals++
		}
	}
	if decimals == 0 {
		return 0
	}
	list := spill.NewList[float64](p.frame.pool)
	for way := range dart(2 * len(p.costs)) {
		if cost := p.cost(way); !math.IsInf(cost, 1) {
			list.Add(cost)
			total += cost
		}
	}
	values := list.Seal()
	defer spill.Free(p.frame.pool, &values)
	if decimals > keptDecimals {
		decimals = fineDecimals(p.frame.pool, values)
	}
	for decimals > 0 && max(total, 4*p.metric.Per)*math.Pow10(decimals) >= maxTotal {
		decimals--
	}
	return decimals
}

// nearlyWhole allows for the rounding of a few products.
func nearlyWhole(v float64) bool { return math.Abs(v-math.Round(v)) <= 1e-14*v }

// settle rounds the changed costs into p.costs, and returns their metric.
func (p *repricing) settle(name string, report *MetricReport) (Metric, error) {
	metric, scale := p.metric, math.Pow10(p.moreDecimals())
	metric.Name, metric.Per = name, metric.Per*scale
	for way := range p.isChanged.All() {
		p.changed[way] *= scale
	}
	for _, parts := range slices.Backward(p.shared) {
		sum, given := 0.0, 0.0
		for _, way := range parts {
			if cost := p.changed[way]; !math.IsInf(cost, 1) {
				sum += cost
				p.changed[way], given = math.Round(sum)-given, math.Round(sum)
			}
		}
	}
	for i := 0; scale > 1 && i < 2*len(p.costs); i++ {
		if cost := &p.costs[i/2][i%2]; *cost != closed {
			*cost *= int64(scale)
		}
	}
	defer spill.Free(p.frame.pool, &p.changed)
	for way := range p.isChanged.All() {
		cost, stored, old := p.changed[way], int64(closed), &p.costs[way/2][way%2]
		if cost < 1<<63 {
			stored = int64(math.Round(cost))
		} else if !math.IsInf(cost, 1) {
			return metric, fmt.Errorf("a changed cost exceeds %.2g, the most that %s can hold; to close a road, say so", (1<<63)/metric.Per, name)
		}
		switch stored {
		case *old:
		case closed:
			report.Closed++
		default:
			report.Changed++
			metric.Length = false
		}
		*old, p.reshaped = stored, p.reshaped || (stored == closed) != (*old == closed)
	}
	return metric, nil
}
