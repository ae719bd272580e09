package importer

import (
	"context"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/gpkg"
	"github.com/tinquery/tinquery/source"
)

// Line returns the one line in a file, in the coordinates that info names: the
// rows of a table in order, a track or route of GPX, or the lines of a vector
// file joined end to end. The result runs in the direction of the first line.
func Line(path string, opts Options) (line orb.LineString, info source.Info, err error) {
	opts.IgnoreOneway, opts.Mode, opts.CostFields, opts.SpeedField, opts.NameField, opts.IDField = true, "", nil, "", "", ""
	in, err := open([]string{path}, opts, forLine)
	if err != nil {
		return nil, info, err
	}
	var parts []orb.LineString
	info, err = in.readAll("lines", nil, func(r *reading) (err error) {
		switch {
		case r.format == formatTable && !r.takeShapes():
			line, err = r.tableLine()
		case r.format == formatGPX:
			line, err = r.trackLine()
		default:
			if r.input, err = r.withTable(context.Background(), gpkg.ForLines); err != nil {
				return err
			}
			return r.readLines(nil, func(l source.Line) error {
				parts = append(parts, l.Path.Clone())
				return nil
			}, newEndIDs(context.Background()))
		}
		if err != nil {
			return err
		}
		parts = append(parts, line)
		return r.settleCRS()
	})
	if err != nil {
		return nil, info, err
	}
	line, ok := chain(parts)
	if !ok {
		return nil, info, fmt.Errorf("%s holds %d lines that do not join end to end into one: keep only the one that you want", path, len(parts))
	}
	return line, info, nil
}

func (r *reading) tableLine() (orb.LineString, error) {
	rows, err := r.openTable(nil, true)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var vertices []source.Point
	if err = rows.Each(func(p source.Point) error { vertices = append(vertices, p); return nil }); err != nil {
		return nil, err
	}
	if len(vertices) < 2 {
		return nil, fmt.Errorf("%s holds no line: that takes at least two rows of x and y", r.Path)
	}
	return r.takeLine(vertices)
}

func (r *reading) takeLine(vertices []source.Point) (orb.LineString, error) {
	err := r.take(vertices)
	line := make(orb.LineString, len(vertices))
	for i, v := range vertices {
		line[i] = orb.Point{v.X, v.Y}
	}
	return line, err
}

// chain joins parts into one line. Parts that follow each other in the file may
// revisit a point; in any other order they must leave no choice of way.
func chain(parts []orb.LineString) (orb.LineString, bool) {
	line, used := parts[0], 1
	for ; used < len(parts) && parts[used][0] == line[len(line)-1]; used++ {
		line = append(line, parts[used][1:]...)
	}
	if used == len(parts) {
		return line, true
	}

	ends := map[orb.Point][]int{}
	for i, part := range parts {
		for _, end := range []orb.Point{part[0], part[len(part)-1]} {
			if ends[end] = append(ends[end], i); len(ends[end]) > 2 {
				return nil, false
			}
		}
	}
	taken := make([]bool, len(parts))
	line, taken[0] = parts[0], true
	for range 2 { // onwards from the last vertex, and then from the first
		for {
			tip := line[len(line)-1]
			next := slices.IndexFunc(ends[tip], func(i int) bool { return !taken[i] })
			if next < 0 {
				break
			}
			part := parts[ends[tip][next]]
			taken[ends[tip][next]] = true
			if part[0] != tip {
				part.Reverse()
			}
			line = append(line, part[1:]...)
		}
		line.Reverse()
	}
	return line, !slices.Contains(taken, false)
}
