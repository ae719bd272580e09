package importer

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/internal/table"
	"github.com/tinquery/tinquery/internal/table/text"
)

// errSeenEnough ends a look ahead.
var errSeenEnough = errors.New("seen enough")

// survey looks ahead through a vector file until it is clear where the heights
// are. That is at the first feature, unless it has none or its Z is zero.
type survey struct {
	wanted string // the column that the user names

	all, numeric nameList
	searched     int // how many of all were searched for wanted
	column       string
	rank         int
	shapes       bool
	zeroZ, realZ bool
}

// findHeights returns the attribute that holds the heights, which has no name
// if Z does, and what to tell the user of that choice.
func findHeights(f input, watch file.Watcher, zField string) (column attribute, note string, err error) {
	s := survey{wanted: zField}
	if _, err := f.format.features()(f.File, watch, s.look); err != nil && !errors.Is(err, errSeenEnough) {
		return column, "", err
	}
	column.name = s.column
	switch {
	case !s.shapes, zField != "" && s.column != "":
		return column, "", nil
	case zField != "":
		return column, "", fmt.Errorf("%s has no column %q; %s", f.Path, zField, s.choices())
	case s.realZ:
		return attribute{}, "", nil
	case s.column != "" && s.zeroZ:
		return column, fmt.Sprintf("Took heights from column %q, since every Z is zero.", s.column), nil
	case s.column != "":
		return column, fmt.Sprintf("Took heights from column %q.", s.column), nil
	case s.zeroZ:
		return column, "Every Z is zero; " + s.choices() + ".", nil
	}
	return column, "", fmt.Errorf("%s has no Z and no column that is named as a height; %s", f.Path, s.choices())
}

func (s *survey) choices() string {
	if len(s.numeric.names) == 0 {
		return "it has no numeric column that --z-field could name"
	}
	return "--z-field can name one of the numeric columns " + feature.List(s.numeric.names)
}

func (s *survey) look(f *feature.Feature) error {
	if len(f.Vertices) == 0 {
		return nil
	}
	s.shapes = true
	for _, field := range f.Fields {
		s.all.add(field.Name)
		if _, ok := text.Float(field.Value); ok && s.numeric.add(field.Name) {
			if rank := feature.HeightRank(field.Name); rank > s.rank && s.wanted == "" {
				s.column, s.rank = field.Name, rank
			}
		}
	}
	if s.wanted != "" {
		return s.lookForWanted()
	}
	for _, v := range f.Vertices {
		s.zeroZ = s.zeroZ || v.Z == 0
		s.realZ = s.realZ || v.Z != 0 && !math.IsNaN(v.Z) && !isNoData(v.Z)
	}
	// A weak name does not win while a surer one may yet get a value.
	if s.realZ || s.column != "" && !s.zeroZ && !slices.ContainsFunc(f.Fields, s.outranks) {
		return errSeenEnough
	}
	return nil
}

func (s *survey) outranks(field feature.Field) bool {
	return len(field.Value) == 0 && feature.HeightRank(field.Name) > s.rank
}

func (s *survey) lookForWanted() error {
	if len(s.all.names) > s.searched {
		s.searched = len(s.all.names)
		if i := table.Find(s.all.names, s.wanted); i >= 0 {
			s.column = s.all.names[i]
			return errSeenEnough
		}
	}
	return nil
}

// setHeights gives every vertex the attribute's value, or NaN for a null.
func (a *attribute) setHeights(f *feature.Feature) error {
	z := math.NaN()
	if value := a.value(f); len(value) > 0 {
		var ok bool
		if z, ok = text.Float(value); !ok {
			return fmt.Errorf("the height %.40q in column %q is not a finite number; correct it, or name another column with --z-field", value, a.found)
		}
	}
	for i := range f.Vertices {
		f.Vertices[i].Z = z
	}
	return nil
}
