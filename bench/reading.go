package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	importer "github.com/tinquery/tinquery/import"
	"github.com/tinquery/tinquery/source"
)

const readingRepeats = 5

func measureReading(r *run) error {
	if _, err := r.command("gdalinfo", "--version"); err != nil {
		return fmt.Errorf("GDAL's tools are needed (Debian: gdal-bin): %w", err)
	}
	if err := r.makeInputs(); err != nil {
		return err
	}
	return errors.Join(onOneThread(r.readingBesideGDAL), onOneThread(r.lazSpeed), r.readingMemory())
}

// stream reads files to their end, as a build does, and counts what comes.
func (r *run) stream(asNetwork bool, progress func(done, total int64), opts importer.Options, paths ...string) (n int, err error) {
	if asNetwork {
		src, err := importer.Network(paths, opts)
		if err == nil {
			_, err = src.ReadNetwork(r.ctx, source.NetworkSink{Line: func(source.Line) error { n++; return nil }, Progress: progress})
		}
		return n, err
	}
	src, err := importer.Terrain(paths, opts)
	if err == nil {
		_, err = src.ReadTerrain(r.ctx, source.TerrainSink{
			Points:    func(points []source.Point) error { n += len(points); return nil },
			Cells:     func(cells source.Cells) error { n += len(cells.Centres); return nil },
			Triangles: func(triangles []source.Triangle) error { n += len(triangles); return nil },
			Progress:  progress,
		})
	}
	return n, err
}

// timeGDAL times the least that makes GDAL decode a whole file, with next to no
// output: the range of a raster's values, or a count of the features' geometries,
// for which it may skip their attributes. It reads GeoJSON twice for that, as for
// any use, since it first collects the columns. The time of the same command on a
// tiny file is taken off, so that starting and loading drivers do not count.
func (r *run) timeGDAL(path string) (time.Duration, error) {
	timeOn := func(path string) (time.Duration, error) {
		// A small cache of blocks is GDAL's fastest, since it reuses its memory.
		args := []string{"gdalinfo", "-mm", "-nomd", "--config", "GDAL_NUM_THREADS", "1", "--config", "GDAL_CACHEMAX", "4", path}
		want := "Computed Min/Max"
		if filepath.Ext(path) != ".tif" {
			layer := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
			args, want = []string{"ogrinfo", "-ro", "-q", "-sql", `SELECT COUNT(OGR_GEOMETRY) FROM "` + layer + `"`, path}, "COUNT_OGR_GEOMETRY"
		}
		return fastest(readingRepeats, func() error {
			out, err := r.command(args[0], args[1:]...)
			if err == nil && !strings.Contains(out, want) {
				err = fmt.Errorf("%v gave no result: %s", args, out)
			}
			return err
		})
	}
	whole, err := timeOn(path)
	start, startErr := timeOn(r.temporary("tiny" + filepath.Ext(path)))
	if err = errors.Join(err, startErr); err == nil && whole < start*5/4 {
		err = fmt.Errorf("GDAL takes %v on %s and %v to start, which is too close to measure", whole, path, start)
	}
	return whole - start, err
}

func (r *run) readingBesideGDAL() error {
	for _, input := range []struct {
		what, name string
		roads      bool
		count      int
	}{
		{"GeoTIFF, 20 million cells, DEFLATE in tiles", "deflate10.tif", false, 10 * rasterCells},
		{"GeoTIFF, LZW in strips", "lzw10.tif", false, 10 * rasterCells},
		{"GeoTIFF, ZSTD in tiles", "zstd10.tif", false, 10 * rasterCells},
		{"GeoTIFF, uncompressed", "plain10.tif", false, 10 * rasterCells},
		{"a shapefile of points with Z", "points10.shp", false, 10 * vectorPoints},
		{"a shapefile of roads with attributes", "roads.shp", true, roadRepeats * cambridgeRoads},
		{"GeoJSON of points with Z", "points10.geojson", false, 10 * vectorPoints},
		{"GeoJSON of roads with attributes", "roads.geojson", true, roadRepeats * cambridgeRoads},
	} {
		path := r.temporary(input.name)
		ours, err := fastest(readingRepeats, func() error {
			n, err := r.stream(input.roads, nil, importer.Options{}, path)
			if err == nil && n < input.count {
				err = fmt.Errorf("%s gave %d items of %d", input.name, n, input.count)
			}
			return err
		})
		if err != nil {
			return err
		}
		theirs, err := r.timeGDAL(path)
		if err != nil {
			return err
		}
		r.target("Reading "+input.what+", one thread", "no slower than GDAL", fmt.Sprintf("%.2f times as fast (%d ms; GDAL %d ms)",
			theirs.Seconds()/ours.Seconds(), ours.Milliseconds(), theirs.Milliseconds()), ours <= theirs)
	}
	return nil
}

func (r *run) lazSpeed() error {
	query, err := r.yardstickQuery()
	if err != nil {
		return err
	}
	for _, name := range []string{"fields.laz", "delft.laz"} {
		var n int
		took, err := fastest(repeats, func() (err error) {
			n, err = r.stream(false, nil, importer.Options{AllClasses: true}, r.input("data/terrain/lidar/"+name))
			return err
		})
		if err != nil {
			return err
		}
		rate := float64(n) / took.Seconds()
		r.target("Reading `"+name+"`, one thread", "at least 2 million points a second",
			fmt.Sprintf("%.1f million (%.0f points a yardstick query)", rate/1e6, rate*query.Seconds()), rate >= 2e6)
	}
	return nil
}

// yardstickQuery times the yardstick on the pairs that the roads' figures use.
func (r *run) yardstickQuery() (time.Duration, error) {
	src, err := importer.Network([]string{r.input(newYorkFile)}, importer.Options{})
	if err != nil {
		return 0, err
	}
	g, err := readRoadGraph(r.ctx, src)
	if err != nil {
		return 0, err
	}
	y, random, nodes := newYardstick(g), rand.New(rand.NewPCG(1, 2)), int64(len(g.nodes))
	took, err := fastest(1, func() error {
		for range yardstickPairs {
			y.cost(1+random.Int64N(nodes), 1+random.Int64N(nodes))
		}
		return r.ctx.Err()
	})
	return took / yardstickPairs, err
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// peakHeap returns the most that reading adds to the live heap, which it looks at
// after each hundredth of the input.
func (r *run) peakHeap(path string) (peak int64, err error) {
	liveHeap() // a pool is emptied by the second collection
	before, next := liveHeap(), int64(0)
	_, err = r.stream(false, func(done, total int64) {
		if done >= next {
			peak, next = max(peak, liveHeap()-before), done+total/100
		}
	}, importer.Options{}, path)
	return peak, err
}

func (r *run) readingMemory() error {
	const slack = 1 << 20
	for _, input := range [][2]string{
		{"CSV", "points%d.csv"}, {"GeoJSON", "points%d.geojson"}, {"a shapefile", "points%d.shp"},
		{"a zipped shapefile", "points%d.shp.zip"}, {"GeoPackage (without SQLite's cache)", "points%d.gpkg"},
		{"GeoTIFF", "deflate%d.tif"}, {"an ASCII grid", "grid%d.asc"}, {"SRTM (nine times)", "N00E010_x%d.hgt"},
		{"LAS", "cloud%d.las"}, {"LAZ (ten tiles)", "tiles%d"}, {"LandXML", "surface%d.xml"},
	} {
		small, err := r.peakHeap(r.temporary(fmt.Sprintf(input[1], 1)))
		large, largeErr := r.peakHeap(r.temporary(fmt.Sprintf(input[1], 10)))
		if err := errors.Join(err, largeErr); err != nil {
			return err
		}
		r.target("Peak heap reading "+input[0]+", at one and at ten times the size", "flat: at most 1 MiB more",
			fmt.Sprintf("%.2f and %.2f MiB", float64(small)/(1<<20), float64(large)/(1<<20)), large <= small+slack)
	}
	return nil
}
