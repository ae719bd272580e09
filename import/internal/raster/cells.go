package raster

import (
	"math"
	"slices"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/source"
)

const (
	batchSize = 2048
	// The x of each column is kept for rasters up to this wide.
	maxKeptColumns = 1 << 20
	// The extreme floats, however they were rounded, lie beyond this.
	extreme = 1e38
)

// customary are the values that stand for no data though a file does not say
// so, from the highest.
var customary = [...]float64{-9999, -32767, -32768, -99999, -999999}

// Encoding says what a stored value means: the height value*Scale + Offset,
// unless it equals NoData.
type Encoding struct {
	// NoData is NaN if the file declares none.
	NoData        float64
	Scale, Offset float64
}

// Plain returns the encoding in which a value is its height.
func Plain() Encoding { return Encoding{NoData: math.NaN(), Scale: 1} }

// Emitter turns stored values into batches of cells.
type Emitter struct {
	// Encoding may change between calls.
	Encoding Encoding

	grid       *Grid
	yield      func(source.Cells) error
	xs         []float64
	batch      []source.Point
	undeclared [len(customary)]int64
}

// NewEmitter returns an emitter of the cells of a grid, which gets its notes.
func NewEmitter(grid *Grid, encoding Encoding, yield func(source.Cells) error) *Emitter {
	e := &Emitter{Encoding: encoding, grid: grid, yield: yield, batch: make([]source.Point, 0, batchSize)}
	if grid.x.down == 0 && grid.y.across == 0 && grid.Columns <= maxKeptColumns {
		e.xs = make([]float64, grid.Columns)
		for column := range e.xs {
			e.xs[column] = grid.Centre(column, 0)[0]
		}
	}
	return e
}

// Run takes the values of cells that follow one another in a row. NaN stands
// for no data.
func (e *Emitter) Run(column, row int, values []float64) error {
	for len(values) > 0 {
		n := min(len(values), batchSize-len(e.batch))
		if e.xs != nil {
			e.add(e.xs[column:column+n], e.grid.Centre(0, row)[1], values[:n])
		} else {
			for i := range n {
				centre := e.grid.Centre(column+i, row)
				e.add(centre[:1], centre[1], values[i:i+1])
			}
		}
		if column, values = column+n, values[n:]; len(e.batch) > batchSize*7/8 {
			if err := e.flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *Emitter) add(xs []float64, y float64, values []float64) {
	for i := e.addOrdinary(xs, y, values); i < len(values); i += e.addOrdinary(xs[i:], y, values[i:]) {
		v := values[i]
		if z := float64(v*e.Encoding.Scale) + e.Encoding.Offset; v != e.Encoding.NoData && e.isHeight(v, z) {
			e.batch = append(e.batch, source.Point{X: xs[i], Y: y, Z: z})
		}
		i++
	}
}

// addOrdinary adds values until one might stand for no data, and returns how many.
// Its loop calls nothing, so that all it needs stays in registers.
func (e *Emitter) addOrdinary(xs []float64, y float64, values []float64) int {
	noData, scale, offset := e.Encoding.NoData, e.Encoding.Scale, e.Encoding.Offset
	xs, room := xs[:len(values)], e.batch[len(e.batch):][:len(values)]
	i := 0
	for ; i < len(values); i++ {
		v := values[i]
		z := float64(v*scale) + offset
		if ordinary := v != noData && v > -9999 && z > -9999 && v+z < extreme; !ordinary {
			break
		}
		room[i] = source.Point{X: xs[i], Y: y, Z: z}
	}
	e.batch = e.batch[:len(e.batch)+i]
	return i
}

// isHeight judges a value that is low or high enough to stand for no data.
func (e *Emitter) isHeight(value, z float64) bool {
	if finite := math.Abs(value) < extreme && math.Abs(z) < extreme; !finite {
		return false
	}
	if min(value, z) > customary[0] {
		return true
	}
	i := slices.Index(customary[:], z)
	// Scaled values use their whole range where the file has set one aside.
	if i < 0 && math.IsNaN(e.Encoding.NoData) {
		i = slices.Index(customary[:], value)
	}
	if i >= 0 {
		e.undeclared[i]++
	}
	return i < 0
}

func (e *Emitter) flush() error {
	if len(e.batch) == 0 {
		return nil
	}
	cells := source.Cells{Centres: e.batch, Across: e.grid.Across(), Down: e.grid.Down()}
	e.batch = e.batch[:0]
	return e.yield(cells)
}

// Finish hands over the last cells.
func (e *Emitter) Finish() error {
	for i, n := range e.undeclared {
		if n > 0 {
			e.grid.Note("Took the value %.0f in %s for no data, though the file does not declare it so.", customary[i], feature.Count(n, "cell"))
		}
	}
	return e.flush()
}
