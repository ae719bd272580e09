package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/tinquery/tinquery/engine"
	importer "github.com/tinquery/tinquery/import"
	"github.com/tinquery/tinquery/source"
)

const (
	newYorkFile = "data/roads/USA-road-d.NY.gr.gz"
	// So many different pairs that the processor's cache does not hold their data.
	roadPairs = 100_000
	// The yardstick's time varies with the pair, so it needs some hundreds.
	yardstickPairs = 300
)

// The peers on NY, which no package offers, from one run on another machine: RoutingKit's
// contraction hierarchy, and the labels of HC2L. Times are in µs.
const (
	peerYardstick                        = 29_000
	chDistance, chPath, chBuild, chBytes = 36.3, 51.0, 14.5e6, 28.9e6
	hc2lDistance                         = 0.24
)

// roadRun is the measuring of one network.
type roadRun struct {
	*run
	db        *engine.DB
	network   *engine.Network
	pairs     [][2]int64
	yardstick time.Duration
	roadFigures
}

// roadFigures are the main figures of a network. Those of queries are in seconds.
type roadFigures struct {
	build          time.Duration
	bytes          int64
	distance, path float64
	// costs is the sum over all pairs.
	costs int64
}

// buildRoads builds a network on two cores, and opens it.
func (r *run) buildRoads(path string, src source.Network, opts engine.NetworkOptions, repeats int) (m roadRun, err error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	var summary engine.NetworkSummary
	m.build, err = fastest(repeats, func() (err error) {
		summary, err = engine.BuildNetwork(r.ctx, path, src, opts)
		return err
	})
	if err != nil {
		return m, err
	}
	m.run, m.bytes, m.pairs = r, summary.Bytes, make([][2]int64, roadPairs)
	random := rand.New(rand.NewPCG(1, 2))
	for i := range m.pairs {
		m.pairs[i] = [2]int64{1 + random.Int64N(int64(summary.Nodes)), 1 + random.Int64N(int64(summary.Nodes))}
	}
	if m.db, err = engine.Open(path); err != nil {
		return m, err
	}
	if m.network, err = m.db.Network(); err != nil {
		err = errors.Join(err, m.db.Close())
	}
	return m, err
}

func measureRoads(r *run) error {
	src, err := importer.Network([]string{r.input(newYorkFile)}, importer.Options{})
	if err != nil {
		return err
	}
	g, err := readRoadGraph(r.ctx, src)
	if err != nil {
		return err
	}
	path := r.temporary("ny.tinq")
	m, err := r.buildRoads(path, src, engine.NetworkOptions{}, 3)
	if err != nil {
		return err
	}
	defer func() { _ = m.db.Close() }()
	if err := onOneThread(func() error { return m.speeds(g) }); err != nil {
		return err
	}
	queries := float64(m.build) / float64(m.yardstick)
	r.target("NY build, from the gzipped source, two cores", "at most 250 yardstick queries",
		fmt.Sprintf("%.0f (%.2f s)", queries, m.build.Seconds()), queries <= 250)
	r.beside(bar{what: "Build, NY", peer: "RoutingKit CH", lead: chBuild / peerYardstick / queries, converted: true})
	r.target("NY file, with coordinates and the snapping index", "at most 29 MB", fmt.Sprintf("%.1f MB", float64(m.bytes)/1e6), m.bytes <= 29e6)
	r.beside(bar{what: "File, NY", peer: "RoutingKit CH", lead: chBytes / float64(m.bytes), converted: true})
	return errors.Join(m.scaling("NY"), m.oracle(src), m.loads(),
		onOneThread(func() error { return errors.Join(m.matrices(g), m.facilities(g)) }), m.newMetrics(g, path), m.tenfold(g, path))
}

func (m *roadRun) loads() error {
	const pairs = 1000
	var loads, most [2]int
	edges := 0
	for _, pair := range m.pairs[:pairs] {
		for i, opts := range [][]engine.RouteOption{{engine.CostOnly()}, nil} {
			m.db.EmptyCache()
			route, err := m.network.RouteNodes(m.ctx, pair[0], pair[1], opts...)
			if err != nil {
				return err
			}
			loads[i], most[i], edges = loads[i]+route.BlockLoads, max(most[i], route.BlockLoads), edges+route.Steps
		}
	}
	describe := func(i int) string { return fmt.Sprintf("%.1f, and %d at most", float64(loads[i])/pairs, most[i]) }
	m.target("Block loads of a cost on NY, empty cache", "at most 40 on average", describe(0), loads[0] <= 40*pairs)
	m.target("Block loads of a path on NY, empty cache", fmt.Sprintf("at most 40 + K/4 = %d on average", 40+edges/4/pairs),
		describe(1), loads[1] <= 40*pairs+edges/4)
	return nil
}
