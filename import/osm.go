package importer

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/osm"
	"github.com/tinquery/tinquery/import/internal/streets"
	"github.com/tinquery/tinquery/import/internal/travel"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

func (f format) isOSM() bool { return f == formatOSMPBF || f == formatOSMXML || f == formatOSMJSON }

func (f input) osmReader() *osm.Reader {
	return osm.NewReader(f.File, osm.Format(f.format-formatOSMPBF))
}

// extracts are files of OpenStreetMap, which may overlap.
type extracts struct{ inputs }

func openExtracts(in inputs) (source.Network, error) {
	if i := slices.IndexFunc(in.files, func(f input) bool { return !f.format.isOSM() }); i >= 0 {
		return nil, fmt.Errorf("%s (%s) cannot join OpenStreetMap, whose roads meet at numbered nodes: add its roads in an editor such as JOSM",
			in.files[i].Path, in.files[i].format)
	}
	switch {
	case len(in.opts.CostFields) > 0:
		return nil, fmt.Errorf("%s is OpenStreetMap, which has no column %q: its metrics are metres and seconds", in.name(), in.opts.CostFields[0])
	case in.opts.IDField != "":
		return nil, fmt.Errorf("%s is OpenStreetMap, which has no column %q: its ways have ids of their own", in.name(), in.opts.IDField)
	case in.opts.CRS != "" && !in.given.Geographic():
		return nil, fmt.Errorf("%s is OpenStreetMap, which is in longitude and latitude and not in %s: name no system for it", in.name(), in.given)
	}
	return extracts{in}, nil
}

func (e extracts) ReadNetwork(ctx context.Context, sink source.NetworkSink) (info source.Info, err error) {
	defer extmem.Catch(&err)
	// Sending the roads counts as a third pass.
	var passes int64
	report := sink.Progress
	if report == nil {
		report = func(_, _ int64) {}
	}
	watch, _ := e.twice().watchers(ctx, func(done, total int64) { passes = total; report(done, total+total/2) })
	sink.Progress = func(done, total int64) {
		report(passes+int64(float64(passes/2)*float64(done)/float64(total)), passes+passes/2)
	}
	var readers []*osm.Reader
	for _, f := range e.files {
		readers = append(readers, f.osmReader())
	}
	info = source.Info{Name: e.name(), CRS: crs.WGS84().String()}
	m, err := streets.Read(spill.In(ctx), readers, watch, sink.Announce, streets.Options{
		Options: travel.Options{Mode: e.opts.Mode, IgnoreOneway: e.opts.IgnoreOneway},
		NameKey: e.opts.NameField, SpeedKey: e.opts.SpeedField, OnewayKey: e.opts.OnewayField,
	})
	if err != nil {
		return info, err
	}
	empty, yield := true, sink.Line
	sink.Line = func(l source.Line) error { empty = false; return yield(l) }
	defer m.Free()
	notes, err := m.Stream(sink)
	sink.Progress(1, 1)
	if info.Mode, info.Notes = m.Mode(), slices.Concat(e.notes, notes); err == nil && empty {
		err = nothingError{strings.Join(append([]string{fmt.Sprintf("%s holds no roads for mode %s.", info.Name, info.Mode)}, notes[1:]...), " ")}
	}
	return info, err
}

// countObjects describes OpenStreetMap, with the ways that each mode may use.
func (t *tally) countObjects() error {
	modes := []*travel.Rules{}
	for _, mode := range []source.Mode{source.Car, source.Bike, source.Foot} {
		modes = append(modes, travel.New(travel.Options{Mode: mode}))
	}
	t.Items, t.Map, t.declared = "way", &Map{}, feature.Layer{CRS: crs.WGS84().String()}
	usable := [...]*int64{&t.Map.CarWays, &t.Map.BikeWays, &t.Map.FootWays}
	see := func(at osm.Position) {
		if p := at.Point(); at != osm.Nowhere {
			t.see(p[0], p[1])
		}
	}
	var deleted int64
	err := t.osmReader().Read(t.lookAhead, osm.Wanted{true, true, true}, func(o *osm.Object) error {
		switch {
		case o.Deleted:
			deleted++
		case o.Kind == osm.Node:
			t.Vertices++
			see(o.At)
		case o.Kind == osm.Way:
			if t.Count++; o.Tags.Get("highway") != "" {
				t.Map.Highways++
			}
			for i, rules := range modes {
				if _, verdict := rules.Way(o.Tags); verdict == travel.Open {
					*usable[i]++
				}
			}
			for _, at := range o.Path {
				see(at)
			}
		default:
			if t.Map.Relations++; modes[0].Restriction(o.Tags) != travel.NoRestriction {
				t.Map.Restrictions++
			}
		}
		return nil
	})
	t.noteSkipped(deleted, "deleted object", "")
	return err
}
