package budget

import (
	"fmt"

	"github.com/paulmach/orb"
)

// Polygons counts key polygons, which stay in memory while a terrain is built.
type Polygons struct{ count, vertices, bytes int64 }

// besidePolygons is what the build needs for all else.
const besidePolygons = 72 << 20

// Add counts an area.
func (p *Polygons) Add(shape orb.MultiPolygon, text string) {
	const area, polygon, ring, vertex = 96, 64, 32, 18
	p.count, p.bytes = p.count+1, p.bytes+area+int64(len(text))+polygon*int64(len(shape))
	for _, rings := range shape {
		for _, r := range rings {
			p.vertices, p.bytes = p.vertices+int64(len(r)), p.bytes+ring+vertex*int64(len(r))
		}
	}
}

// Bytes returns their share of a budget: the polygons, a copy in the terrain's
// system, and the collector's slack.
func (p *Polygons) Bytes() int64 { return 3 * p.bytes }

// Fit reports whether a build with these polygons can keep to a budget. A few are
// always within its margin.
func (p *Polygons) Fit(have int64) bool { return p.Bytes() <= max(have-besidePolygons, 1<<20) }

// Check is [Need] for a build with these polygons.
func (p *Polygons) Check(have int64) error {
	if p.Fit(have) {
		return nil
	}
	return Need(have, besidePolygons+p.Bytes(), fmt.Sprintf("a terrain with %d key polygons of %d vertices", p.count, p.vertices))
}
