package importer

import (
	"context"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/xyz"
	"github.com/tinquery/tinquery/source"
)

// Line returns the one line in a file, in the file's own coordinates: the rows
// of a table in order, or the lines of a vector file joined end to end. The
// result runs in the direction of the file's first line.
func Line(path string, opts Options) (line orb.LineString, info source.Info, err error) {
	opts.IgnoreOneway = true
	in, err := open([]string{path}, opts)
	if err != nil {
		return nil, info, err
	}
	switch f := in.files[0]; f.format {
	case formatTable:
		info, err = in.readAll(func(f input) (r *reading, err error) {
			line, r, err = tableLine(in, f)
			return r, err
		})
		return line, info, err
	case formatDIMACS:
		return nil, info, fmt.Errorf("%s is a DIMACS graph, not a line", path)
	default:
		var parts []orb.LineString
		info, err = roads{in}.ReadNetwork(context.Background(), source.NetworkSink{Line: func(l source.Line) error {
			parts = append(parts, l.Path.Clone())
			return nil
		}})
		if err != nil {
			return nil, info, err
		}
		line, ok := chain(parts)
		if !ok {
			return nil, info, fmt.Errorf("%s holds %d lines that do not join end to end into one: keep only the one that you want", path, len(parts))
		}
		return line, info, nil
	}
}

func tableLine(in inputs, f input) (orb.LineString, *reading, error) {
	rows, err := xyz.Open(f.File, nil, xyz.Options{X: in.opts.XField, Y: in.opts.YField, Plan: true, PreferLonLat: in.given.Geographic()})
	if err != nil {
		return nil, nil, err
	}
	defer rows.Close()
	r := newReading(f)
	var line orb.LineString
	err = rows.Each(func(p source.Point) error {
		r.see(p.X, p.Y)
		line = append(line, orb.Point{p.X, p.Y})
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	if len(line) < 2 {
		return nil, nil, fmt.Errorf("%s holds no line: that takes at least two rows of x and y", f.Path)
	}
	return line, r, r.settleCRS(in, rows.Layer.Layer)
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
