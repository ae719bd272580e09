package engine

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/pathquery"
	"github.com/tinquery/tinquery/tin"
)

// ErrOutside is returned for a point or a line that misses the terrain.
var ErrOutside = pathquery.ErrOutside

// terrainCRSSection has no blocks. Its header is the terrain's CRS, as JSON.
const terrainCRSSection = "terrain.crs"

// Terrain is the ground that a [DB] holds: a surface of triangles. It is safe for many goroutines.
type Terrain struct {
	store *blocking.Store
	tin   *tin.Terrain
	crs   crs.CRS
	view  *view
	info  TerrainInfo
	// period is the full circle if the longitudes, west to east, run past half of it.
	period, west, east float64
}

// TerrainInfo describes a terrain.
type TerrainInfo struct {
	// CRS is a code such as "EPSG:2154", or else a name, or empty for plain
	// metres. WKT defines a system that has no code.
	CRS string `json:"crs"`
	WKT string `json:"wkt,omitempty"`
	// HeightUnit is "metre", "foot", "US survey foot", or as the CRS names it.
	HeightUnit string `json:"z_unit"`
	Points     int64  `json:"points"`
	Triangles  int64  `json:"triangles"`
	Blocks     int    `json:"blocks"`
	BlockSize  int    `json:"block_size"`
	// StepsPerLoad is a guarantee: once its start is located, a walk of K steps
	// loads at most 1 + ⌈K/StepsPerLoad⌉ blocks, with a cache of one block.
	StepsPerLoad int `json:"steps_per_load"`
	// LocateLoads is the most blocks that locating a point loads. It is 0 where
	// many long slivers leave no such bound.
	LocateLoads int `json:"locate_loads,omitempty"`
	// Area is that of the ground in plan, in square metres.
	Area float64 `json:"area"`
	// Bounds is the least x and y, then the greatest.
	Bounds [4]float64 `json:"bounds"`
	MinZ   float64    `json:"min_z"`
	MaxZ   float64    `json:"max_z"`
	// PlanStep and HeightStep are the spacings of the lattice of the vertices.
	PlanStep   float64 `json:"xy_step"`
	HeightStep float64 `json:"z_step"`
	// Keys counts the different keys of the triangles, and KeyField names the
	// attribute from which they came.
	Keys     int64  `json:"keys,omitempty"`
	KeyField string `json:"key_field,omitempty"`
	// MaxError is the height within which the terrain was thinned, if it was.
	MaxError *float64 `json:"max_error,omitempty"`
}

// Terrain returns the file's terrain, or [ErrNoTerrain].
func (db *DB) Terrain() (*Terrain, error) {
	return db.terrain.get(func() (*Terrain, error) {
		surface, err := tin.Open(db.store)
		if errors.Is(err, ErrNoTerrain) {
			return nil, fmt.Errorf("%s: %w", db.store.Path(), err)
		} else if err != nil {
			return nil, err
		}
		t := &Terrain{store: db.store, tin: surface}
		if section := db.store.Section(terrainCRSSection); section != nil {
			if err := json.Unmarshal(section.Header(), &t.crs); err != nil {
				return nil, db.store.Damaged(terrainCRSSection, err)
			}
		}
		t.info = terrainInfo(surface.Info(), t.crs)
		if t.west, t.east = t.info.Bounds[0], t.info.Bounds[2]; t.crs.Geographic() && max(-t.west, t.east) > fullCircle(t.crs)/2 {
			t.period = fullCircle(t.crs)
		}
		return t, nil
	})
}

// Info describes the terrain. It reads no block.
func (t *Terrain) Info() TerrainInfo { return t.info }

// In returns the terrain as seen in another coordinate system, such as
// "EPSG:4326": its queries take and return points in that one. Heights, lengths
// and aspects stay as they are, and a profile stays straight in the terrain's own
// system. Longitudes run on past ±180 where the terrain crosses that meridian.
func (t *Terrain) In(system string) (*Terrain, error) {
	seen := *t
	var err error
	if seen.view, err = newView(system, t.crs); err != nil {
		return nil, err
	}
	seen.view.centre(t.tin.Info().Bounds.Center())
	seen.info = terrainInfo(t.tin.Info(), t.crs)
	seen.view.describe(&seen.info.CRS, &seen.info.WKT, &seen.info.Bounds)
	return &seen, nil
}

// Accuracy returns the metres by which the datum shift of [Terrain.In] may
// misplace a point, if that is known. It is 0 where there is no shift.
func (t *Terrain) Accuracy() (metres float64, known bool) { return t.view.accuracy() }

func terrainInfo(info tin.Info, system crs.CRS) TerrainInfo {
	return TerrainInfo{
		CRS: system.String(), WKT: system.WKT, HeightUnit: system.HeightUnit().Name,
		Points: info.Points, Triangles: info.Triangles, Blocks: info.Blocks, BlockSize: info.BlockSize,
		StepsPerLoad: info.StepsPerLoad, LocateLoads: info.LocateLoads, Area: info.Area,
		Bounds: flatBounds(info.Bounds),
		MinZ:   info.MinZ, MaxZ: info.MaxZ, PlanStep: info.PlanStep, HeightStep: info.HeightStep,
		Keys: int64(info.Keys), KeyField: info.KeyField, MaxError: info.MaxError,
	}
}

// inward takes a query's point to the terrain's own coordinates. Where its
// longitudes run past ±180, that may be once round the globe.
func (t *Terrain) inward(p orb.Point) (orb.Point, error) {
	p, err := t.view.inward(p)
	if t.period != 0 && (p[0] < t.west || p[0] > t.east) {
		p[0] += math.Round(((t.west+t.east)/2-p[0])/t.period) * t.period
	}
	return p, err
}

// fullCircle returns 360 degrees in the unit of a geographic system.
func fullCircle(system crs.CRS) float64 {
	return math.Round(2*math.Pi*system.Ellipsoid.A/system.Unit().Metres*1e9) / 1e9
}

// walk runs one query on a cursor, with its first point in the terrain's own
// coordinates.
func (t *Terrain) walk(ctx context.Context, at orb.Point, query func(*tin.Cursor, orb.Point) error) (Stats, error) {
	start, err := t.inward(at)
	if err != nil {
		return Stats{}, t.outside(at)
	}
	stats, err := t.withCursor(ctx, func(c *tin.Cursor) error { return query(c, start) })
	if err == ErrOutside { //nolint:errorlint // a wrapped one has its place already
		err = t.outside(at)
	}
	return stats, err
}

// walker is the state of one query.
type walker struct {
	query  blocking.Query
	cursor tin.Cursor
}

var walkers = sync.Pool{New: func() any { return new(walker) }}

func (w *walker) release() {
	w.cursor = tin.Cursor{}
	walkers.Put(w)
}

func (t *Terrain) withCursor(ctx context.Context, query func(*tin.Cursor) error) (stats Stats, err error) {
	state := walkers.Get().(*walker)
	defer state.release()
	if err := t.store.Begin(&state.query); err != nil {
		return Stats{}, err
	}
	defer state.query.End(&err)
	state.cursor = t.tin.Cursor(ctx, &state.query)
	err = query(&state.cursor)
	return Stats{state.cursor.Steps(), state.query.Loads()}, err
}

func (t *Terrain) outside(at orb.Point) error {
	inBounds := func(p orb.Point) bool {
		p, err := t.inward(p)
		return err == nil && !math.IsNaN(p[0]+p[1]) && t.tin.Info().Bounds.Contains(p)
	}
	if inBounds(at) {
		return fmt.Errorf("the point %s is %w: it is within the bounds, but in a hole or beyond the outermost points", crs.PointText(at), ErrOutside)
	}
	hint := ""
	if inBounds(orb.Point{at[1], at[0]}) {
		hint = "; x and y may be swapped: give the easting or the longitude first"
	} else if t.view == nil && t.crs.String() != "" && !t.crs.Geographic() && math.Abs(at[0]) <= 180 && math.Abs(at[1]) <= 90 {
		hint = "; for longitude and latitude, ask with --crs EPSG:4326"
	}
	b := t.info.Bounds
	return fmt.Errorf("the point %s is %w, which spans %s to %s%s",
		crs.PointText(at), ErrOutside, crs.PointText(orb.Point(b[:2])), crs.PointText(orb.Point(b[2:])), hint)
}
