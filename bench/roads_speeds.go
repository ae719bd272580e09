package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/source"
)

// timeYardstick also compares its costs with the network's.
func (m *roadRun) timeYardstick(g *roadGraph) error {
	y, costs := newYardstick(g), make([]int64, yardstickPairs)
	took, err := fastest(1, func() error {
		for i := range costs {
			costs[i] = y.cost(m.pairs[i][0], m.pairs[i][1])
		}
		return m.ctx.Err()
	})
	if err != nil {
		return err
	}
	for i, want := range costs {
		route, err := m.network.RouteNodes(m.ctx, m.pairs[i][0], m.pairs[i][1])
		if err != nil || route.ExactCost != want {
			return errors.Join(err, fmt.Errorf("the route %v costs %d, and %d by the yardstick", m.pairs[i], route.ExactCost, want))
		}
	}
	m.yardstick = took / yardstickPairs
	m.figure("The yardstick: plain Dijkstra on NY", fmt.Sprintf("%.1f ms", 1e3*m.yardstick.Seconds()))
	return nil
}

// ask asks for the routes between pairs of nodes, and returns the sum of their costs.
func (m *roadRun) ask(pairs [][2]int64, opts ...engine.RouteOption) (sum int64, err error) {
	for _, pair := range pairs {
		route, err := m.network.RouteNodes(m.ctx, pair[0], pair[1], opts...)
		if err != nil {
			return 0, err
		}
		sum += route.ExactCost
	}
	return sum, nil
}

// timeRoutes sets the times of a distance and of a path, with a warm cache.
func (m *roadRun) timeRoutes(pathPairs int) error {
	distances, err := fastest(10, func() (err error) {
		m.costs, err = m.ask(m.pairs, engine.CostOnly())
		return err
	})
	paths, pathErr := fastest(2, func() error {
		_, err := m.ask(m.pairs[:pathPairs])
		return err
	})
	m.distance, m.path = distances.Seconds()/roadPairs, paths.Seconds()/float64(pathPairs)
	return errors.Join(err, pathErr)
}

// timesYardstick says how many times faster than the yardstick a query is.
func (m *roadRun) timesYardstick(seconds float64) (text string, ratio float64) {
	ratio = m.yardstick.Seconds() / seconds
	return fmt.Sprintf("%.0f times (%.2f µs)", ratio, 1e6*seconds), ratio
}

// race reports a query's time against its target, and charts it beside a peer's.
func (m *roadRun) race(what string, seconds, target float64, peer string, peerTime float64) {
	text, ratio := m.timesYardstick(seconds)
	m.target(fmt.Sprintf("%s, %d random pairs, one thread", what, roadPairs), fmt.Sprintf("at least %v times the yardstick", target), text, ratio >= target)
	m.beside(bar{what: what, peer: peer, lead: ratio * peerTime / peerYardstick, converted: true})
}

func (m *roadRun) speeds(g *roadGraph) error {
	if err := errors.Join(m.timeYardstick(g), m.timeRoutes(roadPairs)); err != nil {
		return err
	}
	m.race("Distance, NY", m.distance, 8000, "RoutingKit CH", chDistance)
	m.race("Distance with its path, NY", m.path, 850, "RoutingKit CH", chPath)
	took, err := fastest(2, func() error {
		for _, pair := range m.pairs {
			if _, err := m.network.Route(m.ctx, g.beside(pair[0]), g.beside(pair[1]), engine.CostOnly()); err != nil {
				return err
			}
		}
		return nil
	})
	text, _ := m.timesYardstick(took.Seconds() / roadPairs)
	m.figure("NY distance between two points off the roads", text)
	return err
}

// scaling counts the allocations of warm distances, and shares them among two goroutines.
func (m *roadRun) scaling(name string) error {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	var failed [2]error
	half := func(i int) {
		_, err := m.ask(m.pairs[i*roadPairs/2:][:roadPairs/2], engine.CostOnly())
		failed[i] = cmp.Or(failed[i], err)
	}
	inTurn := func() { half(0); half(1) }
	allocations := testing.AllocsPerRun(2, inTurn)
	m.target("Allocations in all those distances, warm: "+name, "none", fmt.Sprint(allocations), allocations == 0)
	// A shared machine changes its pace, so each ratio is of two runs in a row.
	gains := make([]float64, 41)
	for i := range gains {
		start := time.Now()
		inTurn()
		one := time.Since(start)
		var other sync.WaitGroup
		other.Go(func() { half(1) })
		half(0)
		other.Wait()
		gains[i] = float64(one) / float64(time.Since(start)-one)
	}
	gain := median(gains)
	m.target("Distances on two goroutines: "+name, "at least 1.8 times those on one", fmt.Sprintf("%.2f times", gain), gain >= 1.8)
	return errors.Join(failed[:]...)
}

// oracle measures NY when it is built with the oracle.
func (m *roadRun) oracle(src source.Network) (err error) {
	path := m.temporary("ny-oracle.tinq")
	o, err := m.buildRoads(path, src, engine.NetworkOptions{Oracle: true}, 1)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, o.db.Close(), os.Remove(path)) }()
	if err := onOneThread(func() error { return o.timeRoutes(roadPairs) }); err != nil {
		return err
	}
	if o.costs != m.costs {
		return fmt.Errorf("the costs add up to %d with the oracle, and to %d without", o.costs, m.costs)
	}
	m.race("Distance with the oracle, NY", o.distance, 95_000, "HC2L", hc2lDistance)
	text, _ := m.timesYardstick(o.path)
	m.figure("The same with its path", text)
	m.figure("NY with the oracle: build and file", fmt.Sprintf("%.1f s, %.0f MB", o.build.Seconds(), float64(o.bytes)/1e6))
	return o.scaling("NY with the oracle")
}

// tenfold repeats the main rows on joined copies of a graph.
func (m *roadRun) tenfold(g *roadGraph, path string) (err error) {
	copies, largePath := int64(m.scaled(10)), m.temporary("ny10.tinq")
	large, err := m.buildRoads(largePath, roadCopies{g, copies}, engine.NetworkOptions{}, 1)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, large.db.Close(), os.Remove(largePath)) }()
	// A route across many copies is long, so fewer take as much time.
	if err := onOneThread(func() error { return large.timeRoutes(roadPairs / int(copies)) }); err != nil {
		return err
	}
	grown := func(what, value string, ratio float64) {
		m.figure(fmt.Sprintf("%s, %d joined copies of NY", what, copies), fmt.Sprintf("%.1f times that of one (%s)", ratio, value))
	}
	grown("Build from memory, two cores", fmt.Sprintf("%.1f s", large.build.Seconds()), float64(large.build)/float64(m.build))
	grown("File", fmt.Sprintf("%.0f MB", float64(large.bytes)/1e6), float64(large.bytes)/float64(m.bytes))
	grown("Time of a distance", fmt.Sprintf("%.2f µs", 1e6*large.distance), large.distance/m.distance)
	grown("Time of a distance with its path", fmt.Sprintf("%.0f µs", 1e6*large.path), large.path/m.path)
	return m.timeStarts("NY", "route", [2]string{path, largePath}, func(round int) []string {
		return []string{"--from", pointFlag(g.beside(m.pairs[round][0])), "--to", pointFlag(g.beside(m.pairs[round][1]))}
	})
}
