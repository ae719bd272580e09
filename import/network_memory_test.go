package importer

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

// The roads below have nodes with huge ids in no order, and each road ends where the
// next begins.
func scatteredID(node int) int64 { return int64(uint64(node+1) * 0x9e3779b97f4a7c15 >> 1) }

func scatteredAt(node int) orb.Point {
	return orb.Point{float64(node%1000) / 100, float64(node/1000) / 100}
}

// heldWhileReading reads a network in a tiny budget, and returns the most that the live
// heap has grown by while the sink was called.
func heldWhileReading(t *testing.T, paths []string, line func(source.Line), node func(source.Node)) (most int64) {
	t.Helper()
	before, calls := liveHeap(), 0
	src, err := Network(paths, Options{})
	if err != nil {
		t.Fatal(err)
	}
	look := func() {
		if calls++; calls%5000 == 1 {
			most = max(most, liveHeap()-before)
		}
	}
	err = spill.Within(t.Context(), t.TempDir(), 1<<20, func(ctx context.Context) error {
		_, err := src.ReadNetwork(ctx, source.NetworkSink{
			Line: func(l source.Line) error { line(l); look(); return nil },
			Arcs: func([]source.Arc) error { return nil },
			Nodes: func(nodes []source.Node) error {
				for _, n := range nodes {
					node(n)
				}
				look()
				return nil
			},
		})
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return most
}

func TestTheNodesOfAnUnsortedExtractAreNotHeld(t *testing.T) {
	const ways, steps = 12_000, 8
	var text strings.Builder
	for _, way := range rand.New(rand.NewPCG(1, 2)).Perm(ways) {
		fmt.Fprintf(&text, `<way id="%d">`, way+1)
		for node := way * steps; node <= (way+1)*steps; node++ {
			fmt.Fprintf(&text, `<nd ref="%d"/>`, scatteredID(node))
		}
		fmt.Fprintf(&text, `<tag k="highway" v="residential"/><tag k="name" v="%d"/><tag k="access" v="%s"/></way>`,
			way, map[bool]string{true: "destination", false: "yes"}[way == ways-10])
		for node := way * steps; node < (way+1)*steps+way/(ways-1); node++ {
			fmt.Fprintf(&text, `<node id="%d" lon="%g" lat="%g"/>`, scatteredID(node), scatteredAt(node)[0], scatteredAt(node)[1])
		}
	}
	paths := files{"in.osm": "<osm>" + text.String() + "</osm>"}.write(t, "in.osm")
	text.Reset()
	way := 0
	held := heldWhileReading(t, paths, func(l source.Line) {
		// The roads behind the one for residents are local too.
		right := len(l.Nodes) == steps+1 && l.Name == fmt.Sprint(way) && l.Local == (way >= ways-10)
		for i, id := range l.Nodes {
			right = right && id == scatteredID(way*steps+i) && l.Path[i] == scatteredAt(way*steps+i)
		}
		if way++; !right {
			t.Fatalf("way %d is %+v", way, l)
		}
	}, nil)
	if way != ways || held > 8*ways*steps {
		t.Errorf("%d ways took %d bytes", way, held)
	}
}

func TestTheNodesOfTablesAreNotHeld(t *testing.T) {
	const rows = 50_000
	for name, header := range map[string]string{"an edge list": "source,target,cost,wkt\n", "lines with ids at their ends": "source,target,other,wkt\n"} {
		var text strings.Builder
		at := make(map[int64]orb.Point)
		for _, row := range rand.New(rand.NewPCG(1, 2)).Perm(rows) {
			a, b := scatteredAt(row), scatteredAt(row+1)
			at[scatteredID(row)], at[scatteredID(row+1)] = a, b
			fmt.Fprintf(&text, "%d,%d,1,\"LINESTRING(%g %g,%g %g)\"\n", scatteredID(row), scatteredID(row+1), a[0], a[1], b[0], b[1])
		}
		paths := files{"in.csv": header + text.String()}.write(t, "in.csv")
		text.Reset()
		seen := 0
		see := func(n source.Node) {
			if seen++; n.At != at[n.ID] {
				t.Fatalf("%s: %+v", name, n)
			}
		}
		held := heldWhileReading(t, paths, func(l source.Line) {
			for i, id := range l.Nodes {
				see(source.Node{ID: id, At: l.Path[i]})
			}
		}, see)
		if seen <= rows || held > 24*rows {
			t.Errorf("%s: %d nodes took %d bytes", name, seen, held)
		}
	}
}
