// Package importer opens files as the streams that a build reads.
//
// It reads GeoJSON, shapefiles, tables of x, y and z, and DIMACS graphs, each
// gzipped or not. The format is told by the content. Whatever a reader chooses
// or skips, it says in [source.Info.Notes]; docs/inputs.md has the rules.
package importer

import (
	"context"
	"errors"
	"fmt"

	"github.com/tinquery/tinquery/import/internal/file"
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
	// route of GPX, or the file in a zip archive.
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

	// OnewayField names the attribute that marks one-way streets. By default it
	// is the one called oneway, in any case.
	OnewayField string
	// IgnoreOneway makes every line two-way.
	IgnoreOneway bool
}

// input is a file whose format is known.
type input struct {
	*file.File
	format format
}

// inputs are the files that make one source.
type inputs struct {
	files []input
	opts  Options
	given crs.CRS // opts.CRS, parsed
}

func open(paths []string, opts Options) (inputs, error) {
	in := inputs{opts: opts}
	if len(paths) == 0 {
		return in, errors.New("no input file is given")
	}
	var err error
	if in.given, err = crs.Parse(opts.CRS); err != nil {
		return in, fmt.Errorf("the source's CRS: %w", err)
	}
	for _, path := range paths {
		f, err := file.Find(path)
		if err != nil {
			return in, err
		}
		format, err := detect(f)
		if err != nil {
			return in, err
		}
		in.files = append(in.files, input{f, format})
	}
	return in, nil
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

// readAll reads each file, and checks that they can make one source.
func (in inputs) readAll(read func(input) (*reading, error)) (source.Info, error) {
	info := source.Info{Name: in.name()}
	var first *reading
	for _, f := range in.files {
		r, err := read(f)
		if err != nil {
			return info, err
		}
		for _, note := range r.notes {
			if len(in.files) > 1 {
				note = f.Path + ": " + note
			}
			info.Notes = append(info.Notes, note)
		}
		switch {
		case r.empty:
		case first == nil:
			first = r
		default:
			if err := first.agreesWith(r); err != nil {
				return info, err
			}
		}
	}
	if first == nil {
		return info, errNothing
	}
	info.CRS, info.HeightUnit = first.definition, first.heightUnit.Name
	return info, nil
}

// errNothing is replaced by an error that says what was looked for.
var errNothing = errors.New("nothing usable")
