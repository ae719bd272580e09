package roads

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/source"
)

// openLines builds and opens a network of two-way lines.
func openLines(t *testing.T, code string, paths ...orb.LineString) *Network {
	t.Helper()
	var lines []source.Line
	for _, path := range paths {
		lines = append(lines, source.Line{Path: path})
	}
	return openBuilt(t, code, source.Lines(source.Info{}, lines))
}

type graphSource struct {
	nodes []source.Node
	arcs  []source.Arc
}

func (g graphSource) ReadNetwork(_ context.Context, sink source.NetworkSink) (source.Info, error) {
	return source.Info{}, errors.Join(sink.Nodes(g.nodes), sink.Arcs(g.arcs))
}

func openBuilt(t *testing.T, code string, src source.Network) *Network {
	t.Helper()
	system, err := crs.Parse(code)
	must(t, err)
	path := filepath.Join(t.TempDir(), "roads.tinq")
	w, err := blocking.Create(path)
	must(t, err)
	b := NewBuilder(t.Context(), w, Options{Progress: func(string, int64, int64) {}})
	_, err = b.Read(t.Context(), src)
	must(t, err)
	_, err = b.Write(t.Context(), system, nil)
	must(t, err)
	_, err = w.Commit()
	must(t, err)
	store, err := blocking.Open(path, blocking.CacheLimit{})
	must(t, err)
	t.Cleanup(func() { must(t, store.Close()) })
	n, err := Open(store)
	must(t, err)
	return n
}

func TestPartOfALongSegmentIsMeasuredOnTheEllipsoid(t *testing.T) {
	n := openLines(t, "EPSG:4326", orb.LineString{{10, 60}, {10, 60.5}, {11, 61}})
	// The metres are sums of geodesics from PROJ's geod.
	for _, c := range []struct {
		a, b   orb.Point
		metres float64
	}{
		{orb.Point{10, 60}, orb.Point{10.5, 60.75}, 55708.261 + 39053.237},
		{orb.Point{10.5, 60.75}, orb.Point{11, 61}, 38905.624},
		{orb.Point{10, 60.5}, orb.Point{10.5, 60.75}, 39053.237},
		{orb.Point{10, 60.25}, orb.Point{10.5, 60.75}, 27854.659 + 39053.237},
	} {
		for _, ends := range [][2]orb.Point{{c.a, c.b}, {c.b, c.a}} {
			var route Route
			must(t, n.Route(t.Context(), &route, ends[:], 1, true))
			if math.Abs(route.Metres-c.metres) > 0.01 {
				t.Errorf("%v: %v m, want %v", ends, route.Metres, c.metres)
			}
		}
	}
}

func wantNoRoad(t *testing.T, n *Network, p orb.Point, words string) {
	t.Helper()
	if err := n.Route(t.Context(), new(Route), []orb.Point{p, p}, 100, true); !errors.Is(err, ErrNoRoad) || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want ErrNoRoad with %q", err, words)
	}
}

func TestDegreesOnAProjectedNetworkAreToldOfTheFlag(t *testing.T) {
	n := openLines(t, "EPSG:32633", orb.LineString{{500000, 4e6}, {500100, 4e6}})
	wantNoRoad(t, n, orb.Point{15, 36.1}, "--crs EPSG:4326")
}

func TestANetworkWithoutEdgesSaysSo(t *testing.T) {
	b := graphSource{nodes: []source.Node{{ID: 1, Placed: true}}}
	wantNoRoad(t, openBuilt(t, "EPSG:4326", b), orb.Point{}, "no edges")
}

// All its edges share one block, in which every column of costs is constant.
func TestADenseGraphOfEqualCostsIsSound(t *testing.T) {
	var b graphSource
	for from := range int64(370) {
		for to := range from {
			b.arcs = append(b.arcs, source.Arc{From: from, To: to, Cost: 1}, source.Arc{From: to, To: from, Cost: 1})
		}
	}
	must(t, openBuilt(t, "EPSG:4326", b).withTrip(func(t *trip) error {
		_, err := t.cheapest(0, 1)
		return err
	}))
}
