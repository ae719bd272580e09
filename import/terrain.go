package importer

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/xyz"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/source"
)

const batchSize = 4096

// Terrain returns the points of the files as one source: the rows of a table,
// and every vertex of any shape. It checks that each file exists and has a
// format that is read; the source reads them, as often as it is asked.
func Terrain(paths []string, opts Options) (source.Terrain, error) {
	in, err := open(paths, opts)
	if err != nil {
		return nil, err
	}
	for _, f := range in.files {
		if f.format == formatDIMACS {
			return nil, fmt.Errorf("%s is a DIMACS graph, which has no heights: build a network from it", f.Path)
		}
	}
	return terrain{in}, nil
}

type terrain struct{ inputs }

func (t terrain) ReadTerrain(ctx context.Context, sink source.TerrainSink) (source.Info, error) {
	watch, lookAhead := t.watchers(ctx, sink.Progress)
	batch := make([]source.Point, 0, batchSize)
	info, err := t.readAll(func(f input) (*reading, error) {
		p := &points{reading: newReading(f), sink: sink.Points, batch: batch, divisor: 1}
		var layer feature.Layer
		var err error
		if f.format == formatTable {
			layer, err = p.readTable(f, watch, xyz.Options{
				X: t.opts.XField, Y: t.opts.YField, Z: t.opts.ZField, PreferLonLat: t.given.Geographic(),
			})
		} else {
			layer, err = p.readFeatures(f, watch, lookAhead, t.opts.ZField)
		}
		if err != nil {
			return nil, err
		}
		return p.reading, p.finish(t.inputs, layer)
	})
	if errors.Is(err, errNothing) {
		err = errors.New(strings.Join(append([]string{info.Name + " holds no points with heights"}, info.Notes...), ". "))
	}
	return info, err
}

// points passes the points of one file to a sink.
type points struct {
	*reading
	sink    func([]source.Point) error
	batch   []source.Point
	divisor float64 // that takes heights to a unit that a source may have
	noData  int64
}

func (p *points) add(point source.Point) error {
	if isNoData(point.Z) {
		p.noData++
		return nil
	}
	if p.divisor != 1 {
		point.Z /= p.divisor
	}
	p.see(point.X, point.Y)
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
	if p.batch = batch[:0]; len(batch) == 0 {
		return nil
	}
	return p.sink(batch)
}

// useColumn takes the unit of heights from the name of their column.
func (p *points) useColumn(name string) {
	p.heightUnit = feature.ColumnUnit(name)
	if _, err := crs.ParseUnit(p.heightUnit.Name); err != nil && p.heightUnit.Metres != 0 {
		p.note("Heights are converted from the %s to the metre.", p.heightUnit.Name)
		p.divisor, p.heightUnit = 1/p.heightUnit.Metres, crs.CRS{}.HeightUnit()
	}
}

func (p *points) finish(in inputs, layer feature.Layer) error {
	if err := p.settleCRS(in, layer); err != nil {
		return err
	}
	p.noteSkipped(p.noData, "point", " with a no-data value such as -9999 for a height")
	p.hasHeights = true
	implied := p.system.HeightUnit()
	switch {
	case in.given.Vertical != (crs.Unit{}) && p.divisor == 1:
		p.heightUnit = crs.Unit{} // the user's word beats a column's name
	case p.heightUnit.Name == "foot" && strings.Contains(implied.Name, "foot"):
		p.heightUnit = crs.Unit{} // the CRS knows which foot
	case p.heightUnit.Metres == 0 && p.system.Vertical.Metres == 0 && implied.Metres != 1 && p.system.EPSG != 0:
		p.note("Heights are taken to be in the unit of x and y, the %s; if they are metres, add --source-crs %s+5703.", implied.Name, p.system)
	}
	return p.flush()
}

func (p *points) readTable(f input, watch file.Watcher, opts xyz.Options) (feature.Layer, error) {
	rows, err := xyz.Open(f.File, watch, opts)
	if err != nil {
		return feature.Layer{}, err
	}
	defer rows.Close()
	p.useColumn(rows.HeightColumn)
	return rows.Layer.Layer, rows.Each(p.add)
}

func (p *points) readFeatures(f input, watch, lookAhead file.Watcher, zField string) (feature.Layer, error) {
	column, note, err := findHeights(f, lookAhead, zField)
	if err != nil {
		return feature.Layer{}, err
	}
	if note != "" {
		p.notes = append(p.notes, note)
	}
	p.useColumn(column.name)
	var shapeless, heightless int64
	layer, err := f.format.features()(f.File, watch, func(ft *feature.Feature) error {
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
	return layer, err
}

// withoutClosing drops the vertex that closes a ring, which is no second point.
func withoutClosing(vertices []source.Point, kind feature.Kind) []source.Point {
	if last := len(vertices) - 1; kind != feature.Points && last > 0 && vertices[0] == vertices[last] {
		return vertices[:last]
	}
	return vertices
}
