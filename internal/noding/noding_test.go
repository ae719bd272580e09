package noding

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/linework"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

func path(xy ...float64) (p orb.LineString) {
	for i := 0; i < len(xy); i += 2 {
		p = append(p, orb.Point{xy[i], xy[i+1]})
	}
	return p
}

func road(xy ...float64) source.Line { return source.Line{Path: path(xy...)} }
func bridge(xy ...float64) source.Line {
	return source.Line{Path: path(xy...), Structure: source.Bridge}
}
func tunnel(xy ...float64) source.Line {
	return source.Line{Path: path(xy...), Structure: source.Tunnel}
}
func ferry(xy ...float64) source.Line { return source.Line{Path: path(xy...), Structure: source.Ferry} }

// joinSlices runs Join on lines and turns, and replaces their vertices.
func joinSlices(ctx context.Context, system *crs.CRS, lines []source.Line, turns []source.Turn, opts Options) (report Report, err error) {
	defer extmem.Catch(&err)
	pool := spill.In(ctx)
	w := linework.NewWriter(pool)
	for i := range lines {
		w.Add(&lines[i])
	}
	for _, turn := range turns {
		w.Turns.Add(turn)
	}
	set := w.Seal()
	report, err = Join(system, set, opts, Work{pool, func(string, int64, int64) {}, func(int) error { return nil }})
	for i := range lines {
		start, end := set.Span(i)
		if lines[i].Path = set.Points[start:end]; set.IDs != nil {
			lines[i].Nodes = set.IDs[start:end]
		}
	}
	for i, turn := range set.AllTurns() {
		turns[i] = turn
	}
	return report, err
}

func TestTheCurveStepsBetweenNeighbours(t *testing.T) {
	var cells []orb.Point
	for i := range 256 {
		cells = append(cells, orb.Point{float64(i%16) + 0.5, float64(i/16) + 0.5})
	}
	box := orb.Bound{Max: orb.Point{16, 16}}
	slices.SortFunc(cells, func(a, b orb.Point) int { return cmp.Compare(hilbert(a, box), hilbert(b, box)) })
	if length := planar.Length(orb.LineString(cells)); length != 255 {
		t.Error(length)
	}
}

func join(t *testing.T, system crs.CRS, lines []source.Line, opts Options) ([]source.Line, Report) {
	t.Helper()
	lines = slices.Clone(lines)
	report, err := joinSlices(t.Context(), &system, lines, nil, opts)
	if err != nil {
		t.Fatal(err)
	}
	return lines, report
}

func share(a, b source.Line) bool {
	return slices.ContainsFunc(a.Path, func(p orb.Point) bool { return slices.Contains(b.Path, p) })
}

func TestJoin(t *testing.T) {
	crossings, ends := Options{NodeCrossings: true}, Options{JoinWithin: 2}
	type lines = []source.Line
	for _, c := range []struct {
		name          string
		lines         lines
		opts          Options
		before, after Report
		// first is what the first line becomes, if it changes.
		first orb.LineString
	}{
		{"a crossing", lines{road(0, 0, 30, 0), road(10, -10, 10, 10)}, crossings, Report{Crossings: 1}, Report{JoinedCrossings: 1}, path(0, 0, 10, 0, 30, 0)},
		{"at a vertex of one line", lines{road(0, 0, 30, 0), road(10, -10, 10, 0, 10, 10)}, crossings, Report{Crossings: 1}, Report{JoinedCrossings: 1}, path(0, 0, 10, 0, 30, 0)},
		{"a T on a slant", lines{road(0, 0, 30, 10), road(10, 10./3, 10, 20)}, crossings, Report{NearMisses: 1}, Report{JoinedCrossings: 1}, path(0, 0, 10, 10./3, 30, 10)},
		{"an overlap", lines{road(30, 0, 0, 0), road(10, 0, 20, 0)}, crossings, Report{NearMisses: 2}, Report{JoinedCrossings: 2}, path(30, 0, 20, 0, 10, 0, 0, 0)},
		{"three through a point", lines{road(0, 0, 100, 100), road(0, 50, 100, 0), road(50, 0, 0, 100)}, crossings, Report{Crossings: 3}, Report{JoinedCrossings: 3}, path(0, 0, 33.3333, 33.3333, 100, 100)},
		{"a loop", lines{road(0, 0, 20, 0, 10, 10, 10, -10)}, crossings, Report{Crossings: 1}, Report{JoinedCrossings: 1}, path(0, 0, 10, 0, 20, 0, 10, 10, 10, 0, 10, -10)},
		{"a doubled line", lines{road(30, 0, 0, 0), road(0, 0, 30, 0), road(10, -10, 10, 10)}, crossings, Report{Crossings: 1}, Report{JoinedCrossings: 1}, path(30, 0, 10, 0, 0, 0)},
		{"levels", lines{road(0, 0, 40, 0), bridge(10, -9, 10, 9), tunnel(20, -9, 20, 0, 20, 9), {Path: path(30, -9, 30, 9), Layer: 1}}, crossings, Report{Separated: 3}, Report{Separated: 3}, nil},
		{"ferries", lines{ferry(0, 0, 30, 0), ferry(10, -10, 10, 10)}, crossings, Report{Separated: 1}, Report{Separated: 1}, nil},
		{"short of a road", lines{road(10, 20, 10, 0.5), road(0, 0, 30, 0)}, ends, Report{NearMisses: 1}, Report{JoinedEnds: 1}, path(10, 20, 10, 0.5, 10, 0)},
		{"the nearer of two", lines{road(10, 0.5, 10, 20), road(0, -1, 30, -1), road(0, 0, 30, 0)}, Options{JoinWithin: 0.9}, Report{NearMisses: 5}, Report{JoinedEnds: 1, NearMisses: 4}, path(10, 0, 10, 0.5, 10, 20)},
		{"just within", lines{road(10, 20, 10, 2.1), road(0, 0.1, 30, 0.1)}, ends, Report{}, Report{JoinedEnds: 1}, path(10, 20, 10, 2.1, 10, 0.1)},
		{"too far", lines{road(10, 20, 10, 2.01), road(0, 0, 30, 0)}, ends, Report{}, Report{}, nil},
		{"end to end", lines{road(0, 0, 10, 0), road(11, 0, 20, 0)}, ends, Report{NearMisses: 2}, Report{JoinedEnds: 2}, path(0, 0, 10, 0, 11, 0)},
		{"there and back", lines{road(10, 20, 10, 1, 10, 20), road(0, 0, 30, 0)}, ends, Report{NearMisses: 1}, Report{JoinedEnds: 1}, path(10, 20, 10, 1, 10, 0, 10, 1, 10, 20)},
		{"its own line", lines{road(0, 0, 30, 0, 30, 10, 10, 10, 10, 0.5)}, ends, Report{NearMisses: 1}, Report{JoinedEnds: 1}, path(0, 0, 10, 0, 30, 0, 30, 10, 10, 10, 10, 0.5, 10, 0)},
		{"a ring", lines{road(0, 0, 30, 0, 30, 10, 0, 10, 0, 0.5)}, ends, Report{NearMisses: 2}, Report{JoinedEnds: 2}, path(0, 0.5, 0, 0, 30, 0, 30, 10, 0, 10, 0, 0.5)},
		{"another line first", lines{road(0, 0, 30, 0, 30, 10, 10, 10, 10, 0.5), road(9, 0.5, 0, 9.5)}, ends, Report{NearMisses: 2}, Report{JoinedEnds: 2}, path(0, 0, 9, 0, 30, 0, 30, 10, 10, 10, 10, 0.5, 9, 0.5)},
		{"a hook", lines{road(0, 0, 30, 0, 30, 0.4, 29.5, 0.4)}, ends, Report{}, Report{}, nil},
		{"a stub", lines{road(10, 0, 10.5, 0.5), road(0, 0, 10, 0, 30, 0)}, ends, Report{}, Report{}, nil},
		{"under a bridge", lines{road(10, 20, 10, 0.5), bridge(0, 0, 10, 0, 30, 0)}, ends, Report{}, Report{}, nil},
		{"the end of a bridge", lines{road(0, 0, 10, 0), bridge(11, 0, 20, 0), tunnel(21, 0, 30, 0)}, ends, Report{NearMisses: 2}, Report{JoinedEnds: 2}, path(0, 0, 10, 0, 11, 0)},
		{"an overshoot", lines{road(10, 20, 10, -0.5), road(0, 0, 30, 0)}, Options{true, 2}, Report{Crossings: 1, NearMisses: 1}, Report{JoinedCrossings: 1}, path(10, 20, 10, 0, 10, -0.5)},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got, report := join(t, crs.CRS{}, c.lines, Options{}); report != c.before || !reflect.DeepEqual(got, c.lines) {
				t.Errorf("with no options: %+v, %v", report, got)
			}
			if c.first == nil {
				c.first = c.lines[0].Path
			}
			if got, report := join(t, crs.CRS{}, c.lines, c.opts); report != c.after || !got[0].Path.Equal(c.first) {
				t.Errorf("%+v, %v", report, got[0].Path)
			}
		})
	}
}

func TestJunctionsAboveOneAnotherStayApart(t *testing.T) {
	got, _ := join(t, crs.CRS{}, []source.Line{
		road(-90, 0, 90, 0), road(0, -90, 0, 90), bridge(-90, -90, 90, 90), bridge(-90, 90, 90, -90), tunnel(-90, 30, 0, 0, 90, 30),
	}, Options{NodeCrossings: true})
	if !share(got[0], got[1]) || !share(got[2], got[3]) || share(got[0], got[2]) || share(got[0], got[4]) || share(got[2], got[4]) {
		t.Error(got)
	}
}

func TestGapsAreMeasuredOnTheGround(t *testing.T) {
	// At 60° north, 0.00002° is 1.1 m to the east and 2.2 m to the north.
	_, report := join(t, crs.WGS84(), []source.Line{
		road(10, 59.99, 10, 60, 10.01, 60), road(9.99, 59.995, 9.99998, 59.995), road(10.005, 60.01, 10.005, 60.00002),
	}, Options{JoinWithin: 1.5})
	feet, err := crs.Parse("EPSG:2249")
	if _, inFeet := join(t, feet, []source.Line{road(0, 0, 90, 0), road(9, 4, 9, 90), road(50, 6, 50, 90)}, Options{JoinWithin: 1.5}); err != nil || report.JoinedEnds != 1 || inFeet.JoinedEnds != 1 {
		t.Error(report, inFeet, err)
	}
}

func TestAntimeridian(t *testing.T) {
	got, report := join(t, crs.WGS84(), []source.Line{
		road(179.9, 0, 180, 0), road(-180, 0, -179.9, 0), road(-179.95, -1, -179.95, 1),
		road(179.9, 5, 179.999999, 5), road(-179.999999, 4, -179.999999, 6),
	}, Options{true, 1})
	if !share(got[0], got[1]) || !got[1].Path.Equal(path(180, 0, -179.95, 0, -179.9, 0)) || !share(got[3], got[4]) || report != (Report{JoinedCrossings: 1, JoinedEnds: 1}) {
		t.Error(got, report)
	}
}

func TestLinesWithIDs(t *testing.T) {
	lines := []source.Line{
		{Path: path(0, 0, 100, 0, 200, 0, 300, 0), Nodes: []int64{1, 2, 3, 4}},
		{Path: path(50, 10, 50, -10, 150, -10, 150, 10, 250, 10, 250, -10), Nodes: []int64{5, 6, 7, 8, 9, -7}},
		{Path: path(300, -50, 300, 0, 300, 50), Nodes: []int64{11, 12, 13}},
	}
	turns := []source.Turn{{Nodes: []int64{4, 3, 2, 1}, Only: true}}
	report, err := joinSlices(t.Context(), &crs.CRS{}, lines, turns, Options{NodeCrossings: true})
	if err != nil || report != (Report{JoinedCrossings: 4}) || !slices.Equal(lines[0].Nodes, []int64{1, -8, 2, -9, 3, -10, 4}) ||
		!slices.Contains(lines[2].Nodes, 4) || !slices.Contains(lines[2].Nodes, 12) || !slices.Equal(turns[0].Nodes, []int64{-10, 3, -9, 2, -8}) {
		t.Error(err, report, lines, turns)
	}
}

// meet is the textbook test, which is exact on small whole numbers.
func meet(a, b, c, d orb.Point) bool {
	side := func(a, b, c orb.Point) float64 { return (b[0]-a[0])*(c[1]-a[1]) - (b[1]-a[1])*(c[0]-a[0]) }
	return side(a, b, c)*side(a, b, d) <= 0 && side(c, d, a)*side(c, d, b) <= 0 &&
		orb.LineString{a, b}.Bound().Intersects(orb.LineString{c, d}.Bound())
}

func TestRandomLinesJoinWhereTheyMeetInAnyOrder(t *testing.T) {
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 1))
		size := []int{6, 12, 1000}[seed%3]
		coordinate := func() float64 { return float64(r.IntN(size)) * 10 }
		var lines []source.Line
		for len(lines) < 25 {
			if line := road(coordinate(), coordinate(), coordinate(), coordinate()); line.Path[0] != line.Path[1] {
				line.Feature = int64(len(lines))
				lines = append(lines, line)
			}
		}
		got, report := join(t, crs.CRS{}, lines, Options{NodeCrossings: true})
		for i, a := range lines {
			for j, b := range lines[:i] {
				if want := meet(a.Path[0], a.Path[1], b.Path[0], b.Path[1]); share(got[i], got[j]) != want {
					t.Fatalf("seed %d: %v and %v meet: %v", seed, got[i].Path, got[j].Path, want)
				}
			}
			if grown := planar.Length(got[i].Path) - planar.Length(a.Path); math.Abs(grown) > 1e-4 {
				t.Fatalf("seed %d: %v grew by %v", seed, got[i].Path, grown)
			}
		}
		if report.Crossings != 0 {
			t.Fatalf("seed %d: %+v", seed, report)
		}

		opts := Options{seed%2 == 0, float64(size) / 2}
		want, wantReport := join(t, crs.CRS{}, lines, opts)
		r.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
		got, report = join(t, crs.CRS{}, lines, opts)
		slices.SortFunc(got, func(a, b source.Line) int { return int(a.Feature - b.Feature) })
		if !reflect.DeepEqual(got, want) || report != wantReport {
			t.Fatalf("seed %d: the order matters: %+v, %+v", seed, report, wantReport)
		}
	}
}

func TestTangledLinesAreCountedInPartAndNotJoined(t *testing.T) {
	// Long parallel diagonals cross nowhere, and the boxes of all of them overlap.
	var lines []source.Line
	for i := range 7000 {
		x := float64(10 * i)
		lines = append(lines, road(x, 0, x+1e6, 1e6))
	}
	if _, report := join(t, crs.CRS{}, lines[:100], Options{}); report != (Report{}) {
		t.Errorf("a few: %+v", report)
	}
	if _, report := join(t, crs.CRS{}, lines, Options{}); report != (Report{Partial: true}) {
		t.Errorf("all: %+v", report)
	}
	if _, err := joinSlices(t.Context(), &crs.CRS{}, lines, nil, Options{JoinWithin: 1}); !errors.Is(err, errTangled) {
		t.Error(err)
	}
}

func TestRefusals(t *testing.T) {
	lines := []source.Line{road(0, 0, 1, 1)}
	for _, metres := range []float64{-1, math.NaN(), math.Inf(1)} {
		if _, err := joinSlices(t.Context(), &crs.CRS{}, lines, nil, Options{JoinWithin: metres}); err == nil {
			t.Errorf("%v m is accepted", metres)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := joinSlices(ctx, &crs.CRS{}, lines, nil, Options{}); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}
