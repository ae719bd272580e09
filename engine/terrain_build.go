package engine

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/lattice"
	"github.com/tinquery/tinquery/source"
	"github.com/tinquery/tinquery/tin"
)

// ErrOverlap is returned by [BuildTerrain] for given triangles that overlap.
var ErrOverlap = tin.ErrOverlap

// Duplicates is the rule for points that share their x and y.
type Duplicates = tin.Duplicates

// The heights that a rule keeps.
const (
	KeepLowest  = tin.Lowest
	KeepHighest = tin.Highest
	KeepMean    = tin.Mean
	KeepFirst   = tin.First
)

// TerrainOptions are the options of [BuildTerrain]. The zero value gives the
// defaults.
type TerrainOptions struct {
	// Precision, if set, rounds heights, x and y to its multiples. Longitude and
	// latitude are rounded to the fewest decimals that are no coarser on the
	// ground. Otherwise every number keeps the decimals that it has.
	Precision  float64
	Duplicates Duplicates
	// Retriangulate takes only the corners of a source's triangles.
	Retriangulate bool
	// BlockSize bounds a block, from 1 KiB to 64 KiB. The default is 8 KiB.
	BlockSize int
	// Workers is how many cores to use, all by default. It never changes the
	// blocks.
	Workers int
	// Progress, if set, is called as the build goes on, one call at a time.
	Progress func(Progress)
}

// TerrainSummary says what [BuildTerrain] made.
type TerrainSummary struct {
	TerrainInfo
	// Bytes is the size of the file.
	Bytes int64
	// Duplicates counts the points that were merged into another.
	Duplicates int64
	// Notes tell the user what was chosen, changed or skipped.
	Notes []string
}

// BuildTerrain triangulates a source and writes the terrain to a file. Points
// give ground over their convex hull, rasters between neighbouring cells, and
// triangles just where they are. Whatever is at path stays untouched unless the
// build succeeds.
func BuildTerrain(ctx context.Context, path string, src source.Terrain, opts TerrainOptions) (TerrainSummary, error) {
	if src == nil {
		return TerrainSummary{}, errNoSource
	}
	var summary TerrainSummary
	progress := reporter{callback: opts.Progress}
	size, err := writeFile(ctx, path, func(w *blocking.Writer) error {
		var survey tin.Survey
		sink := terrainSink(ctx, &survey, opts.Retriangulate)
		sink.Progress = progress.phase("reading")
		info, err := src.ReadTerrain(ctx, sink)
		if err != nil {
			return err
		}
		system, err := sourceCRS(info)
		if err != nil {
			return err
		}
		if err := system.Check(survey.Bound()); err != nil {
			return inSource(info, err)
		}
		options := tinOptions(opts, system, survey.Bound().Center()[1])
		options.Progress = progress.report
		made, err := tin.Write(ctx, w, &survey, options)
		if err != nil {
			return inSource(info, err)
		}
		header, err := json.Marshal(system)
		w.Section(terrainCRSSection).SetHeader(header)
		summary = TerrainSummary{
			TerrainInfo: terrainInfo(made.Info, system), Duplicates: made.Duplicates,
			Notes: slices.Concat(info.Notes, terrainNotes(made)),
		}
		progress.report("writing", 0, 0)
		return err
	})
	if err != nil {
		return TerrainSummary{}, err
	}
	summary.Bytes = size
	return summary, nil
}

func terrainSink(ctx context.Context, survey *tin.Survey, retriangulate bool) source.TerrainSink {
	return source.TerrainSink{
		Points: func(points []source.Point) error { return cmp.Or(ctx.Err(), survey.Add(points)) },
		Cells:  func(cells source.Cells) error { return cmp.Or(ctx.Err(), survey.AddCells(cells)) },
		Triangles: func(triangles []source.Triangle) error {
			if !retriangulate {
				return cmp.Or(ctx.Err(), survey.AddTriangles(triangles))
			}
			for i := range triangles {
				if err := survey.Add(triangles[i][:]); err != nil {
					return err
				}
			}
			return ctx.Err()
		},
	}
}

// tinOptions gives the options their meaning in a CRS, round the middle y.
func tinOptions(opts TerrainOptions, system crs.CRS, middle float64) tin.Options {
	options := tin.Options{
		BlockSize: opts.BlockSize, Duplicates: opts.Duplicates, Workers: workerCount(opts.Workers),
		PlanStep: opts.Precision, HeightStep: opts.Precision,
		UnitX: system.Unit().Metres, UnitY: system.Unit().Metres, Area: system.Area,
	}
	if system.Geographic() {
		options.UnitX, options.UnitY = system.Scale(middle)
		options.Period = fullCircle(system)
		if opts.Precision > 0 {
			options.PlanStep = math.Pow10(-lattice.DecimalsFor(opts.Precision * system.HeightUnit().Metres / options.UnitY))
		}
	}
	return options
}

func terrainNotes(made tin.Summary) []string {
	var notes []string
	for i, step := range []float64{made.PlanRounding, made.HeightRounding} {
		if step > 0 {
			notes = append(notes, fmt.Sprintf("Rounded %s, whose decimals do not end, to %s.",
				[]string{"x and y", "the heights"}[i], strconv.FormatFloat(step, 'f', -1, 64)))
		}
	}
	if made.Upright > 0 {
		notes = append(notes, fmt.Sprintf("Triangles with no area in plan are left out: %d.", made.Upright))
	}
	if made.Wrapped {
		notes = append(notes, "The points lie on both sides of the 180th meridian, so the terrain's longitudes run on past 180.")
	}
	if made.Filled {
		notes = append(notes, "The inputs mix points, rasters or triangles, so the terrain fills all gaps between and within them.")
	}
	if slices.Contains([]float64{-9999, -32767, -32768, -99999}, made.MinZ) {
		notes = append(notes, fmt.Sprintf(
			"The least height is %g, which often stands for no data; if it does here, remove those points.", made.MinZ))
	}
	return notes
}
