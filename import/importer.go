// Package importer opens files as the streams that a build reads.
//
// It reads LAS, LAZ and COPC, GeoTIFF, ASCII grids, SRTM tiles, GeoPackage,
// shapefiles, GeoJSON, LandXML, GPX, tables of x, y and z, OpenStreetMap, edge
// lists and DIMACS graphs, each plain or packed by gzip, bzip2 or zip. The format
// is told by the content. A path may be a file, a folder or a pattern such as
// "tiles/*.laz".
//
// Whatever a reader chooses or skips, it says in [source.Info.Notes];
// docs/inputs.md and docs/inputs-roads.md have the rules.
package importer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/gpkg"
	"github.com/tinquery/tinquery/import/internal/raster"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/source"
)

// Options override what a reader would find by itself. The zero value is ready
// to use.
type Options struct {
	// CRS is the inputs' coordinate system, whatever they say themselves: an
	// EPSG code such as "EPSG:2154", or WKT.
	CRS string

	// Layer names the table of a GeoPackage, the surface of LandXML, the track or
	// route of GPX, or the file in a zip archive, where it may be a pattern.
	Layer string

	// Classes are the classes of LiDAR points to keep, from 0 to 255. By default
	// that is the ground, or all but noise where nothing is classed as ground.
	Classes []int
	// AllClasses keeps LiDAR points of every class.
	AllClasses bool

	// XField and YField name the columns of a table that hold x and y. A table's
	// columns may also be named by their places, from "1".
	XField, YField string
	// ZField names the column or attribute that holds heights.
	ZField string
	// HeightUnit is the unit of every input's heights, whatever the input or CRS
	// says: "m", "ft" or "us-ft".
	HeightUnit string

	// OnewayField names the attribute that marks one-way streets. By default it
	// is the one called oneway, in any case.
	OnewayField string
	// IgnoreOneway makes every line two-way.
	IgnoreOneway bool

	// Mode chooses the roads of OpenStreetMap, with their directions and speeds; by
	// default it is [source.Car]. Lines have no mode by default.
	Mode source.Mode
	// CostFields name the attributes of lines, or the columns of an edge list, that
	// hold costs.
	CostFields []string
	// SpeedField names the attribute of lines that holds speeds, in km/h unless a
	// value or the name has another unit.
	SpeedField string
	// NameField names the attribute that holds street names, and IDField the one
	// that holds features' ids. By default they are found by their usual names.
	NameField, IDField string

	// TempDir is the folder for temporary files, by default the system's.
	TempDir string
	// Memory, if set, is the budget of the build that is to be fed, in bytes.
	// [Polygons] refuses more than that can hold.
	Memory int64
}

// input is a file whose format is known.
type input struct {
	*file.File
	format format
	// layer is the part of the file that the user names, if any.
	layer string
	// incidental marks a file that is not named itself, but found in a folder.
	incidental bool

	// A vector format has features and a raster has cells; a GeoPackage has one of
	// them once its layer is chosen.
	features feature.Reader
	cells    raster.Reader
}

func newInput(f *file.File, format format) input {
	return input{File: f, format: format, features: format.features(), cells: format.cells()}
}

// withTable chooses the layer of a GeoPackage.
func (f input) withTable(ctx context.Context, use gpkg.Use) (input, error) {
	if f.format != formatGeoPackage {
		return f, nil
	}
	db, err := gpkg.Open(ctx, f.File)
	if err != nil {
		return f, err
	}
	defer db.Close()
	layer, err := db.Choose(f.layer, use)
	return f.reading(ctx, layer), err
}

func (f input) reading(ctx context.Context, layer gpkg.Layer) input {
	if layer.Kind == gpkg.Coverage {
		f.cells = gpkg.CoverageReader(ctx, layer)
	} else {
		f.features = gpkg.FeatureReader(ctx, layer)
	}
	return f
}

// inputs are the files that make one source.
type inputs struct {
	files []input
	notes []string // on what was passed over
	opts  Options
	use   use
	given crs.CRS // opts.CRS, parsed
	// givenUnit is opts.HeightUnit, parsed, or the zero unit.
	givenUnit crs.Unit
}

func (in inputs) name() string {
	switch len(in.files) {
	case 1:
		return in.files[0].Path
	case 2:
		return in.files[0].Path + " and " + in.files[1].Path
	}
	return fmt.Sprintf("%s and %d other files", in.files[0].Path, len(in.files)-1)
}

// watchers returns a watcher that reports progress through the files, and one
// for a look ahead. Both end the reading when ctx does.
func (in inputs) watchers(ctx context.Context, progress func(done, total int64)) (counted, uncounted file.Watcher) {
	var done, total int64
	for _, f := range in.files {
		total += f.Size
	}
	counted = func(n int) error {
		if done = min(done+int64(n), total); progress != nil {
			progress(done, total)
		}
		return ctx.Err()
	}
	return counted, func(int) error { return ctx.Err() }
}

// twice returns the inputs as a reader in two passes counts them.
func (in inputs) twice() inputs {
	in.files = slices.Concat(in.files, in.files)
	return in
}

// readAll reads each file in the coordinates of the first that holds anything.
// If none does, the error says that there is nothing of what is sought.
func (in inputs) readAll(sought string, lookAhead file.Watcher, read func(*reading) error) (source.Info, error) {
	info := source.Info{Name: in.name()}
	var first *reading
	var notes fileNotes
	var err error
	for _, f := range in.files {
		r := &reading{input: f, in: in, lookAhead: lookAhead, first: first, empty: true}
		if err = read(r); err != nil {
			break
		}
		notes.add(f.Path, r.notes)
		if first == nil && !r.empty {
			first = r
		}
	}
	info.Notes = append(in.notes[:len(in.notes):len(in.notes)], notes.list(len(in.files))...)
	switch {
	case err != nil:
	case first == nil:
		err = nothingError{strings.Join(append([]string{info.Name + " holds no " + sought + "."}, info.Notes...), " ")}
	default:
		info.CRS, info.HeightUnit = first.definition, first.heightUnit.Name
	}
	return info, err
}

// nothingError says that inputs are sound, and hold nothing of use.
type nothingError struct{ message string }

func (e nothingError) Error() string { return e.message }

func holdsNothing(err error) bool {
	_, ok := errors.AsType[nothingError](err)
	return ok
}
