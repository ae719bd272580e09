package tin

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/lattice"
	"github.com/tinquery/tinquery/internal/locator"
)

// Options are the options of [Write]. The zero value gives the defaults.
type Options struct {
	// BlockSize bounds a block, in bytes.
	BlockSize int
	// PlanStep and HeightStep, if set, round x and y, and z, to their multiples.
	// Otherwise every number keeps the decimals that it has.
	PlanStep, HeightStep float64
	Duplicates           Duplicates
	// UnitX and UnitY are the metres that a unit of x and of y spans on the
	// ground, 1 by default. Where they differ, as degrees do, the triangulation
	// is Delaunay on the ground.
	UnitX, UnitY float64
	// Workers is how many goroutines may work at once, 1 by default. It never
	// changes the blocks.
	Workers int
	// Progress is told how far each phase has come, maybe by several goroutines
	// at once.
	Progress func(phase string, done, total int64)
}

// Summary says what [Write] made.
type Summary struct {
	Info
	// Duplicates counts the points that were merged into another.
	Duplicates int64
	// Rounded says that the numbers had more decimals than a lattice can hold.
	Rounded bool
}

// maxStretch is the greater of the two factors that make circles round.
const maxStretch = 1 << 12

func (o *Options) complete() error {
	o.BlockSize = cmp.Or(o.BlockSize, DefaultBlockSize)
	o.UnitX, o.UnitY, o.Workers = cmp.Or(o.UnitX, 1), cmp.Or(o.UnitY, 1), max(o.Workers, 1)
	if o.Progress == nil {
		o.Progress = func(string, int64, int64) {}
	}
	for _, size := range []float64{o.PlanStep, o.HeightStep, o.UnitX, o.UnitY} {
		if !(size >= 0 && size <= 1e9) {
			return fmt.Errorf("a step or unit of %v is not between 0 and 1e9", size)
		}
	}
	if o.BlockSize < MinBlockSize || o.BlockSize > MaxBlockSize {
		return fmt.Errorf("a block size of %d is not between %d and %d bytes", o.BlockSize, MinBlockSize, MaxBlockSize)
	}
	if o.Duplicates > First {
		return fmt.Errorf("%d is no rule for duplicates", o.Duplicates)
	}
	return nil
}

// Write triangulates a survey and adds the terrain to a file. It empties the
// survey. The same points give the same blocks, in whatever order they come,
// unless the rule for duplicates is [First].
func Write(ctx context.Context, w *blocking.Writer, survey *Survey, opts Options) (Summary, error) {
	if err := opts.complete(); err != nil {
		return Summary{}, err
	}
	h := header{BlockSize: opts.BlockSize, Collar: collarDepth(opts.BlockSize), Stretch: stretch(opts.UnitX, opts.UnitY)}
	opts.Progress("sorting", 0, 0)
	v, err := survey.take(&opts, &h)
	if err != nil {
		return Summary{}, err
	}
	mesh, err := triangulate(ctx, v.points, h.Stretch, func(done, total int64) { opts.Progress("triangulating", done, total) })
	if err != nil {
		return Summary{}, err
	}
	h.Points, h.Triangles = int64(len(mesh.Points)), int64(len(mesh.Triangles))

	c := cutter{ctx: ctx, mesh: mesh, heights: v.heights, header: &h, opts: &opts}
	root, cells, err := c.run()
	if err != nil {
		return Summary{}, err
	}
	pieces := w.Section(piecesSection)
	for _, cell := range cells {
		if _, err := pieces.Append(cell.block); err != nil {
			return Summary{}, err
		}
		if !cell.draft.Covered {
			h.Uncovered++
		}
	}
	if h.LocatorDepth, err = locator.Write(w.Section(locatorSection), root, h.BlockSize); err != nil {
		return Summary{}, err
	}
	encoded, err := json.Marshal(h)
	if err != nil {
		return Summary{}, err
	}
	pieces.SetHeader(encoded)
	return Summary{h.info(len(cells)), v.merged, v.rounded}, nil
}

// stretch returns whole numbers in about the ratio of the two units.
func stretch(unitX, unitY float64) [2]int64 {
	factor := func(unit float64) int64 { return max(int64(math.Round(unit/max(unitX, unitY)*maxStretch)), 1) }
	x, y := factor(unitX), factor(unitY)
	return [2]int64{x / lattice.GCD(x, y), y / lattice.GCD(x, y)}
}

func triangulate(ctx context.Context, points []geom.Point, stretch [2]int64, progress func(done, total int64)) (*delaunay.Mesh, error) {
	if stretch != [2]int64{1, 1} {
		for i, p := range points {
			points[i] = geom.Point{X: p.X * stretch[0], Y: p.Y * stretch[1]}
		}
		defer func() {
			for i, p := range points {
				points[i] = geom.Point{X: p.X / stretch[0], Y: p.Y / stretch[1]}
			}
		}()
	}
	mesh, err := delaunay.Triangulate(ctx, points, progress)
	if errors.Is(err, delaunay.ErrCollinear) {
		return nil, errors.New("all points lie on one line, so they span no area; check which columns hold x and y")
	}
	return mesh, err
}
