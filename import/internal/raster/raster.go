// Package raster is the form in which every raster format hands over its
// content, so that the rules for the place of a cell and for missing data exist
// once.
package raster

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/source"
)

// Grid describes a raster.
type Grid struct {
	Placement
	// Sample names the stored type, as "Int16", "Float32" or "text".
	Sample string

	// CRS is the definition that the file gives, and CRSFrom where it does.
	// Without one, a GeoTIFF may give Keys.
	CRS, CRSFrom string
	Keys         GeoKeys

	// HeightUnit is the unit that the raster gives its heights apart from any
	// CRS, or the zero unit.
	HeightUnit crs.Unit

	Notes []string
}

// GeoKeys are the three tags in which a GeoTIFF gives its coordinate system.
type GeoKeys struct {
	Directory []uint16
	Doubles   []float64
	ASCII     string
}

// Reader calls yield with the cells of a file that hold a height, in batches
// that it reuses. With a nil yield it reads the description alone. Its errors
// name the file and the place, and wrap any error of yield or watch.
type Reader func(f *file.File, watch file.Watcher, yield func(source.Cells) error) (Grid, error)

// The causes that the formats share, each with its way out.
var (
	ErrTruncated = errors.New("the file is truncated; copy or export it again")
	ErrDamaged   = errors.New("the file is damaged; copy or export it again")
)

// Note adds a sentence to the notes.
func (g *Grid) Note(format string, args ...any) {
	g.Notes = append(g.Notes, fmt.Sprintf(format, args...))
}

// SetHeightUnit takes the name that a file gives the unit of its values.
func (g *Grid) SetHeightUnit(name string) {
	spelling := strings.ToLower(strings.TrimSpace(name))
	switch strings.Replace(strings.TrimSuffix(spelling, "s"), "meter", "metre", 1) {
	case "", "unknown", "unspecified", "none", "no":
	case "mm", "millimetre":
		g.HeightUnit = crs.Unit{Name: "millimetre", Metres: 0.001}
	case "cm", "centimetre":
		g.HeightUnit = crs.Unit{Name: "centimetre", Metres: 0.01}
	case "dm", "decimetre":
		g.HeightUnit = crs.Unit{Name: "decimetre", Metres: 0.1}
	case "km", "kilometre":
		g.HeightUnit = crs.Unit{Name: "kilometre", Metres: 1000}
	case "[ft_i]": // as UCUM has it
		g.SetHeightUnit("ft")
	default:
		var err error
		if g.HeightUnit, err = crs.ParseUnit(spelling); err != nil {
			g.Note("Ignored the unit %.40q of the values, which is no known unit of height.", name)
		}
	}
}
