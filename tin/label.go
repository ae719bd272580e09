package tin

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/inside"
)

// keyer gives triangles the text of the first area that has one and holds the centroid.
// It is safe for many goroutines, but for dropUnused.
type keyer struct {
	header *header
	// Outlines are put on a lattice that is so many times finer than the vertices', and
	// reaches far beyond them.
	fine  int64
	plots []plot
	// texts are those of the plots, in order. Their ranks count from 1.
	texts []string
	// For each rank: whether a triangle has it, and its key.
	seen []atomic.Bool
	keys []uint32
	// none says that no triangle has turned out to have a key.
	none bool
}

// plot is a polygon near the terrain.
type plot struct {
	polygon orb.Polygon
	// shift moves it along x. box is its extent, in thirds of a fine step.
	shift float64
	box   geom.Box
	rank  uint32
}

// newKeyer returns nil if no area can give a key.
func newKeyer(h *header, opts *Options) *keyer {
	k, bounds := &keyer{header: h, fine: 1}, h.info(0).Bounds
	for k.fine < 1e6 && max(h.Extent[0], h.Extent[1]) < 1<<36/k.fine {
		k.fine *= 10
	}
	var texts []string
	for _, area := range opts.Areas {
		for _, polygon := range area.Shape {
			for _, shift := range slices.Compact([]float64{0, opts.Period, -opts.Period}) {
				b := polygon.Bound()
				if b.Min[0], b.Max[0] = b.Min[0]+shift, b.Max[0]+shift; area.Text != "" && b.Intersects(bounds) {
					texts, k.plots = append(texts, area.Text), append(k.plots, plot{polygon, shift, geom.BoxOf(k.place(b.Min, 0), k.place(b.Max, 0)), 0})
				}
			}
		}
	}
	if texts == nil {
		return nil
	}
	k.texts = slices.Compact(slices.Sorted(slices.Values(texts)))
	for i, text := range texts {
		rank, _ := slices.BinarySearch(k.texts, text)
		k.plots[i].rank = uint32(rank + 1)
	}
	k.seen, k.keys = make([]atomic.Bool, len(k.texts)+1), make([]uint32, len(k.texts)+1)
	for rank := range k.keys {
		k.keys[rank] = uint32(rank)
	}
	return k
}

// place returns a point, moved along x, in thirds of a fine step.
func (k *keyer) place(p orb.Point, shift float64) geom.Point {
	h := k.header
	convert := func(v float64, i int) int64 {
		steps := (float64(v*math.Pow10(h.Plan.Decimals)) - float64(h.Origin[i])) / float64(h.Plan.Step)
		return int64(math.Round(max(min(steps*float64(3*k.fine), geom.MaxCoordinate/2), -geom.MaxCoordinate/2)))
	}
	return geom.Point{X: convert(p[0]+shift, 0), Y: convert(p[1], 1)}
}

// rank returns the rank of the text of each triangle, or 0. A void has none.
func (k *keyer) rank(mesh *delaunay.Mesh) []uint32 {
	centroids := centroids(mesh)
	for t, c := range centroids {
		centroids[t] = geom.Point{X: c.X * k.fine, Y: c.Y * k.fine}
	}
	index, box, ranks := inside.New(centroids), geom.BoxOf(centroids...), make([]uint32, len(centroids))
	index.Exclusive = true
	for i := range k.plots {
		p := &k.plots[i]
		if !p.box.Touches(box) {
			continue
		}
		index.FindWithin(func(yield func(a, b geom.Point) bool) {
			for _, ring := range p.polygon {
				for j, a := range ring {
					if !yield(k.place(a, p.shift), k.place(ring[(j+1)%len(ring)], p.shift)) {
						return
					}
				}
			}
		}, func(t int) {
			if ranks[t] == 0 && !mesh.Void[t] {
				ranks[t] = p.rank
			}
		})
	}
	return ranks
}

// give turns ranks into keys, and notes those of the owned triangles.
func (k *keyer) give(ranks []uint32, owned []delaunay.TriangleID) {
	for _, t := range owned {
		if seen := &k.seen[ranks[t]]; !seen.Load() {
			seen.Store(true)
		}
	}
	for t, rank := range ranks {
		ranks[t] = k.keys[rank]
	}
}

// dropUnused gives keys only to the texts that triangles have had, and reports whether
// there were others.
func (k *keyer) dropUnused() (changed bool) {
	var count uint32
	for rank := 1; rank < len(k.keys); rank++ {
		var key uint32
		if k.seen[rank].Load() {
			count++
			key = count
		}
		changed, k.keys[rank] = changed || key != k.keys[rank], key
	}
	k.none = count == 0
	return changed
}

// used returns the texts that have keys.
func (k *keyer) used() (texts []string) {
	for i, text := range k.texts {
		if k.keys[i+1] != 0 {
			texts = append(texts, text)
		}
	}
	return texts
}
