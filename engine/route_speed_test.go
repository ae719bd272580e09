package engine_test

import (
	"errors"
	"flag"
	"math/rand/v2"
	"os"
	"reflect"
	"sync/atomic"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/internal/graphtest"
	"github.com/tinquery/tinquery/source"
)

// streetGrid has a line along each row and column, so its nodes count from 1.
func streetGrid(side int) source.Network {
	var lines []source.Line
	for i := range side {
		var row, column source.Line
		for j := range side {
			row.Path, column.Path = append(row.Path, orb.Point{float64(j * j), float64(7 * i)}), append(column.Path, orb.Point{float64(i * i), float64(7 * j)})
		}
		lines = append(lines, row, column)
	}
	// Beside a far road, the routes in the grid are of both kinds: short and long.
	return source.Lines(source.Info{}, append(lines, street(0, 0, -20000, 0)))
}

func TestAWarmOracleGivesWhatAColdOneDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	town := graphtest.Town(random, 45, 45, false, func() int64 { return random.Int64N(1000) })
	for name, src := range map[string]source.Network{
		"one-way":      sampleGraph(town, true, idFromOne),
		"negative ids": sampleGraph(town, false, func(v int) int64 { return 1000 - int64(v) }),
		"gaps in ids":  sampleGraph(town, false, func(v int) int64 { return int64(v + v/1000) }),
		"lines":        streetGrid(20),
	} {
		oracle, plain := buildRoads(t, src, engine.NetworkOptions{Oracle: true}), buildRoads(t, src, engine.NetworkOptions{})
		if err := oracle.db.Check(t.Context()); err != nil {
			t.Fatal(err)
		}
		answered := 0
		for range 1500 {
			from := random.Int64N(int64(plain.summary.Nodes)+100) - 50
			to := []int64{from + random.Int64N(3), random.Int64N(int64(plain.summary.Nodes))}[random.IntN(2)]
			want, wantErr := plain.RouteNodes(t.Context(), from, to, engine.CostOnly())
			oracle.db.EmptyCache()
			for _, warm := range []bool{false, true} {
				got, err := oracle.RouteNodes(t.Context(), from, to, engine.CostOnly())
				if want.BlockLoads = got.BlockLoads; !reflect.DeepEqual(got, want) || !reflect.DeepEqual(err, wantErr) || err == nil && warm != (got.BlockLoads == 0) {
					t.Fatalf("%s, %d to %d, warm %v: got %+v (%v), want %+v (%v)", name, from, to, warm, got, err, want, wantErr)
				}
			}
			if wantErr == nil {
				answered++
			}
		}
		if answered < 200 {
			t.Errorf("%s: only %d pairs have a route", name, answered)
		}
	}
}

func TestAnOracleOutlastsItsFileOnlyWithErrors(t *testing.T) {
	f := buildRoads(t, sampleGraph(graphtest.Grid(30, 30), true, idFromOne), engine.NetworkOptions{Oracle: true})
	cost := func(from, to int64) (int64, error) {
		route, err := f.RouteNodes(t.Context(), from, to, engine.CostOnly())
		return route.ExactCost, err
	}
	if got, err := cost(1, 900); got != 58 || err != nil {
		t.Fatalf("got %d (%v)", got, err)
	}
	// Windows lets no mapped file be cut short.
	if os.Truncate(f.path, 0) == nil {
		if _, err := cost(400, 500); !errors.Is(err, engine.ErrDamaged) {
			t.Errorf("from a file that is cut short: %v", err)
		}
		if got, err := cost(1, 900); got != 58 || err != nil {
			t.Errorf("from the cache: %d (%v)", got, err)
		}
	}
	if _, err := cost(1, 900); f.db.Close() != nil || err != nil {
		t.Fatal(err)
	}
	if _, err := cost(1, 900); !errors.Is(err, engine.ErrClosed) {
		t.Errorf("after closing: %v", err)
	}
}

var builtRoads = flag.String("roads", "", "a .tinq file with ids from 1 for BenchmarkWarmRoutes, which else builds New York")

// BenchmarkWarmRoutes runs on as many goroutines as -cpu says.
func BenchmarkWarmRoutes(b *testing.B) {
	path := *builtRoads
	if path == "" {
		path = buildRoads(b, realRoads(b, "USA-road-d.NY.gr.gz"), engine.NetworkOptions{}).path
	}
	db, err := engine.Open(path)
	if err != nil {
		b.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	network, err := db.Network()
	if err != nil {
		b.Fatal(err)
	}
	const count = 1 << 18
	random, ctx := rand.New(rand.NewPCG(1, 2)), b.Context()
	ids, points := make([]int64, count+1), make([]orb.Point, count+1)
	for i := range ids {
		ids[i] = 1 + random.Int64N(int64(network.Info().Nodes))
	}
	run := func(name string, warmUp int, prepare func(), ask func(i int) error) {
		warm := false
		b.Run(name, func(b *testing.B) {
			if !warm {
				prepare()
				for i := range warmUp {
					_ = ask(i)
				}
			}
			warm = true
			var started atomic.Int64
			b.ReportAllocs()
			b.ResetTimer()
			b.RunParallel(func(pb *testing.PB) {
				for i := int(started.Add(count / 3)); pb.Next(); i++ {
					if err := ask(i % count); err != nil {
						b.Error(err)
						return
					}
				}
			})
		})
	}
	run("distance", count, func() {}, func(i int) error {
		_, err := network.RouteNodes(ctx, ids[i], ids[i+1], engine.CostOnly())
		return err
	})
	run("path", 5000, func() {}, func(i int) error {
		_, err := network.RouteNodes(ctx, ids[i], ids[i+1])
		return err
	})
	run("snapped", 5000, func() {
		for i, id := range ids {
			route, _ := network.RouteNodes(ctx, id, id)
			points[i] = orb.Point{route.Path[0][0] + random.Float64()/1000, route.Path[0][1] + random.Float64()/1000}
		}
	}, func(i int) error {
		_, err := network.Route(ctx, points[i], points[i+1], engine.CostOnly())
		return err
	})
}
