package engine_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/engine"
	importer "github.com/tinquery/tinquery/import"
	"github.com/tinquery/tinquery/internal/graphtest"
	"github.com/tinquery/tinquery/internal/roadtest"
	"github.com/tinquery/tinquery/internal/testenv"
	"github.com/tinquery/tinquery/source"
)

func (f roadFile) matrix(t *testing.T, sources, targets []engine.Place, opts ...engine.RouteOption) (rows []engine.MatrixRow) {
	t.Helper()
	for row, err := range f.Matrix(t.Context(), sources, targets, opts...) {
		if err != nil || row.Source != len(rows) || len(row.Cells) != len(targets) {
			t.Fatalf("row %d is %d, with %d cells: %v", len(rows), row.Source, len(row.Cells), err)
		}
		rows = append(rows, row)
	}
	if len(rows) != len(sources) {
		t.Fatalf("%d rows for %d sources", len(rows), len(sources))
	}
	return rows
}

func (f roadFile) routeBetween(ctx context.Context, from, to engine.Place, opts ...engine.RouteOption) (engine.Route, error) {
	if from.IsNode {
		return f.RouteNodes(ctx, from.Node, to.Node, opts...)
	}
	return f.Route(ctx, from.At, to.At, opts...)
}

// compareWithRoutes checks the matrix and the facilities among places of one kind.
// It has plain judge each route, and returns how many had an end moved off its road.
func (f roadFile) compareWithRoutes(t *testing.T, places []engine.Place, metric string, plain *roadtest.Roads) (moved int) {
	t.Helper()
	opts := []engine.RouteOption{engine.Metric(metric), engine.CostOnly()}
	rows := f.matrix(t, places, places, opts...)
	gaps := make([]float64, len(places))
	for i, p := range places {
		if !p.IsNode {
			road, _ := f.Nearest(t.Context(), p.At, opts...)
			gaps[i] = road.Metres
		}
	}
	for i, from := range places {
		trees := make(map[roadtest.Place]*roadtest.Tree)
		for j, to := range places {
			route, err := f.routeBetween(t.Context(), from, to, opts...)
			cell, want := rows[i].Cells[j], engine.MatrixCell{Cost: route.Cost, ExactCost: route.ExactCost, HasExactCost: route.HasExactCost}
			if err != nil {
				want.Cost, want.Err = math.Inf(1), cell.Err
			}
			if cell != want || errors.Is(err, engine.ErrUnreachable) != errors.Is(cell.Err, engine.ErrUnreachable) {
				t.Fatalf("%s from %v to %v: the cell is %+v, and the route %+v (%v)", metric, from, to, cell, want, err)
			}
			start, end := roadtest.Node(from.Node), roadtest.Node(to.Node)
			if !from.IsNode {
				start, end = roadtest.At(route.From.At), roadtest.At(route.To.At)
				// Where an end has moved, the judge would also take the road that it left.
				if route.From.Moved > gaps[i]+1e-3 || route.To.Moved > gaps[j]+1e-3 {
					moved++
					continue
				}
			}
			if plain == nil || i >= 2 && len(plain.Lines) > 500 || err != nil && !from.IsNode {
				continue
			}
			if trees[start] == nil {
				trees[start] = plain.From(metric, start)
			}
			if want := trees[start].Cost(end); cell.Cost != want && (math.IsInf(want, 1) || !sameCost(cell.Cost, want)) {
				t.Fatalf("%s from %v to %v: the cell is %v, and Dijkstra has %v", metric, from, to, cell.Cost, want)
			}
		}
	}
	f.compareFacilities(t, places, rows, engine.FacilityOptions{}, opts[0])
	f.compareFacilities(t, places, rows, engine.FacilityOptions{Count: 3, Inward: true}, opts...)
	return moved
}

// compareFacilities has the later half of the places as facilities.
func (f roadFile) compareFacilities(t *testing.T, places []engine.Place, rows []engine.MatrixRow, choice engine.FacilityOptions, opts ...engine.RouteOption) {
	t.Helper()
	half := len(places) / 2
	facilities, err := f.Facilities(t.Context(), places[half:], choice, opts...)
	if err != nil {
		t.Fatal(err)
	}
	for i, p := range places {
		var costs []float64
		for j := half; j < len(places); j++ {
			if costs = append(costs, rows[i].Cells[j].Cost); choice.Inward {
				costs[j-half] = rows[j].Cells[i].Cost
			}
		}
		want := slices.DeleteFunc(slices.Sorted(slices.Values(costs)), func(c float64) bool { return math.IsInf(c, 1) })
		want = want[:min(len(want), max(choice.Count, 1))]
		found, err := facilities.Nearest(t.Context(), p)
		if len(found) != len(want) || (err == nil) != (len(want) > 0) {
			t.Fatalf("from %v: %d facilities (%v), want %v", p, len(found), err, want)
		}
		for k, got := range found {
			if got.Cost != costs[got.Index] || !sameCost(got.Cost, want[k]) || len(opts) == 1 && got.HasMetres && len(got.Path) < 2 {
				t.Fatalf("from %v, %+v: facility %d costs %v, and %v in the matrix; want %v", p, choice, got.Index, got.Cost, costs[got.Index], want)
			}
		}
	}
}

// placesOn returns ends of lines, and points beside the lines. Those come in pairs
// that are on one segment, and some are vertices.
func placesOn(random *rand.Rand, lines []source.Line, n int) (nodes, points []engine.Place) {
	for len(points) < n {
		line := &lines[random.IntN(len(lines))]
		k := random.IntN(len(line.Path) - 1)
		a, b := line.Path[k], line.Path[k+1]
		for range 2 {
			along, aside := max(1.2*random.Float64()-0.2, 0), float64(random.IntN(2))*random.Float64()/20
			points = append(points, engine.PlaceAt(orb.Point{a[0] + along*(b[0]-a[0]) - aside*(b[1]-a[1]), a[1] + along*(b[1]-a[1]) + aside*(b[0]-a[0])}))
		}
		nodes = append(nodes, engine.PlaceAtNode(line.Nodes[0]))
	}
	random.Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
	return nodes, points
}

func TestMatricesAndFacilitiesAgreeWithRoutesUnderRestrictions(t *testing.T) {
	moved := 0
	for seed := range 8 {
		random := rand.New(rand.NewPCG(uint64(seed), 9))
		src := roadtest.Random(random, 5+seed)
		f := buildRoads(t, src, engine.NetworkOptions{Oracle: seed%2 == 1, LabelBytes: []int{0, 0, -1, 0}[seed%4]})
		if err := f.db.Check(t.Context()); err != nil {
			t.Fatal(err)
		}
		plain, metric := roadtest.Read(t, src), []string{"metres", "seconds", "toll"}[seed%3]
		nodes, points := placesOn(random, src.Lines, 30)
		moved += f.compareWithRoutes(t, nodes, metric, plain) + f.compareWithRoutes(t, points, metric, plain)
	}
	if moved < 20 {
		t.Errorf("only %d routes moved off a tiny piece", moved)
	}
}

func TestMatricesOnOpenStreetMapAgreeWithPlainDijkstra(t *testing.T) {
	for i, name := range []string{"monaco", "liechtenstein", "andorra"} {
		for j, mode := range []source.Mode{source.Car, source.Bike, source.Foot} {
			t.Run(fmt.Sprint(name, " ", mode), func(t *testing.T) {
				t.Parallel()
				src, err := importer.Network([]string{testenv.Path(t, "data/roads/"+name+".osm.pbf")}, importer.Options{Mode: mode})
				if err != nil {
					t.Fatal(err)
				}
				plain := roadtest.Read(t, src)
				f := buildRoads(t, &plain.Source, engine.NetworkOptions{Oracle: i == 0 && j == 0})
				nodes, points := placesOn(rand.New(rand.NewPCG(1, uint64(j))), plain.Lines, 24)
				f.compareWithRoutes(t, nodes, "seconds", plain)
				f.compareWithRoutes(t, points, "metres", plain)
			})
		}
	}
}

func TestAMatrixOfAGraphIsExact(t *testing.T) {
	for seed, kind := range []string{"ordinary", "zeros", "55 bits", "63 bits"} {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		sample := graphtest.Town(random, 12, 12, false, graphtest.Costs(random)[kind])
		f := buildRoads(t, sampleGraph(sample, seed%2 == 0, idFromOne), engine.NetworkOptions{Oracle: seed > 1})
		var places []engine.Place
		for v := range sample.Positions {
			places = append(places, engine.PlaceAtNode(idFromOne(v)))
		}
		for to, cell := range f.matrix(t, places[70:71], places)[0].Cells {
			want := graphtest.Dijkstra(sample.Graph(), 70)[to]
			wantErr := map[uint64]error{graphtest.NoRoute: engine.ErrUnreachable, graphtest.TooLarge: engine.ErrCostOverflow}[want]
			if !errors.Is(cell.Err, wantErr) || wantErr == nil && (!cell.HasExactCost || uint64(cell.ExactCost) != want) {
				t.Fatalf("%s, to %d: got %+v, want %d", kind, to, cell, want)
			}
		}
	}
}

func TestPlacesOffTheNetworkFailOnlyTheirCells(t *testing.T) {
	f := buildLines(t, "", street(0, 0, 100, 0), oneWay(100, 0, 100, 50))
	places := []engine.Place{engine.PlaceAt(orb.Point{10, 5}), engine.PlaceAt(orb.Point{0, 30}), engine.PlaceAtNode(9), engine.PlaceAtNode(3)}
	f.db.EmptyCache()
	rows := f.matrix(t, places, places, engine.SnapWithin(20))
	faults := []error{nil, engine.ErrNoRoad, engine.ErrUnknownNode, nil}
	for i, row := range rows {
		for j, cell := range row.Cells {
			want := cmp.Or(faults[i], faults[j])
			if i == 3 && j == 0 {
				want = engine.ErrUnreachable
			}
			if !errors.Is(cell.Err, want) || math.IsInf(cell.Cost, 1) != (want != nil) || !errors.Is(row.SourceErr, faults[i]) || !errors.Is(row.TargetErrs[j], faults[j]) {
				t.Errorf("cell %d, %d is %+v, want %v", i, j, cell, want)
			}
		}
	}
	if cost := rows[0].Cells[3].Cost; !sameCost(cost, 140) || rows[0].BlockLoads == 0 || rows[3].BlockLoads != 0 {
		t.Errorf("a point to a node costs %v; the loads are %d and %d", cost, rows[0].BlockLoads, rows[3].BlockLoads)
	}
	if _, err := f.Facilities(t.Context(), places[1:3], engine.FacilityOptions{}, engine.SnapWithin(20)); !errors.Is(err, engine.ErrNoRoad) {
		t.Errorf("facilities that are all off the network: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last error
	for _, last = range f.Matrix(ctx, places, places) {
		cancel()
	}
	if !errors.Is(last, context.Canceled) {
		t.Errorf("after cancelling: %v", last)
	}
}

func TestAnOraclesPathKeepsItsBoundThroughTheEngine(t *testing.T) {
	const side, entries = 70, 2048
	f := buildRoads(t, sampleGraph(graphtest.Grid(side, side), true, idFromOne), engine.NetworkOptions{Oracle: true}, engine.CacheBlocks(1))
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		from, to := random.Int64N(side*side), random.Int64N(side*side)
		f.db.EmptyCache()
		cost, costErr := f.RouteNodes(t.Context(), from+1, to+1, engine.CostOnly())
		f.db.EmptyCache()
		route, err := f.RouteNodes(t.Context(), from+1, to+1)
		if err != nil || costErr != nil || cost.BlockLoads > 4 || route.BlockLoads > 12+(4*route.Steps+entries-1)/entries {
			t.Fatalf("%d and %d loads for %d edges: %v", cost.BlockLoads, route.BlockLoads, route.Steps, errors.Join(err, costErr))
		}
		for i, id := range route.Nodes {
			if at := (orb.Point{float64((id - 1) % side), float64((id - 1) / side)}); route.Path[i] != at || route.Metres != cost.Cost || route.Nodes[route.Steps] != to+1 {
				t.Fatalf("the nodes %v are at %v", route.Nodes, route.Path)
			}
		}
	}
}

func TestMatricesAndFacilitiesInAnotherSystem(t *testing.T) {
	f := buildLines(t, "EPSG:32632", street(500000, 5000000, 500400, 5000000), oneWay(500400, 5000000, 500400, 5000300))
	var err error
	if f.Network, err = f.In("EPSG:4326"); err != nil {
		t.Fatal(err)
	}
	var places []engine.Place
	for _, p := range []orb.Point{{9.001, 45.1536}, {45.1536, 9.001}, {9.005, 45.155}, {9.003, 45.153}} {
		places = append(places, engine.PlaceAt(p))
	}
	f.compareWithRoutes(t, places, "metres", nil)
	if rows := f.matrix(t, places[1:2], nil); !errors.Is(rows[0].SourceErr, engine.ErrNoRoad) || !strings.Contains(rows[0].SourceErr.Error(), "swapped") {
		t.Errorf("a point with x and y swapped: %v", rows[0].SourceErr)
	}
	facilities, err := f.Facilities(t.Context(), places[2:3], engine.FacilityOptions{})
	if err != nil {
		t.Fatal(err)
	}
	found, err := facilities.Nearest(t.Context(), places[0])
	if want, _ := f.Route(t.Context(), places[0].At, places[2].At); err != nil || !reflect.DeepEqual(found[0].Legs, want.Legs) || !found[0].Path.Equal(want.Path) {
		t.Errorf("got %v (%v), want %v", found, err, want)
	}
}
