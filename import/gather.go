package importer

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tinquery/tinquery/import/internal/edgelist"
	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/xyz"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/source"
)

// use is what inputs are opened for.
type use uint8

const (
	forTerrain use = iota
	forNetwork
	forLine
	forPolygons
	forBreaklines
	forPlaces
	forDescription
)

// refusal says why a format cannot serve, or returns nil.
func (u use) refusal(f input) error {
	hasLines := f.features != nil || f.format == formatGeoPackage
	switch {
	case u == forTerrain && f.format == formatDIMACS:
		return fmt.Errorf("%s is a DIMACS graph, which has no heights: build a network from it", f.Path)
	case u == forTerrain && f.format.isOSM():
		return fmt.Errorf("%s is OpenStreetMap, which has no heights: build a network from it", f.Path)
	case u == forNetwork && (f.format.isOSM() || f.format == formatTable):
	case u == forNetwork && !hasLines && f.format != formatDIMACS:
		return fmt.Errorf("%s (%s) holds heights and no roads: build a terrain from it", f.Path, f.format)
	case u == forBreaklines && !hasLines && f.format != formatLandXML && f.format != formatTable:
		return fmt.Errorf("%s (%s) holds no breaklines: give GeoJSON, a shapefile, a GeoPackage, LandXML or a table", f.Path, f.format)
	case u == forPolygons && !hasLines && !f.hasShapes():
		return fmt.Errorf("%s (%s) holds no polygons: give GeoJSON, a shapefile, a GeoPackage or a table of WKT", f.Path, f.format)
	case u == forLine && !hasLines && f.format != formatTable:
		return fmt.Errorf("%s (%s) is not a line: give GeoJSON, GPX, a shapefile, a GeoPackage or a table", f.Path, f.format)
	case u == forPlaces && !hasLines && f.format != formatTable && f.format != formatLAS:
		return fmt.Errorf("%s (%s) is no list of points: give a table, GeoJSON, GPX, a shapefile or a GeoPackage", f.Path, f.format)
	}
	return nil
}

// gatherer turns paths into the files of a source.
type gatherer struct {
	inputs
	seen      map[string]bool
	sidecars  int64
	unrelated []string
	layerUsed bool
}

func open(paths []string, opts Options, use use) (in inputs, err error) {
	g := gatherer{inputs: inputs{opts: opts, use: use}, seen: map[string]bool{}}
	if len(paths) == 0 {
		return in, errors.New("no input file is given")
	}
	if g.given, err = crs.Parse(opts.CRS); err != nil {
		return in, fmt.Errorf("the source's CRS: %w", err)
	}
	if opts.HeightUnit != "" {
		if g.givenUnit, err = crs.ParseUnit(opts.HeightUnit); err != nil {
			return in, fmt.Errorf("the unit of heights: %w", err)
		}
	}
	if i := slices.IndexFunc(opts.Classes, func(class int) bool { return class < 0 || class > 255 }); i >= 0 {
		return in, fmt.Errorf("there is no class %d: classes run from 0 to 255", opts.Classes[i])
	}
	if !slices.Contains([]source.Mode{"", source.Car, source.Bike, source.Foot}, opts.Mode) {
		return in, fmt.Errorf("there is no mode %q: the modes are car, bike and foot", opts.Mode)
	}
	for _, path := range paths {
		if err := g.addPath(path, len(paths) > 1); err != nil {
			return in, err
		}
	}
	if g.sidecars > 0 {
		g.notes = append(g.notes, fmt.Sprintf("Passed over %s, such as a .prj or an index, as no input of its own.", feature.Count(g.sidecars, "sidecar file")))
	}
	if len(g.unrelated) > 0 {
		g.notes = append(g.notes, fmt.Sprintf("Passed over %s that cannot serve: %s.", feature.Count(int64(len(g.unrelated)), "file"), listPaths(g.unrelated, 5)))
	}
	hasClasses := slices.ContainsFunc(g.files, func(f input) bool { return f.format == formatLAS })
	switch {
	case len(g.files) == 0:
		return in, errors.New(strings.Join(append([]string{"there is no file to read in " + listPaths(paths, 2) + "."}, g.notes...), " "))
	case opts.Layer != "" && !g.layerUsed:
		return in, fmt.Errorf("%s has no layers: leave out --layer", g.name())
	case len(opts.Classes) > 0 && !opts.AllClasses && !hasClasses && use == forTerrain:
		return in, fmt.Errorf("%s has no classes, which only LAS and LAZ have: leave out --classes", g.name())
	}
	return g.inputs, nil
}

func (g *gatherer) addPath(name string, amongOthers bool) error {
	info, err := os.Stat(name)
	switch {
	case err != nil && strings.ContainsAny(name, "*?["):
		return g.addPattern(name)
	case err == nil && info.IsDir():
		return g.addFolder(name)
	case err == nil && amongOthers && isSidecar(name) && !hasExtension(name, ".co"): // as a shell expands tiles/*
		g.sidecars++
		return nil
	}
	return g.addFile(name, false)
}

func (g *gatherer) addPattern(pattern string) error {
	matches, _ := filepath.Glob(pattern) // a malformed pattern matches nothing
	if len(matches) == 0 {
		return fmt.Errorf("%s: nothing has that name or matches it as a pattern: %w", pattern, fs.ErrNotExist)
	}
	for _, match := range matches {
		if err := g.addFound(match, true); err != nil {
			return err
		}
	}
	return nil
}

func (g *gatherer) addFolder(folder string) error {
	entries, err := os.ReadDir(folder)
	for i := 0; err == nil && i < len(entries); i++ {
		err = g.addFound(filepath.Join(folder, entries[i].Name()), false)
	}
	return err
}

// addFound adds what a folder holds or a pattern matches.
func (g *gatherer) addFound(name string, enterFolder bool) error {
	switch info, err := os.Stat(name); {
	case isSidecar(name):
		g.sidecars++
	case err == nil && info.IsDir() && enterFolder:
		return g.addFolder(name)
	case err == nil && !info.Mode().IsRegular():
		g.unrelated = append(g.unrelated, name)
	default:
		return g.addFile(name, true)
	}
	return nil
}

func (g *gatherer) addFile(name string, incidental bool) error {
	if g.seen[filepath.Clean(name)] {
		return nil
	}
	g.seen[filepath.Clean(name)] = true
	found, err := file.FindWith(name, g.opts.TempDir)
	if err != nil {
		return err
	}
	f, serves, err := g.examine(found, incidental)
	switch {
	case err != nil:
		return err
	case !serves:
		g.unrelated = append(g.unrelated, name)
	case f.format == formatZip:
		return g.addArchive(f)
	default:
		g.add(f, g.opts.Layer)
	}
	return nil
}

func (g *gatherer) add(f input, layer string) {
	if f.format.hasLayers() {
		f.layer, g.layerUsed = layer, true
	}
	g.files = append(g.files, f)
}

// examine tells a file's format. A file that merely lies among the inputs may be
// anything, but one whose name promises data must be readable: a tile that is
// passed over would leave a gap.
func (g *gatherer) examine(found *file.File, incidental bool) (f input, serves bool, err error) {
	format, err := detect(found)
	f = newInput(found, format)
	f.incidental = incidental
	promising := hasExtension(found.Path, ".las", ".laz", ".tif", ".tiff", ".asc", ".hgt", ".gpkg", ".shp", ".geojson",
		".geojsonl", ".geojsons", ".gpx", ".landxml", ".xyz", ".gr", ".osm", ".pbf", ".zip")
	switch {
	case !incidental:
		if err == nil && format != formatZip {
			err = g.use.refusal(f)
		}
		return f, true, err
	case err != nil:
		if _, foreign := errors.AsType[foreignError](err); promising || !foreign && hasExtension(found.Path, ".csv", ".tsv", ".txt") && found.Capacity() > 0 {
			return f, false, err
		}
		return f, false, nil
	case format == formatZip:
		return f, promising, nil
	case g.use.refusal(f) != nil:
		return f, false, nil
	case format == formatTable && g.use == forNetwork:
		return f, edgelist.IsNamed(found), nil
	case format == formatTable && g.use == forTerrain:
		return f, promising || xyz.HasNumbers(found, 3), nil
	case format == formatTable:
		return f, promising || xyz.HasNumbers(found, 2), nil
	case format == formatGeoJSON && !promising:
		_, err := f.features(found, nil, func(*feature.Feature) error { return errSeenEnough })
		return f, err == nil || errors.Is(err, errSeenEnough), nil
	}
	return f, true, nil
}

// addArchive adds the one source in a zip archive, or those that the layer names.
func (g *gatherer) addArchive(archive input) error {
	members, err := archive.Members()
	if err != nil {
		return err
	}
	members = slices.DeleteFunc(members, func(f *file.File) bool { return isSidecar(f.Path) })
	nameOf := func(f *file.File) string { return f.Path[len(archive.Path)+1:] }
	layer := g.opts.Layer
	named := slices.DeleteFunc(slices.Clone(members), func(f *file.File) bool { return !namesMember(layer, nameOf(f)) })
	if len(named) > 0 {
		members, layer, g.layerUsed = named, "", true
	}
	var sources []input
	var names []string
	for _, member := range members {
		f, serves, err := g.examine(member, len(members) > 1 || archive.incidental)
		if err != nil {
			return err
		}
		if f.format == formatZip && serves {
			return fmt.Errorf("%s is an archive within an archive: unpack the outer one", f.Path)
		}
		if f.incidental = archive.incidental; serves {
			sources, names = append(sources, f), append(names, nameOf(member))
		}
	}
	switch {
	case len(sources) == 0 && archive.incidental:
		g.unrelated = append(g.unrelated, archive.Path)
	case len(sources) == 0:
		return fmt.Errorf("%s holds no file that can serve, among %s", archive.Path, feature.Count(int64(len(members)), "file"))
	case layer != "" && (len(sources) > 1 || !sources[0].format.hasLayers()):
		return fmt.Errorf("%s has no layer %q; it holds %s", archive.Path, layer, feature.List(names))
	case len(sources) > 1 && len(named) == 0 && g.use != forDescription:
		return fmt.Errorf("%s holds %d sources: choose with --layer among %s, or take all with --layer '*'", archive.Path, len(sources), feature.List(names))
	}
	for _, f := range sources {
		g.add(f, layer)
	}
	return nil
}

// namesMember allows a pattern, any case, and a name without folder or extension.
func namesMember(layer, name string) bool {
	layer, name = strings.ToLower(layer), strings.ToLower(name)
	base := path.Base(name)
	return layer != "" && slices.ContainsFunc([]string{name, base, strings.TrimSuffix(base, path.Ext(base))}, func(spelling string) bool {
		matches, _ := path.Match(layer, spelling) // a malformed pattern may still be a name
		return matches || layer == spelling
	})
}

// isSidecar knows the files that belong to another, and those that systems hide.
func isSidecar(name string) bool {
	return strings.HasPrefix(filepath.Base(name), ".") || hasExtension(name,
		".shx", ".dbf", ".prj", ".cpg", ".qpj", ".qix", ".sbn", ".sbx", ".qmd", ".qml", ".lyr", ".shp.xml",
		".tfw", ".tifw", ".wld", ".ovr", ".msk", ".rrd", ".aux", ".aux.xml", ".tif.xml", ".lax", ".lasx",
		".gpkg-wal", ".gpkg-shm", ".gpkg-journal", ".co")
}

func hasExtension(name string, extensions ...string) bool {
	name = strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(name), ".gz"), ".bz2")
	return slices.ContainsFunc(extensions, func(extension string) bool { return strings.HasSuffix(name, extension) })
}
