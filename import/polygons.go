package importer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/gpkg"
	"github.com/tinquery/tinquery/internal/budget"
	"github.com/tinquery/tinquery/internal/inside"
	"github.com/tinquery/tinquery/source"
)

// ColumnError says that a file lacks the column that is asked for.
type ColumnError struct {
	Path, Column string
	// Columns are those that the file has.
	Columns []string
}

func (e ColumnError) Error() string {
	if len(e.Columns) == 0 {
		return fmt.Sprintf("%s has no column %q, nor any other", e.Path, e.Column)
	}
	return fmt.Sprintf("%s has no column %q; it has %s", e.Path, e.Column, feature.List(e.Columns))
}

// Polygons returns the polygons of GeoJSON, a shapefile, a GeoPackage or a table of
// WKT, an area for each feature. Each has the text of the named field, unless that
// is empty; a field that no feature has is a [ColumnError].
//
// Holes are told from outlines by what lies within what, so the order and the
// direction of rings do not matter. Outlines come out counter-clockwise and holes
// clockwise.
func Polygons(ctx context.Context, path, field string, opts Options) (source.Polygons, error) {
	in, err := open([]string{path}, opts, forPolygons)
	if err != nil {
		return source.Polygons{}, err
	}
	var found source.Polygons
	var held budget.Polygons
	watch, lookAhead := in.watchers(ctx, nil)
	found.Info, err = in.readAll("polygons", lookAhead, func(r *reading) (err error) {
		r.takeShapes()
		if r.input, err = r.withPolygonTable(ctx); err != nil {
			return err
		}
		column := attribute{name: field}
		var columns nameList
		var others int64
		r.declared, err = r.features(r.File, watch, func(f *feature.Feature) error {
			shape, err := r.takeRings(f)
			if len(shape) == 0 {
				others++
				return err
			}
			area := source.Area{Shape: shape}
			if field != "" {
				area.Text = strings.TrimSpace(string(column.value(f)))
				for i := 0; column.found == "" && i < len(f.Fields); i++ {
					columns.add(f.Fields[i].Name)
				}
			}
			// Those beyond the budget are still counted, for the error.
			if held.Add(area.Shape, area.Text); opts.Memory <= 0 || held.Fit(opts.Memory) {
				found.Areas = append(found.Areas, area)
			}
			return nil
		})
		if err != nil {
			return err
		}
		if field != "" && column.found == "" && !r.empty {
			return ColumnError{r.Path, field, columns.names}
		}
		if found.Field == "" {
			found.Field = column.found
		}
		r.noteSkipped(others, "feature", " with no polygon")
		return r.settleCRS()
	})
	if err == nil && opts.Memory > 0 {
		err = held.Check(opts.Memory)
	}
	if err != nil {
		return source.Polygons{}, err
	}
	return found, nil
}

// Columns returns the names of the attributes that [Polygons] can take.
func Columns(ctx context.Context, path string, opts Options) ([]string, error) {
	opts.Memory = 1 // so that few polygons are kept
	// No format allows this name.
	_, err := Polygons(ctx, path, "\x00no column\x00", opts)
	if missing, ok := errors.AsType[ColumnError](err); ok {
		return missing.Columns, nil
	}
	return nil, err
}

// withPolygonTable prefers the one layer of a GeoPackage that holds polygons.
func (f input) withPolygonTable(ctx context.Context) (input, error) {
	if f.format == formatGeoPackage && f.layer == "" {
		db, err := gpkg.Open(ctx, f.File)
		if err != nil {
			return f, err
		}
		defer db.Close()
		layers, err := db.Layers(ctx)
		if err != nil {
			return f, err
		}
		layers = slices.DeleteFunc(layers, func(l gpkg.Layer) bool {
			return !strings.HasSuffix(l.Geometry, "POLYGON") && !strings.HasSuffix(l.Geometry, "SURFACE")
		})
		if len(layers) == 1 {
			f.layer = layers[0].Name
		}
	}
	f, err := f.withTable(ctx, gpkg.ForTerrain)
	if err == nil && f.features == nil {
		err = fmt.Errorf("%s holds a raster, and no polygons", f.Path)
	}
	return f, err
}

func (r *reading) takeRings(f *feature.Feature) (orb.MultiPolygon, error) {
	var rings []orb.Ring
	for _, part := range f.Parts {
		if part.Kind != feature.Surface || part.End-part.Start < 3 {
			continue
		}
		vertices := f.Vertices[part.Start:part.End]
		if err := r.take(vertices); err != nil {
			return nil, err
		}
		ring := make(orb.Ring, len(vertices), len(vertices)+1)
		for i, v := range vertices {
			ring[i] = orb.Point{v.X, v.Y}
		}
		if ring[0] != ring[len(ring)-1] {
			ring = append(ring, ring[0])
		}
		rings = append(rings, ring)
	}
	return inside.Nest(rings), nil
}
