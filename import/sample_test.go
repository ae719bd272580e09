package importer

import (
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/source"
)

func TestEverySampleRoadCanBeReachedAndLeft(t *testing.T) {
	c, err := readNetwork([]string{"../testdata/terrains/roads.geojson"}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, against := range []bool{false, true} {
		next := map[orb.Point][]orb.Point{}
		for _, line := range c.lines {
			if against {
				line.Path.Reverse()
			}
			for i, to := range line.Path[1:] {
				from := line.Path[i]
				next[from], next[to] = append(next[from], to), append(next[to], to)
				if line.Direction == source.BothWays {
					next[to] = append(next[to], from)
				}
			}
		}
		for pending := c.lines[0].Path[:1:1]; len(pending) > 0; {
			p := pending[0]
			pending = append(pending[1:], next[p]...)
			delete(next, p)
		}
		if len(next) > 0 {
			t.Errorf("%d vertices are cut off", len(next))
		}
	}
}
