package importer

import (
	"context"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/edgelist"
	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/raster"
	"github.com/tinquery/tinquery/import/internal/wkt"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

// edgeLists are tables of arcs among one set of nodes.
type edgeLists struct {
	inputs
	lists []*edgelist.List
}

// openTables reads tables as lines where they have some, unless they also name
// nodes and costs and the options ask for nothing that takes a length.
func openTables(in inputs) (source.Network, error) {
	var lists []*edgelist.List
	var others []string
	opts := in.opts
	for i, f := range in.files {
		if f.format != formatTable {
			others = append(others, f.Path)
			continue
		}
		list, err := edgelist.Open(f.File, opts.CostFields)
		switch {
		case err != nil:
			return nil, err
		case list.HasLines && (len(list.Costs()) == 0 || opts.Mode != "" || opts.SpeedField != "" || opts.OnewayField != ""):
			in.files[i].features, others = wkt.Read, append(others, f.Path)
		case len(lists) > 0 && !slices.Equal(list.Costs(), lists[0].Costs()):
			return nil, fmt.Errorf("%s has the costs [%s], and the edge list before it has [%s]: give them the same columns",
				f.Path, feature.List(list.Costs()), feature.List(lists[0].Costs()))
		default:
			lists = append(lists, list)
		}
	}
	switch {
	case len(lists) == 0:
		return roads{in}, nil
	case len(others) > 0:
		return nil, fmt.Errorf("%s cannot make one network: an edge list numbers its own nodes, so the lines of %s cannot join it", in.name(), others[0])
	}
	return edgeLists{in, lists}, in.refuseColumns("an edge list", opts.SpeedField, opts.OnewayField)
}

// each gives every row the directions that the options leave it.
func (e edgeLists) each(watch file.Watcher, yield func(*edgelist.Row) error) error {
	for _, list := range e.lists {
		err := list.Each(watch, func(row *edgelist.Row) error {
			if closed := slices.Index(row.Open[:], false); e.opts.IgnoreOneway && row.Open[0] != row.Open[1] {
				row.Open[closed] = true
				copy(row.Costs[closed], row.Costs[1-closed])
			}
			return yield(row)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (e edgeLists) ReadNetwork(ctx context.Context, sink source.NetworkSink) (info source.Info, err error) {
	defer extmem.Catch(&err)
	e.lists = slices.Clone(e.lists)
	for i, list := range e.lists { // each reading learns their systems for itself
		own := *list
		e.lists[i] = &own
	}
	watch, _ := e.twice().watchers(ctx, sink.Progress)
	r := &reading{input: e.files[0], in: e.inputs, empty: true, notes: slices.Clone(e.notes)}
	info = source.Info{Name: e.name(), Costs: e.lists[0].Costs()}
	pool := spill.In(ctx)
	c := census{ends: spill.NewList[source.Node](pool), scales: make([]edgelist.Scale, len(info.Costs))}
	if err := e.each(watch, c.add); err != nil {
		return info, err
	}
	if c.arcs == 0 {
		return info, nothingError{info.Name + " holds no arc that is open."}
	}
	if err := sink.Announce(c.size()); err != nil {
		return info, err
	}
	c.settle(pool)
	defer spill.Free(pool, &c.nodes)
	e.noteColumns(r, info.Costs, &c)
	if c.shapeless == 0 {
		err = e.sendLines(r, &c, watch, sink.Line)
		info.CRS, info.Notes = r.definition, r.notes
		return info, err
	}
	for i, scale := range c.scales {
		decimals, exact := scale.Decimals()
		if info.Decimals = append(info.Decimals, decimals); !exact {
			r.note("Rounded the costs in column %q to %s.", info.Costs[i], feature.Count(int64(decimals), "decimal"))
		}
	}
	if err := e.sendNodes(r, &c, sink.Nodes); err != nil {
		return info, err
	}
	info.CRS, info.Notes = r.definition, r.notes
	return info, e.sendArcs(watch, info.Decimals, sink)
}

func (e edgeLists) noteColumns(r *reading, costs []string, c *census) {
	switch {
	case len(costs) == 0:
		r.note("No column is named as a cost, so every arc costs 1.")
	case len(e.opts.CostFields) == 0 && costs[0] != "cost":
		r.note("Took the costs from column %q.", costs[0])
	}
	if slices.ContainsFunc(e.lists, (*edgelist.List).HasReverse) {
		r.note("Each row also gives the arc back, and a negative cost closes its direction.")
	}
	if !e.opts.IgnoreOneway && slices.ContainsFunc(e.lists, func(l *edgelist.List) bool { return l.HasOneway && !l.HasReverse() }) {
		r.note("Each row is an arc from its first node to its second, whatever its column \"oneway\" says; give the arc back a row, or a reverse cost.")
	}
	if c.shapeless > 0 && slices.ContainsFunc(e.lists, func(l *edgelist.List) bool { return l.HasLines }) {
		r.note("Kept only the ends of the lines, since there is none in %s.", feature.Count(c.shapeless, "row"))
	}
	r.noteSkipped(c.closed, "row", " closed in both directions")
	if e.opts.Mode != "" {
		r.note("An edge list has no lengths, so mode %s changes nothing.", e.opts.Mode)
	}
}

func (e edgeLists) sendNodes(r *reading, c *census, send func([]source.Node) error) error {
	nodes := c.nodes
	unplaced := slices.IndexFunc(nodes, func(n source.Node) bool { return !n.Placed })
	if unplaced >= 0 && slices.ContainsFunc(nodes, func(n source.Node) bool { return n.Placed }) {
		r.note("Node %d has no position, so none is kept.", nodes[unplaced].ID)
	}
	for i := range nodes {
		if unplaced >= 0 {
			nodes[i].At, nodes[i].Placed = orb.Point{}, false
		} else {
			r.see(nodes[i].At[0], nodes[i].At[1])
		}
	}
	if unplaced < 0 {
		if err := e.settleSystem(r, c); err != nil {
			return err
		}
	}
	return sendInBatches(nodes, send)
}

// sendInBatches sends copies, since a pool's slice may be unmapped.
func sendInBatches(nodes []source.Node, send func([]source.Node) error) error {
	for batch := range slices.Chunk(nodes, batchSize) {
		if err := send(slices.Clone(batch)); err != nil {
			return err
		}
	}
	return nil
}

func (e edgeLists) settleSystem(r *reading, c *census) error {
	if c.moved {
		r.note("Some nodes have different positions in different rows; each keeps the one furthest west.")
	}
	for i, list := range e.lists {
		layer := list.Layer
		if layer.CRS == "" {
			var beside raster.Grid
			if err := beside.ReadProjection(e.files[i].File); err != nil {
				return err
			}
			layer = feature.Layer{CRS: beside.CRS, CRSFrom: beside.CRSFrom, Notes: beside.Notes}
		}
		if i == 0 {
			r.declared = layer
		} else if layer.CRS != r.declared.CRS && e.opts.CRS == "" {
			return fmt.Errorf("%s and %s name different coordinate systems: convert one", r.Path, e.files[i].Path)
		}
	}
	return r.settleCRS()
}

func (e edgeLists) sendArcs(watch file.Watcher, decimals []int, sink source.NetworkSink) error {
	var arcs []source.Arc
	var more []int64
	flush := func() error {
		err := sink.Arcs(arcs)
		if err == nil && len(more) > 0 && sink.MoreCosts != nil {
			err = sink.MoreCosts(more)
		}
		arcs, more = arcs[:0], more[:0]
		return err
	}
	err := e.each(watch, func(row *edgelist.Row) error {
		for direction, open := range row.Open {
			if !open {
				continue
			}
			arc := source.Arc{From: row.Ends[direction], To: row.Ends[1-direction], Cost: 1}
			for i, cost := range row.Costs[direction] {
				if i == 0 {
					arc.Cost = cost.Scaled(decimals[0])
				} else {
					more = append(more, cost.Scaled(decimals[i]))
				}
			}
			arcs = append(arcs, arc)
		}
		if len(arcs) < batchSize {
			return nil
		}
		return flush()
	})
	if err == nil && len(arcs) > 0 {
		err = flush()
	}
	return err
}
