package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/source"
)

// inQueries says how many queries of the yardstick fit in some time.
func (m *roadRun) inQueries(took time.Duration) (text string, queries float64) {
	queries = float64(took) / float64(m.yardstick)
	return fmt.Sprintf("%.1f (%.0f ms)", queries, 1e3*took.Seconds()), queries
}

// matrices times a matrix from an empty cache, between nodes and between points.
func (m *roadRun) matrices(g *roadGraph) error {
	const side = 1000
	for _, kind := range []struct {
		name  string
		place func(id int64) engine.Place
	}{
		{"nodes", engine.PlaceAtNode},
		{"points off the roads", func(id int64) engine.Place { return engine.PlaceAt(g.beside(id)) }},
	} {
		var sources, targets []engine.Place
		for _, pair := range m.pairs[:side] {
			sources, targets = append(sources, kind.place(pair[0])), append(targets, kind.place(pair[1]))
		}
		diagonal := make([]float64, side)
		took, err := fastest(5, func() error {
			m.db.EmptyCache()
			for row, err := range m.network.Matrix(m.ctx, sources, targets) {
				if err != nil {
					return err
				}
				diagonal[row.Source] = row.Cells[row.Source].Cost
			}
			return nil
		})
		for i := 0; err == nil && i < side; i++ {
			err = m.sameAsRoute(sources[i], targets[i], diagonal[i])
		}
		if err != nil {
			return err
		}
		text, queries := m.inQueries(took)
		m.target("NY matrix of 1000 × 1000 "+kind.name+", one thread, empty cache", "at most 10 yardstick queries", text, queries <= 10)
	}
	return nil
}

func (m *roadRun) sameAsRoute(from, to engine.Place, cost float64) error {
	route, err := m.network.Route(m.ctx, from.At, to.At, engine.CostOnly())
	if from.IsNode {
		route, err = m.network.RouteNodes(m.ctx, from.Node, to.Node, engine.CostOnly())
	}
	if err != nil || route.Cost != cost {
		return errors.Join(err, fmt.Errorf("from %v to %v, the matrix has %v and the route %v", from, to, cost, route.Cost))
	}
	return nil
}

func (m *roadRun) facilities(g *roadGraph) error {
	const queries = 10_000
	for _, n := range []int{100, 10_000} {
		places := make([]engine.Place, n)
		for i := range places {
			places[i] = engine.PlaceAt(g.beside(m.pairs[i][0]))
		}
		var all *engine.Facilities
		prepare, err := fastest(2, func() (err error) {
			all, err = m.network.Facilities(m.ctx, places, engine.FacilityOptions{}, engine.CostOnly())
			return err
		})
		if err != nil {
			return err
		}
		took, err := fastest(2, func() (err error) {
			for i := 0; err == nil && i < queries; i++ {
				_, err = all.Nearest(m.ctx, engine.PlaceAt(g.beside(m.pairs[i][1])))
			}
			return err
		})
		if err != nil {
			return err
		}
		m.figure(fmt.Sprintf("NY nearest of %d facilities to a point, one thread", n), fmt.Sprintf("%.0f times the yardstick (%.0f µs, after %.0f ms to prepare)",
			queries*m.yardstick.Seconds()/took.Seconds(), 1e6*took.Seconds()/queries, 1e3*prepare.Seconds()))
	}
	return nil
}

// newMetrics times a metric with traffic on one arc in a hundred, and then also with
// roads closed. Neither is symmetric. The time runs from opening the file until the
// new sections are written and the copying of the others starts.
func (m *roadRun) newMetrics(g *roadGraph, path string) error {
	random := rand.New(rand.NewPCG(3, 4))
	var changes []source.Change
	for _, kind := range []struct {
		name   string
		effect source.Effect
		count  int
	}{{"traffic", source.Multiply, len(g.arcs) / 100}, {"traffic and closed roads", source.Close, 100}} {
		for range kind.count {
			arc := g.arcs[random.IntN(len(g.arcs))]
			changes = append(changes, source.Change{From: arc.From, To: arc.To, Direction: source.Forward, Effect: kind.effect, Value: float64(2 + random.IntN(3))})
		}
		var computing time.Duration
		whole, err := fastest(5, func() error {
			start := time.Now()
			_, err := engine.WriteMetric(m.ctx, path, m.temporary("ny-traffic.tinq"), engine.MetricOptions{
				Name: "traffic", Changes: changes,
				Progress: func(p engine.Progress) {
					if took := time.Since(start); p.Phase == "copying" && (computing == 0 || took < computing) {
						computing = took
					}
				},
			})
			return err
		})
		if err != nil {
			return err
		}
		text, queries := m.inQueries(computing)
		m.target("A new metric on NY, with "+kind.name+", before the copy", "at most 15 yardstick queries", text, computing > 0 && queries <= 15)
		text, _ = m.inQueries(whole)
		m.figure("The same, until the whole file is synced", text)
	}
	return nil
}
