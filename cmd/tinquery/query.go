package main

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/feature"
)

// query is the part of a query command that is its own.
type query interface {
	// open finds what is asked in the file, and returns a feature that has all
	// that every answer shares: the CRS, and the names of the properties.
	open(db *engine.DB, v *viewer) (feature.Feature, error)
	// ask answers the question of the flags. It adds values and shape to f.
	ask(cmd *cobra.Command, f *feature.Feature) error
}

// batched is a query that takes --batch.
type batched interface {
	// bind finds its columns in a batch, and returns what answers a row of it. It is
	// called for each worker before any starts, and what it returns runs in parallel.
	bind(b *batch) (rowQuery, error)
}

// rowQuery appends the properties of the current row's answer to values.
type rowQuery func(ctx context.Context, values []feature.Value) ([]feature.Value, error)

// queryCommand completes a command whose own flags are set. ways are the sets of
// them that put a question, beside --batch, which needs batchColumns.
func queryCommand(cmd *cobra.Command, q query, b builder, batchColumns string, ways ...[]string) *cobra.Command {
	var batchPath, outputPath string
	v := viewer{cmd: cmd}
	o := opener{builder: b}
	cmd.Args, cmd.Flags().SortFlags = files(true), false
	inRows, takesBatch := q.(batched)
	if takesBatch && batchColumns != "" {
		cmd.Flags().StringVar(&batchPath, "batch", "", "answer each row of a `CSV` file with the columns "+batchColumns+"; - is standard input")
		ways = append(ways, []string{"batch"})
	}
	cmd.Flags().StringVarP(&outputPath, "output", "o", "", "write to a .geojson, .csv or .gpx `FILE`")
	cmd.Flags().Var(&v.crs, "crs", "put the question and get the answer in this system, such as EPSG:4326")
	if o.register(cmd.Flags()); takesBatch {
		cmd.Flags().Lookup("workers").Usage = "how many cores a batch or a build uses (default all; for a batch with --cache-blocks, one)"
	}
	cmd.RunE = running(func(cmd *cobra.Command, inputs []string) error {
		if err := oneWay(cmd, ways...); err != nil {
			return err
		}
		inBatch := cmd.Flags().Changed("batch")
		format, err := formatOf(outputPath, inBatch)
		if err != nil {
			return err
		}
		if err := spareInputs(outputPath, append(flagFiles(cmd), inputs...)...); err != nil {
			return err
		}
		return o.with(cmd, inputs, func(db *engine.DB) error {
			f, err := q.open(db, &v)
			if err != nil {
				return err
			}
			if inBatch {
				return runBatch(cmd, inRows, f.Names, batchOptions{batchPath, outputPath, o.batchWorkers(), o.cacheBytes > 0 || o.cacheBlocks > 0})
			}
			if err := q.ask(cmd, &f); err != nil {
				return err
			}
			return writeOutput(cmd, outputPath, func(w io.Writer) error { return f.Write(w, format) })
		})
	})
	return cmd
}

func statsValues(values []feature.Value, stats engine.Stats) []feature.Value {
	return append(values, feature.Integer(stats.Steps), feature.Integer(stats.BlockLoads))
}

// terrainQuery is what the queries on a terrain share.
type terrainQuery struct {
	terrain *engine.Terrain
	unit    feature.Value
	// keyed says that the terrain has keys, which results then report.
	keyed bool
}

// openTerrain is the open method of a query with these properties of its own.
// Those named key and keys are left out where the terrain has none.
func (t *terrainQuery) openTerrain(db *engine.DB, v *viewer, shape feature.Shape, names ...string) (f feature.Feature, err error) {
	if t.terrain, err = db.Terrain(); err != nil {
		return f, err
	}
	if t.terrain, err = see(v, t.terrain); err != nil {
		return f, err
	}
	info := t.terrain.Info()
	if t.unit, t.keyed = feature.Text(info.HeightUnit), info.Keys > 0; !t.keyed {
		names = slices.DeleteFunc(names, func(name string) bool { return name == "key" || name == "keys" })
	}
	f = feature.Feature{
		Shape: shape, HasZ: true, HasDistance: shape == feature.Line, CRS: cmp.Or(info.WKT, info.CRS),
		Names: append(names, "z_unit", "steps", "block_loads"),
	}
	f.MetresPerZ = metresPerZ(info.HeightUnit)
	return f, nil
}

// metresPerZ is 0 for a unit with no known size, which leaves the heights out of GPX.
func metresPerZ(heightUnit string) float64 {
	unit, err := crs.ParseUnit(heightUnit)
	if err != nil {
		return 0
	}
	return unit.Metres
}

// finish appends the properties that every answer on a terrain ends with.
func (t *terrainQuery) finish(values []feature.Value, stats engine.Stats) []feature.Value {
	return statsValues(append(values, t.unit), stats)
}

// addKey appends the property key.
func (t *terrainQuery) addKey(values []feature.Value, key string) []feature.Value {
	switch {
	case !t.keyed:
		return values
	case key == "":
		return append(values, feature.Value{})
	}
	return append(values, feature.Text(key))
}

// addKeys appends the properties key, which is set where there is only one, and keys.
func (t *terrainQuery) addKeys(values []feature.Value, shares []engine.KeyShare) []feature.Value {
	if !t.keyed {
		return values
	}
	names, amounts, only := make([]string, len(shares)), make([]feature.Value, len(shares)), ""
	for i, share := range shares {
		names[i], amounts[i] = share.Key, feature.Number(share.Amount)
	}
	if len(shares) == 1 {
		only = names[0]
	}
	return append(t.addKey(values, only), feature.Record(names, amounts))
}

// shapePart returns a line or a ring, with its heights unless z is nil.
func shapePart(points []orb.Point, z []float64) []feature.Position {
	part := make([]feature.Position, len(points))
	for i, p := range points {
		if part[i] = (feature.Position{X: p[0], Y: p[1]}); z != nil {
			part[i].Z = z[i]
		}
	}
	return part
}

// levelPart returns a line or a ring of one height.
func levelPart(points []orb.Point, z float64) []feature.Position {
	part := make([]feature.Position, len(points))
	for i, p := range points {
		part[i] = feature.Position{X: p[0], Y: p[1], Z: z}
	}
	return part
}

// sampleParts splits a path at its gaps.
func sampleParts(samples []engine.Sample) (parts [][]feature.Position) {
	positions, start := make([]feature.Position, len(samples)), 0
	for i, s := range samples {
		positions[i] = feature.Position{X: s.At[0], Y: s.At[1], Z: s.Z, Distance: s.Distance}
		if i+1 == len(samples) || samples[i+1].First {
			parts, start = append(parts, positions[start:i+1]), i+1
		}
	}
	return parts
}

func pointFlag(cmd *cobra.Command, p *orb.Point, name, help string) {
	cmd.Flags().Var((*pointValue)(p), name, help)
}
