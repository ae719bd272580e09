package tin

import (
	"math"
	"math/bits"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/lattice"
	"github.com/tinquery/tinquery/internal/piece"
)

const (
	piecesSection  = "terrain.pieces"
	locatorSection = "terrain.locator"
)

// The block sizes that [Write] takes, in bytes.
const (
	MinBlockSize     = 1 << 10
	MaxBlockSize     = 64 << 10
	DefaultBlockSize = 8 << 10
)

// collarDepth gives a collar of 1 at the least block size, and one more with
// each doubling.
func collarDepth(blockSize int) int { return bits.Len(uint(blockSize / MinBlockSize)) }

// header is the header of the pieces' section, as JSON.
type header struct {
	Points    int64 `json:"points"`
	Triangles int64 `json:"triangles"`
	// Voids counts those of the triangles that are no ground.
	Voids int64 `json:"voids"`
	// Area is that of the ground, in square metres.
	Area float64 `json:"area"`
	// Forced counts the edges that are not Delaunay, because lines, given triangles
	// or an outline override that rule.
	Forced int64 `json:"forced,omitempty"`
	// MaxError is the bound within which the terrain was thinned, if it was.
	MaxError *float64 `json:"max_error,omitempty"`
	// Keys counts the distinct keys, which come from the attribute KeyField.
	Keys     int64  `json:"keys,omitempty"`
	KeyField string `json:"key_field,omitempty"`
	// Rounded says that x and y had no last decimal, and were cut short.
	Rounded   bool `json:"rounded"`
	BlockSize int  `json:"block_size"`
	Collar    int  `json:"collar"`
	// LocatorDepth is the most pages on a path through the locator.
	LocatorDepth int `json:"locator_depth"`
	// Uncovered counts the blocks that lack a triangle that meets their cell.
	Uncovered int64 `json:"uncovered"`

	// Coordinate i is (Origin[i] + n×Step) / 10^Decimals, for n from 0 to
	// Extent[i], with the step and decimals of the plan or of heights.
	Origin [3]int64 `json:"origin"`
	Extent [3]int64 `json:"extent"`
	Plan   axis     `json:"plan"`
	Height axis     `json:"height"`
	// Stretch multiplies x and y for the in-circle test, so that circles are
	// round on the ground.
	Stretch [2]int64 `json:"stretch"`
}

type axis struct {
	Decimals int   `json:"decimals"`
	Step     int64 `json:"step"`
}

// rootCell holds the tripled centroid of every triangle, and every vertex.
func (h *header) rootCell() geom.Box {
	return geom.Box{Max: geom.Point{X: 3*h.Extent[0] + 1, Y: 3*h.Extent[1] + 1}}
}

func (h *header) axis(i int) axis { return [3]axis{h.Plan, h.Plan, h.Height}[i] }

// at returns coordinate i in the source's units, some steps from the origin.
func (h *header) at(i int, steps int64) float64 {
	return float64(h.Origin[i]+steps*h.axis(i).Step) / math.Pow10(h.axis(i).Decimals)
}

// steps is the inverse of at, to the nearest step.
func (h *header) steps(i int, v float64) float64 {
	units := math.RoundToEven(v * math.Pow10(h.axis(i).Decimals))
	return math.RoundToEven((units - float64(h.Origin[i])) / float64(h.axis(i).Step))
}

func (h *header) point(p geom.Point) orb.Point { return orb.Point{h.at(0, p.X), h.at(1, p.Y)} }

// maxStretch is the greater of the two factors that make circles round.
const maxStretch = 1 << 12

// stretch returns whole numbers in about the ratio of the two units.
func stretch(unitX, unitY float64) [2]int64 {
	factor := func(unit float64) int64 { return max(int64(math.Round(unit/max(unitX, unitY)*maxStretch)), 1) }
	x, y := factor(unitX), factor(unitY)
	return [2]int64{x / lattice.GCD(x, y), y / lattice.GCD(x, y)}
}

// stretched returns a point as the in-circle test takes it.
func (h *header) stretched(p geom.Point) geom.Point {
	return geom.Point{X: p.X * h.Stretch[0], Y: p.Y * h.Stretch[1]}
}

// text writes a point, given in steps, as the user would type it.
func (h *header) text(p geom.Point) string {
	return crs.PointText(h.point(p))
}

// magnitude bounds coordinate i in units of its last decimal.
func (h *header) magnitude(i int) float64 {
	a := h.axis(i)
	return max(math.Abs(float64(h.Origin[i])), math.Abs(float64(h.Origin[i])+float64(float64(h.Extent[i])*float64(a.Step))))
}

func (h *header) valid() bool {
	for i := range 3 {
		if a := h.axis(i); a.Decimals < 0 || a.Decimals > 12 || a.Step < 1 || a.Step > piece.MaxStep ||
			h.Extent[i] < 0 || h.magnitude(i) > piece.MaxStep {
			return false
		}
	}
	return h.Keys >= 0 && h.Keys <= min(h.Triangles, math.MaxInt32) &&
		h.BlockSize >= MinBlockSize && h.BlockSize <= MaxBlockSize && h.Collar >= 0 && h.Collar <= 64 &&
		min(h.Stretch[0], h.Stretch[1]) >= 1 && max(h.Stretch[0], h.Stretch[1]) <= maxStretch
}

// fineDecimals returns how many more decimals the points of queries get: as
// many as a float64 can vouch for, and at least one, so that every edge has its
// middle on the lattice.
func (h *header) fineDecimals() int {
	magnitude, decimals := max(h.magnitude(0), h.magnitude(1)), 1
	for decimals < 9 && magnitude*math.Pow10(decimals+1) <= 1<<50 {
		decimals++
	}
	return decimals
}
