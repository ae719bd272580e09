package tin

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/tiling"
	"github.com/tinquery/tinquery/internal/tuning"
	"github.com/tinquery/tinquery/source"
)

// Duplicates is the rule for points that share their x and y.
type Duplicates uint8

// The heights that a rule keeps.
const (
	Lowest  = Duplicates(tiling.Lowest)
	Highest = Duplicates(tiling.Highest)
	Mean    = Duplicates(tiling.Mean)
	First   = Duplicates(tiling.First)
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
	// Period, if set, is after how much x repeats, as longitude does. Points that
	// all lie nearer to ±Period/2 than to 0 are brought to the positive side.
	Period float64
	// Area returns the signed square metres within a ring. By default it goes by
	// UnitX and UnitY.
	Area func(orb.Ring) float64
	// Distance returns the metres between two points, with the same default.
	Distance func(a, b orb.Point) float64
	// MaxEdge, if set, leaves no ground in triangles with a side of more metres.
	MaxEdge float64
	// MaxError, if set, thins the terrain as far as keeps each point within that
	// height of it. Breaklines, holes and the borders between keys stay.
	MaxError *float64
	// Areas give the triangles keys: each takes the text of the first area that
	// has one and holds its centroid. KeyField says what the texts are.
	Areas    []source.Area
	KeyField string
	// Workers is how many goroutines may work at once, 1 by default. It never
	// changes the blocks.
	Workers int
	// Progress is told how far each phase has come, maybe by several goroutines
	// at once.
	Progress func(phase string, done, total int64)
	// Tuning is for tinquery's own tests and benchmarks.
	Tuning tuning.Terrain
}

// Summary says what [Write] made.
type Summary struct {
	Info
	// Duplicates counts the points that were merged into another.
	Duplicates int64
	// Upright counts the given triangles that were left out for having no area
	// in plan.
	Upright int64
	// PlanRounding and HeightRounding are the steps to which numbers with no last
	// decimal were rounded, or 0.
	PlanRounding, HeightRounding float64
	// Wrapped says that points were moved by the period.
	Wrapped bool
	// Mixed says that cells or triangles came with something else, so that ground
	// may lie in their holes and between them.
	Mixed bool
	// FullPoints counts the vertices before thinning.
	FullPoints int64
	// Long counts the triangles that MaxEdge has removed.
	Long int64
	// Unkeyed counts the triangles of the ground with no key, if others have one.
	Unkeyed int64
	// Draped counts the segments that took their heights from the ground. Clipped
	// says that parts of breaklines lay off the ground, and were left out.
	Draped  int64
	Clipped bool
	// Conflicted counts the places where a line meets a line or a point at another
	// height. Conflicts lists up to 65,536 of them, the greatest difference first.
	Conflicted int64
	Conflicts  []Conflict
}

// Conflict is a place to which the survey gives different heights.
type Conflict struct {
	At        orb.Point
	Low, High float64
}

func (o *Options) complete() error {
	o.BlockSize = cmp.Or(o.BlockSize, DefaultBlockSize)
	o.UnitX, o.UnitY, o.Workers = cmp.Or(o.UnitX, 1), cmp.Or(o.UnitY, 1), max(o.Workers, 1)
	if o.Area == nil {
		o.Area = func(ring orb.Ring) float64 {
			return math.Abs(planar.Area(ring)) * float64(ring.Orientation()) * o.UnitX * o.UnitY
		}
	}
	if o.Distance == nil {
		o.Distance = func(a, b orb.Point) float64 { return math.Hypot((b[0]-a[0])*o.UnitX, (b[1]-a[1])*o.UnitY) }
	}
	if !(o.MaxEdge >= 0) {
		return fmt.Errorf("a longest edge of %v is no length", o.MaxEdge)
	}
	if o.MaxError != nil && !(*o.MaxError >= 0 && *o.MaxError <= math.MaxFloat64) {
		return fmt.Errorf("a greatest error of %v is no height from 0 up", *o.MaxError)
	}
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
// survey. The same points give the same blocks, in any memory and in whatever order
// they come, unless the rule for duplicates is [First].
func Write(ctx context.Context, w *blocking.Writer, survey *Survey, opts Options) (_ Summary, err error) {
	defer survey.Close()
	defer extmem.Catch(&err)
	if err := opts.complete(); err != nil {
		return Summary{}, err
	}
	h := header{BlockSize: opts.BlockSize, Collar: collarDepth(opts.BlockSize), Stretch: stretch(opts.UnitX, opts.UnitY)}
	if opts.Tuning.NoCollar {
		h.Collar = 0
	}
	pl, err := survey.place(ctx, &opts, &h)
	if err != nil {
		return Summary{}, err
	}
	b := builder{ctx: ctx, opts: &opts, header: &h, space: survey.space, shelf: newShelf(survey.store())}
	cells, err := b.tiled(survey, pl)
	if err != nil {
		return Summary{}, err
	}
	blocks, err := b.link(w, cells)
	if err != nil {
		return Summary{}, err
	}
	if err := writeKeys(w, b.texts); err != nil {
		return Summary{}, err
	}
	encoded, err := json.Marshal(h)
	if err != nil {
		return Summary{}, err
	}
	w.Section(piecesSection).SetHeader(encoded)
	made := b.summary
	made.Info, made.Wrapped, made.Mixed = h.info(blocks), pl.period > 0, survey.mixed()
	made.PlanRounding, made.HeightRounding = pl.rounding[0], pl.rounding[1]
	return made, nil
}
