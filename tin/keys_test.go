package tin_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/testtin"
	"github.com/tinquery/tinquery/source"
	"github.com/tinquery/tinquery/tin"
)

func TestEachTriangleHasTheKeyOfItsCentroid(t *testing.T) {
	testtin.Each(t, 1500, func(t *testing.T, g testtin.Ground, _ testtin.Built, random *rand.Rand) {
		g = g.WithKeys(1)
		b := g.Build(t, tin.Options{BlockSize: tin.MinBlockSize})
		if err := b.Check(t.Context(), nil); err != nil {
			t.Fatal(err)
		}
		keyed := 0
		for range 30 {
			b.Walk(t, func(c *tin.Cursor, _ *blocking.Query) {
				start := g.Points[random.IntN(len(g.Points))]
				at, _ := b.Snap(orb.Point{start.X, start.Y})
				c.Locate(at)
				for range 100 {
					want := g.Key(b.Triangle(c))
					if c.Void() {
						want = ""
					}
					if got := c.KeyText(c.Key()); got != want || c.FindKey(want) != c.Key() {
						t.Fatalf("%v has the key %q, want %q", b.Triangle(c), got, want)
					}
					if c.Cross(random.IntN(3)); want != "" {
						keyed++
					}
				}
			})
		}
		if keyed == 0 {
			t.Error("no walk met a key")
		}
	})
}

func TestManyKeysAreReadOnlyWhenAsked(t *testing.T) {
	const side = 40
	var g testtin.Ground
	var want []string
	for i := range (side + 1) * (side + 1) {
		x, y := float64(i%(side+1)), float64(i/(side+1))
		if g.Points = append(g.Points, source.Point{X: x, Y: y}); x < side && y < side {
			square := orb.Bound{Min: orb.Point{x, y}, Max: orb.Point{x + 1, y + 1}}
			want = append(want, fmt.Sprint("parcel ", x, y))
			g.Areas = append(g.Areas, source.Area{Shape: orb.MultiPolygon{square.ToPolygon()}, Text: want[len(want)-1]})
		}
	}
	b := g.Build(t, tin.Options{BlockSize: tin.MinBlockSize})
	slices.Sort(want)
	if got, err := b.Keys(); err != nil || !slices.Equal(got, want) || b.Info().Keys != side*side {
		t.Fatalf("%d keys, %v", len(got), err)
	}
	if header := b.Store.Section("terrain.keys").Header(); len(header) > 0 {
		t.Errorf("Open reads %d bytes of keys", len(header))
	}
	b.Walk(t, func(c *tin.Cursor, q *blocking.Query) {
		at, _ := b.Snap(orb.Point{31.5, 7.25})
		c.Locate(at)
		before := q.Loads()
		if got := c.KeyText(c.Key()); got != "parcel 31 7" || q.Loads() != before+1 {
			t.Errorf("%q after %d loads", got, q.Loads()-before)
		}
		if c.FindKey("parcel 31 7") != c.Key() || c.FindKey("parcel") != 0 || c.FindKey("z") != 0 {
			t.Error("FindKey is wrong")
		}
	})
}
