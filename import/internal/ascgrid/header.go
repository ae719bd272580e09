package ascgrid

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/raster"
)

// header holds the value of each key that is given.
type header map[string]float64

// keyOf returns the usual spelling of a key, or nothing for another word.
func keyOf(word []byte) string {
	switch key := strings.ToLower(string(word)); key {
	case "ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata_value":
		return key
	case "xllcentre", "yllcentre":
		return key[:3] + "center"
	case "xdim", "ydim", "xcellsize", "ycellsize":
		return "d" + key[:1]
	case "nodata", "nodatavalue", "nodata_values":
		return "nodata_value"
	}
	return ""
}

func readHeader(w *words) (header, error) {
	h := header{}
	for {
		word, err := w.next()
		if errors.Is(err, io.EOF) {
			return nil, fmt.Errorf("there are no values: %w", raster.ErrTruncated)
		} else if err != nil {
			return nil, err
		}
		key := keyOf(word)
		if key == "" {
			if _, _, ok := number(word); !ok && !strings.ContainsRune("+-.0123456789", rune(word[0])) {
				return nil, fmt.Errorf("%.40q is no key of an ASCII grid's header: remove or correct the line", word)
			}
			w.back(word)
			return h, nil
		}
		line := w.line
		if word, err = w.next(); err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		value, _, ok := number(word)
		if !ok || w.line != line || math.IsNaN(value) && key != "nodata_value" {
			w.line = line
			return nil, fmt.Errorf("%s needs one plain number beside it, and is followed by %.40q", key, word)
		}
		if _, twice := h[key]; twice {
			return nil, fmt.Errorf("the header gives %s twice: remove one", key)
		}
		h[key] = value
	}
}

func (h header) noData() float64 {
	if value, ok := h["nodata_value"]; ok {
		return value
	}
	return math.NaN()
}

func (h header) placement() (raster.Placement, error) {
	columns, dx, west, err := h.axis("ncols", "x")
	if err != nil {
		return raster.Placement{}, err
	}
	rows, dy, south, err := h.axis("nrows", "y")
	if err != nil {
		return raster.Placement{}, err
	}
	north := south + float64(float64(rows-1)*dy)
	return raster.Place(columns, rows, orb.Point{west, north}, orb.Point{dx, 0}, orb.Point{0, -dy})
}

// axis returns the count and the size of the cells along x or y, and the least
// coordinate of a centre.
func (h header) axis(countKey, name string) (count int, step, least float64, err error) {
	n := h[countKey]
	step, ok := h["d"+name]
	if !ok {
		step = h["cellsize"]
	}
	corner, byCorner := h[name+"llcorner"]
	least, byCentre := h[name+"llcenter"]
	switch {
	case n < 1 || n > raster.MaxSide || n != math.Trunc(n):
		err = fmt.Errorf("the header needs %s, a whole number from 1 to %d", countKey, raster.MaxSide)
	case step <= 0:
		err = errors.New("the header needs cellsize, or dx and dy, above zero")
	case byCorner == byCentre:
		err = fmt.Errorf("the header needs one of %[1]sllcorner and %[1]sllcenter", name)
	case byCorner:
		least = corner + float64(step/2)
	}
	return int(n), step, least, err
}
