package importer

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/edgelist"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/source"
)

// sendLines sends an edge list in which every row has a line. The vertices inside a
// line get negative ids of their own, so that lines join only as the table says.
func (e edgeLists) sendLines(r *reading, c *census, watch file.Watcher, send func(source.Line) error) error {
	columns := newLineColumns(e.opts, formatTable)
	var line source.Line
	var spare int64
	err := e.each(watch, func(row *edgelist.Row) error {
		line = source.Line{Path: line.Path[:0], Nodes: line.Nodes[:0], Costs: line.Costs}
		columns.read(&row.Shape, &line)
		vertices := row.Shape.Vertices
		for i, v := range vertices {
			var node source.Node
			if i == 0 || i == len(vertices)-1 {
				node, _ = c.node(row.Ends[min(i, 1)])
			} else {
				for isUsed := true; isUsed; _, isUsed = c.node(spare) {
					spare--
				}
				node = source.Node{ID: spare, At: orb.Point{v.X, v.Y}}
			}
			r.see(node.At[0], node.At[1])
			line.Path, line.Nodes = append(line.Path, node.At), append(line.Nodes, node.ID)
		}
		return sendDirections(row, &line, send)
	})
	if err != nil {
		return err
	}
	if err := columns.report(r); err != nil {
		return err
	}
	return e.settleSystem(r, c)
}

// sendDirections sends a row's line once, or twice if its directions differ in cost.
func sendDirections(row *edgelist.Row, line *source.Line, send func(source.Line) error) error {
	alike := row.Open == [2]bool{true, true} && slices.Equal(row.Costs[0], row.Costs[1])
	for way, direction := range [2]source.Direction{source.Forward, source.Backward} {
		if !row.Open[way] {
			continue
		}
		line.Direction, line.Costs = direction, line.Costs[:0]
		for _, cost := range row.Costs[way] {
			line.Costs = append(line.Costs, cost.Float())
		}
		if alike {
			line.Direction = source.BothWays
			return send(*line)
		}
		if err := send(*line); err != nil {
			return err
		}
	}
	return nil
}
