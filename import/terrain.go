package importer

import (
	"context"
	"math"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/gpkg"
	"github.com/tinquery/tinquery/import/internal/xyz"
	"github.com/tinquery/tinquery/source"
)

const batchSize = 4096

// Terrain returns the files as one source: the chosen points of LiDAR, the cells
// of rasters, the triangles of meshes, the rows of tables, and every vertex of
// any other shape. It checks that each file exists and has a format that is
// read; the source reads them, as often as it is asked.
func Terrain(paths []string, opts Options) (source.Terrain, error) {
	in, err := open(paths, opts, forTerrain)
	if err != nil {
		return nil, err
	}
	return terrain{in}, nil
}

type terrain struct{ inputs }

func (t terrain) ReadTerrain(ctx context.Context, sink source.TerrainSink) (source.Info, error) {
	watch, lookAhead := t.watchers(ctx, sink.Progress)
	clouds, err := openClouds(t.inputs, lookAhead)
	if err != nil {
		return source.Info{Name: t.name()}, err
	}
	p := &points{sink: sink, watch: watch, batch: make([]source.Point, 0, batchSize)}
	info, err := t.readAll("points with heights", lookAhead, func(r *reading) (err error) {
		if r.input, err = r.withTable(ctx, gpkg.ForTerrain); err != nil {
			return err
		}
		switch p.reading, p.noData, p.voidFaces = r, 0, 0; {
		case r.format == formatTable:
			err = p.readTable()
		case r.format == formatLAS:
			err = clouds.read(p)
		case r.format == formatLandXML:
			err = p.readSurface()
		case r.cells != nil:
			err = p.readCells()
		default:
			err = p.readFeatures()
		}
		if r.incidental && holdsNothing(err) {
			r.note("Passed over, for having no Z and no column that is named as a height or by --z-field.")
			return nil
		} else if err != nil {
			return err
		}
		return p.finish()
	})
	if err == nil || holdsNothing(err) {
		notes, noneChosen := clouds.report(len(t.files))
		if info.Notes = append(notes, info.Notes...); noneChosen != nil {
			err = noneChosen
		}
	}
	return info, err
}

// points passes the content of a file to a sink.
type points struct {
	*reading
	sink      source.TerrainSink
	watch     file.Watcher
	batch     []source.Point
	triangles []source.Triangle
	// noData and voidFaces count the points and the triangles that lack a height.
	noData, voidFaces int64
}

func (p *points) add(point source.Point) error {
	if isNoData(point.Z) {
		p.noData++
		return nil
	}
	if p.batch = append(p.batch, point); len(p.batch) < batchSize {
		return nil
	}
	return p.flush()
}

// isNoData knows the values that stand for a missing height in grids, and so in
// the points that are exported from them.
func isNoData(z float64) bool {
	return z <= -9999 && (z == -9999 || z == -32767 || z == -32768 || z == -99999 || z == -999999) || math.Abs(z) >= 1e38
}

func (p *points) flush() error {
	batch := p.batch
	p.batch = batch[:0]
	return p.pass(batch)
}

func (p *points) pass(batch []source.Point) error {
	if len(batch) == 0 {
		return nil
	}
	if err := p.take(batch); err != nil {
		return err
	}
	return p.sink.Points(batch)
}

func (p *points) finish() error {
	if err := p.flush(); err != nil {
		return err
	}
	if err := p.flushTriangles(); err != nil {
		return err
	}
	if err := p.settleCRS(); err != nil {
		return err
	}
	p.noteSkipped(p.noData, "point", " with a no-data value such as -9999 for a height")
	p.noteSkipped(p.voidFaces, "triangle", " with a no-data value such as -9999 for a height")
	p.settleHeights()
	return nil
}

// openTable opens a table of x and y, and of heights unless plan is set.
func (r *reading) openTable(watch file.Watcher, plan bool) (*xyz.Reader, error) {
	opts := r.in.opts
	rows, err := xyz.Open(r.File, watch, xyz.Options{
		X: opts.XField, Y: opts.YField, Z: opts.ZField, Plan: plan, PreferLonLat: r.in.given.Geographic(), LookAhead: r.lookAhead,
	})
	if err == nil {
		r.declared = rows.Layer.Layer
		r.useHeightUnit(feature.ColumnUnit(rows.HeightColumn))
	}
	return rows, err
}

func (p *points) readTable() error {
	rows, err := p.openTable(p.watch, false)
	if err != nil {
		return err
	}
	defer rows.Close()
	var heightless int64
	err = rows.Each(func(v source.Point) error {
		if math.IsNaN(v.Z) {
			heightless++
			return nil
		}
		return p.add(v)
	})
	p.declared = rows.Layer.Layer
	p.noteSkipped(heightless, "point", " with NaN for a height")
	return err
}

func (p *points) readFeatures() error {
	found, err := p.withTrack().findHeights()
	if err != nil {
		return err
	}
	if found.mesh {
		return p.readMesh()
	}
	column := found.column
	p.useHeightUnit(feature.ColumnUnit(column.name))
	var shapeless, heightless int64
	p.declared, err = p.features(p.File, p.watch, func(ft *feature.Feature) error {
		if len(ft.Vertices) == 0 {
			shapeless++
			return nil
		}
		if column.name != "" {
			if err := column.setHeights(ft); err != nil {
				return err
			}
		}
		for _, part := range ft.Parts {
			for _, v := range withoutClosing(ft.Vertices[part.Start:part.End], part.Kind) {
				if math.IsNaN(v.Z) {
					heightless++
				} else if err := p.add(v); err != nil {
					return err
				}
			}
		}
		return nil
	})
	p.noteSkipped(shapeless, "feature", " with no geometry")
	p.noteSkipped(heightless, "point", " with no height")
	return err
}

// withoutClosing drops the vertex that closes a ring, which is no second point.
func withoutClosing(vertices []source.Point, kind feature.Kind) []source.Point {
	if last := len(vertices) - 1; kind != feature.Points && last > 0 && vertices[0] == vertices[last] {
		return vertices[:last]
	}
	return vertices
}
