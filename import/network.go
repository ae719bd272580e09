package importer

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/gpkg"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/source"
)

// Network returns the roads of some files as one source: lines, extracts of
// OpenStreetMap, edge lists or one DIMACS graph. It checks that each file exists
// and has a format that is read; the source reads them, as often as it is asked.
func Network(paths []string, opts Options) (source.Network, error) {
	in, err := open(paths, opts, forNetwork)
	if err != nil {
		return nil, err
	}
	for i, name := range opts.CostFields {
		if name == "" {
			return nil, fmt.Errorf("cost column %d has no name: name it, or leave it out", i+1)
		} else if slices.Contains(opts.CostFields[:i], name) {
			return nil, fmt.Errorf("the cost column %q is named twice: name it once", name)
		}
	}
	switch {
	case slices.ContainsFunc(in.files, func(f input) bool { return f.format.isOSM() }):
		return openExtracts(in)
	case slices.ContainsFunc(in.files, func(f input) bool { return f.format == formatDIMACS }):
		return openGraph(in)
	case slices.ContainsFunc(in.files, func(f input) bool { return f.format == formatTable }):
		return openTables(in)
	}
	return roads{in}, nil
}

// refuseColumns returns an error if any of the names is set.
func (in inputs) refuseColumns(what string, names ...string) error {
	if i := slices.IndexFunc(names, func(name string) bool { return name != "" }); i >= 0 {
		return fmt.Errorf("%s is %s, which has no use for a column %q: leave that option out", in.name(), what, names[i])
	}
	return nil
}

type roads struct{ inputs }

func (n roads) ReadNetwork(ctx context.Context, sink source.NetworkSink) (source.Info, error) {
	watch, lookAhead := n.watchers(ctx, sink.Progress)
	ends := newEndIDs(ctx)
	info, err := n.readAll("lines", lookAhead, func(r *reading) (err error) {
		if r.input, err = r.withTable(ctx, gpkg.ForLines); err != nil {
			return err
		}
		return r.withTrack().readLines(watch, sink.Line, ends)
	})
	info.Costs, info.Mode = slices.Clone(n.opts.CostFields), n.opts.Mode
	if err == nil && sink.Nodes != nil {
		err = ends.send(&info, sink)
	}
	return info, err
}

// lineReader turns the features of one file into lines.
type lineReader struct {
	*reading
	yield   func(source.Line) error
	columns *lineColumns
	oneway  *oneway
	speeds  *speeds
	costs   *costs
	ends    *endIDs

	line    source.Line
	measure *crs.CRS // of the converted vertices, once a length is needed
	parts   [][]source.Point

	shapeless, points, polygons, stubs int64
}

func (r *reading) readLines(watch file.Watcher, yield func(source.Line) error, ends *endIDs) (err error) {
	opts := r.in.opts
	l := &lineReader{
		reading: r, yield: yield, ends: ends,
		columns: newLineColumns(opts, r.format), oneway: newOneway(r.input, r.lookAhead, opts), costs: newCosts(opts),
	}
	if l.speeds, err = newSpeeds(r); err != nil {
		return err
	}
	l.oneway.byTags = l.speeds.byTags
	if r.declared, err = r.features(r.File, watch, l.add); err != nil {
		return err
	}
	r.noteSkipped(l.shapeless, "feature", " with no geometry")
	r.noteSkipped(l.points, "point", "")
	r.noteSkipped(l.polygons, "polygon", "")
	r.noteSkipped(l.stubs, "line", " with only one vertex")
	if err := l.oneway.report(r); err != nil {
		return err
	}
	if err := l.columns.report(r); err != nil {
		return err
	}
	l.speeds.report(r)
	l.costs.report(r)
	if r.conversion.movesPlan() {
		r.note("Converted lines share no vertex exactly with those of another file, so they do not join them.")
	}
	return r.settleCRS()
}

// sort collects a feature's lines in parts, and counts its other shapes.
func (l *lineReader) sort(f *feature.Feature) {
	if l.parts = l.parts[:0]; len(f.Parts) == 0 {
		l.shapeless++
	}
	if slices.ContainsFunc(f.Parts, func(p feature.Part) bool { return p.Kind == feature.Surface }) {
		l.polygons++
	}
	for _, part := range f.Parts {
		switch {
		case part.Kind == feature.Points:
			l.points += int64(part.End - part.Start)
		case part.Kind == feature.Surface:
		case part.End-part.Start < 2:
			l.stubs++
		default:
			l.parts = append(l.parts, f.Vertices[part.Start:part.End])
		}
	}
}

func (l *lineReader) add(f *feature.Feature) error {
	if l.sort(f); len(l.parts) == 0 {
		return nil
	}
	l.line = source.Line{Path: l.line.Path, Costs: l.line.Costs}
	l.columns.read(f, &l.line)
	flow, err := l.oneway.flow(f)
	if err != nil || flow.closed {
		return err
	}
	way, open := l.speeds.way(f, l.columns, flow)
	if !open {
		return nil
	}
	if l.line.Direction = flow.direction; l.speeds.byTags {
		l.line.Direction, l.line.Structure, l.line.Layer = way.Direction(), max(l.line.Structure, way.Structure), cmp.Or(l.line.Layer, way.Layer)
	}
	trips, err := l.costs.read(f, l.line.Direction)
	if err != nil {
		return l.columns.identify(err)
	}
	for i := 0; len(trips) > 0 && i < len(l.parts); i++ {
		if err := l.take(l.parts[i]); err != nil {
			return err
		}
	}
	if len(trips) > 0 {
		l.ends.add(f, l.parts)
	}
	shares := []float64{1}
	if way.Seconds > 0 || len(l.parts) > 1 && len(l.in.opts.CostFields) > 0 {
		var metres float64
		if shares, metres, err = l.shares(); err != nil {
			return err
		}
		way = way.Timed(metres)
	}
	for i, part := range l.parts {
		l.line.Path = slices.Grow(l.line.Path[:0], len(part))[:len(part)]
		for j := range part {
			l.line.Path[j][0], l.line.Path[j][1] = part[j].X, part[j].Y
		}
		for _, trip := range trips {
			l.line.Direction, l.line.Speed, l.line.Costs = trip.direction, onlyIn(trip.direction, way.Speed), l.line.Costs[:0]
			for _, cost := range trip.costs {
				l.line.Costs = append(l.line.Costs, cost*shares[i])
			}
			if err := l.yield(l.line); err != nil {
				return err
			}
		}
	}
	return nil
}

// onlyIn clears the speed of a direction that is closed.
func onlyIn(direction source.Direction, speed [2]float64) [2]float64 {
	switch direction {
	case source.Forward:
		return [2]float64{speed[0], 0}
	case source.Backward:
		return [2]float64{0, speed[1]}
	default:
		return speed
	}
}

// shares returns each part's share of the feature's length on the ground.
func (l *lineReader) shares() (shares []float64, metres float64, err error) {
	if l.measure == nil {
		settled := l.first
		if settled == nil {
			if settled, err = l.settleAhead(); err != nil {
				return nil, 0, err
			}
		}
		l.measure = &settled.system
	}
	shares = make([]float64, len(l.parts))
	for i, part := range l.parts {
		for j, v := range part[1:] {
			shares[i] += l.measure.Distance(orb.Point{part[j].X, part[j].Y}, orb.Point{v.X, v.Y})
		}
		metres += shares[i]
	}
	for i := range shares {
		if shares[i] /= metres; !(shares[i] <= 1) { // no length, or none that can be measured
			shares[i] = 1 / float64(len(shares))
		}
	}
	return shares, metres, nil
}
