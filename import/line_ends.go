package importer

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/edgelist"
	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/linework"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

// endIDs collects the ids that columns such as source and target give to the ends of
// lines. They change no junction.
type endIDs struct {
	// header holds the names of the last feature's fields, and columns the two among
	// them, if found is set.
	header  fieldNames
	columns [2]int
	found   bool

	// names are those of the columns that gave ids.
	names [2]string
	pool  *spill.Pool
	ends  *spill.List[source.Node]
}

func newEndIDs(ctx context.Context) *endIDs {
	p := spill.In(ctx)
	return &endIDs{pool: p, ends: spill.NewList[source.Node](p)}
}

func (e *endIDs) add(f *feature.Feature, parts [][]source.Point) {
	if e.header.update(f) {
		e.columns, e.found = edgelist.EndColumns(e.header)
	}
	if !e.found {
		return
	}
	last := parts[len(parts)-1]
	for end, v := range [2]source.Point{parts[0][0], last[len(last)-1]} {
		if id, ok := feature.WholeNumber(f.Fields[e.columns[end]].Value); ok {
			e.names = [2]string{e.header[e.columns[0]], e.header[e.columns[1]]}
			e.ends.Add(source.Node{ID: id, At: orb.Point{v.X, v.Y}, Placed: true})
		}
	}
}

// send leaves out the ids that are at more than one place, and all but the least at one
// place. If that is more than a quarter of them, the columns mean something else.
func (e *endIDs) send(info *source.Info, sink source.NetworkSink) (err error) {
	if e.ends.Len() == 0 {
		return nil
	}
	defer extmem.Catch(&err)
	const endBytes = 96
	if err := sink.Announce(source.NetworkSize{Costs: len(info.Costs), TempBytes: endBytes * int64(e.ends.Len())}); err != nil {
		return err
	}
	lost, example := 0, int64(math.MaxInt64)
	whole, kept := spill.NewList[source.Node](e.pool), spill.NewList[source.Node](e.pool)
	for ends := range spill.Groups(e.ends, byNodeID) {
		if slices.ContainsFunc(ends, func(n source.Node) bool { return n.At != ends[0].At }) {
			lost, example = lost+1, min(example, ends[0].ID)
		} else {
			whole.Add(ends[0])
		}
	}
	for nodes := range spill.Groups(whole, func(n *source.Node) extmem.Key { return linework.PointKey(n.At) }) {
		if kept.Add(nodes[0]); len(nodes) > 1 {
			lost, example = lost+len(nodes)-1, min(example, nodes[1].ID)
		}
	}
	nodes := kept.Sorted(byNodeID)
	defer spill.Free(e.pool, &nodes)
	columns := fmt.Sprintf("columns %q and %q", e.names[0], e.names[1])
	switch {
	case 4*lost > lost+len(nodes):
		info.Notes = append(info.Notes, "Numbered the nodes from 1, since the ids in "+columns+" do not fit the ends of the lines.")
		return nil
	case lost > 0:
		columns += fmt.Sprintf(", but for %d that are at two places or at another's, such as %d", lost, example)
	}
	info.Notes = append(info.Notes, "Took the ids of nodes from "+columns+".")
	return sendInBatches(nodes, sink.Nodes)
}
