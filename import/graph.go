package importer

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/dimacs"
	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

// graph is a DIMACS .gr, followed by its .co if it has one.
type graph struct{ inputs }

func openGraph(in inputs) (source.Network, error) {
	isPositions := func(f input) bool { return f.Extension() == ".co" }
	if len(in.files) == 2 && isPositions(in.files[0]) {
		slices.Reverse(in.files)
	}
	gr := in.files[0]
	if err := in.refuseColumns("a DIMACS graph", slices.Concat(in.opts.CostFields, []string{in.opts.SpeedField, in.opts.OnewayField})...); err != nil {
		return nil, err
	}
	switch {
	case isPositions(gr):
		return nil, fmt.Errorf("%s holds only positions: give the .gr file, and keep this one beside it", gr.Path)
	case len(in.files) == 2 && gr.format == formatDIMACS && isPositions(in.files[1]):
		return graph{in}, nil
	case len(in.files) > 1:
		return nil, fmt.Errorf("%s cannot make one network: a DIMACS graph numbers its own nodes, so it must be the only input", in.name())
	}
	co, err := gr.Beside(".co")
	if err != nil {
		return nil, err
	}
	if co != nil {
		in.files = append(in.files, newInput(co, formatDIMACS))
	}
	return graph{in}, nil
}

func (g graph) ReadNetwork(ctx context.Context, sink source.NetworkSink) (info source.Info, err error) {
	defer extmem.Catch(&err)
	watch, _ := g.watchers(ctx, sink.Progress)
	info = source.Info{Name: g.files[0].Path, Notes: slices.Clone(g.notes)}
	count, err := dimacs.ReadArcs(g.files[0].File, watch, sink.Expect, sink.Arcs)
	if err != nil {
		return info, err
	}
	var positions []orb.Point
	if len(g.files) == 1 {
		info.Notes = append(info.Notes, "No .co file lies beside the graph, so its nodes have no positions.")
	} else {
		pool := spill.In(ctx)
		positions = spill.Make[orb.Point](pool, int(count))
		defer spill.Free(pool, &positions)
		if err := dimacs.ReadPositions(g.files[1].File, watch, positions); err != nil {
			return info, err
		}
		r, err := g.place(positions)
		if err != nil {
			return info, err
		}
		info.CRS, info.Notes = r.definition, append(info.Notes, r.notes...)
	}
	batch := make([]source.Node, 0, batchSize)
	for id := int64(1); id <= count; id++ {
		node := source.Node{ID: id}
		if positions != nil {
			node.At, node.Placed = positions[id-1], true
		}
		if batch = append(batch, node); len(batch) == batchSize || id == count {
			if err := sink.Nodes(batch); err != nil {
				return info, err
			}
			batch = batch[:0]
		}
	}
	return info, nil
}

// place turns millionths of a degree into degrees. Positions with decimals, or
// too large for that, or in a projected system, stay as they are.
func (g graph) place(positions []orb.Point) (*reading, error) {
	const million = 1e6
	b := orb.MultiPoint(positions).Bound()
	scaled := orb.Bound{Min: orb.Point{b.Min[0] / million, b.Min[1] / million}, Max: orb.Point{b.Max[0] / million, b.Max[1] / million}}
	whole := !slices.ContainsFunc(positions, func(p orb.Point) bool { return p[0] != math.Trunc(p[0]) || p[1] != math.Trunc(p[1]) })
	if whole && (g.given.Geographic() || g.opts.CRS == "" && fitsDegrees(scaled)) {
		b = scaled
		for i, p := range positions {
			positions[i] = orb.Point{p[0] / million, p[1] / million}
		}
	}
	r := &reading{input: g.files[1], in: g.inputs, bound: b, declared: feature.Layer{LonLatByDefault: true}}
	return r, r.settleCRS()
}
