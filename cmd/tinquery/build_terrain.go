package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/tinquery/tinquery/engine"
	importer "github.com/tinquery/tinquery/import"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/tin"
)

type terrainBuilder struct {
	sourceFlags
	precision     numberValue
	duplicates    duplicatesValue
	blockSize     sizeValue
	retriangulate bool
}

func (b *terrainBuilder) flags() *pflag.FlagSet {
	set := b.sourceFlags.flags()
	b.precision = numberValue{name: "STEP", positive: true}
	columnFlags(set, &b.reading)
	set.Var((*classesValue)(&b.reading), "classes", "the LiDAR classes to keep, as 2,9 or all (default the ground)")
	set.Var(&b.precision, "precision", "round x, y and z to this step (default the source's own)")
	set.Var(&b.duplicates, "duplicates", "the height of points at one x,y: lowest (default), highest, mean or first")
	set.BoolVar(&b.retriangulate, "retriangulate", false, "take only the corners of a source's triangles")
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

func (b *terrainBuilder) build(ctx context.Context, inputs []string, path string, progress func(engine.Progress)) (built, error) {
	if b.blockSize != 0 && (b.blockSize < tin.MinBlockSize || b.blockSize > tin.MaxBlockSize) {
		return built{}, usage(fmt.Sprintf("--block-size must be from %d to %d bytes", tin.MinBlockSize, tin.MaxBlockSize))
	}
	if err := checkHeightUnit(b.reading.HeightUnit); err != nil {
		return built{}, err
	}
	points, err := importer.Terrain(inputs, b.reading)
	if err != nil {
		return built{}, err
	}
	made, err := engine.BuildTerrain(ctx, path, points, engine.TerrainOptions{
		Precision: b.precision.value, Duplicates: engine.Duplicates(b.duplicates), BlockSize: int(b.blockSize),
		Retriangulate: b.retriangulate, Workers: int(b.workers), Progress: progress,
	})
	if errors.Is(err, engine.ErrOverlap) {
		return built{}, fmt.Errorf("%w; mend them, or use their corners alone with --retriangulate", err)
	} else if err != nil {
		return built{}, err
	}
	if made.Duplicates > 0 {
		made.Notes = append(made.Notes, fmt.Sprintf(
			"Merged %s at the x,y of another; --duplicates chooses the height.", count(made.Duplicates, "duplicate point")))
	}
	return built{fmt.Sprintf("%s, %s, %s (%.2f a point)", count(made.Points, "point"), count(made.Triangles, "triangle"),
		count(made.Bytes, "byte"), float64(made.Bytes)/float64(made.Points)), made.Notes}, nil
}
