package roads

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/column"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/sssp"
)

// indexOptions returns how each metric of the network is indexed. An oracle's trees
// carry what station gives for each node: its key and, with positions, its x and y.
func (info *Info) indexOptions(opts *Options, station func(v graph.NodeID, fields []uint64)) sssp.Options {
	index := sssp.Options{LabelBytes: info.LabelBytes, Oracle: info.Oracle, Workers: opts.Workers, Fields: 1, Payload: station}
	if info.Placed {
		index.Fields = 3
	}
	index.Progress = func(done, total int64) { opts.Progress("growing trees", done, total) }
	return index
}

// writeMetrics writes the metrics of a build. It asks for the room of all oracles
// before it starts on any.
func (w *writer) writeMetrics(ctx context.Context, opts *Options) error {
	m := w.model
	index := w.indexOptions(opts, func(v graph.NodeID, fields []uint64) {
		v = m.original(v)
		if fields[0] = keyOf(m.ids[v]); w.Placed {
			fields[1], fields[2] = w.Scale.encode(m.at[v][0]), w.Scale.encode(m.at[v][1])
		}
	})
	var bytes float64
	for i := 0; w.Oracle && i < len(m.metrics); i++ {
		g, err := m.graph(m.costs[i])
		if err != nil {
			return err
		}
		bytes += float64(w.hierarchy.OracleBytes(g, index))
	}
	if err := w.Room(int64(min(bytes, math.MaxInt64/2))); err != nil {
		return fmt.Errorf("the oracle of %d nodes cannot be built: %w; make room, or build without the oracle", w.Nodes, err)
	}
	for i, metric := range m.metrics {
		m.collect()
		index.Labelled = func(done, total int64) { opts.Progress("labelling", int64(i)*total+done, int64(len(m.metrics))*total) }
		index.Labelled(0, 1)
		g, err := m.graph(m.costs[i])
		if err != nil {
			return err
		}
		if err := writeCosts(w.Writer, metric, m.costBlocks(m.costs[i], m.pieces(g, m.costs[i]))); err != nil {
			return err
		}
		m.collect()
		if _, err := w.hierarchy.Write(ctx, w.Writer, metricSection(metric.Name), g, index); err != nil {
			return err
		}
	}
	return nil
}

// costBlocks encodes the costs and pieces of the frame's edges, all in stored order.
func (f *frame) costBlocks(costs [][2]int64, pieces []uint32) (blocks [][]byte) {
	var forward, backward, piece []uint64
	i := 0
	for _, rows := range f.rows {
		f.pool.Check()
		forward, backward, piece = forward[:0], backward[:0], piece[:0]
		for end := i + rows; i < end; i++ {
			var coded [2]uint64
			for from, open := range f.edges[i].open {
				if open {
					coded[from] = uint64(costs[i][from]) + 1
				}
			}
			forward, backward, piece = append(forward, coded[0]), append(backward, coded[0]^coded[1]), append(piece, uint64(pieces[i]))
		}
		blocks = append(blocks, column.Append(nil, forward, backward, piece))
	}
	return blocks
}

func writeCosts(w *blocking.Writer, metric Metric, blocks [][]byte) error {
	section := w.Section(costSection(metric.Name))
	for _, block := range blocks {
		if _, err := section.Append(block); err != nil {
			return err
		}
	}
	return nil
}

// write writes the sections of the changed metric. Its costs are encoded while its
// index is computed.
func (p *repricing) write(ctx context.Context, w *blocking.Writer, metric Metric, opts *Options) error {
	g, err := p.frame.graph(p.costs)
	if err != nil {
		return err
	}
	stations := make([][3]uint64, 0, oneIf(p.Oracle)*p.Ranks)
	for v := 0; p.Oracle && v < p.Ranks; v++ {
		block, row, err := p.node(sssp.Rank(v))
		if err != nil {
			return err
		}
		if stations = append(stations, [3]uint64{block.key.At(row)}); p.Placed {
			stations[v][1], stations[v][2] = block.x.At(row), block.y.At(row)
		}
	}
	var blocks [][]byte
	var costErr error
	var encoding sync.WaitGroup
	encoding.Go(func() { blocks, costErr = p.encodeCosts(ctx, g) })
	// The pool's slices must outlast it, also when the stack unwinds.
	defer encoding.Wait()
	if opts.Workers <= 1 {
		encoding.Wait()
	}
	h, err := sssp.Restore(ctx, g)
	if err == nil {
		index := p.indexOptions(opts, func(v graph.NodeID, fields []uint64) { copy(fields, stations[v][:]) })
		index.Labelled = func(done, total int64) { opts.Progress("labelling", done, total) }
		p.frame.collect()
		_, err = h.Write(ctx, w, metricSection(metric.Name), g, index)
	}
	if encoding.Wait(); err != nil || costErr != nil {
		return cmp.Or(err, costErr)
	}
	return writeCosts(w, metric, blocks)
}

// encodeCosts finds the pieces again only if roads have closed or opened.
func (p *repricing) encodeCosts(ctx context.Context, g *graph.Graph) (_ [][]byte, err error) {
	defer extmem.Catch(&err)
	pieces := p.pieces
	if p.reshaped {
		if err := p.withTrip(func(t *trip) error { return t.measureFrame(ctx, p.frame) }); err != nil {
			return nil, err
		}
		pieces = p.frame.pieces(g, p.costs)
	}
	return p.frame.costBlocks(p.costs, pieces), nil
}
