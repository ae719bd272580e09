package importer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/gpx"
	"github.com/tinquery/tinquery/source"
)

// withTrack narrows GPX to the tracks and routes that the layer names.
func (r *reading) withTrack() *reading {
	if r.format != formatGPX || r.layer == "" {
		return r
	}
	r.features = func(f *file.File, watch file.Watcher, yield func(*feature.Feature) error) (feature.Layer, error) {
		var names nameList
		found := false
		layer, err := gpx.Read(f, watch, func(ft *feature.Feature) error {
			if string(ft.Value(gpx.Kind)) == gpx.Waypoint {
				return nil
			}
			name := string(ft.Value(gpx.Name))
			if names.add(name); !strings.EqualFold(name, r.layer) {
				return nil
			}
			found = true
			return yield(ft)
		})
		if err == nil && !found {
			err = fmt.Errorf("%s has no track or route %q; it has [%s]", f.Path, r.layer, feature.List(names.names))
		}
		return layer, err
	}
	return r
}

// trackLine returns the one track of GPX, or with no track its one route.
func (r *reading) trackLine() (line orb.LineString, err error) {
	type way struct {
		names    []string
		vertices []source.Point
		gaps     int64
	}
	ways := map[string]*way{gpx.Track: {}, gpx.Route: {}}
	r.declared, err = r.withTrack().features(r.File, nil, func(f *feature.Feature) error {
		w := ways[string(f.Value(gpx.Kind))]
		if w == nil || len(f.Vertices) < 2 {
			return nil
		}
		w.names, w.vertices = append(w.names, string(f.Value(gpx.Name))), slices.Clone(f.Vertices)
		for _, part := range f.Parts[1:] {
			if end, start := f.Vertices[part.Start-1], f.Vertices[part.Start]; end.X != start.X || end.Y != start.Y {
				w.gaps++
			}
		}
		return nil
	})
	w, kind := ways[gpx.Track], gpx.Track
	if len(w.names) == 0 {
		w, kind = ways[gpx.Route], gpx.Route
	}
	switch {
	case err != nil:
		return nil, err
	case len(w.names) == 0:
		return nil, fmt.Errorf("%s holds no track or route of two points or more", r.Path)
	case len(w.names) > 1:
		return nil, fmt.Errorf("%s holds %d %ss, %s: choose one with --layer, or save it alone", r.Path, len(w.names), kind, feature.List(w.names))
	case kind == gpx.Track && len(ways[gpx.Route].names) > 0:
		r.note("Took the track %.60q, and not a route: %s.", w.names[0], feature.List(ways[gpx.Route].names))
	}
	if w.gaps > 0 {
		r.note("Crossed %s between the track's segments in a straight line.", feature.Count(w.gaps, "gap"))
	}
	return r.takeLine(w.vertices)
}
