package las

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/las/laz"
)

const (
	ground    = 2
	lowNoise  = 7
	highNoise = 18
)

// classNames leaves out 8 and 12, whose meaning depends on the point format.
var classNames = [...]string{
	0: "never classified", 1: "unclassified", ground: "ground", 3: "low vegetation", 4: "medium vegetation",
	5: "high vegetation", 6: "building", lowNoise: "low noise", 9: "water", 10: "rail", 11: "road surface",
	13: "wire guard", 14: "wire conductor", 15: "transmission tower", 16: "wire connector", 17: "bridge deck",
	highNoise: "high noise", 19: "overhead structure", 20: "ignored ground", 21: "snow", 22: "temporal exclusion",
}

// ClassName returns the standard name of a class, or "" if it has none.
func ClassName(class uint8) string {
	if int(class) < len(classNames) {
		return classNames[class]
	}
	return ""
}

// Census counts points.
type Census struct {
	// ByClass leaves out the withheld points.
	ByClass  [256]int64
	Withheld int64
}

// Add takes in the counts of another file.
func (c *Census) Add(other Census) {
	for class, n := range other.ByClass {
		c.ByClass[class] += n
	}
	c.Withheld += other.Withheld
}

// String lists the classes present, as in "2 (ground): 9 points, 64: 1 point".
func (c Census) String() string {
	var parts []string
	for class, n := range c.ByClass {
		if n == 0 {
			continue
		}
		label := strconv.Itoa(class)
		if name := ClassName(uint8(class)); name != "" {
			label += " (" + name + ")"
		}
		parts = append(parts, label+": "+feature.Count(n, "point"))
	}
	return strings.Join(parts, ", ")
}

// Classes are the classes that a user asks for. The zero value is the default:
// ground, or all but noise where there is no ground.
type Classes struct {
	List []uint8
	All  bool
}

// Selection is the classes to keep, and why.
type Selection struct {
	keep   [256]uint8 // 0 or 1
	reason reason
}

type reason uint8

const (
	listed reason = iota
	everything
	groundByDefault
	noGround
)

// Choose settles the classes for the files of one terrain. They are taken
// together, so that a tile of open water or roofs adds nothing to tiles with
// ground. For the default it reads ahead, as far as the first ground point.
func Choose(files []*File, want Classes, lookAhead file.Watcher) (Selection, error) {
	var s Selection
	if len(want.List) > 0 && !want.All {
		for _, class := range want.List {
			s.keep[class] = 1
		}
		return s, nil
	}
	for class := range s.keep {
		s.keep[class] = 1
	}
	if want.All {
		s.reason = everything
		return s, nil
	}
	onlyGround := Selection{keep: [256]uint8{ground: 1}, reason: groundByDefault}
	errFound := errors.New("found ground")
	for _, f := range files {
		var census Census
		err := f.each(lookAhead, func(points []laz.Point) error {
			if len(f.sift(points, &onlyGround.keep, &census)) > 0 {
				return errFound
			}
			return nil
		})
		if errors.Is(err, errFound) {
			return onlyGround, nil
		} else if err != nil {
			return s, err
		}
	}
	s.keep[lowNoise], s.keep[highNoise], s.reason = 0, 0, noGround
	return s, nil
}

// Report returns the notes for the user, given the census of all that was read
// under a name. It is an error if there are points and none is selected.
func (s Selection) Report(name string, c Census) (notes []string, err error) {
	var kept, total int64
	var classes []string
	for class, n := range c.ByClass {
		if total += n; s.keep[class] != 0 {
			kept += n
			classes = append(classes, strconv.Itoa(class))
		}
	}
	if c.Withheld > 0 {
		notes = append(notes, fmt.Sprintf("Skipped %s.", feature.Count(c.Withheld, "withheld point")))
	}
	which := "class " + strings.Join(classes, " or ")
	switch {
	case total == 0, s.reason == everything:
	case kept == 0 && s.reason == noGround:
		return notes, fmt.Errorf("%s holds only noise, of class %s; --classes all keeps it", name, c)
	case kept == 0:
		return notes, fmt.Errorf("%s has no points of %s; --classes can be all, or name some of those present: %s", name, which, c)
	case s.reason == listed:
		notes = append(notes, fmt.Sprintf("Kept %d of %s, those of %s.", kept, feature.Count(total, "point"), which))
	case s.reason == groundByDefault:
		notes = append(notes, fmt.Sprintf("Kept %d of %s, the ground (class 2); --classes chooses others.", kept, feature.Count(total, "point")))
	default:
		but := ""
		if kept < total {
			but = fmt.Sprintf(" but %d of noise (classes 7 and 18)", total-kept)
		}
		notes = append(notes, fmt.Sprintf("Warning: no point is classed as ground (class 2), so all %s%s are kept, "+
			"and the terrain may include trees and roofs.", feature.Count(total, "point"), but))
	}
	return notes, nil
}
