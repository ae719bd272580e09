package raster

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/markup"
)

// Auxiliary is what GDAL keeps in an .aux.xml beside a raster, of the raster
// and its first band. Each format decides whether its own word comes first.
type Auxiliary struct {
	Encoding
	// HasNoData tells a declared NaN from no declaration.
	HasNoData bool
	CRS, Unit string
	// Position is nil, or the first centre and the steps across and down.
	Position *[3]orb.Point
}

// ReadAuxiliary reads the .aux.xml beside f. With none, the encoding is [Plain].
func ReadAuxiliary(f *file.File) (Auxiliary, error) {
	a := Auxiliary{Encoding: Plain()}
	beside, err := f.Beside(f.Extension() + ".aux.xml")
	if beside == nil && err == nil {
		beside, err = f.Beside(strings.ToUpper(f.Extension()) + ".aux.xml")
	}
	if beside == nil || beside.Size == 0 {
		return a, err
	}
	err = markup.Read(beside, nil, "PAMDataset", func(e markup.Element) (err error) {
		switch {
		case e.Name == "SRS":
			a.CRS, err = textOf(e)
		case e.Name == "GeoTransform":
			err = a.readPosition(e)
		case e.Name == "PAMRasterBand" && e.Attribute("band") == "1":
			err = e.Each(a.readBand)
		}
		return err
	})
	if err != nil {
		return a, fmt.Errorf("%w; correct or remove the .aux.xml", err)
	}
	return a, nil
}

func (a *Auxiliary) readBand(e markup.Element) (err error) {
	switch e.Name {
	case "UnitType":
		a.Unit, err = textOf(e)
	case "Scale":
		if a.Scale, err = numberOf(e); err == nil && (a.Scale == 0 || !finite(a.Scale)) {
			err = fmt.Errorf("heights cannot have the scale %v", a.Scale)
		}
	case "Offset":
		if a.Offset, err = numberOf(e); err == nil && !finite(a.Offset) {
			err = fmt.Errorf("heights cannot have the offset %v", a.Offset)
		}
	case "NoDataValue":
		a.HasNoData = true
		// The text has 15 digits, so a value that needs more also comes as bytes.
		if exact, err := hex.DecodeString(e.Attribute("le_hex_equiv")); err == nil && len(exact) == 8 {
			a.NoData = math.Float64frombits(binary.LittleEndian.Uint64(exact))
			return nil
		}
		a.NoData, err = numberOf(e)
	}
	return err
}

// readPosition reads x of the outer corner and its steps across and down, then
// the same of y.
func (a *Auxiliary) readPosition(e markup.Element) error {
	content, err := textOf(e)
	if err != nil {
		return err
	}
	var v [6]float64
	words := strings.Split(content, ",")
	for i := 0; err == nil && i < min(len(v), len(words)); i++ {
		v[i], err = strconv.ParseFloat(strings.TrimSpace(words[i]), 64)
	}
	if err != nil || len(words) != len(v) {
		return fmt.Errorf("the GeoTransform %.80q is not six numbers", content)
	}
	a.Position = &[3]orb.Point{{v[0] + (v[1]+v[2])/2, v[3] + (v[4]+v[5])/2}, {v[1], v[4]}, {v[2], v[5]}}
	return nil
}

// TakeScale gives an encoding the scale and the offset, unless it has its own.
func (a *Auxiliary) TakeScale(g *Grid, encoding *Encoding) {
	switch {
	case a.Scale == 1 && a.Offset == 0, a.Scale == encoding.Scale && a.Offset == encoding.Offset:
	case encoding.Scale == 1 && encoding.Offset == 0:
		encoding.Scale, encoding.Offset = a.Scale, a.Offset
		g.Note("Took the scale %v and the offset %v of the heights from the .aux.xml.", a.Scale, a.Offset)
	default:
		g.Note("Ignored the scale and the offset in the .aux.xml, since the raster has its own.")
	}
}

func textOf(e markup.Element) (string, error) {
	content, err := e.Text()
	return string(content), err
}

func numberOf(e markup.Element) (float64, error) {
	content, err := textOf(e)
	if err != nil {
		return 0, err
	}
	value, err := strconv.ParseFloat(content, 64)
	if err != nil && !math.IsInf(value, 0) {
		return 0, fmt.Errorf("the %s %.40q is not a number", e.Name, content)
	}
	return value, nil
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
