package main

import (
	"context"
	"fmt"

	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"github.com/tinquery/tinquery/engine"
	importer "github.com/tinquery/tinquery/import"
	"github.com/tinquery/tinquery/internal/feature"
)

type profileQuery struct {
	terrainQuery
	from, to                     orb.Point
	linePath, lineLayer, lineCRS string
	step                         numberValue
}

func profileCommand() *cobra.Command {
	q := &profileQuery{step: numberValue{name: "METRES", positive: true}}
	cmd := &cobra.Command{
		Use:   "profile FILE --from X,Y --to X,Y",
		Short: "Give the ground along a line",
		Long: `Give the ground along a line, with a point wherever it crosses an edge of the
terrain. Where the line is off the terrain there is a gap, which the lengths and
sums leave out.`,
		Example: `  tinquery profile site.tinq --from 200,300 --to 1700,1500
  tinquery profile site.tinq --line pipeline.geojson --step 10 -o profile.csv`,
	}
	pointFlag(cmd, &q.from, "from", "the start")
	pointFlag(cmd, &q.to, "to", "the end")
	cmd.Flags().StringVar(&q.linePath, "line", "", "a `FILE` with the line to follow: GPX, GeoJSON, a shapefile or a table")
	cmd.Flags().StringVar(&q.lineLayer, "line-layer", "", "the `NAME` of the track or layer in that file")
	cmd.Flags().Var((*crsValue)(&q.lineCRS), "line-crs", "the system of that file (default its own, or else the query's)")
	cmd.Flags().Var(&q.step, "step", "give a point at each multiple of this distance, instead of at each edge")
	return queryCommand(cmd, q, new(terrainBuilder), "from_x,from_y,to_x,to_y", []string{"from", "to"}, []string{"line"})
}

func (q *profileQuery) open(db *engine.DB, v *viewer) (feature.Feature, error) {
	return q.openTerrain(db, v, feature.Line, "crossings", "length", "length_3d", "min_z", "max_z", "ascent", "descent", "key", "keys")
}

func (q *profileQuery) list(values []feature.Value, p *engine.Profile) []feature.Value {
	values = append(values, feature.Integer(p.Crossings), feature.Number(p.Length), feature.Number(p.Length3D),
		feature.Number(p.MinZ), feature.Number(p.MaxZ), feature.Number(p.Ascent), feature.Number(p.Descent))
	return q.finish(q.addKeys(values, p.Keys), p.Stats)
}

func (q *profileQuery) ask(cmd *cobra.Command, f *feature.Feature) (err error) {
	line := orb.LineString{q.from, q.to}
	if cmd.Flags().Changed("line") {
		if line, err = q.readLine(cmd, f.CRS); err != nil {
			return err
		}
	}
	var opts []engine.WalkOption
	if q.step.set {
		opts = append(opts, engine.Step(q.step.value))
	}
	p, err := q.terrain.Profile(cmd.Context(), line, opts...)
	if err != nil {
		return err
	}
	f.Values, f.Parts = q.list(nil, &p), sampleParts(p.Samples)
	if len(f.Parts) > 1 || p.Samples[0].At != line[0] || p.Samples[len(p.Samples)-1].At != line[len(line)-1] {
		printNotes(cmd, "Part of the line is outside the terrain, and is left out.")
	}
	return nil
}

// readLine returns the line of --line in the query's coordinate system.
func (q *profileQuery) readLine(cmd *cobra.Command, system string) (orb.LineString, error) {
	file := flagFile{"--line-layer", "--line-crs"}
	line, info, err := importer.Line(q.linePath, importer.Options{Layer: q.lineLayer, CRS: q.lineCRS})
	printNotes(cmd, file.notes(info.Notes)...)
	if err != nil {
		return nil, file.err(err)
	}
	convert, err := converter(cmd, info.CRS, system)
	if err == nil {
		err = convert(line)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", q.linePath, err)
	}
	return line, nil
}

func (q *profileQuery) bind(b *batch) (rowQuery, error) {
	columns, err := b.need("from_x", "from_y", "to_x", "to_y")
	ends := new(struct {
		points [2]orb.Point
		_      apart
	})
	return rows(b, func() orb.LineString { return append(ends.points[:0], b.point(columns), b.point(columns[2:])) },
		func(ctx context.Context, line orb.LineString) (engine.Profile, error) {
			return q.terrain.Profile(ctx, line, engine.SummaryOnly())
		}, q.list), err
}
