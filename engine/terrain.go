package engine

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"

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
	// Bounds is the least x and y, then the greatest.
	Bounds [4]float64 `json:"bounds"`
	MinZ   float64    `json:"min_z"`
	MaxZ   float64    `json:"max_z"`
	// PlanStep and HeightStep are the spacings of the lattice of the vertices.
	PlanStep   float64 `json:"xy_step"`
	HeightStep float64 `json:"z_step"`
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
		return t, nil
	})
}

// Info describes the terrain. It reads no block.
func (t *Terrain) Info() TerrainInfo { return terrainInfo(t.tin.Info(), t.crs) }

func terrainInfo(info tin.Info, system crs.CRS) TerrainInfo {
	return TerrainInfo{
		CRS: system.String(), WKT: system.WKT, HeightUnit: system.HeightUnit().Name,
		Points: info.Points, Triangles: info.Triangles, Blocks: info.Blocks, BlockSize: info.BlockSize,
		StepsPerLoad: info.StepsPerLoad, LocateLoads: info.LocateLoads,
		Bounds: [4]float64{info.Bounds.Min[0], info.Bounds.Min[1], info.Bounds.Max[0], info.Bounds.Max[1]},
		MinZ:   info.MinZ, MaxZ: info.MaxZ, PlanStep: info.PlanStep, HeightStep: info.HeightStep,
	}
}

// walk runs one query on a cursor. at is the point that an [ErrOutside] names.
func (t *Terrain) walk(ctx context.Context, at orb.Point, query func(*tin.Cursor) error) (stats Stats, err error) {
	// One allocation serves both.
	var state struct {
		query  blocking.Query
		cursor tin.Cursor
	}
	if err := t.store.Begin(&state.query); err != nil {
		return Stats{}, err
	}
	defer state.query.End(&err)
	state.cursor = t.tin.Cursor(ctx, &state.query)
	if err = query(&state.cursor); err == ErrOutside { //nolint:errorlint // a wrapped one has its place already
		err = t.outside(at)
	}
	return Stats{state.cursor.Steps(), state.query.Loads()}, err
}

func (t *Terrain) outside(at orb.Point) error {
	number := func(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }
	point := func(p orb.Point) string { return number(p[0]) + "," + number(p[1]) }
	bounds := t.tin.Info().Bounds
	if bounds.Contains(at) {
		return fmt.Errorf("%s is %w: it is within the bounds, but in a hole or beyond the outermost points", point(at), ErrOutside)
	}
	hint := ""
	if bounds.Contains(orb.Point{at[1], at[0]}) {
		hint = "; x and y may be swapped: give the easting or the longitude first"
	}
	return fmt.Errorf("%s is %w, which spans %s to %s%s", point(at), ErrOutside, point(bounds.Min), point(bounds.Max), hint)
}
