package importer

import (
	"fmt"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/las"
	"github.com/tinquery/tinquery/import/internal/raster"
)

// clouds are the LiDAR files of a terrain. One choice of classes holds for all,
// so a tile that was never classified adds no trees to the ground of others.
type clouds struct {
	files     map[*file.File]*las.File
	paths     []string
	selection las.Selection
	census    las.Census
	// barren are the files that have points, and none that is chosen.
	barren []string
}

func openClouds(in inputs, lookAhead file.Watcher) (c *clouds, err error) {
	c = &clouds{files: map[*file.File]*las.File{}}
	var all []*las.File
	for _, f := range in.files {
		if f.format != formatLAS {
			continue
		}
		cloud, err := las.Open(f.File)
		if err != nil {
			return nil, err
		}
		// Thousands of tiles have one system, whose text is longer than all else.
		if n := len(all); n > 0 && all[n-1].CRS.Equal(cloud.CRS) {
			cloud.CRS = all[n-1].CRS
		}
		c.files[f.File], c.paths, all = cloud, append(c.paths, f.Path), append(all, cloud)
	}
	want := las.Classes{All: in.opts.AllClasses}
	for _, class := range in.opts.Classes {
		want.List = append(want.List, uint8(class))
	}
	c.selection, err = las.Choose(all, want, lookAhead)
	return c, err
}

func (r *reading) declareCloud(cloud *las.File) error {
	r.notes = append(r.notes, cloud.Notes...)
	return r.declare(cloud.CRS.WKT, "the WKT record", raster.GeoKeys{Directory: cloud.CRS.Keys, Doubles: cloud.CRS.Doubles, ASCII: cloud.CRS.ASCII})
}

func (c *clouds) read(p *points) error {
	cloud := c.files[p.File]
	if err := p.declareCloud(cloud); err != nil {
		return err
	}
	census, err := cloud.Read(c.selection, p.watch, p.pass)
	if c.census.Add(census); p.empty && cloud.Count > 0 {
		c.barren = append(c.barren, p.Path)
	}
	return err
}

// report says what was kept, or fails if that is nothing.
func (c *clouds) report(inputs int) ([]string, error) {
	if len(c.paths) == 0 {
		return nil, nil
	}
	name := listPaths(c.paths, 2)
	notes, err := c.selection.Report(name, c.census)
	for i := 0; inputs > 1 && i < len(notes); i++ {
		notes[i] = name + ": " + notes[i]
	}
	if len(c.barren) > 0 {
		notes = append(notes, fmt.Sprintf(
			"Warning: no point is taken from %s with none of the chosen classes, so the terrain spans or ends at the gap: %s. "+
				"--classes chooses others, and `tinquery info` lists those of a file.",
			feature.Count(int64(len(c.barren)), "file"), listPaths(c.barren, 10)))
	}
	return notes, err
}
