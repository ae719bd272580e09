package importer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/source"
)

// Network returns the lines of the files, or one DIMACS graph, as one source.
// It checks that each file exists and has a format that is read; the source
// reads them, as often as it is asked.
func Network(paths []string, opts Options) (source.Network, error) {
	in, err := open(paths, opts)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(in.files, func(f input) bool { return f.format == formatDIMACS }) {
		return openGraph(in)
	}
	for _, f := range in.files {
		if f.format == formatTable {
			return nil, fmt.Errorf("%s is a table or plain text: a network is built from the lines of GeoJSON "+
				"or a shapefile, or from a DIMACS graph", f.Path)
		}
	}
	return roads{in}, nil
}

type roads struct{ inputs }

func (n roads) ReadNetwork(ctx context.Context, sink source.NetworkSink) (source.Info, error) {
	watch, lookAhead := n.watchers(ctx, sink.Progress)
	info, err := n.readAll(func(f input) (*reading, error) { return n.readLines(f, watch, lookAhead, sink.Line) })
	if errors.Is(err, errNothing) {
		err = errors.New(strings.Join(append([]string{info.Name + " holds no lines"}, info.Notes...), ". "))
	}
	return info, err
}

func (n roads) readLines(f input, watch, lookAhead file.Watcher, yield func(source.Line) error) (*reading, error) {
	r := newReading(f)
	rule := newOneway(f, lookAhead, n.opts)
	var shapeless, points, polygons, stubs int64
	var path orb.LineString
	layer, err := f.format.features()(f.File, watch, func(ft *feature.Feature) error {
		if len(ft.Parts) == 0 {
			shapeless++
		}
		if slices.ContainsFunc(ft.Parts, func(p feature.Part) bool { return p.Kind == feature.Surface }) {
			polygons++
		}
		direction, passable := source.BothWays, true
		if slices.ContainsFunc(ft.Parts, func(p feature.Part) bool { return p.Kind == feature.Line }) {
			var err error
			if direction, passable, err = rule.direction(ft); err != nil {
				return err
			}
		}
		for _, part := range ft.Parts {
			switch {
			case part.Kind == feature.Points:
				points += int64(part.End - part.Start)
			case part.Kind == feature.Surface, !passable:
			case part.End-part.Start < 2:
				stubs++
			default:
				path = path[:0]
				for _, v := range ft.Vertices[part.Start:part.End] {
					r.see(v.X, v.Y)
					path = append(path, orb.Point{v.X, v.Y})
				}
				if err := yield(source.Line{Feature: ft.Number, Path: path, Direction: direction}); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	r.noteSkipped(shapeless, "feature", " with no geometry")
	r.noteSkipped(points, "point", "")
	r.noteSkipped(polygons, "polygon", "")
	r.noteSkipped(stubs, "line", " with only one vertex")
	if err := rule.report(r); err != nil {
		return nil, err
	}
	return r, r.settleCRS(n.inputs, layer)
}
