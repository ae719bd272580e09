package main

import (
	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/internal/feature"
)

type trickleQuery struct {
	terrainQuery
	at orb.Point
}

func trickleCommand() *cobra.Command {
	q := new(trickleQuery)
	cmd := &cobra.Command{
		Use:   "trickle FILE --at X,Y",
		Short: "Follow a drop of water downhill",
		Long: `Follow the steepest way down from a point, until it stops in a pit, on a flat,
or at the boundary of the terrain.`,
		Example: "  tinquery trickle site.tinq --at 600,1400 -o path.geojson",
	}
	pointFlag(cmd, &q.at, "at", "the start")
	return queryCommand(cmd, q, new(terrainBuilder), "x,y", []string{"at"})
}

func (q *trickleQuery) open(db *engine.DB, v *viewer) (feature.Feature, error) {
	return q.openTerrain(db, v, feature.Line, "end_x", "end_y", "end_z", "length", "stop")
}

func (q *trickleQuery) list(values []feature.Value, t *engine.Trickle) []feature.Value {
	return q.finish(append(values, feature.Number(t.End.At[0]), feature.Number(t.End.At[1]), feature.Number(t.End.Z),
		feature.Number(t.Length), feature.Text(string(t.Stop))), t.Stats)
}

func (q *trickleQuery) ask(cmd *cobra.Command, f *feature.Feature) error {
	t, err := q.terrain.Trickle(cmd.Context(), q.at)
	f.Values, f.Parts = q.list(nil, &t), sampleParts(t.Samples)
	return err
}

func (q *trickleQuery) bind(b *batch) (rowQuery, error) {
	columns, err := b.need("x", "y")
	return rows(b, func() orb.Point { return b.point(columns) }, q.terrain.Trickle, q.list), err
}
