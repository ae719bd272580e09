package engine

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/budget"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/lattice"
	"github.com/tinquery/tinquery/source"
	"github.com/tinquery/tinquery/tin"
)

// ErrOverlap is returned by [BuildTerrain] for given triangles that overlap.
var ErrOverlap = tin.ErrOverlap

// ErrMaxEdge is returned by [BuildTerrain] if no triangle is short enough to keep.
var ErrMaxEdge = tin.ErrMaxEdge

// Conflict is a place where a line meets a line or a point at another height.
type Conflict = tin.Conflict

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
	// Breaklines are sources of lines, each in its own system, along which the
	// terrain gets edges. Their heights win over all others, and a segment with none
	// is draped. They fill no hole, and add no ground beyond rasters or triangles.
	Breaklines []source.Terrain
	// MaxEdge, if set, leaves no ground in triangles with a side of more metres.
	MaxEdge float64
	// MaxError, if set, thins the terrain as far as keeps each point within that
	// height of it. Breaklines, holes and the borders between keys stay as they are.
	// A bound of 0 changes the surface nowhere.
	MaxError *float64
	// Keys, if set, gives each triangle the text of the smallest polygon that has one
	// and holds its centroid. The polygons may be in another system.
	Keys *source.Polygons
	// BlockSize bounds a block, from 1 KiB to 64 KiB. The default is 8 KiB.
	BlockSize int
	// Workers is how many cores to use, all by default. It never changes the
	// blocks.
	Workers int
	// Memory is the most bytes that the process should hold while it builds, by
	// default three quarters of what is free on the machine or in the container. To
	// hold garbage to it too, give it to [runtime/debug.SetMemoryLimit].
	Memory int64
	// TempDir is the folder for what does not fit, by default that of the file.
	TempDir string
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
	// FullPoints counts the points before MaxError thinned them.
	FullPoints int64
	// Conflicted counts the conflicts. Conflicts has up to 65,536 of them, the greatest
	// difference in height first.
	Conflicted int64
	Conflicts  []Conflict
	// Notes tell the user what was chosen, changed or skipped.
	Notes []string
}

// thinningMemory is the least budget with MaxError. With lines and holes too, a tile
// takes more than the least budget of other builds.
const thinningMemory = 96 << 20

// BuildTerrain triangulates a source and writes the terrain to a file. Points and
// lines give ground over their convex hull, rasters between neighbouring cells, and
// triangles just where they are. Whatever is at path stays untouched unless the
// build succeeds.
func BuildTerrain(ctx context.Context, path string, src source.Terrain, opts TerrainOptions) (TerrainSummary, error) {
	if src == nil {
		return TerrainSummary{}, errNoSource
	}
	if opts.MaxError != nil {
		if err := budget.Need(budget.Resolve(opts.Memory), thinningMemory, "a thinned terrain"); err != nil {
			return TerrainSummary{}, err
		}
	}
	dir := cmp.Or(opts.TempDir, filepath.Dir(path))
	var areas []source.Area
	if opts.Keys != nil {
		areas = opts.Keys.Areas
	}
	survey, err := tin.NewSurvey(ctx, opts.Memory, dir, areas)
	if err != nil {
		return TerrainSummary{}, err
	}
	defer survey.Close()
	b := terrainBuild{opts: opts, progress: reporter{callback: opts.Progress}, survey: survey, dir: dir}
	var summary TerrainSummary
	size, err := writeFile(ctx, path, func(w *blocking.Writer) (err error) {
		err = b.read(ctx, src)
		if b.disk = survey.Disk(); err == nil {
			b.done, b.total = 0, 0
			summary, err = b.write(ctx, w)
		}
		return err
	})
	if err != nil {
		return TerrainSummary{}, b.withNeed(err)
	}
	summary.Bytes = size
	return summary, nil
}

type terrainBuild struct {
	opts     TerrainOptions
	progress reporter
	survey   *tin.Survey
	dir      string
	grid     gridFinder
	info     source.Info
	system   crs.CRS
	notes    []string
	// disk is what the survey needs, and done of total how much of the source it holds.
	disk, done, total int64
}

// withNeed adds to the error of a full disk how much room the build needs.
func (b *terrainBuild) withNeed(err error) error {
	if !errors.Is(err, ErrNoRoom) || b.disk == 0 {
		return err
	}
	need := float64(b.disk)
	if b.done > 0 && b.total > b.done {
		need *= float64(b.total) / float64(b.done)
	}
	// The file takes up to a quarter of that again.
	return fmt.Errorf("%w; in all, the build needs about %.0f MB for temporary files and %.0f MB for the terrain", err, need/1e6+1, need/4e6+1)
}

func (b *terrainBuild) read(ctx context.Context, src source.Terrain) (err error) {
	// Breaklines are read first, so that a flaw in them shows before any long work.
	lines, infos := make([]lineStore, len(b.opts.Breaklines)), make([]source.Info, len(b.opts.Breaklines))
	defer func() {
		for i := range lines {
			_ = lines[i].Close() // nothing in it is wanted
		}
	}()
	for i, breaklines := range b.opts.Breaklines {
		lines[i].Dir = b.dir
		if infos[i], err = lines[i].read(ctx, breaklines, b.progress.phase("reading breaklines")); err != nil {
			return err
		}
	}
	sink := b.grid.watch(terrainSink(ctx, b.survey, b.opts.Retriangulate))
	sink.Progress = func(done, total int64) {
		b.done, b.total = done, total
		b.progress.report("reading", done, total)
	}
	if b.info, err = src.ReadTerrain(ctx, sink); err != nil {
		return err
	}
	if b.system, err = sourceCRS(b.info); err != nil {
		return err
	}
	bound := b.survey.Bound()
	if err := b.system.Check(bound); err != nil {
		return inSource(b.info, err)
	}
	b.notes = slices.Clone(b.info.Notes)
	for i, info := range infos {
		o, err := newOverlay(info, "the source of breaklines", b.system, bound)
		if err == nil {
			err = o.addBreaklines(b.survey, &lines[i])
		}
		if err != nil {
			return err
		}
		b.notes = append(b.notes, o.notes...)
	}
	return nil
}

func (b *terrainBuild) write(ctx context.Context, w *blocking.Writer) (_ TerrainSummary, err error) {
	options := tinOptions(b.opts, b.system, b.survey.Bound().Center()[1])
	options.Progress = b.progress.report
	var keys *overlay
	if polygons := b.opts.Keys; polygons != nil {
		if keys, err = newOverlay(polygons.Info, "the source of keys", b.system, b.survey.Bound()); err == nil {
			options.Areas, err = keys.areas(polygons.Areas)
		}
		if err != nil {
			return TerrainSummary{}, err
		}
		options.KeyField, b.notes = cmp.Or(polygons.Field, "key"), append(b.notes, keys.notes...)
	}
	made, err := tin.Write(ctx, w, b.survey, options)
	if err != nil {
		return TerrainSummary{}, inSource(b.info, err)
	}
	if keys != nil && made.Keys == 0 {
		return TerrainSummary{}, keys.unused(b.opts.Keys.Areas, options.Areas)
	}
	header, err := json.Marshal(b.system)
	w.Section(terrainCRSSection).SetHeader(header)
	b.grid.write(w)
	return TerrainSummary{
		TerrainInfo: terrainInfo(made.Info, b.system), Duplicates: made.Duplicates, FullPoints: made.FullPoints,
		Conflicted: made.Conflicted, Conflicts: made.Conflicts,
		Notes: slices.Concat(b.notes, terrainNotes(made), shapingNotes(made, b.opts)),
	}, err
}

func terrainSink(ctx context.Context, survey *tin.Survey, retriangulate bool) source.TerrainSink {
	return source.TerrainSink{
		Points: func(points []source.Point) error { return cmp.Or(ctx.Err(), survey.Add(points)) },
		Cells:  func(cells source.Cells) error { return cmp.Or(ctx.Err(), survey.AddCells(cells)) },
		Line:   func(line []source.Point) error { return cmp.Or(ctx.Err(), survey.AddLine(line)) },
		Gaps:   func(gaps []orb.Point) error { return cmp.Or(ctx.Err(), survey.AddGaps(gaps)) },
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
		UnitX: system.Unit().Metres, UnitY: system.Unit().Metres, Area: system.Area, Distance: system.Distance,
		MaxEdge: opts.MaxEdge, MaxError: opts.MaxError,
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
