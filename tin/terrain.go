package tin

import (
	"encoding/json"
	"errors"
	"math"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/lattice"
	"github.com/tinquery/tinquery/internal/locator"
	"github.com/tinquery/tinquery/internal/piece"
)

// Point is a point of a terrain's fine lattice, with integer fields X and Y.
// The fine lattice holds every vertex, and has nearly the resolution of a
// float64 in between, so that all tests on a query's points can be exact.
type Point = geom.Point

// Vertex is a [Point] with an integer height Z.
type Vertex = geom.Vertex

// ErrNoTerrain is returned by [Open] for a file that holds none.
var ErrNoTerrain = errors.New("the file holds no terrain")

// Terrain is a stored terrain. It is safe for many goroutines.
type Terrain struct {
	store   *blocking.Store
	header  header
	frame   piece.Frame
	pieces  *blocking.Table[piece.Piece]
	locator locator.Tree
	keys    keyTexts
	// Units of the fine lattice, and of heights, to a unit of the source.
	planScale, heightScale float64
	// Queries are put on every resolution-th point of the fine lattice, of which
	// there are queryScale to a unit of the source.
	resolution int64
	queryScale float64
}

// Info describes a terrain.
type Info struct {
	// Triangles does not count void ones.
	Points, Triangles int64
	Blocks, BlockSize int
	// StepsPerLoad is the guarantee: after Locate, a walk of K steps loads at
	// most ⌈K/StepsPerLoad⌉ blocks, whatever the cache.
	StepsPerLoad int
	// LocateLoads is the most blocks that Locate loads. It is 0 for a terrain
	// with so many long slivers that Locate may have to walk across blocks.
	LocateLoads int
	// Area is that of the ground in plan, in square metres.
	Area       float64
	Bounds     orb.Bound
	MinZ, MaxZ float64
	// PlanStep and HeightStep are the spacings of the vertices' lattice.
	PlanStep, HeightStep float64
	// Keys counts the distinct keys that triangles have, and KeyField names the
	// attribute that they come from.
	Keys     int
	KeyField string
	// MaxError is the bound within which the terrain was thinned, or nil.
	MaxError *float64
}

// Open returns the terrain of a store. It reads no block.
func Open(store *blocking.Store) (*Terrain, error) {
	pieces, pages := store.Section(piecesSection), store.Section(locatorSection)
	if pieces == nil {
		return nil, ErrNoTerrain
	}
	t := &Terrain{store: store}
	h := &t.header
	if err := json.Unmarshal(pieces.Header(), h); err != nil || pages == nil || !h.valid() ||
		h.Triangles < 1 || h.Triangles > int64(pieces.Len())*piece.MaxSize {
		return nil, store.Damaged("the terrain's header", errors.New("it is malformed"))
	}
	fine := int64(math.Pow10(h.fineDecimals()))
	t.planScale, t.heightScale = math.Pow10(h.Plan.Decimals+h.fineDecimals()), math.Pow10(h.Height.Decimals)
	if t.resolution, t.queryScale = 1, t.planScale; h.Rounded {
		t.resolution, t.queryScale = fine, math.Pow10(h.Plan.Decimals)
	}
	t.frame = piece.Frame{
		Origin: Vertex{Point: Point{X: h.Origin[0] * fine, Y: h.Origin[1] * fine}, Z: h.Origin[2]},
		Plan:   h.Plan.Step * fine, Height: h.Height.Step, Keys: uint32(h.Keys),
	}
	var err error
	if t.keys, err = openKeys(store, int(h.Keys)); err != nil {
		return nil, err
	}
	t.locator = locator.Open(pages)
	t.pieces = blocking.NewTable(pieces, func(_ blocking.BlockID, block []byte) (piece.Piece, int, error) {
		p, err := piece.Decode(block, t.frame)
		if err != nil {
			return p, 0, err
		}
		return p, p.Size(), nil
	})
	return t, nil
}

// Info describes the terrain.
func (t *Terrain) Info() Info { return t.header.info(t.pieces.Len()) }

func (h *header) info(blocks int) Info {
	info := Info{
		Points: h.Points, Triangles: h.Triangles - h.Voids, Blocks: blocks, BlockSize: h.BlockSize, StepsPerLoad: h.Collar + 1,
		Bounds: orb.Bound{
			Min: orb.Point{h.at(0, 0), h.at(1, 0)},
			Max: orb.Point{h.at(0, h.Extent[0]), h.at(1, h.Extent[1])},
		},
		Keys: int(h.Keys), KeyField: h.KeyField, MaxError: h.MaxError,
		Area: h.Area, MinZ: h.at(2, 0), MaxZ: h.at(2, h.Extent[2]),
		PlanStep:   float64(h.Plan.Step) / math.Pow10(h.Plan.Decimals),
		HeightStep: float64(h.Height.Step) / math.Pow10(h.Height.Decimals),
	}
	if h.Uncovered == 0 {
		info.LocateLoads = h.LocatorDepth + 1
	}
	return info
}

// Snap returns the point of the fine lattice that is nearest to p. It fails if
// p is not finite, or so far away that the lattice does not reach it.
//
// If the source's coordinates had no last decimal, p is rounded as they were, so
// that a point of the source is always a vertex.
func (t *Terrain) Snap(p orb.Point) (Point, bool) {
	const reach = geom.MaxCoordinate / 4
	if !(math.Abs(p[0])*t.planScale < reach && math.Abs(p[1])*t.planScale < reach) {
		return Point{}, false
	}
	return Point{X: lattice.Units(p[0], t.queryScale) * t.resolution, Y: lattice.Units(p[1], t.queryScale) * t.resolution}, true
}

// Resolution returns the distance between the points that Snap can return.
func (t *Terrain) Resolution() int64 { return t.resolution }

// Coordinate converts an x or a y from the fine lattice to the source's unit.
// That of a vertex comes back as the number that its decimals parse to.
func (t *Terrain) Coordinate(v float64) float64 { return v / t.planScale }

// Height converts a [Vertex]'s Z, or a value between such, to the source's unit.
func (t *Terrain) Height(z float64) float64 { return z / t.heightScale }

// Spacing returns the distance on the fine lattice of which every difference
// between the coordinates of vertices is a multiple.
func (t *Terrain) Spacing() int64 { return t.frame.Plan }

// Scales returns what [Terrain.Coordinate] and [Terrain.Height] divide by.
func (t *Terrain) Scales() (plan, height float64) { return t.planScale, t.heightScale }

// Reach returns the greatest magnitude of a vertex's x or y on the fine lattice.
func (t *Terrain) Reach() int64 {
	low, high := t.frame.Origin.Point, t.clamp(Point{X: math.MaxInt64, Y: math.MaxInt64})
	return max(-low.X, -low.Y, high.X, high.Y)
}
