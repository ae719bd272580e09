package engine_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"strconv"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/engine"
	importer "github.com/tinquery/tinquery/import"
	"github.com/tinquery/tinquery/internal/testenv"
	"github.com/tinquery/tinquery/source"
)

// roadFile is a network that a test has built and opened.
type roadFile struct {
	*engine.Network
	db      *engine.DB
	path    string
	summary engine.NetworkSummary
}

func buildRoads(tb testing.TB, src source.Network, opts engine.NetworkOptions, open ...engine.OpenOption) roadFile {
	tb.Helper()
	f := roadFile{path: filepath.Join(tb.TempDir(), "roads.tinq")}
	var err error
	if f.summary, err = engine.BuildNetwork(tb.Context(), f.path, src, opts); err != nil {
		tb.Fatal(err)
	}
	if f.db, err = engine.Open(f.path, open...); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = f.db.Close() })
	if f.Network, err = f.db.Network(); err != nil {
		tb.Fatal(err)
	}
	return f
}

func realRoads(tb testing.TB, name string) source.Network {
	tb.Helper()
	src, err := importer.Network([]string{testenv.Path(tb, "data/roads/"+name)}, importer.Options{IgnoreOneway: true})
	if err != nil {
		tb.Fatal(err)
	}
	return src
}

// roadAnswers returns the rows of a file of answers. An empty cell is NaN.
func roadAnswers(t *testing.T, name string) [][]float64 {
	t.Helper()
	_, records := testenv.Table(t, "data/roads/"+name+".answers.csv")
	var rows [][]float64
	var err error
	for _, record := range records {
		row := make([]float64, len(record))
		for i, cell := range record {
			if cell == "" {
				row[i] = math.NaN()
			} else if row[i], err = strconv.ParseFloat(cell, 64); err != nil {
				t.Fatal(err)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func checkNodeAnswers(t *testing.T, f roadFile, rows [][]float64) {
	t.Helper()
	for _, row := range rows {
		from, to := int64(row[0]), int64(row[1])
		for _, opts := range [][]engine.RouteOption{nil, {engine.CostOnly()}} {
			route, err := f.RouteNodes(t.Context(), from, to, opts...)
			if math.IsNaN(row[2]) {
				if !errors.Is(err, engine.ErrUnreachable) {
					t.Fatalf("%d to %d: got %v, want no route", from, to, err)
				}
				continue
			}
			if err != nil || !route.HasExactCost || route.ExactCost != int64(row[2]) || route.Cost != row[2] {
				t.Fatalf("%d to %d: cost %d (%v), want %v", from, to, route.ExactCost, err, row[2])
			}
			// The costs are tenths of a metre, on another figure of the Earth.
			if opts == nil && (len(route.Path) < len(route.Nodes) || math.Abs(10*route.Metres-row[2]) > 0.005*row[2]+5) {
				t.Fatalf("%d to %d: %d points and %v m for a cost of %v", from, to, len(route.Path), route.Metres, row[2])
			}
		}
	}
}

func TestNewYorkAnswersAndLoads(t *testing.T) {
	f := buildRoads(t, realRoads(t, "USA-road-d.NY.gr.gz"), engine.NetworkOptions{})
	rows := roadAnswers(t, "USA-road-d.NY")

	t.Run("summary", func(t *testing.T) {
		if s := f.summary; s.Nodes != 264346 || s.Arcs != 733846 || s.Components != 1 || s.Bytes > 29e6 || !reflect.DeepEqual(s.NetworkInfo, f.Info()) {
			t.Errorf("%+v", s)
		}
	})
	t.Run("answers", func(t *testing.T) { checkNodeAnswers(t, f, rows) })
	t.Run("block loads", func(t *testing.T) {
		var forCost, worst, forPath, edges int
		for _, row := range rows {
			f.db.EmptyCache()
			cost, costErr := f.RouteNodes(t.Context(), int64(row[0]), int64(row[1]), engine.CostOnly())
			f.db.EmptyCache()
			whole, err := f.RouteNodes(t.Context(), int64(row[0]), int64(row[1]))
			if err = errors.Join(costErr, err); err != nil {
				t.Fatal(err)
			}
			forCost, worst = forCost+cost.BlockLoads, max(worst, cost.BlockLoads)
			forPath, edges = forPath+whole.BlockLoads, edges+whole.Steps
		}
		n := len(rows)
		t.Logf("%d bytes; loads: %d for a cost, at worst %d; %d for a path of %d edges", f.summary.Bytes, forCost/n, worst, forPath/n, edges/n)
		if forCost < 4*n || forCost > 40*n || forPath > 40*n+edges/4 {
			t.Error("too many loads")
		}
	})
	t.Run("by coordinates", func(t *testing.T) {
		for _, row := range rows[:200] {
			byNodes, err := f.RouteNodes(t.Context(), int64(row[0]), int64(row[1]))
			if err != nil {
				t.Fatal(err)
			}
			route, err := f.Route(t.Context(), byNodes.Path[0], byNodes.Path[len(byNodes.Path)-1])
			if err != nil || route.ExactCost != int64(row[2]) || route.From.Moved != 0 || !route.Path.Equal(byNodes.Path) {
				t.Fatalf("%v: cost %v (%v)", row, route.Cost, err)
			}
		}
	})
	t.Run("check", func(t *testing.T) {
		if err := f.db.Check(t.Context()); err != nil {
			t.Error(err)
		}
	})
}

func TestDirectedMonacoAnswers(t *testing.T) {
	f := buildRoads(t, realRoads(t, "monaco-directed.gr.gz"), engine.NetworkOptions{})
	if s := f.summary; s.Nodes != 16363 || s.Arcs != 28815 || s.StrongComponents != 632 {
		t.Errorf("%+v", s)
	}
	checkNodeAnswers(t, f, roadAnswers(t, "monaco-directed"))
	if err := f.db.Check(t.Context()); err != nil {
		t.Error(err)
	}
}

func TestRealLineAnswers(t *testing.T) {
	for _, c := range []struct {
		name, extension string
		components      int
	}{
		{"cambridge-feet", ".shp", 3},
		{"cambridge-centerlines", ".geojson", 3},
		{"stockholm-edges", ".shp", 1},
		{"liechtenstein-roads", ".geojson", 19},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := buildRoads(t, realRoads(t, c.name+c.extension), engine.NetworkOptions{})
			if err := f.db.Check(t.Context()); err != nil || f.summary.Components != c.components {
				t.Errorf("%d components, want %d; check: %v", f.summary.Components, c.components, err)
			}
			for _, row := range roadAnswers(t, c.name) {
				from, to := orb.Point(row[:2]), orb.Point(row[2:4])
				route, err := f.Route(t.Context(), from, to)
				if err != nil || math.Abs(route.Metres-row[4]) > 1e-5*row[4]+1e-4 || route.Cost != route.Metres {
					t.Fatalf("%v: %v m (%v)", row, route.Metres, err)
				}
				if route.Path[0] != from || route.Path[len(route.Path)-1] != to || route.From.Moved != 0 || route.To.Moved != 0 {
					t.Fatalf("%v: the path runs from %v to %v", row, route.From, route.To)
				}
			}
		})
	}
}

func BenchmarkNewYork(b *testing.B) {
	src := realRoads(b, "USA-road-d.NY.gr.gz")
	f := buildRoads(b, src, engine.NetworkOptions{})
	random, ctx := rand.New(rand.NewPCG(1, 2)), b.Context()
	node := func() int64 { return 1 + random.Int64N(int64(f.summary.Nodes)) }

	points := make([]orb.Point, 10000)
	for i := range points {
		v := node()
		route, err := f.RouteNodes(ctx, v, v)
		if err != nil {
			b.Fatal(err)
		}
		points[i] = orb.Point{route.Path[0][0] + random.Float64()/1000, route.Path[0][1] + random.Float64()/1000}
	}
	point := func() orb.Point { return points[random.IntN(len(points))] }
	b.Run("open", func(b *testing.B) {
		for b.Loop() {
			db, err := engine.Open(f.path)
			if err != nil {
				b.Fatal(err)
			}
			network, err := db.Network()
			if err == nil {
				_, err = network.Route(ctx, point(), point())
			}
			if err = errors.Join(err, db.Close()); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("build", func(b *testing.B) {
		path := filepath.Join(b.TempDir(), "again.tinq")
		for b.Loop() {
			if _, err := engine.BuildNetwork(ctx, path, src, engine.NetworkOptions{}); err != nil {
				b.Fatal(err)
			}
		}
	})
}
