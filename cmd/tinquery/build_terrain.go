package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tinquery/tinquery/engine"
	importer "github.com/tinquery/tinquery/import"
	"github.com/tinquery/tinquery/internal/budget"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/tin"
)

type terrainBuilder struct {
	sourceFlags
	precision                       numberValue
	duplicates                      duplicatesValue
	blockSize                       sizeValue
	retriangulate                   bool
	maxError, maxEdge               numberValue
	breaklines                      []string
	breaklineLayer                  string
	keyPolygons, keyField, keyLayer string
	breaklineCRS, keyCRS            string
}

func (b *terrainBuilder) flags() *pflag.FlagSet {
	set := b.sourceFlags.flags()
	b.precision = numberValue{name: "STEP", positive: true}
	columnFlags(set, &b.reading)
	set.Var((*classesValue)(&b.reading), "classes", "the LiDAR classes to keep, as 2,9 or all (default the ground)")
	set.Var(&b.precision, "precision", "round x, y and z to this step (default the source's own)")
	set.Var(&b.duplicates, "duplicates", "the height of points at one x,y: lowest (default), highest, mean or first")
	set.BoolVar(&b.retriangulate, "retriangulate", false, "take only the corners of a source's triangles")
	b.maxError, b.maxEdge = numberValue{name: "HEIGHT"}, numberValue{name: "METRES", positive: true}
	set.Var(&b.maxError, "max-error", "keep few triangles that pass within this height of every point; 0 loses nothing")
	set.Var(&b.maxEdge, "max-edge", "leave a hole where a triangle has a longer side")
	set.StringArrayVar(&b.breaklines, "breaklines", nil, "a `FILE` of lines that become edges, draped if they have no heights; may be repeated")
	set.StringVar(&b.breaklineLayer, "breakline-layer", "", "the `NAME` of the layer in the files of --breaklines")
	set.Var((*crsValue)(&b.breaklineCRS), "breakline-crs", "the system of those files (default their own, or else the terrain's)")
	set.StringVar(&b.keyPolygons, "key-polygons", "", "a `FILE` of polygons that give the triangles keys, such as land use")
	set.StringVar(&b.keyField, "key-field", "", "the `NAME` of the polygons' column that holds the key")
	set.StringVar(&b.keyLayer, "key-layer", "", "the `NAME` of the layer in the file of --key-polygons")
	set.Var((*crsValue)(&b.keyCRS), "key-crs", "the system of that file (default its own, or else the terrain's)")
	set.Var(&b.blockSize, "block-size", "the size of a block, from 1KiB to 64KiB (default 8KiB)")
	return set
}

func columnFlags(set *pflag.FlagSet, reading *importer.Options) {
	set.StringVar(&reading.XField, "x-field", "", "the `NAME` or place of a table's x column")
	set.StringVar(&reading.YField, "y-field", "", "the `NAME` or place of a table's y column")
	set.StringVar(&reading.ZField, "z-field", "", "the `NAME` of the column that holds heights")
	set.StringVar(&reading.HeightUnit, "z-unit", "", "the `UNIT` of heights: m, ft or us-ft (default as the source says)")
}

func checkHeightUnit(name string) error {
	if _, err := crs.ParseUnit(name); name != "" && err != nil {
		return usage("--z-unit: " + err.Error())
	}
	return nil
}

func (b *terrainBuilder) checkUsage() error {
	switch {
	case b.blockSize != 0 && (b.blockSize < tin.MinBlockSize || b.blockSize > tin.MaxBlockSize):
		return usage(fmt.Sprintf("--block-size must be from %d to %d bytes", tin.MinBlockSize, tin.MaxBlockSize))
	case b.maxError.value < 0:
		return usage("--max-error must be 0 or more")
	case b.keyPolygons == "" && b.keyField+b.keyLayer+b.keyCRS != "":
		return usage("--key-field, --key-layer and --key-crs need the file of polygons: add --key-polygons FILE")
	case len(b.breaklines) == 0 && b.breaklineLayer+b.breaklineCRS != "":
		return usage("--breakline-layer and --breakline-crs need the file of lines: add --breaklines FILE")
	}
	return checkHeightUnit(b.reading.HeightUnit)
}

// options opens the files that flags name. They keep their own coordinate systems,
// whatever --source-crs says of the inputs.
func (b *terrainBuilder) options(ctx context.Context) (engine.TerrainOptions, error) {
	opts := engine.TerrainOptions{
		Precision: b.precision.value, Duplicates: engine.Duplicates(b.duplicates), BlockSize: int(b.blockSize),
		Retriangulate: b.retriangulate, MaxEdge: b.maxEdge.value, Workers: int(b.workers),
		Memory: int64(b.memory), TempDir: b.tempDir,
	}
	if b.maxError.set {
		opts.MaxError = &b.maxError.value
	}
	lineFile, keyFile := flagFile{"--breakline-layer", "--breakline-crs"}, flagFile{"--key-layer", "--key-crs"}
	for _, path := range b.breaklines {
		lines, err := importer.Breaklines([]string{path}, importer.Options{
			Layer: b.breaklineLayer, CRS: b.breaklineCRS, ZField: b.reading.ZField, HeightUnit: b.reading.HeightUnit, TempDir: b.reading.TempDir,
		})
		if err != nil {
			return opts, lineFile.err(err)
		}
		opts.Breaklines = append(opts.Breaklines, flagLines{lines, lineFile})
	}
	if b.keyPolygons == "" {
		return opts, nil
	}
	if b.keyField == "" {
		columns, err := importer.Columns(ctx, b.keyPolygons, importer.Options{Layer: b.keyLayer, CRS: b.keyCRS})
		if err != nil {
			return opts, keyFile.err(err)
		}
		return opts, usage(fmt.Sprintf("name the column that holds the key with --key-field; %s has %s",
			b.keyPolygons, cmp.Or(strings.Join(columns, ", "), "none")))
	}
	keys, err := importer.Polygons(ctx, b.keyPolygons, b.keyField, importer.Options{
		Layer: b.keyLayer, CRS: b.keyCRS, TempDir: b.reading.TempDir, Memory: budget.Resolve(opts.Memory),
	})
	opts.Keys, keys.Notes = &keys, keyFile.notes(keys.Notes)
	return opts, keyFile.err(err)
}

func (b *terrainBuilder) build(ctx context.Context, inputs []string, path string, progress func(engine.Progress)) (built, error) {
	if err := b.checkUsage(); err != nil {
		return built{}, err
	}
	if err := spareInputs(path, append([]string{b.keyPolygons}, b.breaklines...)...); err != nil {
		return built{}, err
	}
	b.reading.TempDir = cmp.Or(b.tempDir, filepath.Dir(path))
	points, err := importer.Terrain(inputs, b.reading)
	if err != nil {
		return built{}, err
	}
	opts, err := b.options(ctx)
	if err != nil {
		return built{}, err
	}
	opts.Progress = progress
	made, err := engine.BuildTerrain(ctx, path, points, opts)
	if errors.Is(err, engine.ErrOverlap) {
		return built{}, fmt.Errorf("%w; mend them, or use their corners alone with --retriangulate", err)
	} else if errors.Is(err, engine.ErrMisplaced) {
		return built{}, fmt.Errorf("%w, or name it with --source-crs for the inputs, --breakline-crs for lines and --key-crs for polygons", err)
	} else if errors.Is(err, engine.ErrMaxEdge) {
		return built{}, fmt.Errorf("%w; raise --max-edge", err)
	} else if err != nil {
		return built{}, err
	}
	if made.Duplicates > 0 {
		made.Notes = append(made.Notes, fmt.Sprintf(
			"Merged %s at the x,y of another; --duplicates chooses the height.", count(made.Duplicates, "duplicate point")))
	}
	return built{terrainSummary(made), made.Notes}, nil
}

func terrainSummary(made engine.TerrainSummary) string {
	points, keys := count(made.Points, "point"), ""
	if made.MaxError != nil {
		points = fmt.Sprintf("%s kept of %s", points, strings.TrimSuffix(count(made.FullPoints, "point"), " points"))
	}
	if made.Keys > 0 {
		keys = ", " + count(made.Keys, "key")
	}
	return fmt.Sprintf("%s, %s%s, %s (%.2f a point)", points, count(made.Triangles, "triangle"), keys,
		count(made.Bytes, "byte"), float64(made.Bytes)/float64(made.Points))
}
