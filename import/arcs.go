package importer

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tinquery/tinquery/import/internal/dimacs"
	"github.com/tinquery/tinquery/import/internal/edgelist"
	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/source"
)

// Graph returns edge lists, or one DIMACS graph, as a source of arcs alone. It reads
// them as [Network] does, but in constant memory, and with no positions.
func Graph(paths []string, opts Options) (source.Graph, error) {
	if len(opts.CostFields) > 1 {
		return nil, errors.New("a graph has one cost: name one column")
	}
	in, err := open(paths, opts, forNetwork)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(in.files, func(f input) bool { return f.format == formatDIMACS }) {
		g, err := openGraph(in)
		if err != nil {
			return nil, err
		}
		return g.(graph), nil
	}
	e := edgeLists{inputs: in}
	for _, f := range in.files {
		var list *edgelist.List
		if f.format == formatTable {
			if list, err = edgelist.Open(f.File, opts.CostFields); err != nil && edgelist.IsEmpty(f.File) {
				continue
			} else if err != nil {
				return nil, err
			}
		}
		switch {
		case list == nil || !list.HasEnds:
			return nil, fmt.Errorf("%s is no edge list and no DIMACS graph: build a network from it, and name that file", f.Path)
		case len(e.lists) > 0 && !slices.Equal(list.Costs(), e.lists[0].Costs()):
			return nil, fmt.Errorf("%s has the costs [%s], and the edge list before it has [%s]: give them the same columns",
				f.Path, feature.List(list.Costs()), feature.List(e.lists[0].Costs()))
		}
		e.lists = append(e.lists, list)
	}
	return e, nil
}

func (g graph) ReadGraph(ctx context.Context, sink source.GraphSink) (source.Info, error) {
	g.files = g.files[:1]
	watch, _ := g.watchers(ctx, sink.Progress)
	info := source.Info{Name: g.name(), Notes: slices.Clone(g.notes)}
	count, err := dimacs.ReadArcs(g.files[0].File, watch, nil, sink.Arcs)
	if err != nil && dimacs.IsEmpty(g.files[0].File) {
		return info, nil
	} else if err != nil {
		return info, err
	}
	return info, sink.Numbered(count)
}

func (e edgeLists) ReadGraph(ctx context.Context, sink source.GraphSink) (source.Info, error) {
	info := source.Info{Name: e.name(), Notes: slices.Clone(e.notes)}
	if len(e.lists) == 0 {
		return info, nil
	}
	watch, _ := e.twice().watchers(ctx, sink.Progress)
	var scale edgelist.Scale
	var c census
	err := e.each(watch, func(row *edgelist.Row) error {
		for direction, open := range row.Open {
			if open && len(row.Costs[direction]) > 0 {
				scale.Add(row.Costs[direction][0])
			}
		}
		if row.Open != [2]bool{} {
			return nil
		}
		c.closed++
		return sink.Nodes(row.Ends[:])
	})
	if err != nil {
		return info, err
	}
	r := &reading{notes: info.Notes}
	costs := e.lists[0].Costs()
	e.noteColumns(r, costs, &c)
	decimals, exact := scale.Decimals()
	if !exact {
		r.note("Rounded the costs in column %q to %s.", costs[0], feature.Count(int64(decimals), "decimal"))
	}
	scales := make([]int, len(costs)) // a column beside the named one is passed over
	if info.Notes = r.notes; len(costs) > 0 {
		scales[0], info.Costs, info.Decimals = decimals, costs[:1], []int{decimals}
	}
	return info, e.sendArcs(watch, scales, source.NetworkSink{Arcs: sink.Arcs})
}
